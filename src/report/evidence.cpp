#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "models/model_units.h"
#include "report/report.h"

namespace mmsm::report {
namespace {

Finding model_finding(const Study& study) {
  const TableView model = view(study, "model-answer");
  const Model& answer = *study.prediction("answer").model();
  const StateSpace& states = answer.states();
  const std::optional<FitRecord>& fit = answer.basis().fit;
  Finding finding{"Model", {}};
  const auto say = [&](std::string sentence) { finding.sentences.push_back(std::move(sentence)); };
  say(fmt::format("{}, between {}{}{}.",
                  fit                 ? "Reversible joins and splits"
                  : answer.discrete() ? "The binned model"
                                      : "Mass action of the counted reactions",
                  states.is_mixture() ? "compositions" : "sizes",
                  states.one_per_makeup() ? "" : " with their bond counts",
                  states.has_fresh() ? ", each fresh or settled" : ""));
  if (model.real("bridge") > 0)
    say(fmt::format("Gaps of up to {} frames are bridged.", model.real("bridge")));
  if (!fit) return finding;
  if (fit->persistence.contact > 0)
    say(fmt::format("Contacts of up to {} frames are no bonds.", fit->persistence.contact));
  if (states.type_names().size() < answer.labels().type_names().size()) {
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
                         100 * where->real("share"), study.advice)},
            1};
  }
  if (const auto runs = find(study, "next-runs")) {
    const double left = runs->reals("error_after").back() / runs->real("error");
    return {
        "Next",
        {fmt::format("It would help most to {}.", study.advice),
         left < 1 ? fmt::format("The runs in next-runs.csv would remove {:.0f}% of the variance "
                                "from the rates; mmsm adapt chooses and runs such batches.",
                                100 * (1 - left * left))
                  : "mmsm adapt chooses and runs such batches."},
        1};
  }
  const TableView next = view(study, "suggestions");
  return {"Next",
          {fmt::format("Monomer fractions of {:g} to {:g} cause {:.0f}% of the variance of {}: {}.",
                       next.real("low"), next.real("high"), 100 * next.real("share"),
                       study.has_product ? "the yield" : "the mass in the largest clusters",
                       study.advice)},
          1};
}

Finding check_finding(const Study& study) {
  const TableView checks = view(study, "checks-answer");
  const std::vector<std::string> outcomes = checks.texts("outcome");
  Finding finding{"Checks",
                  {fmt::format("The model behind the answer passes {} of its {} checks.",
                               std::ranges::count(outcomes, "passed"), outcomes.size())}};
  const TableView tried = view(study, "candidates");
  if (!std::isnan(tried.reals("largest_miss").back())) {
    finding.sentences.push_back(fmt::format(
        "Fitted to the first halves of the runs, it forecasts the second to about {:.2g}.",
        std::max(0.001, tried.reals("forecast_error").back())));
  }
  return finding;
}

}  // namespace

std::vector<Finding> evidence_findings(const Study& study) {
  const TableView model = view(study, "model-answer");
  const TableView answer = view(study, "answer");
  std::vector<Finding> findings{check_finding(study), model_finding(study)};
  findings.push_back({"Data",
                      {fmt::format("{} runs, with {} windows at lag {}. The model has {} states.",
                                   model.real("runs"), model.real("windows"), model.real("lag"),
                                   model.real("states"))}});
  if (const std::string text = subunit_sentence(study); !text.empty())
    findings.back().sentences.push_back(text);
  findings.push_back({"Horizon",
                      {fmt::format("{:.0f} steps, {}{}.", answer.reals("step").back(),
                                   time_text(study.basis(), answer.reals("time").back()),
                                   study.options.solving.horizon.steps == Horizon::automatic
                                       ? " (chosen to settle, or to outrun the data)"
                                       : "")}});
  if (!find(study, "sampling") && !study.advice.empty() && model.real("untrusted_from") < 0)
    findings.push_back(next_finding(study));
  return findings;
}

std::vector<Figure> evidence_figures(const Study& study) {
  const TableView observed = view(study, "answer-observed");
  Figure figure{"fit",
                "The answer beside its runs",
                "Rings are the mean of the runs with the answer's concentration and start, with "
                "its standard error. The model was fitted to "
                "single events, and not to these curves.",
                time_axis(Axis::linear),
                {"mass fraction"}};
  if (observed.rows() < 2) return {};
  const double end = observed.reals("time").back();
  for (const std::string& selector : followed_selectors(study)) {
    const Colour colour = nth_colour(figure.series.size() / 2);
    Series line = predicted_curve(view(study, "answer"), selector, "answer", Series::line, colour);
    const auto kept =
        static_cast<std::size_t>(std::ranges::upper_bound(line.x, 1.06 * end) - line.x.begin());
    for (std::vector<double>* values : {&line.x, &line.y, &line.low, &line.high})
      values->resize(std::min(kept, values->size()));
    figure.series.insert(
        figure.series.end(),
        {line, observed_dots(observed, selector, selector + ", observed", colour, Axis::linear)});
  }
  return {figure};
}

}  // namespace mmsm::report
