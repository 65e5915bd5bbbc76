#pragma once

#include <string_view>
#include <vector>

/// A *signal* is a sum of weighted selectors, such as "2*n2+j^(2/3)*n10-20". A weight is a formula
/// in the size j, and multiplies the mass.
namespace mmsm {

struct SignalTerm {
  /// Empty for 1.
  std::string_view weight;
  std::string_view selector;
};

/// The pieces between the commas that no brackets hold.
std::vector<std::string_view> signals_in(std::string_view list);
/// `number(X)` stands for `1/j*X`, and `scattering(X)` for `j*X`.
std::vector<SignalTerm> terms_of(std::string_view signal);
/// Those of all the terms of a list of signals.
std::vector<std::string_view> plain_selectors(std::string_view list);

}  // namespace mmsm
