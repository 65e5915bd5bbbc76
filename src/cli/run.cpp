#include <fmt/core.h>

#include <algorithm>

#include "cli/routing.h"
#include "cli/spelling.h"

namespace cli {
namespace {

constexpr std::size_t most_warnings = 3;

std::string command_line(const Arguments& arguments) {
  constexpr const char* plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./,=:";
  std::string line = "mmsm";
  for (const std::string& word : arguments.typed) {
    if (!word.empty() && word.find_first_not_of(plain) == std::string::npos) {
      line += " " + word;
      continue;
    }
    line += " '";
    for (const char letter : word) line += letter == '\'' ? R"('\'')" : std::string(1, letter);
    line += "'";
  }
  return line;
}

Owned<mmsm_study> make_study(Session& session, const Arguments& arguments) {
  const Building building(arguments);
  const Solving solving(arguments);
  solving.require_one_concentration();
  const Routing routing(arguments);
  const Weights start(arguments, "--start");
  const std::vector<const char*> start_states = c_strings(start.selectors);
  const std::string show = arguments.text("--show");
  mmsm_study_options options;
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
  options.standard_concentration = arguments.real("--standard-concentration", 1);
  options.lag = arguments.whole("--lag", 0);
  if (arguments.has("--lag") && options.lag == 0)
    throw std::runtime_error("the lag is 0, but it must be at least 1");

  const Inputs inputs(session, arguments, true);
  const std::vector<std::string> warnings = session.warnings();
  const std::vector<const char*> input_warnings = c_strings(warnings);
  options.input_warnings = input_warnings.data();
  options.input_warning_count = std::ssize(input_warnings);
  return session.make<mmsm_study>(mmsm_study_create, inputs.history.get(), inputs.stored.get(),
                                  &solving.options, &routing.options, &options);
}

void run(Session& session, const Arguments& arguments) {
  session.most_warnings = most_warnings;
  const auto study = make_study(session, arguments);
  const std::string folder = arguments.text("--output");
  const std::size_t warned = session.warnings().size();
  session.call(mmsm_study_save, study.get(), folder.c_str(), command_line(arguments).c_str());
  const std::size_t listed =
      Result(session, mmsm_study_warnings, study.get()).rows() + session.warnings().size() - warned;
  if (const std::size_t shown = std::min(most_warnings, session.warnings().size()); listed > shown)
    session.note(fmt::format("{} more cautions are listed in the report", listed - shown));

  const Result findings(session, mmsm_study_findings, study.get());
  const std::vector<std::string> headings = findings.texts("heading");
  const std::vector<std::string> sentences = findings.texts("sentence");
  for (std::size_t i = 0; i < headings.size(); ++i) {
    const bool first = i == 0 || headings[i] != headings[i - 1];
    print(fmt::format("{:<12}{}\n", first ? headings[i] + ":" : "", with_flags(sentences[i])));
  }
  print(fmt::format("Report:     {}{}report.html\n", folder, folder.ends_with('/') ? "" : "/"));
}

}  // namespace

Command run_command() {
  return {
      "run",
      "The main job: predict long-time yields from runs, with intervals, and write a report",
      "It picks the bridging, the contacts, the states and the horizon unless you give them, and "
      "says what it picked. The answer is in DIR/answer.csv, and the paper's binned model beside "
      "it.\n\n"
      "Example: mmsm run runs/*.dump.gz --bond 4 4 0.3 -o results",
      tracking_options() + building_options() + solving_options() + set_options() +
          clusterising_options() +
          Options{show_option(),
                  {"--estimator", "KIND",
                   "Of the answer: reactions (the default), elementary, mass-action or binned"},
                  {"--bootstrap", "B", "Replicates for intervals (default: 100; 0 for none)"},
                  {"--seed", "S", "The random seed (default: 0)"},
                  {"--standard-concentration", "C",
                   "For free energies, in subunits per volume (default: 1)"},
                  {"-o,--output", "DIR", "The folder for the results", Option::single, true}},
      run,
      {"-o,--output", "--bond", "--topology", "--target", "--steps", "--show", "--concentration",
       "--composition", "--vary"}};
}

}  // namespace cli
