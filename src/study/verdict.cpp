#include "study/verdict.h"

#include <algorithm>
#include <set>

#include "core/text.h"
#include "models/sampling.h"
#include "models/training.h"
#include "propagate/named_conditions.h"

namespace mmsm {
namespace {

/// An interval wider than this no longer says whether assembly went well.
constexpr double widest_useful = 0.3;
/// Likewise for a mean size, as a factor either way.
constexpr double widest_size_factor = 2;
/// The most mass that may lie in larger clusters than the runs show, and at the model's last sizes.
constexpr double most_unseen = 0.25;
constexpr double most_at_the_end = 0.1;

std::string longer_runs(const ModelBasis& basis, Index step) {
  return fmt::format(
      "continue a few of the runs to about {} frames",
      rounded_up(std::max(step, 3 * longest_run_steps(basis)) * basis.step_frames()));
}

/// A check's problem ends in its remedy.
Verdict of_check(const Check& check) {
  const std::size_t end = check.problem.rfind("; ");
  return {check.from_step, check.problem.substr(0, end),
          end == std::string::npos ? "" : check.problem.substr(end + 2)};
}

Verdict wide_interval(const Table& yields, const std::string& selector) {
  if (!yields.has_column(selector + "_low")) return {};
  const bool is_size = selector == "scattering";
  for (Index row = 0; row < yields.rows(); ++row) {
    const double low = yields.reals(selector + "_low")[row];
    const double high = yields.reals(selector + "_high")[row];
    if (!(is_size ? high > widest_size_factor * widest_size_factor * low
                  : high - low > widest_useful))
      continue;
    return {yields.integers("step")[row],
            fmt::format("{} is no longer known within {}{}, as the runs show too few of the events "
                        "that decide it",
                        is_size ? "the mean size" : selector, is_size ? "a factor of " : "",
                        is_size ? widest_size_factor : widest_useful / 2),
            ""};
  }
  return {};
}

Verdict unreached_target(const Answer& answer, const std::string& advice) {
  if (answer.unreached.empty()) return {};
  const ModelBasis& basis = answer.model().basis();
  return {
      std::min(longest_run_steps(basis) + 1, answer.prediction.solution->steps()),
      fmt::format("no run shows {}, as the largest cluster has {} subunits, so its yield is not "
                  "known",
                  listed(answer.unreached), basis.counts->largest_seen()),
      advice + ", and so on up to the target; mmsm adapt does that by itself"};
}

Verdict unseen_sizes(const Answer& answer) {
  const ModelBasis& basis = answer.model().basis();
  if (!basis.fit || basis.fit->size_limit != SizeLimit::none) return {};
  const StateSpace& states = *basis.states;
  const Id seen = basis.counts->largest_seen();
  const Id last = states.size_of(states.count() - 1);
  // A range of sizes far past those seen is the user's word that growth goes on.
  bool expected = false;
  if (!answer.given_target.empty()) {
    const std::vector<Id> named = select_set(basis.labels(), answer.given_target, "target");
    const auto [least, most] =
        std::ranges::minmax(named, {}, [&](Id state) { return basis.labels().size_of(state); });
    expected = basis.labels().size_of(most) >= std::min(2 * seen, last) &&
               basis.labels().size_of(least) <= seen;
  }
  for (const Snapshot& kept : answer.prediction.solution->kept) {
    if (share_above(states, kept.mass, last - last / 10) > most_at_the_end ||
        (!expected && share_above(states, kept.mass, seen) > most_unseen)) {
      return {
          kept.step,
          fmt::format("clusters outgrow the largest that any run shows, which has {} subunits",
                      seen),
          longer_runs(basis, kept.step) + ", or give `largest` if shells close at a known size"};
    }
  }
  return {};
}

/// By state: whether its composition is known to form. Where a size has several, one that a single
/// run shows stands for as many again that none does (Good and Turing), and those it grows into.
std::vector<char> known_compositions(const ModelBasis& basis) {
  const Counts& counts = *basis.counts;
  const StateSpace& states = *basis.states;
  std::map<State, std::set<Index>> showing;
  for (Index run = 0; run < std::ssize(counts.runs); ++run) {
    const RunCounts& counted = counts.runs[run];
    std::vector<double> mass(counts.states.count(), 0.0);
    for (Index frame = 0; frame < counted.info.frames; ++frame)
      counts.add_mass(counted, counted.shown().frame(frame), counted.info.subunits, mass);
    mass = from_shown(basis, mass);
    for (Id state = 0; state < states.count(); ++state) {
      if (mass[state] > 0.5) showing[states.makeup(state)].insert(run);
    }
  }
  std::map<Id, Index> makeups;
  for (const auto& entry : showing) ++makeups[entry.first.front()];
  std::vector<char> known;
  for (Id state = 0; state < states.count(); ++state) {
    const bool one_will_do = makeups[states.size_of(state)] == 1 || counts.runs.size() < 3;
    known.push_back(showing[states.makeup(state)].size() >= (one_will_do ? 1 : 2) ? 1 : 0);
  }
  return known;
}

/// The model fills in sizes well, but only a narrow band of the compositions.
Verdict unseen_compositions(const Answer& answer) {
  const ModelBasis& basis = answer.model().basis();
  if (!basis.fit || !basis.states->is_mixture()) return {};
  const std::vector<char> known = known_compositions(basis);
  for (const Snapshot& kept : answer.prediction.solution->kept) {
    double unseen = 0;
    for (std::size_t state = 0; state < known.size(); ++state)
      unseen += known[state] != 0 ? 0 : kept.mass[state];
    if (unseen > most_unseen * kept.total())
      return {kept.step, "clusters take on compositions that no run shows, or only one",
              longer_runs(basis, kept.step)};
  }
  return {};
}

/// Up to a quarter of the runs' range past it, the intervals can be left to speak.
Verdict unseen_setting(const Answer& answer) {
  const ModelBasis& basis = answer.model().basis();
  for (const Stage& stage : stages_of(basis, answer.prediction.solving.conditions)) {
    for (Index p = 0; p < basis.parameters.count(); ++p) {
      const Parameter& parameter = basis.parameters.list[p];
      if (std::abs(parameter.position(stage.setting[p])) <= 1.5) continue;
      return {stage.step + 1,
              fmt::format("{}={} is far outside the runs' range, {} to {}", parameter.name,
                          stage.setting[p], parameter.low, parameter.high),
              fmt::format("add runs near {}={}", parameter.name, stage.setting[p])};
    }
  }
  return {};
}

/// Counted rates hold what happened within a lag at the concentrations that were run. Only the
/// reaction model takes that apart into steps, which hold at any.
Verdict unseen_concentration(const Answer& answer) {
  const ModelBasis& basis = answer.model().basis();
  if (basis.fit) return {};
  if (!answer.obstacle.empty()) {
    return {
        longest_run_steps(basis) + 1,
        "counted reactions lack all that no run shows, and the reaction model could not be fitted",
        ""};
  }
  const std::vector<double> whole{0, 1};
  const std::vector<double> ends =
      Sampling(*basis.counts, basis.reference_concentration())
          .well_sampled(basis.options.edges.empty() ? whole : basis.options.edges);
  const Selection monomers{"", basis.states->monomers()};
  for (const Snapshot& kept : answer.prediction.solution->kept) {
    const double fraction =
        monomers.sum(kept.mass) * answer.prediction.solving.conditions.concentration_ratio;
    if (kept.step == 0 || (std::ranges::upper_bound(ends, fraction) - ends.begin()) % 2 == 1)
      continue;
    return {
        kept.step,
        fmt::format("the monomer fraction reaches {:.2g}, which the runs hardly sample", fraction),
        ""};
  }
  return {};
}

}  // namespace

Verdict verdict_on(const Answer& answer, std::span<const Check> checks, const Table& yields,
                   const std::string& advice) {
  std::vector<Verdict> limits{unreached_target(answer, advice)};
  std::array<Index, 2> early{-1, -1};
  for (const Check& check : checks) {
    if (check.to_step >= 0) {
      early = {check.from_step, check.to_step};
    } else if (check.from_step >= 0 && !check.problem.empty()) {
      limits.push_back(of_check(check));
    }
  }
  limits.insert(limits.end(), {unseen_concentration(answer), unseen_setting(answer),
                               unseen_compositions(answer), unseen_sizes(answer)});
  for (const std::string_view selector : split(answer.judged, ','))
    limits.push_back(wide_interval(yields, std::string(selector)));

  Verdict first;
  for (Verdict& limit : limits) {
    if (limit.step && *limit.step < first.step.value_or(answer.prediction.solution->steps() + 1))
      first = std::move(limit);
  }
  if (first.step && first.remedy.empty()) first.remedy = advice;
  first.early = early;
  return first;
}

Table answer_table(const Answer& answer, const Table& yields, const Verdict& verdict) {
  Table::Integers trusted;
  for (const Index step : yields.integers("step")) {
    const bool early = verdict.early[0] <= step && step <= verdict.early[1];
    trusted.push_back(early || (verdict.step && step >= *verdict.step) ? 0 : 1);
  }
  Table table{{"step", yields.column("step")}, {"time", yields.column("time")}};
  table.add_column("trusted", std::move(trusted));
  std::vector<std::string> selectors = answer.selectors;
  for (const std::string& selector : answer.unreached) {
    if (std::ranges::count(selectors, selector) == 0) selectors.push_back(selector);
  }
  const Index shown_steps = longest_run_steps(answer.model().basis());
  for (const std::string& selector : selectors) {
    const bool unreached = std::ranges::count(answer.unreached, selector) > 0;
    for (const std::string& name : {selector, selector + "_low", selector + "_high"}) {
      Table::Reals values = yields.has_column(name)
                                ? yields.reals(name)
                                : Table::Reals(yields.rows(), unreached ? 0 : missing);
      for (Index row = 0; row < yields.rows() && unreached && name.ends_with("_high"); ++row)
        values[row] = yields.integers("step")[row] > shown_steps ? 1 : values[row];
      table.add_column(name, std::move(values));
    }
  }
  return table;
}

Table answer_summary(const Answer& answer, const Verdict& verdict) {
  const Model& model = answer.model();
  Table table = model.summary();
  table.add_columns(
      Table::record({{"returning", model.basis().fit ? model.basis().fit->returning : missing},
                     {"bonds_informative", model.states().one_per_makeup() ? 0 : 1},
                     {"unforeseen", missing},
                     {"answer_target", answer.target},
                     {"untrusted_from", verdict.step.value_or(-1)},
                     {"reason", verdict.reason},
                     {"remedy", verdict.remedy},
                     {"early_from", verdict.early[0]},
                     {"early_to", verdict.early[1]}}));
  return table;
}

Table candidate_table(const Answer& answer, const Forecast& forecast) {
  const ModelBasis& basis = answer.model().basis();
  const auto row = [&](Estimator estimator, const Miss& miss, bool chosen,
                       const std::string& problem) {
    return Table::record(
        {{"estimator", std::string(name_of(estimator))},
         {"states", std::string(basis.states->one_per_makeup() ? "size" : "bonds")},
         {"bridge", basis.bridge()},
         {"lag", basis.counts->lag},
         {"aging", 0.0},
         {"forecast_error", miss.typical},
         {"largest_miss", miss.gap},
         {"noise", miss.noise},
         {"miss_selector", miss.quantity},
         {"miss_step", miss.step},
         {"chosen", chosen ? 1 : 0},
         {"problem", problem}});
  };
  Table table;
  if (!answer.obstacle.empty()) table = row(Estimator::reactions, {}, false, answer.obstacle);
  table.add_rows(row(basis.options.estimator, forecast.miss, true, forecast.check.problem));
  return table;
}

}  // namespace mmsm
