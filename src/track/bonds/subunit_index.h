#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/rules.h"
#include "track/options.h"

namespace mmsm {

/// The rules, one bit each, in which a type is the first or the second.
struct RuleMasks {
  std::uint64_t first = 0;
  std::uint64_t second = 0;

  [[nodiscard]] std::uint64_t shared_with(const RuleMasks& other) const {
    return (first & other.second) | (second & other.first);
  }
};

/// The particles of a frame that make a subunit: those of a type that a rule or an option names,
/// or that carries a site or patch that a rule names.
struct Sites {
  std::vector<Index> rows;
  std::vector<Id> subunits;
  std::vector<RuleMasks> masks;
  /// What identifies each site across frames.
  std::vector<Index> ids;
  /// The subunit of every row, or -1. It is filled in only for types and given bonds.
  std::vector<Id> owners;
  /// Whether subunits had to be matched to the first frame's by their order.
  bool matched_by_order = false;
};

/// Each subunit's type, as a place in the sorted names.
struct SubunitTypes {
  /// From a name per subunit.
  static SubunitTypes named(const std::vector<std::string>& each);

  std::vector<std::string> names;
  std::vector<Id> places;
};

/// Particles have turned into or from types that no rule names. Those make subunits as well.
struct TypesChanged {
  std::vector<std::string> types;
};

/// The subunits of a run, as its first frame has them. They are numbered by molecule or body id,
/// with free particles after those.
class SubunitIndex {
 public:
  /// Fails if a rule names a type that is absent.
  SubunitIndex(const Context& context, const Rules& rules, std::shared_ptr<const Particles> first,
               const TrackOptions& options);

  /// Those for bonds, with their cutoffs scaled.
  [[nodiscard]] const std::vector<Rule>& rules() const { return rules_; }
  [[nodiscard]] const std::vector<Rule>& templates() const { return templates_; }
  /// Those that a rule names: the user's, and for a file of centres the topology's.
  [[nodiscard]] const std::vector<BodySite>& body_sites() const { return body_sites_; }
  /// By a type that has these names.
  [[nodiscard]] std::vector<const BodySite*> sites_carried_by(
      const std::vector<std::string>& aliases) const;
  [[nodiscard]] RuleMasks masks_of_name(const std::string& name) const;
  [[nodiscard]] Id count() const { return static_cast<Id>(keys_.size()); }
  /// Empty unless the states need them. A subunit's type is the list of its particles' types.
  [[nodiscard]] const SubunitTypes& types() const { return types_; }
  /// The place in templates() of each particle type, or -1.
  [[nodiscard]] std::vector<Id> templates_of(const Particles& particles) const;

  /// Fails if the frame does not hold these subunits, or throws TypesChanged.
  [[nodiscard]] Sites sites_of(const Particles& particles) const;
  /// The subunit of every row of the first frame, or -1.
  [[nodiscard]] std::vector<Id> first_owners() const;
  /// Such as "128 subunits of 6 particles; 4,000 particles left out".
  [[nodiscard]] std::string description() const;

 private:
  /// Whether the subunit is a free particle, and its id.
  using Key = std::pair<bool, Index>;

  [[nodiscard]] std::vector<RuleMasks> masks_of(const Particles& particles) const;
  /// For each type, whether it makes a subunit.
  [[nodiscard]] std::vector<char> making_types(const Particles& particles) const;
  void take_body_sites(const Rules& rules, const TrackOptions& options);
  void check_types(const Context& context) const;
  void look_for_changed_types(const Particles& particles) const;

  std::vector<Rule> rules_;
  std::vector<Rule> templates_;
  std::vector<BodySite> body_sites_;
  std::vector<std::string> further_types_;
  std::shared_ptr<const Particles> first_;
  std::vector<Key> keys_;
  bool needs_owners_;
  SubunitTypes types_;
  /// A hash of each subunit's particles' types, which is quicker to check than the name.
  std::vector<std::uint64_t> makeups_;
};

}  // namespace mmsm
