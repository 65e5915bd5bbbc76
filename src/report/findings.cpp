#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "report/report.h"
#include "report/text.h"

namespace mmsm::report {
namespace {

Finding yield_finding(const Study& study) {
  const TableView yields = view(study, "yields");
  const auto times = yields.reals("time");
  const auto selectors = followed_selectors(study);
  Finding finding{"Yield", {}};
  for (std::size_t i = 1; i < selectors.size(); ++i) {
    const auto mass = yields.reals(selectors[i]);
    const std::string error =
        yields.has(selectors[i] + "_sd")
            ? fmt::format(" \u00b1 {:.3f}", yields.reals(selectors[i] + "_sd").back())
            : "";
    finding.sentences.push_back(fmt::format("By time {:g}, {:.3f}{} of the mass is in {}.",
                                            times.back(), mass.back(), error, selectors[i]));
    const auto reached = std::find_if(mass.begin(), mass.end(),
                                      [&](double value) { return value >= mass.back() / 2; }) -
                         mass.begin();
    if (reached == 0) continue;
    const double share =
        (mass.back() / 2 - mass[reached - 1]) / (mass[reached] - mass[reached - 1]);
    finding.sentences.push_back(
        fmt::format("Half of that has formed by time {}.",
                    rounded(std::lerp(times[reached - 1], times[reached], share))));
  }
  finding.sentences.push_back(
      fmt::format("Free monomers hold {:.3f} at the end.", yields.reals("n1").back()));
  return finding;
}

/// The root mean square gap to the observed yields, at the steps that both have.
double misfit(const TableView& predicted, const TableView& observed,
              const std::vector<std::string>& selectors) {
  const auto steps = predicted.reals("step");
  const auto seen_steps = observed.reals("step");
  double sum = 0;
  double weight = 0;
  for (const std::string& selector : selectors) {
    const auto model = predicted.reals(selector);
    const auto seen = observed.reals(selector);
    for (std::size_t i = 1; i < steps.size(); ++i) {
      const auto row = std::lower_bound(seen_steps.begin(), seen_steps.end(), steps[i]);
      if (row == seen_steps.end() || *row != steps[i]) continue;
      sum += (steps[i] - steps[i - 1]) * std::pow(model[i] - seen[row - seen_steps.begin()], 2);
      weight += steps[i] - steps[i - 1];
    }
  }
  return std::sqrt(sum / weight);
}

Finding comparison(const Study& study, const TableView& other) {
  constexpr double apart = 0.05;
  const TableView binned = view(study, "yields");
  const auto selectors = followed_selectors(study);
  const auto times = binned.reals("time");
  std::size_t first = times.size();
  Finding finding{
      "Two models",
      {fmt::format("The binned and the mass-action model agree within {} throughout.", apart)}};
  for (const std::string& selector : selectors) {
    const auto ours = binned.reals(selector);
    const auto theirs = other.reals(selector);
    for (std::size_t i = 0; i < first; ++i) {
      if (std::abs(ours[i] - theirs[i]) <= apart) continue;
      first = i;
      finding.sentences[0] = fmt::format(
          "They part at time {}, where the binned model has {:.3f} in {} and mass action has "
          "{:.3f}.",
          rounded(times[i]), ours[i], selector, theirs[i]);
    }
  }
  finding.sentences.push_back(fmt::format("Mass action ends with {:.3f} in {}.",
                                          other.reals(selectors.back()).back(), selectors.back()));
  const TableView observed = view(study, "yields-observed");
  if (const double gap = misfit(binned, observed, selectors); std::isfinite(gap)) {
    finding.sentences.push_back(
        fmt::format("The gap to the runs' own yields is {:.3f} (binned) and {:.3f} (mass action), "
                    "as a root mean square.",
                    gap, misfit(other, observed, selectors)));
  } else if (observed.rows() == 0) {
    finding.sentences.emplace_back(
        "No run has this concentration and start, so neither can be set against one.");
  }
  return finding;
}

Finding nucleus_finding(const TableView& nucleus) {
  if (!(nucleus.real("critical_size") > 0))
    return {"Nucleus", {"No size below the target is more likely to grow than to dissolve."}};
  return {"Nucleus",
          {fmt::format("Halfway through assembly, at a monomer fraction of {:.2f}, a cluster is "
                       "more likely to finish than to dissolve once it has {} subunits.",
                       nucleus.real("monomer_fraction"), nucleus.real("critical_size"))}};
}

Finding trap_finding(const TableView& traps) {
  const auto states = traps.texts("state");
  const auto mass = traps.reals("mass");
  double total = 0;
  std::string names;
  for (std::size_t i = 0; i < mass.size(); ++i) {
    total += mass[i];
    if (i < 3) names += fmt::format("{}{} ({:.3f})", i > 0 ? ", " : "", states[i], mass[i]);
  }
  if (total < 0.001) return {"Traps", {"They hold less than 0.001 of the mass at the end."}};
  return {"Traps",
          {fmt::format("At the end, {:.3f} of the mass is in states that neither finish nor "
                       "dissolve in good time, led by {}.",
                       total, names)}};
}

Finding trust_finding(const Study& study) {
  const auto validation = find(study, "validation");
  if (!validation) return {"Trust", {"The prediction could not be validated; see the warnings."}};
  Finding finding{"Trust", {}};
  const std::string verdict = validation->text("verdict");
  for (const std::string_view line : split(verdict, '\n')) finding.sentences.emplace_back(line);
  return finding;
}

}  // namespace

std::vector<Finding> findings_of(const Study& study) {
  std::vector<Finding> findings =
      study.has_product ? std::vector{yield_finding(study)} : aggregation_findings(study);
  if (const double left = view(study, "solution").real("left_sampled_range_at"); left >= 0) {
    findings.front().sentences.push_back(
        fmt::format("Past time {} this is an extrapolation.",
                    rounded(left * view(study, "model").real("lag_time"))));
  }
  if (const auto nucleus = find(study, "nucleus"); nucleus && study.has_product)
    findings.push_back(nucleus_finding(*nucleus));
  if (const auto traps = find(study, "traps"); traps && study.has_product)
    findings.push_back(trap_finding(*traps));
  if (const auto other = find(study, "yields-mass-action"))
    findings.push_back(comparison(study, *other));
  findings.push_back(trust_finding(study));
  if (const auto next = find(study, "suggestions"); next && next->rows() > 0) {
    findings.push_back(
        {"Next",
         {fmt::format("Monomer fractions of {:g} to {:g} cause {:.0f}% of the variance of {}: {}.",
                      next->real("low"), next->real("high"), 100 * next->real("share"),
                      study.has_product ? "the yield" : "the mass in the largest clusters",
                      next->text("advice"))}});
  }
  return findings;
}

std::vector<Finding> choices_of(const Study& study) {
  const TableView model = view(study, "model");
  const TableView ending = view(study, "solution");
  const StudyOptions& given = study.options;
  return {{"Data",
           {fmt::format("{} runs, {} windows at lag {}, {} states", model.real("runs"),
                        model.real("windows"), model.real("lag"), model.real("states"))}},
          {"Bins",
           {model.text("edges") +
            (given.building.edges.empty() ? " (chosen by cross-validation)" : "")}},
          {"Horizon",
           {fmt::format("{} steps, time {:g}{}", ending.real("steps"), ending.real("time"),
                        given.solving.horizon.steps == Horizon::automatic
                            ? " (chosen to settle, or to outrun the data)"
                            : "")}}};
}

Table finding_table(const Study& study) {
  Table table{{"heading", Table::Texts{}}, {"sentence", Table::Texts{}}};
  for (const std::vector<Finding>& findings : {choices_of(study), findings_of(study)}) {
    for (const Finding& finding : findings) {
      for (const std::string& sentence : finding.sentences)
        table.add_row({finding.heading, sentence});
    }
  }
  return table;
}

}  // namespace mmsm::report
