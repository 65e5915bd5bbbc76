#include "study/mechanism.h"

#include "core/parallel.h"
#include "entropy/entropy.h"
#include "free_energy/free_energy.h"
#include "models/training.h"
#include "study/resampling.h"
#include "tpt/direct.h"
#include "tpt/network/limits.h"
#include "tpt/stationary.h"
#include "tpt/tables.h"
#include "uncertainty/error_bars.h"

namespace mmsm {

void add_pathways(const Context& context, const Prediction& prediction, const RouteOptions& route,
                  Index halfway, Tables& tables) {
  const Committors tpt(context.part(0, 0.5), prediction.solution, route);
  const Context rest = context.part(0.5, 0.5);
  const auto add_stage = [&](const std::string& suffix, Index step) {
    tables["nucleus" + suffix] = rate_table(rest, tpt, std::span(&step, 1));
    tables["committor-by-size" + suffix] = committor_size_table(rest, tpt, step);
  };
  add_stage("", halfway);
  tables["rates"] = rate_table(rest, tpt, prediction.solution->steps_or_kept({}));
  tables["committors"] = committor_table(rest, tpt, halfway);
  add_stage("-early", prediction.step_at_progress(rest, 0.05));
  add_stage("-late", prediction.step_at_progress(rest, 0.85));
  tables["flux"] = flux_table(rest, tpt, halfway);
  tables["paths"] = path_table(rest, tpt, halfway, 5);
  tables["passage-times"] = stationary_table(context.part(0.5, 1), *prediction.model(), route);
}

void add_network(const Context& context, const Prediction& prediction, const RouteOptions& route,
                 Index step, Index replicates, Index seed, Tables& tables) {
  const bool large = is_large(*prediction.model());
  PropagateOptions solving = prediction.solving;
  solving.horizon = {step, {step}};
  const Solution solution =
      step == prediction.solution->steps()
          ? *prediction.solution
          : propagate(context.part(0, 0).quiet(), prediction.model(), solving);
  std::optional<PathwayNetwork> network;
  std::optional<Table> limits;
  parallel_for(context.part(0, 0.3), "tracing", solution.model->discrete() ? 1 : 2,
               [&](Index task, const Context& inner) {
                 if (task == 0) network.emplace(inner, solution, route);
                 if (task == 1)
                   limits = limiting_reactions(inner, solution, route.target, large ? 3 : 5);
               });
  if (limits) tables["limits"] = std::move(*limits);
  const auto keep = [&](PathwayNetwork::Numbers numbers) {
    tables["network"] = std::move(numbers.edges);
    tables["groups"] = std::move(numbers.groups);
  };
  keep(network.value().numbers());
  if (replicates == 0) return;
  solving.accuracy = {false, tolerance_of_spread(*prediction.model())};
  keep(network_with_errors(
      context.part(0.3, 1).quiet(),
      bootstrap_of(context.quiet(), prediction, std::min<Index>(replicates, large ? 12 : 40), seed),
      *network, solving));
}

void add_direct_committor(const Context& context, const Prediction& prediction,
                          const ModelBasis& runs, const RouteOptions& route, Index halfway,
                          Tables& tables) {
  const Model& model = *prediction.model();
  if (!runs.counts->has_frames() || !prediction.solving.conditions.protocol.empty()) return;
  const Selection monomers{"", model.states().monomers()};
  DirectOptions options;
  options.monomer_fraction = monomers.sum(prediction.solution->at(context, halfway).mass) *
                             prediction.solving.conditions.concentration_ratio;
  options.concentration = model.options().concentration;
  tables["committor-direct"] =
      direct_committor(context, without_parameters(runs).counts, route, options);
}

void add_entropy(const Context& context, const Prediction& prediction, const std::string& target,
                 Index halfway, Tables& tables) {
  const Entropy entropy(prediction.solution, 0);
  const Context rest = context.part(1, 1);
  tables["entropy"] = entropy.rates(context);
  tables["entropy-transitions"] = entropy.leading_transitions(rest, halfway, 20);
  tables["one-way"] = entropy.one_way(rest, prediction.solution->steps(), 20);
  tables["traps"] = entropy.traps(rest, target);
}

void add_free_energies(const Context& context, const Prediction& prediction,
                       double standard_concentration, Tables& tables) {
  if (!prediction.solving.conditions.protocol.empty())
    fail(Fault::bad_argument,
         "they change along a protocol; ask for them at one value, given with `set`");
  const FreeEnergy free_energy(context, prediction.model(), {standard_concentration});
  tables["free-energy"] = free_energy.sizes();
  tables["free-energy-states"] = free_energy.states();
  tables["free-energy-bins"] = free_energy.bin_sizes();
  tables["stationary"] = free_energy.bin_states();
  tables["removed"] = free_energy.removed();
  tables["grand-free-energy"] =
      free_energy.grand(prediction.model()->options().concentration *
                        prediction.solving.conditions.concentration_ratio);
  if (prediction.model()->states().is_mixture())
    tables["free-energy-compositions"] = free_energy.compositions();
}

}  // namespace mmsm
