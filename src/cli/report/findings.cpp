#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "cli/report/report.h"
#include "cli/report/text.h"

namespace cli::report {
namespace {

Finding yield_finding(const Results& results) {
  const Result& yields = results.at("yields");
  const auto times = yields.reals("time");
  const auto selectors = followed_selectors(results);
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
  if (const double left = results.at("solution").real("left_sampled_range_at"); left >= 0) {
    finding.sentences.push_back(fmt::format("Past time {} this is an extrapolation.",
                                            rounded(left * results.at("model").real("lag_time"))));
  }
  return finding;
}

/// The root mean square gap to the observed yields, at the steps that both have.
double misfit(const Result& predicted, const Result& observed,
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

Finding comparison(const Results& results, const Result& other) {
  constexpr double apart = 0.05;
  const Result& binned = results.at("yields");
  const auto selectors = followed_selectors(results);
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
  const Result& observed = results.at("yields-observed");
  if (const double gap = misfit(binned, observed, selectors); std::isfinite(gap)) {
    finding.sentences.push_back(
        fmt::format("The gap to the runs' own yields is {:.3f} (binned) and {:.3f} (mass action), "
                    "as a root mean square.",
                    gap, misfit(other, observed, selectors)));
  }
  return finding;
}

Finding nucleus_finding(const Result& nucleus) {
  if (!(nucleus.real("critical_size") > 0))
    return {"Nucleus", {"No size below the target is more likely to grow than to dissolve."}};
  return {"Nucleus",
          {fmt::format("Halfway through assembly, at a monomer fraction of {:.2f}, a cluster is "
                       "more likely to finish than to dissolve once it has {} subunits.",
                       nucleus.real("monomer_fraction"), nucleus.real("critical_size"))}};
}

Finding trap_finding(const Result& traps) {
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

Finding trust_finding(const Results& results) {
  const Result* validation = find(results, "validation");
  if (validation == nullptr)
    return {"Trust", {"The prediction could not be validated; see the warnings."}};
  Finding finding{"Trust", {}};
  std::istringstream lines(validation->text("verdict"));
  for (std::string line; std::getline(lines, line);) finding.sentences.push_back(line);
  return finding;
}

}  // namespace

std::vector<Finding> findings_of(const Results& results) {
  std::vector<Finding> findings{yield_finding(results)};
  if (const Result* nucleus = find(results, "nucleus"))
    findings.push_back(nucleus_finding(*nucleus));
  if (const Result* traps = find(results, "traps")) findings.push_back(trap_finding(*traps));
  if (const Result* other = find(results, "yields-mass-action"))
    findings.push_back(comparison(results, *other));
  findings.push_back(trust_finding(results));
  if (const Result* next = find(results, "suggestions"); next != nullptr && next->rows() > 0) {
    findings.push_back(
        {"Next",
         {fmt::format(
             "Monomer fractions of {:g} to {:g} cause {:.0f}% of the yield's variance: {}.",
             next->real("low"), next->real("high"), 100 * next->real("share"),
             next->text("advice"))}});
  }
  return findings;
}

}  // namespace cli::report
