#pragma once

#include "models/reactions/mass_action_model.h"

namespace mmsm {

/// A change in a model's constants. Each single reaction, and then each rule, has a row of
/// shift_width() numbers: the change in the logarithm of its constant, and in each of its slopes.
using Shift = std::vector<double>;

inline Index shift_width(const Model& model) { return 1 + model.basis().parameters.term_count(); }
Shift no_shift(const MassActionModel& model);
/// The row of each of the model's reactions, those of its rules included.
std::vector<Index> shift_rows(const MassActionModel& model);

/// `shift` += `factor` * `other`
void add_shift(Shift& shift, double factor, const Shift& other);
/// The same change, as it is at a setting with these relative terms.
Shift at_terms(Shift shift, std::span<const double> terms);

/// From `model` to `other`, which is a draw of it. A rule is compared at a size that is common in
/// the runs.
Shift shift_between(const MassActionModel& model, const MassActionModel& other);

/// The model with its constants changed. `basis` has the same states.
std::shared_ptr<MassActionModel> shifted(const MassActionModel& model, ModelBasis basis,
                                         const Shift& shift);

}  // namespace mmsm
