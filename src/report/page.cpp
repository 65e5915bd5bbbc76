#include <fmt/core.h>

#include "report/html.h"
#include "report/text.h"

namespace mmsm::report {
namespace {

/// Those that bear on one analysis only are folded away under its name.
std::string warnings_html(const std::vector<Warning>& warnings) {
  std::string general;
  std::map<std::string, std::string> by_topic;
  for (const Warning& warning : warnings) {
    if (warning.concern == Concern::detail) {
      by_topic[warning.topic] += "<li>" + escaped(warning.message) + "</li>\n";
    } else {
      general += "<li>" + escaped(warning.text()) + "</li>\n";
    }
  }
  std::string html = warnings.empty() ? "" : "<h2>Warnings</h2><ul>" + general + "</ul>";
  for (const auto& [topic, items] : by_topic)
    html += fmt::format("<details><summary>About: {}</summary><ul>{}</ul></details>", topic, items);
  return html;
}

}  // namespace

std::string page_of(const Study& study, const std::vector<Section>& sections,
                    const std::vector<Warning>& warnings, const std::string& command) {
  std::string html = page_start("Assembly kinetics");
  html += "<dl>" + findings_html(findings_of(study)) + "</dl>\n";
  for (const Section& section : sections) html += section_html(section);
  html += warnings_html(warnings);
  html += "<h2>To reproduce this</h2><p>With libmultimsm " MMSM_VERSION_TEXT;
  html += command.empty() ? ".</p>" : ":</p><pre>" + escaped(command) + "</pre>";
  for (const auto& [name, title] : {std::pair("model-answer", "The model behind the answer"),
                                    {"checks-answer", "Its checks"},
                                    {"candidates", "The models that were tried"},
                                    {"model", "The binned model"},
                                    {"checks", "The checks of the binned model"},
                                    {"inputs", "The runs"}}) {
    if (const auto table = find(study, name))
      html += fmt::format("<details><summary>{}</summary>{}</details>", title, table_html(*table));
  }
  html +=
      "<p>The binned model and the analyses are those of A. Trubiano and M. F. Hagan, <i>Markov "
      "State Model Approach to "
      "Simulate Self-Assembly</i>.</p></body></html>\n";
  return html;
}

}  // namespace mmsm::report
