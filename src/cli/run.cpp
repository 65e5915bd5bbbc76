#include <fmt/core.h>

#include "cli/run/analyses.h"

namespace cli {
namespace {

std::string chosen(const Arguments& arguments, const std::string& option, const char* how) {
  return arguments.text(option, "auto") == "auto" ? fmt::format(" (chosen {})", how) : "";
}

void run(Session& session, const Arguments& arguments) {
  const Building building(arguments);
  const Counted counted(session, arguments);
  const auto model = session.make<mmsm_model>(mmsm_build, counted.counts.get(), &building.options);
  Solving solving(session, arguments, model.get());
  solving.options.points = 201;
  solving.options.logarithmic = 1;
  const auto solution = solving.solve(session, model.get());

  const std::string show = arguments.text("--show", "sizes");
  const Result about(session, mmsm_model_summary, model.get());
  const Result ending(session, mmsm_solution_summary, solution.get());
  Results results;
  results.emplace("predicted", Result(session, mmsm_solution_yields, solution.get(), show.c_str()));
  results.emplace("observed", Result(session, mmsm_model_observed, model.get(), show.c_str()));
  results.emplace("bins", Result(session, mmsm_model_bins, model.get()));
  const std::string target = arguments.text("--target", ending.text("target"));
  if (arguments.has("--target"))
    session.make<mmsm_table>(mmsm_model_select, model.get(), target.c_str());
  Analysis analysis{session, arguments, model.get(), solution.get(), target, results};
  analysis.attempt("pathways", [&] { analysis.add_paths(counted.history.get()); });
  analysis.attempt("entropy", [&] { analysis.add_entropy(); });
  analysis.attempt("free energies", [&] { analysis.add_free_energy(); });

  const std::string folder = made_folder(arguments.text("--output"));
  session.call(mmsm_model_save, model.get(), (folder + "model.mmm").c_str());
  for (const auto& [name, result] : results) result.save(folder + name + ".csv");

  print(fmt::format("Data:     {} runs, {} windows at lag {}, {} states\n", about.real("runs"),
                    about.real("windows"), about.real("lag"), about.real("states")));
  print(fmt::format("Bins:     {}{}\n", about.text("edges"),
                    chosen(arguments, "--bins", "to balance the counts")));
  print(fmt::format("Horizon:  {} steps, time {:g}{}\n", ending.real("steps"), ending.real("time"),
                    chosen(arguments, "--steps", "to settle, or to outrun the data")));
  if (!target.empty()) {
    const Result yields(session, mmsm_solution_yields, solution.get(), target.c_str());
    print(fmt::format("Yield:    {:.3f} of the mass in {} at the horizon, {:.3f} in monomers\n",
                      yields.reals(yields.names()[2]).back(), yields.names()[2],
                      ending.real("last_monomer_fraction")));
  }
  if (const double left = ending.real("left_sampled_range_at"); left >= 0) {
    print(fmt::format("Caution:  past step {} this is an extrapolation\n", left));
  }
  print(fmt::format("Files:    {}\n", folder));
}

}  // namespace

Command run_command() {
  return {"run",
          "The main job: build a model from runs, predict their long-time yields, and analyse them",
          "It picks the bins and the horizon unless you give them, and says what it picked.\n\n"
          "Example: mmsm run runs/*.dump.gz --bond 4 4 0.3 -o results",
          tracking_options() + building_options() + solving_options() + set_options() +
              clusterising_options() +
              Options{show_option(),
                      {"--standard-concentration", "C",
                       "For free energies, in subunits per volume (default: 1)"},
                      {"-o,--output", "DIR", "The folder for the results", Option::single, true}},
          run};
}

}  // namespace cli
