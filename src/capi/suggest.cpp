#include "capi/boundary.h"
#include "capi/handles.h"
#include "design/next_conditions.h"
#include "design/start_frames/start_frame.h"
#include "design/suggestions.h"

using namespace mmsm;
using namespace mmsm::capi;

mmsm_status mmsm_suggest(mmsm_context* context, const mmsm_model* model,
                         const mmsm_propagate_options* solving, const char* target,
                         mmsm_index which, mmsm_table** suggestions) {
  return creating(context, suggestions, [&](const Context& inner) {
    require_between(which, 0, MMSM_SUGGEST_CONDITIONS, "the choice of table");
    const auto own = suited(inner, required(model, "model").model, solving);
    const PropagateOptions options = converted(inner, *own, solving);
    if (which == MMSM_SUGGEST_CONDITIONS)
      return next_conditions(inner, own, options, text_or_empty(target));
    const Suggestions all(inner, own, options, text_or_empty(target));
    return which == MMSM_SUGGEST_FRACTIONS ? all.fractions : all.transitions;
  });
}

mmsm_status mmsm_history_find(mmsm_context* context, const mmsm_history* history,
                              const char* selectors, mmsm_table** frames) {
  return creating(context, frames, [&](const Context& inner) {
    return find_states(inner, required(history, "history").history, text(selectors, "selectors"));
  });
}

void mmsm_start_options_init(mmsm_start_options* options, mmsm_index size) {
  init_options(options, size, {});
}

mmsm_status mmsm_write_start_frame(mmsm_context* context, const char* trajectory,
                                   const mmsm_rules* rules, const mmsm_track_options* tracking,
                                   const mmsm_start_options* options, const char* output,
                                   mmsm_table** summary) {
  return creating(context, summary, [&](const Context& inner) {
    const mmsm_start_options own = read_options(options, mmsm_start_options_init);
    return write_start_frame(
        inner, text(trajectory, "trajectory"), required(rules, "rules").rules,
        converted(inner, tracking),
        {own.frame, own.subunits, own.capsids, text_or_empty(own.target),
         amount_or_missing(own.clearance, "the clearance"), text_or_empty(own.molecule), own.seed,
         texts(own.inputs, own.input_count, "inputs")},
        text(output, "output"));
  });
}
