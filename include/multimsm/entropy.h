/// Entropy production, in kB per subunit and lag, and the traps that it points to.
#ifndef MULTIMSM_ENTROPY_H
#define MULTIMSM_ENTROPY_H

#include "multimsm/solution.h"

typedef struct mmsm_entropy mmsm_entropy;

/// @param floor  Fluxes up to this count as zero. Use 0 for none.
/// @param[out] entropy  Free it with mmsm_entropy_free().
MMSM_API mmsm_status mmsm_entropy_create(mmsm_context* context, const mmsm_solution* solution,
                                         double floor, mmsm_entropy** entropy);
MMSM_API void mmsm_entropy_free(mmsm_entropy* entropy);

/// At the kept steps: `step`, `rate` (over the pairs with flux both ways) and `one_way_flux` (the
/// rest, which would add infinity).
MMSM_API mmsm_status mmsm_entropy_rates(mmsm_context* context, const mmsm_entropy* entropy,
                                        mmsm_table** rates);

/// The `count` pairs that produce most at any step: `from`, `to`, `rate`, `share`, `net_flux`.
MMSM_API mmsm_status mmsm_entropy_transitions(mmsm_context* context, const mmsm_entropy* entropy,
                                              mmsm_index step, mmsm_index count,
                                              mmsm_table** transitions);

/// The `count` largest one-way fluxes at any step: `from`, `to`, `flux`, `share`.
MMSM_API mmsm_status mmsm_entropy_one_way(mmsm_context* context, const mmsm_entropy* entropy,
                                          mmsm_index step, mmsm_index count, mmsm_table** fluxes);

/// The states whose mass at the horizon needs over a tenth of it to become monomer or target, or
/// mostly never does: `state`, `size`, `mass`, `escape_chance`, `escape_time`.
/// @param target  Selectors. NULL means the largest well-populated state.
MMSM_API mmsm_status mmsm_entropy_traps(mmsm_context* context, const mmsm_entropy* entropy,
                                        const char* target, mmsm_table** traps);

#endif
