#pragma once

#include <span>
#include <string>

#include "core/table.h"

namespace mmsm {

/// A CSV file with a column `step`, of whole numbers, and further columns of real ones.
Table read_protocol_table(const std::string& path);

/// The same from the names of its columns, and its values row after row. With neither, it is empty.
Table protocol_table(const std::vector<std::string>& names, std::span<const double> values);

}  // namespace mmsm
