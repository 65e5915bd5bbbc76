#include <fmt/core.h>

#include "report/report.h"
#include "report/text.h"

namespace mmsm::report {
namespace {

constexpr const char* page_head = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Assembly kinetics</title><style>
body{font:16px/1.5 Helvetica,Arial,sans-serif;color:#1a1a1a;background:#fff;max-width:1140px;margin:2em auto;padding:0 1em}
h2{border-bottom:1px solid #ccc;margin-top:1.6em} h3{margin:0 0 .3em;font-size:1em}
dl{display:grid;grid-template-columns:7em minmax(0,52em);gap:.6em 1em} dt{font-weight:bold} dd{margin:0}
dd:first-of-type{font-size:1.15em} dd,li,td{overflow-wrap:anywhere}
section{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(480px,100%),1fr));gap:2em}
figure{margin:0;break-inside:avoid} svg{width:100%;height:auto} figcaption{font-size:.88em;color:#444}
pre{white-space:pre-wrap;overflow-wrap:anywhere;background:#f4f4f4;padding:.7em}
table{border-collapse:collapse;font-size:.85em} td,th{padding:.1em .7em;text-align:left;border-bottom:1px solid #ddd}
</style></head><body><h1>Assembly kinetics</h1>
)";

std::string findings_html(const std::vector<Finding>& findings) {
  std::string html;
  for (const Finding& finding : findings) {
    html += "<dt>" + finding.heading + "</dt><dd>";
    for (const std::string& sentence : finding.sentences) html += escaped(sentence) + " ";
    html += "</dd>\n";
  }
  return html;
}

std::string section_html(const Section& section) {
  std::string html;
  for (const Figure& figure : section.figures) {
    html += fmt::format(
        R"(<figure id="{0}"><h3>{1}</h3>{2}<figcaption>{3} <a href="figures/{0}.svg">SVG</a> <a href="figures/{0}.csv">CSV</a></figcaption></figure>)",
        figure.name, figure.title, svg_of(figure), escaped(figure.caption));
  }
  return html.empty() ? "" : "<h2>" + section.heading + "</h2><section>" + html + "</section>\n";
}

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

std::string table_html(const TableView& table) {
  std::vector<std::string> rows(table.rows() + 1);
  for (const std::string& name : table.names()) {
    rows[0] += "<th>" + escaped(name) + "</th>";
    std::size_t row = 0;
    for (const std::string& cell : table.texts(name))
      rows[++row] += "<td>" + escaped(cell) + "</td>";
  }
  std::string html = R"(<div style="overflow-x:auto"><table>)";
  for (const std::string& row : rows) html += "<tr>" + row + "</tr>\n";
  return html + "</table></div>";
}

}  // namespace

std::string page_of(const Study& study, const std::vector<Section>& sections,
                    const std::vector<Warning>& warnings, const std::string& command) {
  std::string html = page_head;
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
