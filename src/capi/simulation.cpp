#include "simulate/simulation.h"

#include "capi/boundary.h"
#include "capi/handles.h"
#include "models/model_units.h"

using namespace mmsm;
using namespace mmsm::capi;

struct mmsm_simulation {
  Simulation simulation;
};

void mmsm_simulate_options_init(mmsm_simulate_options* options, mmsm_index size) {
  init_options(options, size, {0, 1, 0, nullptr, 0});
}

mmsm_status mmsm_simulate(mmsm_context* context, const mmsm_model* model, mmsm_index subunits,
                          const mmsm_propagate_options* solving,
                          const mmsm_simulate_options* options, mmsm_simulation** simulation) {
  return creating(context, simulation, [&](const Context& inner) {
    const mmsm_simulate_options fields = read_options(options, mmsm_simulate_options_init);
    const auto typed = suited(inner, required(model, "model").model, solving);
    return Simulation(inner, typed, converted(inner, *typed, solving),
                      {subunits, fields.runs, fields.seed, text_or_empty(fields.target),
                       fields.stop_at_target != 0});
  });
}

void mmsm_simulation_free(mmsm_simulation* simulation) { delete simulation; }

mmsm_status mmsm_simulation_yields(mmsm_context* context, const mmsm_simulation* simulation,
                                   const char* show, mmsm_table** yields) {
  return creating(context, yields, [&](const Context& inner) {
    const Simulation& runs = required(simulation, "simulation").simulation;
    return with_real_units(runs.yields(inner, shown(show)), runs.model().basis());
  });
}

mmsm_status mmsm_simulation_runs(mmsm_context* context, const mmsm_simulation* simulation,
                                 mmsm_table** runs) {
  return creating(context, runs, [&](const Context&) {
    const Simulation& boxes = required(simulation, "simulation").simulation;
    return with_real_units(boxes.runs(), boxes.model().basis());
  });
}
