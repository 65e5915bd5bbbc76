/// Timing, and a model of the size of the paper's T=3 system.
#ifndef BENCH_COMMON_H
#define BENCH_COMMON_H

#include "multimsm/multimsm.h"

extern mmsm_context* context;

/// Ends the program with the library's message unless the status is MMSM_OK.
void check(mmsm_status status);
double now(void);
double uniform(void);

enum { bin_count = 7 };
extern const double bin_edges[bin_count + 1];

/// Sizes 1 to 60 with about `states` / 60 bond counts each. As in real counts, clusters grow,
/// shrink and rearrange, each bin sees its own subset of the moves, and lost subunits feed the
/// monomer.
/// @param growth  The monomer's chance to start a cluster, which sets how slow assembly is.
mmsm_model* capsid_model(mmsm_index states, double growth);

/// Prints one line of the results.
void report(const char* work, double ours, const char* peer, double theirs, const char* unit);

#endif
