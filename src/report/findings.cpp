#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "models/model_units.h"
#include "report/report.h"
#include "report/text.h"

namespace mmsm::report {
namespace {

/// With the headings, and the line that names the report.
constexpr std::size_t most_summary_words = 114;

Finding yield_finding(const Study& study) {
  const TableView answer = view(study, "answer");
  const auto times = answer.reals("time");
  const auto selectors = followed_selectors(study);
  const Index row = told_row(study);
  Finding finding{"Yield", {}, 2};
  for (std::size_t i = 1; i < selectors.size(); ++i) {
    const auto mass = answer.reals(selectors[i]);
    finding.sentences.push_back(fmt::format("By {}, {} holds {} of the mass.", told_time(study),
                                            selectors[i], answer_text(study, selectors[i], row)));
    const auto reached =
        std::ranges::find_if(mass, [&](double value) { return value >= mass[row] / 2; }) -
        mass.begin();
    if (reached == 0 || mass[row] < 0.001) continue;
    const double share = (mass[row] / 2 - mass[reached - 1]) / (mass[reached] - mass[reached - 1]);
    finding.sentences.push_back(
        fmt::format("Half of that has formed by {}.",
                    rough_time(study, std::lerp(times[reached - 1], times[reached], share))));
  }
  finding.sentences.push_back(
      fmt::format("Free monomers then hold {}.", answer_text(study, "n1", row)));
  return finding;
}

Finding trust_finding(const Study& study) {
  const TableView summary = view(study, "model-answer");
  const double limit = summary.real("untrusted_from");
  if (limit < 0) {
    const double early = summary.real("early_to");
    return {"Trust",
            {early < 0 ? "The answer holds to the horizon."
                       : fmt::format("The answer misses the runs in steps {:.0f} to {:.0f}, and "
                                     "holds from there to the horizon.",
                                     summary.real("early_from"), early)},
            1};
  }
  const std::string from =
      last_trusted_row(study.table("answer"))
          ? fmt::format("the answer from {} (step {:.0f}) on",
                        time_text(study.basis(), limit * summary.real("lag_time")), limit)
          : "any of this";
  return {"Trust",
          {fmt::format("Do not use {}: {}.", from, summary.text("reason")),
           fmt::format("To go further, {}.", summary.text("remedy"))},
          2};
}

/// Empty unless the runs' box is too small for the answer to match them.
std::optional<Finding> box_finding(const Study& study) {
  const TableView checks = view(study, "checks-answer");
  const auto names = checks.texts("check");
  const auto row = std::ranges::find(names, "box") - names.begin();
  if (row == std::ssize(names) || checks.reals("passed")[row] > 0) return {};
  const std::string problem = checks.texts("problem")[row];
  const std::size_t colon = problem.find(": ");
  return Finding{
      "Box", {sentence_of(problem.substr(0, colon)), sentence_of(problem.substr(colon + 2))}, 1};
}

}  // namespace

Index told_row(const Study& study) {
  return last_trusted_row(study.table("answer")).value_or(study.table("answer").rows() - 1);
}

std::string told_time(const Study& study) {
  return time_text(study.basis(), study.table("answer").reals("time")[told_row(study)]);
}

std::string rough_time(const Study& study, double time) {
  return time_text(study.basis(), parse_real(rounded(time)).value_or(time));
}

std::string duration_text(const Study& study, double time) {
  return std::isnan(study.basis().step_seconds()) ? rounded(time) : rough_time(study, time);
}

std::string answer_text(const Study& study, const std::string& selector, Index row) {
  const Table& answer = study.table("answer");
  const double low = answer.reals(selector + "_low")[row];
  return fmt::format("{:.3f}{}", answer.reals(selector)[row],
                     std::isnan(low) ? ""
                                     : fmt::format(" (95% interval: {:.3f} to {:.3f})", low,
                                                   answer.reals(selector + "_high")[row]));
}

std::vector<Finding> answer_findings(const Study& study) {
  std::vector<Finding> findings =
      study.has_product ? std::vector{yield_finding(study)} : aggregation_findings(study);
  findings.push_back(trust_finding(study));
  if (const auto sampling = find(study, "sampling"))
    findings.push_back({"Sampling", {sampling->text("sentence")}, 1});
  if (const auto box = box_finding(study)) findings.push_back(*box);
  for (Finding& finding : condition_findings(study)) findings.push_back(std::move(finding));
  return findings;
}

Table finding_table(const Study& study) {
  std::vector<Finding> findings;
  for (const auto part : {answer_findings, mechanism_findings, evidence_findings, binned_findings})
    std::ranges::move(part(study), std::back_inserter(findings));
  // Every finding's first sentence comes before any second, as long as there is room.
  std::vector<std::size_t> taken(findings.size(), 0);
  std::size_t length = 0;
  for (std::size_t sentence = 0; sentence < 2; ++sentence) {
    for (std::size_t k = 0; k < findings.size(); ++k) {
      const Finding& finding = findings[k];
      // What to do about an untrusted answer matters more than its mechanism.
      const std::size_t wanted = std::min(
          {finding.brief, finding.sentences.size(), finding.heading == "Trust" ? 2 : sentence + 1});
      for (; taken[k] < wanted; ++taken[k]) {
        const std::size_t more =
            words(finding.sentences[taken[k]]).size() + (taken[k] == 0 ? 1 : 0);
        if (length + more > most_summary_words) break;
        length += more;
      }
    }
  }
  Table table{
      {"heading", Table::Texts{}}, {"sentence", Table::Texts{}}, {"brief", Table::Integers{}}};
  for (std::size_t k = 0; k < findings.size(); ++k) {
    for (std::size_t sentence = 0; sentence < findings[k].sentences.size(); ++sentence)
      table.add_row(
          {findings[k].heading, findings[k].sentences[sentence], sentence < taken[k] ? 1 : 0});
  }
  return table;
}

}  // namespace mmsm::report
