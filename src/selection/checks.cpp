#include "selection/checks.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/parallel.h"
#include "models/binned/bins.h"
#include "models/reactions/mass_action_model.h"
#include "models/training.h"
#include "selection/auto_bins.h"
#include "selection/unlike_runs.h"

namespace mmsm {
namespace {

/// A drift fails from this ratio, and from this many standard errors.
const double most_drift = std::log(1.5);
constexpr double most_drift_errors = 5;

Check check_box(const Miss::OfBox& box) {
  Check check{"box", box.gap, 0.03, ""};
  if (check.value > check.limit) {
    check.problem = fmt::format(
        "the runs' box of {} subunits is too small for the answer, which is for the bulk, to match "
        "them: "
        "at step {} the model gives {:.3f} for {} in such boxes, and {:.3f} in the bulk; mmsm "
        "simulate gives the yields in a box",
        box.subunits, box.step, box.in_box, box.quantity, box.in_bulk);
  }
  return check;
}

Check check_fit(const Miss& miss) {
  if (std::isnan(miss.gap))
    return {"fit", missing, 0.05, "no run is long enough to set the model against"};
  if (miss.first_failure < 0) return {"fit", miss.gap, miss.limit, ""};
  const std::string gap = fmt::format(
      "at step {}{}, it gives {:.3f} for {} where they have {:.3f}", miss.step,
      miss.concentration > 0.999
          ? ""
          : fmt::format(" of those at {:.3g} times the concentration", miss.concentration),
      miss.predicted, miss.quantity, miss.observed);
  // Runs forget how they were set up, as on a lattice, and then so does the miss.
  if (miss.only_at_start) {
    return {"fit",
            miss.gap,
            miss.limit,
            fmt::format("the model fits the start of its own runs poorly: {}; for steps {} to {}, "
                        "take the yields of the runs themselves",
                        gap, miss.first_failure, miss.last_failure),
            miss.first_failure,
            miss.last_failure};
  }
  return {"fit", miss.gap, miss.limit,
          fmt::format("the model fits its own runs poorly: {}; check that all runs have the same "
                      "conditions, give the bonds a second cutoff, or save frames more often",
                      gap),
          miss.first_failure};
}

Check check_drift(const char* name, const char* steps, const Misfit& drift) {
  Check check{name, std::abs(drift.value), std::max(most_drift, most_drift_errors * drift.error),
              ""};
  if (check.value > check.limit) {
    check.problem = fmt::format(
        "the constants of {} drift: they are {:.2g} times as large in the "
        "second halves of the runs as in the first; check that the "
        "conditions are steady, or run for longer",
        steps, std::exp(drift.value));
  }
  return check;
}

/// What these find need not spoil the fit to the runs, but it grows once they have ended.
std::vector<Check> checks_of_fit(const ModelBasis& basis, const FitRecord& fit) {
  Check convergence{"convergence", static_cast<double>(fit.rounds), missing, ""};
  if (fit.termination != Termination::converged) {
    convergence.problem = fmt::format(
        "the fit did not converge: after {} rounds it {}; add runs, or save frames more often",
        fit.rounds, name_of(fit.termination));
  }
  std::vector checks{convergence, check_drift("join_drift", "joining", fit.join_drift),
                     check_drift("split_drift", "splitting", fit.split_drift)};
  for (Check& check : checks) check.from_step = longest_run_steps(basis) + 1;
  Check& balance =
      checks.emplace_back(Check{"balance", fit.imbalance, FitRecord::most_imbalance, ""});
  if (fit.is_driven()) {
    balance.problem = fmt::format(
        "the runs do not obey detailed balance: {:.0f}% of the net flux goes round in "
        "cycles. The model follows them, so it has no equilibrium; do not rely on its free "
        "energies",
        100 * balance.value);
  }
  return checks;
}

/// Mass action counts a cluster's outcomes as independent, which holds while most clusters meet
/// nothing within a lag. The share of meetings that involve a third cluster measures that. Dimers
/// are left out, as they come and go within any practical lag.
Check check_growth(const MassActionModel& model) {
  double meetings = 0;
  double crowded = 0;
  for (const Reaction& reaction : model.reactions()) {
    if (reaction.reactants.size() < 2 || model.states().size_of(reaction.reactants.back()) < 3)
      continue;
    meetings += reaction.events;
    crowded += reaction.reactants.size() > 2 ? reaction.events : 0;
  }
  Check check{"growth_per_lag", meetings > 0 ? crowded / meetings : 0, 0.15, ""};
  if (check.value > check.limit && meetings >= 20) {
    check.problem = fmt::format(
        "the lag is too long for mass action: {:.0f}% of growth events take in several clusters at "
        "once, so other concentrations and free energies will be off; use a shorter lag, or save "
        "frames more often",
        100 * check.value);
  }
  return check;
}

/// Compares the constant of dimer formation in the lowest and the highest third of the fractions.
Check check_dimer_drift(const Model& model) {
  const Counts& counts = *model.basis().counts;
  if (counts.states.is_mixture() || !model.basis().parameters.empty())
    return {"dimer_drift", missing, missing,
            "the constant also changes with the mixture or the parameters"};
  const double reference = counts.highest_concentration();
  const std::vector<double> edges = Sampling(counts, reference).balanced_edges(3);
  std::vector<double> dimers(edges.size() - 1, 0.0);
  std::vector<double> exposure(dimers);
  for (const RunCounts& run : counts.runs) {
    for (const Transition& t : run.transitions) {
      if (counts.states.size_of(t.from) != 1) continue;
      const Index bin = bin_of(edges, monomer_fraction(counts, run, t.monomers, reference));
      exposure[bin] += static_cast<double>(t.subunits) * (t.monomers - 1) / counts.volume(run);
      if (counts.states.size_of(t.to) == 2) dimers[bin] += static_cast<double>(t.subunits) / 2;
    }
  }
  const double ratio = (dimers.front() / exposure.front()) / (dimers.back() / exposure.back());
  const double noise = std::sqrt(1 / separate_events(dimers.front(), counts.lag) +
                                 1 / separate_events(dimers.back(), counts.lag));
  Check check{"dimer_drift", std::abs(std::log(ratio)), std::max(0.15, 3 * noise), ""};
  if (check.value > check.limit) {
    check.problem = fmt::format(
        "the dimer constant drifts with concentration: it is {:.2f} times as large at low monomer "
        "fractions as at high ones. Bonds may flicker, so that bound subunits pass for monomers; "
        "give "
        "the rules a second, longer cutoff",
        ratio);
  }
  return check;
}

}  // namespace

std::string Check::explanation() const {
  return ran() || !problem.empty() ? problem : "the runs hold too few events for it";
}

std::vector<Check> check_model(const Context& context, const Model& model,
                               const std::string& target) {
  const Miss miss = largest_miss(context, model, {target});
  std::vector<Check> checks{check_fit(miss)};
  if (const auto& fit = model.basis().fit) {
    for (Check& check : checks_of_fit(model.basis(), *fit)) checks.push_back(std::move(check));
  }
  if (const auto* const reactions = dynamic_cast<const MassActionModel*>(&model);
      reactions != nullptr && reactions->counted()) {
    checks.push_back(check_growth(*reactions));
    checks.push_back(check_dimer_drift(model));
  }
  if (!std::isnan(miss.box.gap)) checks.push_back(check_box(miss.box));
  return checks;
}

Table check_table(const std::vector<Check>& checks) {
  Table table{{"check", Table::Texts{}},   {"value", Table::Reals{}},
              {"limit", Table::Reals{}},   {"passed", Table::Integers{}},
              {"problem", Table::Texts{}}, {"outcome", Table::Texts{}}};
  for (const Check& check : checks) {
    const std::string outcome = check.passed() ? "passed" : check.failed() ? "failed" : "not run";
    table.add_row({check.name, check.value, check.limit, check.passed() ? 1 : 0,
                   check.explanation(), outcome});
  }
  return table;
}

void warn_of_gel(const Context& context, const Counts& counts) {
  Id subunits = std::numeric_limits<Id>::max();
  for (const RunCounts& run : counts.runs) subunits = std::min<Id>(subunits, run.info.subunits);
  Index spanning = 0;
  for (Id state = 0; state < counts.states.count(); ++state)
    spanning += 2 * Index{counts.states.size_of(state)} > subunits ? 1 : 0;
  if (spanning < 100 || 10 * spanning < counts.windows()) return;
  context.warn(
      "this looks like a gel: {} states each hold over half of a run's subunits, and few recur, so "
      "their rates are not known; "
      "shorten the cutoff, or end the runs before it forms",
      spanning);
}

std::vector<Check> check_and_warn(const Context& context, Model& model) {
  std::vector<Check> checks = check_model(context, model);
  for (const Check& check : checks) {
    if (!check.failed()) continue;
    context.warn("{}", check.problem);
    if (!model.discrete() && check.name != "box") model.add_caveat(check.problem);
  }
  return checks;
}

std::shared_ptr<const Model> build_checked(const Context& context,
                                           const std::shared_ptr<const Counts>& counts,
                                           BuildOptions options) {
  warn_of_gel(context, *counts);
  warn_of_options(context, options, *counts);
  const std::shared_ptr<Model> model =
      builder_for(context.part(0, 0.7), counts, std::move(options)).build(context.part(0.7, 0.8));
  if (const std::string unlike = unlike_runs_warning(*counts, model->basis().parameters);
      !unlike.empty()) {
    context.warn("{}", unlike);
    if (!model->discrete()) model->add_caveat(unlike);
  }
  if (model->discrete()) model->check(context, {});
  check_and_warn(context.part(0.8, 1), *model);
  return model;
}

Builder builder_for(const Context& context, const std::shared_ptr<const Counts>& counts,
                    BuildOptions options) {
  ModelBasis basis = prepared_basis(counts, std::move(options));
  if (basis.options.estimator == Estimator::binned && basis.options.edges.empty())
    basis.options.edges = cross_validated_edges(context, basis);
  return {context, std::move(basis)};
}

}  // namespace mmsm
