#pragma once

#include "models/model.h"

/// Between a model's own numbers and real units.
namespace mmsm {

/// Turns `options.stated` into `options.units`, and a total in real units into c0. What the user
/// leaves open comes from the formats of the runs. `counts` may be null.
void settle_units(BuildOptions& options, const Counts* counts);

/// A whole number of steps from such as "400" or "2min". It warns if the rounding matters.
Index steps_from(const Context& context, const ModelBasis& basis, std::string_view text,
                 std::string_view what);
Index steps_in(const Context& context, const ModelBasis& basis, double seconds,
               std::string_view what);
/// From such as "0.5" or "5uM": a ratio to c0, or subunits per unit volume.
double ratio_from(const ModelBasis& basis, std::string_view text, std::string_view what);
double concentration_from(const ModelBasis& basis, std::string_view text, std::string_view what);

/// Each fails, saying that `what` has a unit, if the model has none of that kind.
double require_seconds(const ModelBasis& basis, std::string_view what);
double require_molar(const ModelBasis& basis, std::string_view what);

/// The table with its times, rates, concentrations and free energies once more at its end, in real
/// units, as far as the model has those. docs/experiments.md lists the columns.
Table with_real_units(Table table, const ModelBasis& basis);

/// A time of the model for a sentence: "time 400", or "2.5 min".
std::string time_text(const ModelBasis& basis, double time);

}  // namespace mmsm
