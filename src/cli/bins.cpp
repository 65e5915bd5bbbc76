#include <cmath>

#include "cli/stages.h"

namespace cli {
namespace {

Result search(Session& session, const Arguments& arguments, const mmsm_model* model) {
  const std::string show = arguments.text("--show");
  const std::vector<double> fixed = arguments.reals("--fixed");
  const Solving solving(session, arguments, model);
  mmsm_bins_options options;
  mmsm_bins_options_init(&options, sizeof options);
  options.show = show.c_str();
  options.fixed = fixed.data();
  options.fixed_count = std::ssize(fixed);
  options.cycles = arguments.whole("--cycles", options.cycles);
  options.norm = arguments.real("--norm", options.norm);
  options.candidates = arguments.whole("--candidates", options.candidates);
  options.smoothing = solving.options.smoothing;
  if (arguments.has("--refine")) {
    mmsm_bootstrap_options resampling;
    mmsm_bootstrap_options_init(&resampling, sizeof resampling);
    resampling.replicates = arguments.whole("--bootstrap", resampling.replicates);
    resampling.seed = arguments.whole("--seed", resampling.seed);
    return {session, mmsm_bins_refine, model, &resampling, &solving.options, &options};
  }
  Owned<mmsm_counts> observed;
  if (arguments.has("--observed")) {
    const auto lag =
        static_cast<mmsm_index>(Result(session, mmsm_model_summary, model).real("counted_lag"));
    observed = session.make<mmsm_counts>(
        mmsm_count, Tracking(session, arguments).track(session, arguments.all("--observed")).get(),
        lag);
  }
  return {session, mmsm_bins_optimise, model, observed.get(), &options};
}

void bins(Session& session, const Arguments& arguments) {
  arguments.exclude("--refine", "--observed");
  const Modelled modelled(session, arguments);
  const Result edges = search(session, arguments, modelled.model.get());
  if (arguments.has("--output")) {
    const Result about(session, mmsm_model_summary, modelled.model.get());
    const std::vector<double> values = edges.reals("edge");
    mmsm_build_options options;
    mmsm_build_options_init(&options, sizeof options);
    options.edges = values.data();
    options.edge_count = std::ssize(values);
    options.prune = static_cast<mmsm_index>(about.real("prune"));
    options.empty_rows =
        about.text("empty_rows") == "stay" ? MMSM_EMPTY_ROWS_STAY : MMSM_EMPTY_ROWS_NEAREST;
    options.concentration =
        std::isnan(about.real("concentration")) ? 0 : about.real("concentration");
    const auto counts = session.make<mmsm_counts>(mmsm_model_counts, modelled.model.get());
    session.call(mmsm_model_save,
                 session.make<mmsm_model>(mmsm_build, counts.get(), &options).get(),
                 arguments.text("--output").c_str());
  }
  edges.print();
}

}  // namespace

Command bins_command() {
  return {
      "bins", "Improve a model's bins, against observed yields or against its bootstrap error",
      "INPUT is a stored model, or runs.\n\nExample: mmsm bins capsid.mmm --show n1,n12 --fixed "
      "0.55 -o better.mmm",
      tracking_options() + building_options() +
          Options{
              {"--show", "LIST",
               "The yields to judge by (default: monomers and the largest well-populated size)"},
              {"--fixed", "EDGES", "Edges that must stay"},
              {"--cycles", "N", "The most passes over the edges, or splits (default: 5)"},
              {"--norm", "P", "The norm of the misfit, such as 1, 2 (the default) or inf"},
              {"--candidates", "M", "Places to try for each edge (default: 4)"},
              {"--observed", "INPUT", "Fit the yields of these other runs", Option::repeated},
              {"--refine", "", "Split the bins in which the bootstrap error grows, instead",
               Option::flag},
              {"--bootstrap", "B", "Replicates for --refine (default: 200)"},
              {"--seed", "S", "Their seed (default: 0)"},
              {"-o,--output", "MODEL", "Store the model with the new bins"}} +
          solving_options(),
      bins};
}

}  // namespace cli
