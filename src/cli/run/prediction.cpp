#include <fmt/core.h>

#include <algorithm>

#include "cli/resampling.h"
#include "cli/run/analyses.h"

namespace cli {
namespace {

/// Enough for a figure or an error bar, and several times faster than the default.
constexpr double figure_tolerance = 1e-4;
/// Above this many reactions, each solve of a mass-action model takes seconds.
constexpr double many_reactions = 2000;
constexpr double many_states = 400;

}  // namespace

std::string Analysis::followed() const {
  return target.empty() || target == "n1" ? "n1" : "n1," + target;
}

void Analysis::add_yields(const mmsm_model* of, const mmsm_solution* solved,
                          const std::string& suffix, bool with_errors) {
  results.emplace("yields" + suffix,
                  Result(session, mmsm_solution_yields, solved, followed().c_str()));
  if (!with_errors || arguments.whole("--bootstrap", 1) == 0) return;
  attempt("error bars" + suffix, [&] {
    const bool large = results.at("model").real("states") > many_states;
    const auto bootstrap = make_bootstrap(session, arguments, of, large ? 20 : 100);
    mmsm_propagate_options options = solving;
    if (large) options.tolerance = std::max(options.tolerance, figure_tolerance);
    results.insert_or_assign(
        "yields" + suffix,
        Result(session, mmsm_bootstrap_yields, bootstrap.get(), &options, followed().c_str()));
  });
}

void Analysis::add_sweep(const mmsm_model* of, const std::string& suffix,
                         const std::vector<double>& concentrations) {
  // Each concentration brings its own warnings, which would bury those of the main prediction.
  const std::size_t warned = session.warnings().size();
  session.hushed = true;
  attempt("sweep" + suffix, [&] {
    mmsm_propagate_options options = solving;
    options.tolerance = std::max(options.tolerance, figure_tolerance);
    options.at = &solving.steps;
    options.at_count = 1;
    results.emplace("sweep" + suffix,
                    Result(session, mmsm_sweep, of, &options, concentrations.data(),
                           std::ssize(concentrations), followed().c_str()));
  });
  session.hushed = false;
  if (const std::size_t count = session.warnings().size() - warned; count > 0)
    session.note(
        fmt::format("warning: the report lists {} warnings about sweep{}.csv", count, suffix));
}

void Analysis::add_binned() {
  results.emplace("sizes", Result(session, mmsm_solution_yields, solution, "sizes"));
  results.emplace("yields-observed",
                  Result(session, mmsm_model_observed, model, followed().c_str()));
  add_yields(model, solution, "", true);
  add_sweep(model, "", {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1});
}

Owned<mmsm_model> Analysis::add_mass_action(const mmsm_counts* counts,
                                            mmsm_build_options building) {
  building.estimator = MMSM_ESTIMATOR_MASS_ACTION;
  building.edge_count = 0;
  building.empty_rows = 0;
  auto other = session.make<mmsm_model>(mmsm_build, counts, &building);
  const Result reactions(session, mmsm_model_reactions, other.get());
  const auto solved = session.make<mmsm_solution>(mmsm_propagate, other.get(), &solving);
  const bool small = static_cast<double>(reactions.rows()) <= many_reactions;
  results.emplace("reactions", reactions);
  results.emplace("predicted-mass-action", Result(session, mmsm_solution_yields, solved.get(),
                                                  arguments.text("--show", "sizes").c_str()));
  add_yields(other.get(), solved.get(), "-mass-action", small);
  add_sweep(other.get(), "-mass-action",
            small ? std::vector<double>{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.25, 1.5}
                  : std::vector<double>{0.25, 0.5, 1, 1.5});
  return other;
}

void Analysis::add_validation(const mmsm_history* history) {
  const auto validation =
      session.make<mmsm_validation>(mmsm_validation_create, model, history, &solving, nullptr);
  const auto add = [&](const char* name, mmsm_index which) {
    results.emplace(name, Result(session, mmsm_validation_table, validation.get(), which));
  };
  add("validation", MMSM_VALIDATION_SUMMARY);
  add("checks", MMSM_VALIDATION_CHECKS);
  add("held-out", MMSM_VALIDATION_HELD_OUT);
  if (history != nullptr) add("timescales", MMSM_VALIDATION_TIMESCALES);
}

void Analysis::add_suggestions() {
  results.emplace("suggestions", Result(session, mmsm_suggest, model, &solving, target.c_str(),
                                        MMSM_SUGGEST_FRACTIONS));
}

}  // namespace cli
