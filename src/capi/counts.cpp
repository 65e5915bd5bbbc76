#include "count/counts.h"

#include "capi/boundary.h"
#include "capi/handles.h"
#include "count/bridging.h"
#include "count/returns.h"

using namespace mmsm;
using namespace mmsm::capi;

mmsm_status mmsm_count(mmsm_context* context, const mmsm_history* history, mmsm_index lag,
                       mmsm_counts** counts) {
  return creating(context, counts, [&](const Context& inner) {
    return std::make_shared<const Counts>(count(inner, required(history, "history").history, lag));
  });
}

mmsm_status mmsm_count_bridged(mmsm_context* context, const mmsm_history* history, mmsm_index lag,
                               mmsm_index bridge, mmsm_counts** counts) {
  return creating(context, counts, [&](const Context& inner) {
    const History& runs = required(history, "history").history;
    const Index frames =
        bridge == MMSM_AUTOMATIC ? Returns(inner.part(0, 0), runs).bridge() : bridge;
    return std::make_shared<const Counts>(count_bridged(inner, runs, lag, frames));
  });
}

mmsm_status mmsm_history_returns(mmsm_context* context, const mmsm_history* history,
                                 mmsm_table** returns) {
  return creating(context, returns, [&](const Context& inner) {
    return Returns(inner, required(history, "history").history).table();
  });
}

void mmsm_counts_free(mmsm_counts* counts) { delete counts; }

mmsm_status mmsm_counts_merge(mmsm_context* context, const mmsm_counts* first,
                              const mmsm_counts* second, mmsm_counts** merged) {
  return creating(context, merged, [&](const Context& inner) {
    return std::make_shared<const Counts>(
        merge(inner, *required(first, "first").counts, *required(second, "second").counts));
  });
}

mmsm_status mmsm_counts_runs(mmsm_context* context, const mmsm_counts* counts, mmsm_table** runs) {
  return creating(context, runs, [&](const Context&) {
    return run_table(required(counts, "counts").counts->infos());
  });
}

mmsm_status mmsm_counts_transitions(mmsm_context* context, const mmsm_counts* counts,
                                    mmsm_table** transitions) {
  return creating(context, transitions, [&](const Context&) {
    return transition_table(*required(counts, "counts").counts);
  });
}
