#pragma once

#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/table.h"
#include "core/types.h"

namespace mmsm {

/// A cluster's size, then its descriptors: bond counts or table columns, then its composition.
using State = std::vector<Id>;

struct IdsHash {
  std::size_t operator()(const std::vector<Id>& ids) const noexcept;
};

/// What the numbers after a state's size mean.
struct Descriptors {
  /// Bond rules, or the further columns of a cluster table.
  std::vector<std::string> counts;
  /// Subunit types, in sorted order, when the composition is part of the state.
  std::vector<std::string> types;

  [[nodiscard]] Index width() const { return std::ssize(counts) + std::ssize(types); }
  bool operator==(const Descriptors&) const = default;
};

/// Numbers the distinct states.
class StateSpace {
 public:
  StateSpace() = default;
  explicit StateSpace(Descriptors descriptors);

  /// The state's number, which is new if the state is.
  Id intern(const State& state);
  /// -1 if it is absent.
  [[nodiscard]] Id find(const State& state) const;

  [[nodiscard]] Id count() const { return static_cast<Id>(states_.size()); }
  [[nodiscard]] const State& operator[](Id id) const { return states_[id]; }
  [[nodiscard]] Id size_of(Id id) const { return sizes_[id]; }
  /// The sum of its `counts` descriptors.
  [[nodiscard]] Index bonds_of(Id id) const;
  [[nodiscard]] Id largest_size() const;
  /// Whether the size alone tells the state.
  [[nodiscard]] bool one_per_size() const;
  [[nodiscard]] std::vector<Id> monomers() const;
  [[nodiscard]] std::string label(Id id) const;
  /// The first few labels, for a message.
  [[nodiscard]] std::string labels(std::span<const Id> ids) const;
  [[nodiscard]] const Descriptors& descriptors() const { return descriptors_; }

  /// The columns `state` and `size`, with a row per state.
  [[nodiscard]] Table table() const;

 private:
  Descriptors descriptors_;
  std::vector<State> states_;
  std::vector<Id> sizes_;
  std::unordered_map<State, Id, IdsHash> ids_;
};

/// Reads `n12_30`. Returns an empty state for anything else.
State parse_label(std::string_view label);

/// Several spaces as one, sorted by size and then by descriptors.
struct UnitedStates {
  StateSpace states;
  /// For each part, the united number of each of its states.
  std::vector<std::vector<Id>> renumbering;
};

/// Fails, naming two of the parts, if their descriptors cannot be matched.
UnitedStates unite(const std::vector<const StateSpace*>& parts,
                   const std::vector<std::string>& names);

}  // namespace mmsm
