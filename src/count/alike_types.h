#pragma once

#include "count/counts.h"

namespace mmsm {

/// The types of subunit, sorted into classes that a model does not tell apart.
struct TypeClasses {
  /// Each type is a class of its own.
  explicit TypeClasses(const StateSpace& states);
  /// `classes` has a number for each type, and they first appear in rising order from 0.
  TypeClasses(const StateSpace& states, std::vector<Id> classes);

  /// With a type for each class, or with none if several types form one class.
  Descriptors descriptors;
  std::vector<Id> of_type;

  /// A state of the runs, under those descriptors.
  [[nodiscard]] State pooled(const State& state) const;
  [[nodiscard]] bool pools() const { return descriptors.types.size() < of_type.size(); }
};

/// Types are *alike* if they join and leave clusters, and each type in those clusters, as often as
/// their shares of the subunits say.
TypeClasses alike_types(const Counts& counts);

}  // namespace mmsm
