#pragma once

#include "core/context.h"
#include "track/histories/history.h"

/// Whether runs can be used together.
namespace mmsm {

/// Fails if two runs are known to have different times between frames, and warns if it cannot be
/// known. Returns that time, or NaN if no run states it.
double require_one_spacing(const Context& context, const std::vector<const RunInfo*>& runs);

/// Fails if only some runs have a volume, as their concentrations cannot be compared.
void require_volumes_or_none(const std::vector<const RunInfo*>& runs);

/// Those that all the runs' formats state alike, for the volumes and times that they have.
FileUnits common_units(const std::vector<const RunInfo*>& runs);
void warn_about_mixed_units(const Context& context, const std::vector<const RunInfo*>& runs);

/// Warns if runs were tracked with different rules.
void warn_about_mixed_rules(const Context& context, const std::vector<const RunInfo*>& runs);

}  // namespace mmsm
