#include "cli/routing.h"

namespace cli {
namespace {

void sample(Session& session, const Arguments& arguments) {
  const Routing routing(arguments);
  const std::string state = arguments.text("--state", "n1");
  mmsm_sample_options options;
  mmsm_sample_options_init(&options, sizeof options);
  options.state = state.c_str();
  options.monomer_fraction = arguments.real("--monomer-fraction", options.monomer_fraction);
  options.count = arguments.whole("--count", options.count);
  options.seed = arguments.whole("--seed", options.seed);

  const auto model = load_model(session, arguments);
  Solving solving(session, arguments, model.get());
  if (arguments.has("--steps")) options.steps = solving.options.steps;
  if (arguments.has("--every"))
    options.every = Converter{&session, model.get()}.steps(arguments.text("--every"), "--every");
  solving.options.steps =
      arguments.has("--monomer-fraction") ? mmsm_index{MMSM_AUTOMATIC} : options.steps;
  Result(session, mmsm_sample, solving.solve(session, model.get()).get(), &routing.options,
         &options)
      .print();
}

}  // namespace

Command sample_command() {
  return {"sample", "Draw trajectories of single clusters",
          "Example: mmsm sample capsid.mmm --state n5_7 --monomer-fraction 0.7 --count 10 --seed 1",
          Options{model_option(),
                  {"--state", "SEL", "The state to start from (default: n1)"},
                  {"--monomer-fraction", "F",
                   "Start when the monomers have fallen to this (default: at step 0)"},
                  {"--steps", "N", "The length of each trajectory (default: 1000)"},
                  {"--count", "N", "The number of trajectories (default: 1)"},
                  {"--every", "N", "Print every Nth step"},
                  {"--seed", "S", "The random seed (default: 0)"}} +
              clusterising_options() + condition_options(),
          sample};
}

}  // namespace cli
