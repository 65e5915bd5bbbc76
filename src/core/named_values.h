#pragma once

#include <map>
#include <string>
#include <string_view>

namespace mmsm {

/// Such as a run's parameters, or the concentration of each type.
using NamedValues = std::map<std::string, double>;

/// As a manifest's header is read: in lower case, with '_' for spaces.
std::string parameter_name(std::string_view text);

/// "energy=6, salt=0.1"
std::string listed(const NamedValues& values);

}  // namespace mmsm
