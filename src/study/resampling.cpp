#include "study/resampling.h"

#include <fmt/format.h>

#include "models/reactions/mass_action_model.h"
#include "selection/fit.h"

namespace mmsm {
namespace {

constexpr Index many_reactions = 2000;
constexpr Index many_states = 400;
/// For a large model's draws and sweeps. It bounds the sum over all states, and a yield errs far
/// less.
constexpr double rough_tolerance = 3e-3;

}  // namespace

bool is_large(const Model& model) {
  return model.discrete() ? model.states().count() > many_states
                          : std::ssize(as_mass_action(model, "").reactions()) > many_reactions;
}

Bootstrap bootstrap_of(const Context& context, const Prediction& prediction, Index replicates,
                       Index seed, double level) {
  BootstrapOptions resampling;
  resampling.level = level;
  resampling.replicates = replicates;
  resampling.seed = seed;
  return {context.part(0, 0), prediction.model(), resampling};
}

Table resampled(const Context& context, const Prediction& prediction, const std::string& show,
                Index replicates, Index seed) {
  const Model& model = *prediction.model();
  const bool large = is_large(model);
  // An interval needs less accuracy than its estimate. The lanes of a small binned model are exact.
  const double tolerance = large ? rough_tolerance : model.discrete() ? 0 : 1e-4;
  return prediction.resampled(context, bootstrap_of(context, prediction, replicates, seed),
                              fmt::format("{}", fmt::join(distinct_selectors(model, show), ",")),
                              tolerance);
}

void resample_binned(const Context& context, const PlainModel& binned, const StudyOptions& options,
                     Evidence& evidence, Tables& tables) {
  const bool wanted = options.replicates != 0;
  const Index usual = is_large(*binned.model) ? 10 : 100;
  const Index replicates = wanted ? options.replicates.value_or(usual) : std::min<Index>(usual, 20);
  const std::string shown = with_monomers(binned.target);
  try {
    evidence.resampled =
        resampled(wanted ? context : context.quiet(), binned.prediction.value(),
                  shown + "," + headline_selections(*binned.model->basis().counts).back().name,
                  replicates, options.seed);
  } catch (const Error& error) {
    evidence.obstacle = error.what();
    if (error.fault() != Fault::bad_argument) throw;
    if (wanted) context.warn("{}", error.what());
    return;
  }
  if (!wanted) return;
  Table& yields = tables["yields"] = {{"step", evidence.resampled.column("step")},
                                      {"time", evidence.resampled.column("time")}};
  for (const std::string& selector : distinct_selectors(*binned.model, shown)) {
    for (const char* suffix : {"", "_sd", "_low", "_high", "_mean"})
      yields.add_column(selector + suffix, evidence.resampled.column(selector + suffix));
  }
}

Table swept(const Context& context, const Prediction& prediction, const std::string& target) {
  std::vector<double> ratios{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1};
  const bool large = is_large(*prediction.model());
  if (large) ratios = {0.25, 0.5, 1};
  if (!prediction.model()->discrete()) {
    if (!large) ratios.push_back(1.25);
    ratios.push_back(1.5);
  }
  return prediction.sweep(context, ratios, with_monomers(target), large ? rough_tolerance : 1e-4);
}

}  // namespace mmsm
