#include "capi/boundary.h"
#include "capi/handles.h"
#include "design/error_shares.h"
#include "design/planner/planner.h"
#include "design/start_frames/start_frame.h"
#include "models/builder.h"

using namespace mmsm;
using namespace mmsm::capi;

mmsm_status mmsm_suggest(mmsm_context* context, const mmsm_model* model,
                         const mmsm_propagate_options* solving, const char* target,
                         mmsm_index which, mmsm_table** suggestions) {
  return creating(context, suggestions, [&](const Context& inner) {
    require_between(which, 0, MMSM_SUGGEST_CONDITIONS, "the choice of table");
    const auto suiting = suited(
        inner, of_runs_alone(inner.part(0, 0), required(model, "model").model, "choosing runs"),
        solving);
    const PropagateOptions options = converted(inner, *suiting, solving);
    if (which == MMSM_SUGGEST_CONDITIONS)
      return rank_conditions(inner, suiting, options, text_or_empty(target));
    const ErrorShares all(inner, suiting, options, text_or_empty(target));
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
    const mmsm_start_options fields = read_options(options, mmsm_start_options_init);
    return write_start_frame(
        inner, text(trajectory, "trajectory"), required(rules, "rules").rules,
        converted(inner, tracking),
        {fields.frame,
         fields.subunits,
         fields.capsids,
         text_or_empty(fields.target),
         fields.seed,
         {amount_or_missing(fields.clearance, "the clearance"), text_or_empty(fields.molecule),
          texts(fields.inputs, fields.input_count, "inputs")}},
        text(output, "output"));
  });
}

void mmsm_plan_options_init(mmsm_plan_options* options, mmsm_index size) {
  init_options(options, size, {});
}

std::pair<PlanOptions, StartSettings> capi::converted(const mmsm_plan_options* given) {
  const mmsm_plan_options fields = read_options(given, mmsm_plan_options_init);
  return {{fields.frames, fields.budget, fields.seed, fields.no_planting == 0},
          {amount_or_missing(fields.clearance, "the clearance"), text_or_empty(fields.molecule),
           texts(fields.inputs, fields.input_count, "inputs")}};
}

mmsm_status mmsm_plan(mmsm_context* context, const mmsm_model* model,
                      const mmsm_propagate_options* solving, const char* target,
                      const mmsm_plan_options* options, const char* folder, const mmsm_rules* rules,
                      const mmsm_track_options* tracking, mmsm_table** requests) {
  return creating(context, requests, [&](const Context& inner) {
    const auto [planning, settings] = converted(options);
    const auto suiting = suited(
        inner, of_runs_alone(inner.part(0, 0), required(model, "model").model, "choosing runs"),
        solving);
    const Plan plan =
        plan_next_runs(inner.part(0, 0.8), suiting, converted(inner, *suiting, solving),
                       text_or_empty(target), planning);
    Table table = request_table(plan);
    if (folder != nullptr) {
      table.add_column(
          "start_file",
          write_starts(inner.part(0.8, 1), plan, rules == nullptr ? Rules() : rules->rules,
                       converted(inner, tracking), settings, folder, planning.seed));
    }
    return table;
  });
}
