#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/labels.h"
#include "core/table.h"
#include "core/types.h"

namespace mmsm {

/// A cluster's size, then its descriptors: bond counts or table columns, then its composition.
using State = std::vector<Id>;

struct IdsHash {
  std::size_t operator()(const std::vector<Id>& ids) const noexcept;
};

/// A hash of a cluster's bond graph; 0 if it has no bonds, or they are not known.
using Shape = Index;
inline constexpr unsigned shape_bits = 40;

/// Counts that are no bonds, and that come after those: the size of the largest cluster on a
/// template, and the two halves of a shape. No rule or column can have such a name.
inline constexpr std::string_view largest_count_name = "Largest";
inline constexpr std::array<std::string_view, 2> shape_count_names{"Shape 1", "Shape 2"};

inline void put_shape(Shape shape, Id* halves) {
  halves[0] = static_cast<Id>(shape >> (shape_bits / 2));
  halves[1] = static_cast<Id>(shape & ((1 << (shape_bits / 2)) - 1));
}

/// What the numbers after a state's size mean.
struct Descriptors {
  /// Bond rules, or the further columns of a cluster table.
  std::vector<std::string> counts;
  /// Subunit types, in sorted order, when the composition is part of the state.
  std::vector<std::string> types;

  [[nodiscard]] Index width() const { return std::ssize(counts) + std::ssize(types); }
  /// Where a state holds its shape; 0 if it has none.
  [[nodiscard]] Index shape_place() const {
    return !counts.empty() && counts.back() == shape_count_names.back() ? std::ssize(counts) - 1
                                                                        : 0;
  }
  /// The counts that a label gives as numbers: all but a shape's.
  [[nodiscard]] Index shown_counts() const {
    return shape_place() > 0 ? shape_place() - 1 : std::ssize(counts);
  }
  /// Those of them that are bonds.
  [[nodiscard]] Index bond_counts() const {
    return std::min<Index>(shown_counts(),
                           std::ranges::find(counts, largest_count_name) - counts.begin());
  }
  /// For a state that was put together from others.
  void forget_shape(State& state) const {
    if (shape_place() > 0) put_shape(0, &state[shape_place()]);
  }
  bool operator==(const Descriptors&) const = default;
};

/// Large clusters fall into *size classes*. Each is one state, whose size, the *pivot*, stands for
/// the sizes around it.
struct SizeClasses {
  /// The first pivot. 0 for no classes.
  Id first = 0;
  /// The next pivot is this share of its distance from the first further on, and at least 1.
  double widening = 0;
  /// The subunits in a run. A range of sizes that ends there stands for all larger ones too.
  Id box = 0;
};

/// Numbers the distinct states.
class StateSpace {
 public:
  StateSpace() = default;
  explicit StateSpace(Descriptors descriptors);

  /// The state's number, which is new if the state is.
  Id intern(const State& state);
  /// Adds a *fresh* state, which is one that falls apart sooner than the settled ones of its
  /// makeup. It may have the same numbers as one of those, and find() never gives it.
  Id add_fresh(const State& state);
  [[nodiscard]] bool is_fresh(Id id) const { return id < std::ssize(fresh_) && fresh_[id] != 0; }
  [[nodiscard]] bool has_fresh() const { return !fresh_.empty(); }
  /// Appends them, up to `limits::cluster_size`. No state may be added after that.
  void add_classes(SizeClasses classes);
  [[nodiscard]] const SizeClasses& classes() const { return classes_; }
  [[nodiscard]] bool has_classes() const { return class_count_ > 0; }
  /// The states before it are a model's *own* states. It is count() if there are no classes.
  [[nodiscard]] Id first_class() const { return count() - class_count_; }
  [[nodiscard]] bool is_in_classes(Index size) const {
    return has_classes() && size >= classes_.first;
  }
  /// -1 if it is absent. It never gives a class.
  [[nodiscard]] Id find(const State& state) const;

  [[nodiscard]] Id count() const { return static_cast<Id>(states_.size()); }
  [[nodiscard]] const State& operator[](Id id) const { return states_[id]; }
  [[nodiscard]] Id size_of(Id id) const { return sizes_[id]; }
  /// The sum of its bond counts.
  [[nodiscard]] Index bonds_of(Id id) const;
  /// Of the states that are no classes.
  [[nodiscard]] Id largest_size() const;
  /// Its subunits of each type. Empty without composition.
  [[nodiscard]] std::span<const Id> composition(Id id) const {
    return std::span(states_[id]).subspan(1 + descriptors_.counts.size(), type_names_.size());
  }
  /// A state's *makeup* is its size and its composition.
  [[nodiscard]] State makeup(Id id) const;
  /// Whether the makeup alone tells the state, but for its being fresh.
  [[nodiscard]] bool one_per_makeup() const;
  [[nodiscard]] bool is_mixture() const { return type_names_.size() > 1; }
  /// The descriptors' types, as labels and selectors have them.
  [[nodiscard]] const std::vector<std::string>& type_names() const { return type_names_; }
  /// Fails with a list of the types if there is none of this name.
  [[nodiscard]] Id type_named(std::string_view name) const;
  /// The mass of each type, from the mass of each state.
  [[nodiscard]] std::vector<double> mass_by_type(std::span<const double> mass) const;
  [[nodiscard]] std::vector<Id> monomers() const;
  [[nodiscard]] std::string label(Id id) const;
  /// The same without the ending of a fresh state, which no frame shows.
  [[nodiscard]] std::string shown_label(Id id) const;
  /// The first few labels, for a message.
  [[nodiscard]] std::string labels(std::span<const Id> ids) const;
  [[nodiscard]] const Descriptors& descriptors() const { return descriptors_; }

  /// The bond graph behind a state's shape, as canonical_graph() writes it; else empty.
  [[nodiscard]] std::string_view graph(Id id) const;
  void set_graph(Id id, std::string_view graph);

  /// The columns `state`, `size`, and with shapes `graph`, with a row per state.
  [[nodiscard]] Table table() const;

 private:
  Descriptors descriptors_;
  std::vector<std::string> type_names_;
  std::vector<State> states_;
  std::vector<Id> sizes_;
  std::vector<char> fresh_;
  std::vector<std::string> graphs_;
  std::unordered_map<State, Id, IdsHash> ids_;
  SizeClasses classes_;
  Id class_count_ = 0;
};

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
