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
  constexpr std::array tables{mmsm_history_runs, mmsm_history_states, mmsm_history_returns};
  const auto table = tables.at(arguments.choice("--table", {"runs", "states", "returns"}));
  const auto history = Tracking(session, arguments).track(session, paths);
  Result(session, table, history.get()).print();
}

}  // namespace

Command info_command() {
  return {
      "info", "Describe a model or runs, or export a model's matrices",
      "INPUT is one stored model, or any runs.\n\nExample: mmsm info capsid.mmm --table bins",
      tracking_options() + Options{{"--table", "NAME",
                                    "Of a model: summary (the default), states, bins, reactions, "
                                    "checks, runs or transitions. Of "
                                    "runs: runs (the default), states or returns"},
                                   {"--export", "DIR",
                                    "Write a model's counts and matrices as Matrix Market files"}},
      info};
}

}  // namespace cli
