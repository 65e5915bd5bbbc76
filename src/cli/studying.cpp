#include "cli/studying.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "cli/spelling.h"

namespace cli {
namespace {

std::string command_line(const Arguments& arguments) {
  std::string line = "mmsm";
  for (const std::string& word : arguments.typed) line += " " + shell_word(word);
  return line;
}

}  // namespace

Options study_options() {
  return building_options() + solving_options() + set_options() + clusterising_options() +
         Options{show_option(),
                 {"--estimator", "KIND",
                  "Of the answer: reactions (the default), elementary, mass-action or binned"},
                 {"--bootstrap", "B", "Replicates for intervals (default: 100; 0 for none)"},
                 {"--seed", "S", "The random seed (default: 0)"},
                 {"--standard-concentration", "C",
                  "For free energies, in subunits per volume or such as 1M (default: 1)"},
                 {"-o,--output", "DIR", "The folder for the results", Option::single, true}};
}

Studying::Studying(const Arguments& arguments)
    : building(arguments),
      solving(arguments),
      routing(arguments),
      start(arguments, "--start"),
      start_states(c_strings(start.selectors)),
      show(arguments.text("--show")),
      standard(arguments.text("--standard-concentration")) {
  solving.require_one_concentration();
  mmsm_study_options_init(&options, sizeof options);
  options.edges = building.options.edges;
  options.edge_count = building.options.edge_count;
  options.prune = building.options.prune;
  options.empty_rows = building.options.empty_rows;
  options.total_concentration = building.options.concentration;
  options.vary = building.options.vary;
  options.vary_count = building.options.vary_count;
  options.set_names = building.options.set_names;
  options.set_values = building.options.set_values;
  options.set_count = building.options.set_count;
  options.start_states = start_states.data();
  options.start_fractions = start.values.data();
  options.start_state_count = std::ssize(start_states);
  if (arguments.has("--show")) options.show = show.c_str();
  if (arguments.has("--estimator")) options.estimator = building.options.estimator;
  if (arguments.has("--states")) options.states = building.options.states;
  options.bridge = building.options.bridge;
  options.contact = building.options.contact;
  options.largest = building.options.largest;
  options.all_types = building.options.all_types;
  options.replicates = arguments.whole("--bootstrap", options.replicates);
  options.seed = arguments.whole("--seed", options.seed);
  options.length_unit = building.options.length_unit;
  options.time_unit = building.options.time_unit;
  options.concentration_unit = building.options.concentration_unit;
  options.molarity = building.options.molarity;
  if (has_unit(standard)) {
    options.standard_molarity = standard.c_str();
  } else {
    options.standard_concentration = arguments.real("--standard-concentration", 1);
  }
  options.lag = arguments.whole("--lag", 0);
  if (arguments.has("--lag") && options.lag == 0)
    throw std::runtime_error("the lag is 0, but it must be at least 1");
}

void report_study(Session& session, const Arguments& arguments, const mmsm_study* study) {
  const std::string folder = arguments.text("--output");
  const std::size_t warned = session.warnings().size();
  session.call(mmsm_study_save, study, folder.c_str(), command_line(arguments).c_str());
  const std::size_t listed =
      std::ranges::count(Result(session, mmsm_study_warnings, study).reals("about_answer"), 1) +
      session.warnings().size() - warned;
  if (const std::size_t shown = std::min(most_warnings, session.warnings().size()); listed > shown)
    session.note(fmt::format("the report lists {} more caution{}", listed - shown,
                             listed > shown + 1 ? "s" : ""));

  const Result findings(session, mmsm_study_findings, study);
  const std::vector<std::string> sentences = findings.texts("sentence");
  const std::vector<double> brief = findings.reals("brief");
  std::string last;
  std::size_t row = 0;
  for (const std::string& heading : findings.texts("heading")) {
    if (brief[row++] == 0) continue;
    print(fmt::format("{:<12}{}\n", std::exchange(last, heading) == heading ? "" : heading + ":",
                      with_flags(sentences[row - 1])));
  }
  print(fmt::format("Report:     {}{}report.html\n", folder, folder.ends_with('/') ? "" : "/"));
}

}  // namespace cli
