#include "selection/checks.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/parallel.h"
#include "models/binned/bins.h"
#include "models/reactions/mass_action_model.h"
#include "selection/auto_bins.h"
#include "selection/fit.h"

namespace mmsm {
namespace {

/// How often a model of the right form may fail the check of its fit.
constexpr double false_alarms = 0.05;
/// A few runs give a poor variance at any one step, so it is pooled over this many on each side.
constexpr Index pooled_steps = 5;

/// The value that Student's t passes in size with this chance: the normal one by bisection, and
/// the first term of Fisher's expansion.
double student_limit(double chance, double freedom) {
  double z = 0;
  for (int bit = 2; bit > -10; --bit) {
    const double step = std::ldexp(1, bit);
    if (std::erfc((z + step) / std::numbers::sqrt2) > chance) z += step;
  }
  return z + (z * z * z + z) / (4 * freedom);
}

double pooled_error(const Observation& seen, Index row, std::size_t selection) {
  Moments variance;
  for (Index near = std::max<Index>(0, row - pooled_steps);
       near <= row + pooled_steps && near < std::ssize(seen.steps); ++near)
    variance.add(std::pow(seen.errors[near][selection], 2));
  return std::sqrt(variance.mean());
}

/// The worst of many gaps is large by chance, so each gets its share of the false alarms
/// (Bonferroni).
Check check_fit(const Context& context, const Model& model) {
  const Counts& counts = model.counts("checking a model");
  const std::vector<Selection> selections = headline_selections(counts);
  const std::vector<Cohort> cohorts = cohorts_of(model.basis());
  std::vector<Check> checks(cohorts.size(), {"fit", 0, 0.05, ""});
  parallel_for(context, "checking", std::ssize(cohorts), [&](Index c, const Context& inner) {
    const Observation seen = observe(inner, counts, cohorts[c], selections);
    const auto predicted = predict(inner, model, seen, selections, Conditions().smoothing);
    // A few small boxes scatter by whole clusters, which their own spread may not show.
    const double subunits =
        static_cast<double>(seen.runs) * counts.runs[cohorts[c].runs.front()].info.subunits;
    const double cluster = counts.states.size_of(
        selections.back().states.empty() ? 0 : selections.back().states.front());
    const double least_error = seen.runs >= 4 ? 0 : std::sqrt(cluster / subunits) / 3;
    const Index rows = std::ssize(seen.steps);
    const Index freedom = std::max<Index>(1, seen.runs - 1) * std::min(rows, 2 * pooled_steps + 1);
    const double errors_allowed =
        student_limit(false_alarms / static_cast<double>(rows * std::ssize(cohorts)),
                      static_cast<double>(freedom));
    Check& check = checks[c];
    for (Index row = 0; row < rows; ++row) {
      for (std::size_t k = 0; k < selections.size(); ++k) {
        const double gap = std::abs(predicted[row][k] - seen.means[row][k]);
        const double limit =
            std::max(0.05, errors_allowed * std::fmax(least_error, pooled_error(seen, row, k)));
        if (gap / limit <= check.value / check.limit) continue;
        check = {"fit", gap, limit, ""};
        if (gap <= limit) continue;
        check.problem = fmt::format(
            "the model fits its own runs poorly: at step {} and {:.3g} of the concentration, it "
            "gives "
            "{:.3f} for {} where they have {:.3f}; try a second cutoff on the bonds, or another "
            "lag",
            seen.steps[row] * std::llround(model.basis().steps_per_lag()), seen.concentration,
            predicted[row][k], selections[k].name, seen.means[row][k]);
      }
    }
  });
  const auto milder = [](const Check& a, const Check& b) {
    return a.value / a.limit < b.value / b.limit;
  };
  return checks.empty()
             ? Check{"fit", missing, 0.05, "no run is long enough to set the model against"}
             : *std::max_element(checks.begin(), checks.end(), milder);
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

std::vector<Check> check_model(const Context& context, const Model& model) {
  std::vector<Check> checks{check_fit(context, model)};
  if (const auto* const own = dynamic_cast<const MassActionModel*>(&model);
      own != nullptr && own->counted()) {
    checks.push_back(check_growth(*own));
    checks.push_back(check_dimer_drift(model));
  }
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
    if (!model.discrete()) model.add_caveat(check.problem);
  }
  return checks;
}

Builder builder_for(const Context& context, const std::shared_ptr<const Counts>& counts,
                    BuildOptions options) {
  ModelBasis basis = prepared_basis(counts, std::move(options));
  if (basis.options.estimator == Estimator::binned && basis.options.edges.empty())
    basis.options.edges = cross_validated_edges(context, basis);
  return {context, std::move(basis)};
}

}  // namespace mmsm
