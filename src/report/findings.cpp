#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "models/model_units.h"
#include "report/report.h"
#include "report/text.h"

namespace mmsm::report {
namespace {

/// For a time that is read off a curve.
std::string rough_time(const Study& study, double time) {
  return time_text(study.basis(), parse_real(rounded(time)).value_or(time));
}

Finding yield_finding(const Study& study) {
  const TableView answer = view(study, "answer");
  const auto times = answer.reals("time");
  const auto selectors = followed_selectors(study);
  const Index last = answer.rows() - 1;
  Finding finding{"Yield", {}};
  for (std::size_t i = 1; i < selectors.size(); ++i) {
    const auto mass = answer.reals(selectors[i]);
    finding.sentences.push_back(fmt::format("By {}, {} holds {} of the mass.",
                                            time_text(study.basis(), times.back()), selectors[i],
                                            answer_text(study, selectors[i], last)));
    const auto reached = std::find_if(mass.begin(), mass.end(),
                                      [&](double value) { return value >= mass.back() / 2; }) -
                         mass.begin();
    if (reached == 0) continue;
    const double share =
        (mass.back() / 2 - mass[reached - 1]) / (mass[reached] - mass[reached - 1]);
    finding.sentences.push_back(
        fmt::format("Half of that has formed by {}.",
                    rough_time(study, std::lerp(times[reached - 1], times[reached], share))));
  }
  finding.sentences.push_back(
      fmt::format("Free monomers hold {} at the end.", answer_text(study, "n1", last)));
  return finding;
}

Finding trust_finding(const Study& study) {
  const TableView summary = view(study, "model-answer");
  const TableView answer = view(study, "answer");
  const double limit = summary.real("untrusted_from");
  if (limit < 0) {
    const double early = summary.real("early_to");
    Finding finding{"Trust",
                    {early < 0 ? "The answer holds to the horizon."
                               : fmt::format("The answer misses the runs in steps {:.0f} to "
                                             "{:.0f}, and holds from there to the horizon.",
                                             summary.real("early_from"), early)}};
    const TableView tried = view(study, "candidates");
    if (!std::isnan(tried.reals("largest_miss").back())) {
      finding.sentences.push_back(fmt::format(
          "Fitted to the first halves of the runs, its model forecasts the second to about {:.2g}.",
          std::max(0.001, tried.reals("forecast_error").back())));
    }
    return finding;
  }
  Finding finding{"Trust",
                  {fmt::format("Do not use the answer from {} (step {:.0f}) on: {}.",
                               time_text(study.basis(), limit * summary.real("lag_time")), limit,
                               summary.text("reason"))}};
  const auto steps = answer.reals("step");
  if (const Index last = std::ranges::lower_bound(steps, limit) - steps.begin() - 1;
      last > 0 && answer.reals("trusted")[last] > 0) {
    const std::string selector = followed_selectors(study).back();
    finding.sentences.push_back(fmt::format("Just before, at {}, {} holds {}.",
                                            time_text(study.basis(), answer.reals("time")[last]),
                                            selector, answer_text(study, selector, last)));
  }
  finding.sentences.push_back(fmt::format("To go further, {}.", summary.text("remedy")));
  return finding;
}

/// Empty unless the runs' box is too small for the answer to match them.
std::string box_sentence(const Study& study) {
  const TableView checks = view(study, "checks-answer");
  const auto names = checks.texts("check");
  const auto row = std::ranges::find(names, "box") - names.begin();
  if (row == std::ssize(names) || checks.reals("passed")[row] > 0) return "";
  return "T" + checks.texts("problem")[row].substr(1) + ".";
}

Finding binned_finding(const Study& study, const TableView& binned) {
  constexpr double apart = 0.05;
  const TableView answer = view(study, "answer");
  const auto times = answer.reals("time");
  std::size_t first = times.size();
  Finding finding{"Binned",
                  {fmt::format("The paper's binned model agrees within {} throughout.", apart)}};
  for (const std::string& selector : followed_selectors(study)) {
    const auto ours = answer.reals(selector);
    const auto theirs = binned.reals(selector);
    for (std::size_t i = 0; i < first; ++i) {
      if (std::abs(ours[i] - theirs[i]) <= apart) continue;
      first = i;
      finding.sentences[0] = fmt::format(
          "The paper's binned model parts from the answer at {}, and ends with {:.3f} in {}.",
          rough_time(study, times[i]), theirs.back(), selector);
    }
  }
  if (study.prediction("model").model()->states().is_mixture())
    finding.sentences.emplace_back("It sees only the total of free subunits, not their types.");
  if (const double left = view(study, "solution").real("left_sampled_range_at"); left >= 0) {
    finding.sentences.push_back(
        fmt::format("From {} it runs at monomer fractions that the runs hardly sample.",
                    rough_time(study, left * view(study, "model").real("lag_time"))));
  }
  return finding;
}

Finding model_finding(const Study& study) {
  const TableView model = view(study, "model-answer");
  const Model& own = *study.prediction("answer").model();
  const StateSpace& states = own.states();
  const std::optional<FitRecord>& fit = own.basis().fit;
  Finding finding{"Model", {}};
  const auto say = [&](std::string sentence) { finding.sentences.push_back(std::move(sentence)); };
  say(fmt::format("{}, between {}{}{}.",
                  fit              ? "Reversible joins and splits"
                  : own.discrete() ? "The binned model"
                                   : "Mass action of the counted reactions",
                  states.is_mixture() ? "compositions" : "sizes",
                  states.one_per_makeup() ? "" : " with their bond counts",
                  states.has_fresh() ? ", each fresh or settled" : ""));
  if (model.real("bridge") > 0)
    say(fmt::format("Gaps of up to {} frames are bridged.", model.real("bridge")));
  if (!fit) return finding;
  if (fit->persistence.contact > 0)
    say(fmt::format("Contacts of up to {} frames are no bonds.", fit->persistence.contact));
  if (states.type_names().size() < own.labels().type_names().size()) {
    say(states.is_mixture()
            ? fmt::format("Each type is like one of {}.", listed(states.type_names()))
            : "The types make no difference.");
  }
  if (states.has_classes())
    say(fmt::format("Clusters of over {} subunits fall into size classes{}.", states.largest_size(),
                    !study.predictions.contains("model")
                        ? ", which the paper's binned model lacks, so it is left out"
                        : ""));
  if (fit->size_limit == SizeLimit::shell)
    say(fmt::format("Growth stops at {} subunits, as the target and the bond counts suggest.",
                    states.largest_size()));
  return finding;
}

Finding nucleus_finding(const TableView& nucleus) {
  if (!(nucleus.real("critical_size") > 0))
    return {"Nucleus", {"No size below the target is more likely to grow than to dissolve."}};
  const double error = nucleus.has("critical_nucleus_sd") ? nucleus.real("critical_nucleus_sd") : 0;
  return {"Nucleus",
          {fmt::format("Halfway through assembly, at a monomer fraction of {:.2f}, a cluster is "
                       "more likely to finish than to dissolve once it has {} subunits{}.",
                       nucleus.real("monomer_fraction"), nucleus.real("critical_size"),
                       error > 0 ? fmt::format(" (the odds are even at {:.1f} \u00b1 {:.1f})",
                                               nucleus.real("critical_nucleus"), error)
                                 : "")}};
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

/// Empty if the runs came as clusters.
std::string subunit_sentence(const Study& study) {
  std::vector<std::string> kinds;
  for (const RunInfo* run : study.prediction("answer").model()->basis().counts->infos()) {
    if (!run->subunits_are.empty() && std::ranges::count(kinds, run->subunits_are) == 0)
      kinds.push_back(run->subunits_are);
  }
  return kinds.empty()
             ? ""
             : fmt::format("{} {}.",
                           kinds.size() > 1 ? "The first trajectory has" : "A trajectory has",
                           kinds.front());
}

Finding next_finding(const Study& study) {
  if (const auto where = find(study, "suggestions-conditions")) {
    return {"Next",
            {fmt::format("To remove {:.0f}% of the variance from the rates, {}.",
                         100 * where->real("share"), study.advice)}};
  }
  if (const auto runs = find(study, "next-runs")) {
    const double left = runs->reals("error_after").back() / runs->real("error");
    return {
        "Next",
        {fmt::format("It would help most to {}.", study.advice),
         left < 1 ? fmt::format("The runs in next-runs.csv would remove {:.0f}% of the variance "
                                "from the rates; mmsm adapt chooses and runs such batches.",
                                100 * (1 - left * left))
                  : "mmsm adapt chooses and runs such batches."}};
  }
  const TableView next = view(study, "suggestions");
  return {"Next",
          {fmt::format("Monomer fractions of {:g} to {:g} cause {:.0f}% of the variance of {}: {}.",
                       next.real("low"), next.real("high"), 100 * next.real("share"),
                       study.has_product ? "the yield" : "the mass in the largest clusters",
                       study.advice)}};
}

}  // namespace

std::string answer_text(const Study& study, const std::string& selector, Index row) {
  const Table& answer = study.table("answer");
  const double low = answer.reals(selector + "_low")[row];
  return fmt::format("{:.3f}{}", answer.reals(selector)[row],
                     std::isnan(low) ? ""
                                     : fmt::format(" (95% interval: {:.3f} to {:.3f})", low,
                                                   answer.reals(selector + "_high")[row]));
}

std::vector<Finding> findings_of(const Study& study) {
  std::vector<Finding> findings =
      study.has_product ? std::vector{yield_finding(study)} : aggregation_findings(study);
  findings.push_back(trust_finding(study));
  if (const std::string box = box_sentence(study); !box.empty()) findings.push_back({"Box", {box}});
  for (Finding& finding : condition_findings(study)) findings.push_back(std::move(finding));
  if (const auto nucleus = find(study, "nucleus"); nucleus && study.has_product)
    findings.push_back(nucleus_finding(*nucleus));
  if (const auto traps = find(study, "traps"); traps && study.has_product)
    findings.push_back(trap_finding(*traps));
  if (const auto sampling = find(study, "sampling")) {
    findings.push_back({"Sampling", {sampling->text("sentence")}});
  } else if (!study.advice.empty() && view(study, "model-answer").real("untrusted_from") < 0) {
    findings.push_back(next_finding(study));
  }
  findings.push_back(model_finding(study));
  if (const auto binned = binned_yields(study);
      binned && !study.prediction("answer").model()->discrete())
    findings.push_back(binned_finding(study, TableView(*binned)));

  const TableView model =
      view(study, find(study, "parameters") || !find(study, "model") ? "model-answer" : "model");
  const TableView answer = view(study, "answer");
  const StudyOptions& given = study.options;
  findings.push_back(
      {"Data",
       {fmt::format("{} runs, {} windows at lag {}, {} states", model.real("runs"),
                    model.real("windows"), model.real("lag"), model.real("states"))}});
  if (const std::string text = subunit_sentence(study); !text.empty())
    findings.back().sentences.push_back(text);
  if (study.predictions.contains("model"))
    findings.push_back({"Bins",
                        {view(study, "model").text("edges") +
                         (given.building.edges.empty() ? " (chosen by cross-validation)" : "")}});
  findings.push_back({"Horizon",
                      {fmt::format("{:.0f} steps, {}{}", answer.reals("step").back(),
                                   time_text(study.basis(), answer.reals("time").back()),
                                   given.solving.horizon.steps == Horizon::automatic
                                       ? " (chosen to settle, or to outrun the data)"
                                       : "")}});
  return findings;
}

Table finding_table(const Study& study) {
  Table table{{"heading", Table::Texts{}}, {"sentence", Table::Texts{}}};
  for (const Finding& finding : findings_of(study)) {
    for (const std::string& sentence : finding.sentences)
      table.add_row({finding.heading, sentence});
  }
  return table;
}

}  // namespace mmsm::report
