#include <fmt/core.h>

#include <algorithm>

#include "report/html.h"
#include "report/text.h"

namespace mmsm::report {
namespace {

template <class Wanted>
std::string warnings_html(const std::vector<Warning>& warnings, const std::string& heading,
                          const Wanted& wanted) {
  std::string items;
  for (const Warning& warning : warnings) {
    if (wanted(warning.concern)) items += fmt::format("<li>{}</li>\n", escaped(warning.text()));
  }
  return items.empty() ? "" : fmt::format("<h3>{}</h3><ul>{}</ul>", heading, items);
}

std::string checks_html(const TableView& checks) {
  const std::map<std::string, std::string> questions{
      {"fit", "Does the solution follow the runs?"},
      {"forecast", "Does it predict frames that it was not given?"},
      {"join_drift", "Do clusters join as fast late in a run as early?"},
      {"split_drift", "Do they split as fast late as early?"},
      {"convergence", "Did the fit reach its maximum?"},
      {"balance", "Do the runs obey detailed balance?"},
      {"box", "Does the runs' box give what the bulk does?"}};
  Table table{{"check", Table::Texts{}}, {"outcome", Table::Texts{}}};
  for (const std::string& name : checks.texts("check")) {
    const std::string problem = checks.texts("problem")[table.rows()];
    table.add_row(
        {questions.contains(name) ? questions.at(name) : name,
         checks.texts("outcome")[table.rows()] + (problem.empty() ? "" : ": ") + problem});
  }
  return table_html(TableView(table));
}

std::string folded_html(const Study& study,
                        std::initializer_list<std::pair<const char*, const char*>> tables) {
  std::string html;
  for (const auto& [name, title] : tables) {
    if (const auto table = find(study, name))
      html += fmt::format("<details><summary>{}</summary>{}</details>", title, table_html(*table));
  }
  return html;
}

}  // namespace

std::array<Section, 4> sections_of(const Study& study) {
  const auto joined = [](std::initializer_list<std::vector<Figure>> parts) {
    std::vector<Figure> figures;
    for (const std::vector<Figure>& part : parts)
      figures.insert(figures.end(), part.begin(), part.end());
    return figures;
  };
  std::array<Section, 4> sections{
      {{"The answer", answer_findings(study),
        joined({study.has_product ? std::vector<Figure>() : aggregation_figures(study),
                yield_figures(study), condition_figures(study)})},
       {"The mechanism", mechanism_findings(study), mechanism_figures(study)},
       {"The evidence", evidence_findings(study),
        joined({evidence_figures(study), sampling_figures(study)})},
       {"The paper's binned model", binned_findings(study), binned_figures(study)}}};
  for (Section& section : sections) {
    for (Figure& figure : section.figures) put_in_real_units(study.basis(), figure);
    std::erase_if(section.figures, [](const Figure& figure) {
      return figure.svg.empty() &&
             std::ranges::all_of(figure.series, [](const Series& one) { return one.x.empty(); });
    });
  }
  return sections;
}

std::string page_of(const Study& study, const std::array<Section, 4>& sections,
                    const std::vector<Warning>& warnings, const std::string& command) {
  const auto& [answer, mechanism, evidence, binned] = sections;
  const auto opening = [](const Section& section, const char* id) {
    return fmt::format(R"(<h2 id="{}">{}</h2>{})", id, section.heading,
                       findings_html(section.findings));
  };
  std::string html = page_start(study_title);
  html += opening(answer, "answer") + warnings_html(warnings, "Warnings", [](Concern concern) {
            return concern < Concern::prediction;
          });
  html += figures_html(answer.figures);
  html += opening(mechanism, "mechanism") + figures_html(mechanism.figures);
  html += opening(evidence, "evidence") + checks_html(view(study, "checks-answer")) +
          figures_html(evidence.figures);
  html += warnings_html(warnings, "Cautions", [](Concern concern) {
    return concern == Concern::prediction || concern == Concern::detail;
  });
  html +=
      folded_html(study, {{"model-answer", "The model behind the answer"}, {"inputs", "The runs"}});
  if (!binned.findings.empty()) {
    html += opening(binned, "binned-model");
    html +=
        "<p>This is the model of A. Trubiano and M. F. Hagan, <i>Markov State Model Approach to "
        "Simulate Self-Assembly</i>: a matrix for "
        "each range of the monomer fraction.";
    html += study.prediction("answer").model()->discrete()
                ? "</p>"
                : " It is here for comparison, and nothing above rests on it.</p>";
    html += figures_html(binned.figures);
  }
  html += warnings_html(warnings, "Cautions about the models for comparison",
                        [](Concern concern) { return concern == Concern::comparison; });
  html += folded_html(study, {{"model", "The binned model"}, {"checks", "Its checks"}});
  html += files_html(described_files(study));
  html += "<h2>To reproduce this</h2><p>With libmultimsm " MMSM_VERSION_TEXT;
  html += command.empty() ? ".</p>" : fmt::format(":</p><pre>{}</pre>", escaped(command));
  return html + "</body></html>\n";
}

}  // namespace mmsm::report
