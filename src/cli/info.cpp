#include <fmt/core.h>

#include <array>

#include "cli/stages.h"

namespace cli {
namespace {

void export_matrices(Session& session, const mmsm_model* model, const std::string& path) {
  const Result bins(session, mmsm_model_bins, model);
  const bool has_counts = Result(session, mmsm_model_summary, model).real("runs") > 0;
  const std::string folder = made_folder(path);
  Result(session, mmsm_model_states, model).save(folder + "states.csv");
  bins.save(folder + "bins.csv");
  constexpr std::array names{"matrix", "counts", "events"};
  for (mmsm_index kind = 0; kind <= (has_counts ? MMSM_MATRIX_EVENTS : MMSM_MATRIX_TRANSITION);
       ++kind) {
    for (mmsm_index bin = 0; bin < bins.rows(); ++bin) {
      session.call(mmsm_matrix_save,
                   session.make<mmsm_matrix>(mmsm_model_matrix, model, kind, bin).get(),
                   fmt::format("{}{}-{}.mtx", folder, names[kind], bin).c_str());
    }
  }
}

Result model_table(Session& session, const Arguments& arguments, const mmsm_model* model) {
  const auto counts = [&] { return session.make<mmsm_counts>(mmsm_model_counts, model); };
  switch (arguments.choice(
      "--table", {"summary", "states", "bins", "runs", "reactions", "checks", "transitions"})) {
    case 0:
      return {session, mmsm_model_summary, model};
    case 1:
      return {session, mmsm_model_states, model};
    case 2:
      return {session, mmsm_model_bins, model};
    case 3:
      return {session, mmsm_counts_runs, counts().get()};
    case 4:
      return {session, mmsm_model_reactions, model};
    case 5:
      return {session, mmsm_model_checks, model};
    default:
      return {session, mmsm_counts_transitions, counts().get()};
  }
}

void describe_pair(Session& session, const Arguments& arguments, const Tracking& tracking) {
  const std::vector<std::string> types = arguments.items("--pair");
  if (types.size() != 2) throw UsageError("--pair needs two types, as in --pair E,E");
  const std::vector<std::string> paths = arguments.all("INPUT");
  const mmsm_index which = arguments.choice("--table", {"cutoffs", "distances"});
  const Result table(session, mmsm_pair_describe_oriented, c_strings(paths).data(),
                     std::ssize(paths), types[0].c_str(), types[1].c_str(), tracking.rules.get(),
                     &tracking.options, which);
  table.print();
  if (which != MMSM_PAIR_CUTOFFS) return;
  session.note(fmt::format("try --bond {} {} {} {}", types[0], types[1], table.real("cutoff"),
                           table.real("break_cutoff")));
}

void info(Session& session, const Arguments& arguments) {
  const std::vector<std::string> paths = arguments.all("INPUT");
  if (paths.size() == 1 && is_model(session, paths[0])) {
    const auto model = session.make<mmsm_model>(mmsm_model_load, paths[0].c_str());
    const Result table = model_table(session, arguments, model.get());
    if (arguments.has("--export"))
      export_matrices(session, model.get(), arguments.text("--export"));
    table.print();
    return;
  }
  if (arguments.has("--export")) throw UsageError("--export needs one stored model");
  (void)arguments.choice("--states", {"bonds", "shape"});
  const Tracking tracking(session, arguments);
  if (arguments.has("--pair")) return describe_pair(session, arguments, tracking);
  const mmsm_index table = arguments.choice("--table", {"runs", "states", "returns", "types"});
  const bool bare = !arguments.has("--rules") && !arguments.has("--bond") &&
                    !arguments.has("--file-bonds") && !arguments.has("--cluster-column");
  if (table == 3 || (table == 0 && bare)) {
    return Result(session, mmsm_describe, c_strings(paths).data(), std::ssize(paths),
                  &tracking.options, table == 3 ? MMSM_DESCRIBE_TYPES : MMSM_DESCRIBE_RUNS)
        .print();
  }
  constexpr std::array tables{mmsm_history_runs, mmsm_history_states, mmsm_history_returns};
  Result(session, tables.at(table), tracking.track(session, paths).get()).print();
}

}  // namespace

Command info_command() {
  return {
      "info", "Describe a model or runs, or export a model's matrices",
      "INPUT is one stored model, or any runs. Without rules, it says what a trajectory holds.\n\n"
      "Example: mmsm info run.xtc --topology run.gro --pair C3,C3",
      tracking_options() +
          Options{
              {"--table", "NAME",
               "Of a model: summary (the default), states, bins, reactions, "
               "checks, runs or transitions. Of "
               "runs: runs (the default), states, returns or types. Of a pair: cutoffs (the "
               "default) or distances"},
              {"--pair", "TYPE,TYPE",
               "Suggest the two cutoffs of a rule, from the distances between such sites"},
              shape_option(),
              {"--export", "DIR", "Write a model's counts and matrices as Matrix Market files"}},
      info};
}

}  // namespace cli
