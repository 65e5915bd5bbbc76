#include <fmt/core.h>

#include <filesystem>
#include <utility>

#include "cli/report/report.h"
#include "cli/run/analyses.h"

namespace cli {
namespace {

std::string chosen(const Arguments& arguments, const std::string& option, const char* how) {
  return arguments.text(option, "auto") == "auto" ? fmt::format(" (chosen {})", how) : "";
}

void print_summary(const Arguments& arguments, const Results& results, const std::string& folder) {
  const Result& about = results.at("model");
  const Result& ending = results.at("solution");
  print(fmt::format("Data:       {} runs, {} windows at lag {}, {} states\n", about.real("runs"),
                    about.real("windows"), about.real("lag"), about.real("states")));
  print(fmt::format("Bins:       {}{}\n", about.text("edges"),
                    chosen(arguments, "--bins", "by cross-validation")));
  print(fmt::format("Horizon:    {} steps, time {:g}{}\n", ending.real("steps"),
                    ending.real("time"),
                    chosen(arguments, "--steps", "to settle, or to outrun the data")));
  for (const report::Finding& finding : report::findings_of(results)) {
    std::string heading = finding.heading + ":";
    for (const std::string& sentence : finding.sentences)
      print(fmt::format("{:<12}{}\n", std::exchange(heading, ""), sentence));
  }
  print(fmt::format("Report:     {}report.html\n", folder));
}

/// An analysis that was left out this time may still have its file from an earlier run.
void warn_of_leftovers(Session& session, const std::string& folder, const Results& results) {
  if (!std::filesystem::exists(folder + "report.html")) return;
  std::string names;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().extension() == ".csv" && !results.contains(entry.path().stem()))
      names += " " + entry.path().filename().string();
  }
  if (!names.empty())
    session.warn(fmt::format("these files in {} are not from this run:{}", folder, names));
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
  const Result ending(session, mmsm_solution_summary, solution.get());
  solving.options.steps = static_cast<mmsm_index>(ending.real("steps"));
  Results results{
      {"model", Result(session, mmsm_model_summary, model.get())},
      {"solution", ending},
      {"states", Result(session, mmsm_model_states, model.get())},
      {"predicted", Result(session, mmsm_solution_yields, solution.get(), show.c_str())},
      {"observed", Result(session, mmsm_model_observed, model.get(), show.c_str())},
      {"bins", Result(session, mmsm_model_bins, model.get())}};
  if (counted.history)
    results.emplace("inputs", Result(session, mmsm_history_runs, counted.history.get()));
  const std::string target = arguments.text("--target", ending.text("target"));
  if (arguments.has("--target"))
    session.make<mmsm_table>(mmsm_model_select, model.get(), target.c_str());

  Analysis analysis{session,         arguments, model.get(), solution.get(),
                    solving.options, target,    results};
  analysis.add_binned();
  Owned<mmsm_model> other;
  analysis.attempt("mass action", [&] {
    other = analysis.add_mass_action(counted.counts.get(), building.options);
  });
  analysis.attempt("pathways", [&] { analysis.add_paths(counted.history.get()); });
  analysis.attempt("entropy", [&] { analysis.add_entropy(); });
  analysis.attempt("free energies", [&] { analysis.add_free_energy(); });
  analysis.attempt("validation", [&] { analysis.add_validation(counted.history.get()); });
  analysis.attempt("suggestions", [&] { analysis.add_suggestions(); });

  const std::string folder = made_folder(arguments.text("--output"));
  warn_of_leftovers(session, folder, results);
  session.call(mmsm_model_save, model.get(), (folder + "model.mmm").c_str());
  if (other) session.call(mmsm_model_save, other.get(), (folder + "mass-action.mmm").c_str());
  for (const auto& [name, result] : results) result.save(folder + name + ".csv");
  report::write_report(folder, results, session.warnings(), arguments.typed);
  print_summary(arguments, results, folder);
}

}  // namespace

Command run_command() {
  return {"run",
          "The main job: build both models from runs, predict long-time yields, and write a report",
          "It picks the bins and the horizon unless you give them, and says what it picked.\n\n"
          "Example: mmsm run runs/*.dump.gz --bond 4 4 0.3 -o results",
          tracking_options() + building_options() + solving_options() + set_options() +
              clusterising_options() +
              Options{show_option(),
                      {"--bootstrap", "B",
                       "Resamplings of the runs for error bars (default: 100, or 20 above 400 "
                       "states; 0 for none)"},
                      {"--seed", "S", "The random seed (default: 0)"},
                      {"--standard-concentration", "C",
                       "For free energies, in subunits per volume (default: 1)"},
                      {"-o,--output", "DIR", "The folder for the results", Option::single, true}},
          run};
}

}  // namespace cli
