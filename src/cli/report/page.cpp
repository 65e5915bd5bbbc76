#include <fmt/core.h>

#include <algorithm>

#include "cli/report/report.h"
#include "cli/report/text.h"
#include "cli/stages.h"

namespace cli::report {
namespace {

constexpr const char* page_head = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Assembly kinetics</title><style>
body{font:16px/1.5 Helvetica,Arial,sans-serif;color:#1a1a1a;background:#fff;max-width:1140px;margin:2em auto;padding:0 1em}
h2{border-bottom:1px solid #ccc;margin-top:1.6em} h3{margin:0 0 .3em;font-size:1em}
dl{display:grid;grid-template-columns:7em minmax(0,52em);gap:.6em 1em} dt{font-weight:bold} dd{margin:0} dd ul{margin:.2em 0}
dd:first-of-type{font-size:1.15em} dd,li,td{overflow-wrap:anywhere}
section{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(480px,100%),1fr));gap:2em}
figure{margin:0;break-inside:avoid} svg{width:100%;height:auto} figcaption{font-size:.88em;color:#444}
pre{white-space:pre-wrap;overflow-wrap:anywhere;background:#f4f4f4;padding:.7em}
table{border-collapse:collapse;font-size:.85em} td,th{padding:.1em .7em;text-align:left;border-bottom:1px solid #ddd}
</style></head><body><h1>Assembly kinetics</h1>
)";

std::string findings_html(const Results& results) {
  std::string html = "<dl>";
  for (const Finding& finding : findings_of(results)) {
    html += "<dt>" + finding.heading + "</dt><dd>";
    for (const std::string& sentence : finding.sentences) {
      html += sentence.starts_with("- ") ? "<ul><li>" + escaped(sentence.substr(2)) + "</li></ul>"
                                         : escaped(sentence) + " ";
    }
    html += "</dd>\n";
  }
  return html + "</dl>\n";
}

std::string section_html(const std::string& heading, const std::vector<Figure>& figures,
                         const std::string& folder) {
  std::string html;
  for (const Figure& figure : figures) {
    if (std::all_of(figure.series.begin(), figure.series.end(),
                    [](const Series& series) { return series.x.empty(); }))
      continue;
    const std::string svg = svg_of(figure);
    save_text(folder + figure.name + ".svg", svg);
    save_text(folder + figure.name + ".csv", csv_of(figure));
    html += fmt::format(
        R"(<figure id="{0}"><h3>{1}</h3>{2}<figcaption>{3} <a href="figures/{0}.svg">SVG</a> <a href="figures/{0}.csv">CSV</a></figcaption></figure>)",
        figure.name, figure.title, svg, escaped(figure.caption));
  }
  return html.empty() ? "" : "<h2>" + heading + "</h2><section>" + html + "</section>\n";
}

std::string table_html(const Result& table) {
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

std::string for_the_shell(const std::string& word) {
  constexpr const char* plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./,=:";
  if (!word.empty() && word.find_first_not_of(plain) == std::string::npos) return word;
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? R"('\'')" : std::string(1, letter);
  return quoted + "'";
}

}  // namespace

void write_report(const std::string& folder, const Results& results,
                  const std::vector<std::string>& warnings,
                  const std::vector<std::string>& command) {
  const std::string figures = made_folder(folder + "figures");
  std::string html = page_head + findings_html(results);
  html += section_html("What forms, and when", yield_figures(results), figures);
  html += section_html("How it forms", mechanism_figures(results), figures);
  html += section_html("Sampling and validation", trust_figures(results), figures);
  if (!warnings.empty()) html += "<h2>Warnings</h2>";
  std::string of_sweeps;
  for (const std::string& warning : warnings) {
    (warning.starts_with("sweep") ? of_sweeps : html) +=
        "<ul><li>" + escaped(warning) + "</li></ul>\n";
  }
  if (!of_sweeps.empty())
    html +=
        "<details><summary>At each concentration of the sweep</summary>" + of_sweeps + "</details>";

  html += fmt::format("<h2>To reproduce this</h2><p>With mmsm {}:</p><pre>mmsm", mmsm_version());
  for (const std::string& word : command) html += " " + escaped(for_the_shell(word));
  html += "</pre><details><summary>The model</summary>" + table_html(results.at("model")) +
          "</details>";
  if (const Result* inputs = find(results, "inputs"))
    html += "<details><summary>The runs</summary>" + table_html(*inputs) + "</details>";
  html +=
      "<p>The method is that of A. Trubiano and M. F. Hagan, <i>Markov State Model Approach to "
      "Simulate Self-Assembly</i>.</p></body></html>\n";
  save_text(folder + "report.html", html);
}

}  // namespace cli::report
