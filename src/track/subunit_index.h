#pragma once

#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "io/frame.h"
#include "io/rules.h"

namespace mmsm {

/// The rules, one bit each, in which a type is the first or the second.
struct RuleMasks {
  std::uint64_t first = 0;
  std::uint64_t second = 0;

  [[nodiscard]] std::uint64_t shared_with(const RuleMasks& other) const {
    return (first & other.second) | (second & other.first);
  }
};

/// The particles of a frame that a rule names.
struct Sites {
  std::vector<Index> rows;
  std::vector<Id> subunits;
  std::vector<RuleMasks> masks;
  /// What identifies each site across frames.
  std::vector<Index> ids;
  /// Whether subunits had to be matched to the first frame's by their order.
  bool matched_by_order = false;
};

/// The subunits of a run, as its first frame has them. They are numbered by molecule or body id,
/// with free particles after those.
class SubunitIndex {
 public:
  /// Fails if a rule names a type that is absent.
  SubunitIndex(const Context& context, Rules rules, const Particles& first, bool composition);

  [[nodiscard]] const Rules& rules() const { return rules_; }
  [[nodiscard]] Id count() const { return static_cast<Id>(keys_.size()); }
  /// Empty without composition. A subunit's type is the list of its particles' types.
  [[nodiscard]] const std::vector<std::string>& type_names() const { return type_names_; }
  /// Each subunit's place in type_names(); empty without composition.
  [[nodiscard]] const std::vector<Id>& types() const { return types_; }

  /// Fails if the frame does not hold these subunits.
  [[nodiscard]] Sites sites_of(const Particles& particles) const;

 private:
  /// Whether the subunit is a free particle, and its id.
  using Key = std::pair<bool, Index>;

  [[nodiscard]] std::vector<RuleMasks> masks_of(const Particles& particles) const;
  [[nodiscard]] std::vector<std::string> signatures(const Particles& particles,
                                                    const std::vector<Key>& keys) const;

  Rules rules_;
  std::vector<Key> keys_;
  Index particle_count_;
  std::vector<std::string> type_names_;
  std::vector<Id> types_;
};

}  // namespace mmsm
