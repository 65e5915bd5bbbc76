#pragma once

#include <string>
#include <vector>

#include "io/body_site.h"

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

struct Rules {
  std::vector<Rule> list;
  std::vector<BodySite> sites;

  void add(const Rules& more);
  /// With each bond forming wherever it would hold.
  [[nodiscard]] Rules holding() const;
};

/// Checks the rule. A `break_cutoff` of 0 means the same as `cutoff`.
Rule make_rule(std::string first, std::string second, double cutoff, double break_cutoff);

Rule make_template(std::string type, double radius);

/// As a file has them, a rule, site or patch to a line.
Rules parse_rules(std::string_view text);

Rules read_rules(const std::string& path);

}  // namespace mmsm
