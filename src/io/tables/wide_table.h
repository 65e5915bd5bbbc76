#pragma once

#include "io/tables/cluster_table.h"

/// A cluster table with a row per frame and a column per subunit.
namespace mmsm {

bool is_wide_table(const std::string& path);

void read_wide_table(const Context& context, const std::string& path,
                     const std::function<void(const TableFrame&)>& use);

}  // namespace mmsm
