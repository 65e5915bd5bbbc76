#pragma once

#include <string>
#include <vector>

namespace mmsm {

/// Two subunits bond when sites of these types come closer than `cutoff`, and stay bonded until
/// those sites are `break_cutoff` apart. "*" is any type.
struct Rule {
  std::string first;
  std::string second;
  double cutoff = 0;
  double break_cutoff = 0;

  /// Whether it is SAASH's line for a nanoparticle: `first` is its type, and `cutoff` its radius.
  [[nodiscard]] bool is_template() const { return second.empty(); }
  /// As a line of a file.
  [[nodiscard]] std::string text() const;
  /// Such as "E-E", the same for either order of the types.
  [[nodiscard]] std::string name() const;
};

using Rules = std::vector<Rule>;

/// Checks the rule. A `break_cutoff` of 0 means the same as `cutoff`.
Rule make_rule(std::string first, std::string second, double cutoff, double break_cutoff);

Rule make_template(std::string type, double radius);

Rules read_rules(const std::string& path);

}  // namespace mmsm
