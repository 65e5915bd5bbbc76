#include <algorithm>

#include "report/report.h"

namespace mmsm::report {
namespace {

/// By how a file's name begins, in the order of the report.
constexpr auto contents = std::to_array<std::pair<std::string_view, std::string_view>>(
    {{"answer.csv",
      "The predicted yields over time, with their intervals, and whether each step is trusted"},
     {"answer.mmm", "The model behind the answer, for the other commands"},
     {"sizes-answer.csv", "The predicted mass in each size over time"},
     {"aggregation-answer.csv", "The predicted mean sizes, and the free concentration"},
     {"sweep-answer.csv", "The yield at the horizon, by concentration"},
     {"types.csv", "How much of each type is still free at the horizon"},
     {"map-", "The yield at the horizon, over a grid of conditions"},
     {"network.csv", "The net flux between groups of states: the arrows of the pathways"},
     {"groups.csv", "Each group's states, lifetime and trapped mass"},
     {"limits.csv", "The reactions that limit the yield, and what a change in each gains"},
     {"traps.csv", "The states whose mass at the horizon is slow to finish or dissolve"},
     {"nucleus", "The critical nucleus and the rate of assembly, at one step"},
     {"committor-by-size",
      "By size, the chance to reach the target before dissolving, at one step"},
     {"committors.csv", "That chance for each state"},
     {"committor-direct.csv", "That chance by size, counted in the runs without a model"},
     {"rates.csv", "The rate of assembly and the critical nucleus over time"},
     {"flux.csv", "The reactive flux between single states, at one step"},
     {"paths.csv", "The likeliest paths through single states, at that step"},
     {"passage-times.csv",
      "The mean time from each state to the target, at a few fixed monomer fractions"},
     {"entropy.csv", "The entropy production over time"},
     {"entropy-transitions.csv", "The transitions that produce the most entropy"},
     {"one-way.csv", "Fluxes that have no reverse"},
     {"free-energy.csv", "The free energy and equilibrium constant of each size"},
     {"free-energy-states.csv", "The free energy of each state"},
     {"free-energy-compositions.csv", "The free energy of each composition"},
     {"free-energy-bins.csv", "The free energy of each size, at each of a few monomer fractions"},
     {"grand-free-energy.csv",
      "The free energy by size with all subunits free, which shows the barrier"},
     {"stationary.csv", "The equilibrium mass of each state, at those monomer fractions"},
     {"removed.csv", "States that have no free energy, and why"},
     {"model-answer.csv", "What was chosen for the answer's model, and where trust ends and why"},
     {"checks-answer.csv", "Each check of that model, with its value and its limit"},
     {"candidates.csv", "How well it forecast the runs, and any model that was dropped"},
     {"answer-observed.csv", "The runs' own yields of monomers and target"},
     {"observed.csv", "The runs' own yields, by size or as --show asks"},
     {"sizes-observed.csv", "The runs' own mass in each size"},
     {"aggregation-observed.csv", "The runs' own mean sizes"},
     {"returns.csv", "How often a piece that left came back, which sets the bridging"},
     {"contacts.csv", "How soon new bonds part, which tells contacts from bonds"},
     {"inputs.csv", "Each run's size, length, volume and bond rules"},
     {"parameters.csv", "The conditions that the rates depend on, and their range in the runs"},
     {"next-runs.csv", "The runs that would narrow the interval most"},
     {"suggestions", "Where the interval's width comes from"},
     {"rounds.csv", "The answer after each round of the sampling loop"},
     {"runs.csv", "The loop's runs, as a manifest that any command takes"},
     {"descent.csv", "Which run was started from which"},
     {"sampling.csv", "Why the loop stopped"},
     {"model.mmm", "The paper's binned model"},
     {"model.csv", "The binned model in one row"},
     {"states.csv", "The binned model's states"},
     {"bins.csv", "The binned model's bins, and the data in each"},
     {"solution.csv", "Where the binned model's solution leaves the sampled range"},
     {"predicted.csv", "The binned model's yields, by size or as --show asks"},
     {"yields.csv", "The binned model's monomers and target, with errors"},
     {"yields-observed.csv", "The runs' own yields, to set beside those"},
     {"sizes.csv", "The binned model's mass in each size"},
     {"aggregation.csv", "The binned model's mean sizes"},
     {"sweep.csv", "The binned model's yield by concentration"},
     {"validation.csv", "The verdict on the binned model"},
     {"checks.csv", "The checks behind that verdict"},
     {"held-out.csv", "The binned model on runs that it was not given"},
     {"timescales.csv", "The binned model's slowest times, by lag"},
     {"mass-action.mmm", "The model of counted reactions, for comparison"},
     {"reactions.csv", "The counted reactions and their constants"},
     {"predicted-mass-action.csv", "The yields of counted reactions, by size or as --show asks"},
     {"yields-mass-action.csv", "Their monomers and target, with errors"},
     {"sizes-mass-action.csv", "Their mass in each size"},
     {"aggregation-mass-action.csv", "Their mean sizes"},
     {"sweep-mass-action.csv", "Their yield by concentration"}});

}  // namespace

std::vector<std::pair<std::string, std::string>> described_files(const Study& study) {
  std::vector<std::string> names;
  for (const auto& entry : study.tables) names.push_back(entry.first + ".csv");
  for (const auto& entry : study.predictions) names.push_back(entry.first + ".mmm");
  std::vector<std::pair<std::string, std::string>> files;
  for (const auto& [start, holds] : contents) {
    for (const std::string& name : names) {
      if (!name.starts_with(start)) continue;
      const char* const when = name.ends_with("-early.csv")  ? ", early on"
                               : name.ends_with("-late.csv") ? ", late"
                                                             : "";
      files.emplace_back(name, fmt::format("{}{}", holds, when));
    }
  }
  return files;
}

}  // namespace mmsm::report
