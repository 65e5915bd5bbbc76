#include "report/html.h"

#include <fmt/core.h>

#include "report/text.h"

namespace mmsm::report {
namespace {

constexpr const char* page_head = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="generator" content="libmultimsm"><meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body{font:16px/1.5 Helvetica,Arial,sans-serif;color:#1a1a1a;background:#fff;max-width:1140px;margin:2em auto;padding:0 1em}
h2{border-bottom:1px solid #ccc;margin-top:1.6em} h3{margin:0 0 .3em;font-size:1em}
dl{display:grid;grid-template-columns:7em minmax(0,52em);gap:.6em 1em} dt{font-weight:bold} dd{margin:0}
dd:first-of-type{font-size:1.15em} dd,li{overflow-wrap:anywhere}
dl+section{margin-top:1.5em} .tall{grid-row:span 2}
@media(max-width:600px){dl{display:block} dd{margin-bottom:.6em} td,th{padding:.1em .3em}}
section{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(480px,100%),1fr));gap:2em}
figure{margin:0;break-inside:avoid} svg{width:100%;height:auto} figcaption{font-size:.88em;color:#444}
pre{white-space:pre-wrap;overflow-wrap:anywhere;background:#f4f4f4;padding:.7em}
table{border-collapse:collapse;font-size:.85em} td,th{padding:.1em .7em;text-align:left;border-bottom:1px solid #ddd}
</style>)";

}  // namespace

std::string page_start(const std::string& title) {
  return fmt::format("{0}<title>{1}</title></head><body><h1>{1}</h1>\n", page_head, escaped(title));
}

std::string findings_html(const std::vector<Finding>& findings) {
  std::string html;
  for (const Finding& finding : findings) {
    html += "<dt>" + finding.heading + "</dt><dd>";
    for (const std::string& sentence : finding.sentences) html += escaped(sentence) + " ";
    html += "</dd>\n";
  }
  return fmt::format("<dl>{}</dl>\n", html);
}

std::string figures_html(const std::vector<Figure>& figures) {
  std::string html;
  for (const Figure& figure : figures) {
    html += fmt::format(
        R"(<figure id="{0}"{4}><h3>{1}</h3>{2}<figcaption>{3} <a href="figures/{0}.svg">SVG</a> <a href="figures/{0}.csv">CSV</a></figcaption></figure>)",
        figure.name, figure.title, svg_of(figure), escaped(figure.caption),
        figure.svg.empty() ? "" : R"( class="tall")");
  }
  return html.empty() ? "" : fmt::format("<section>{}</section>\n", html);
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

std::string files_html(const std::vector<std::pair<std::string, std::string>>& files) {
  std::string html = R"(<h2 id="files">Files</h2><table>)";
  for (const auto& [name, holds] : files)
    html += fmt::format(R"(<tr><td><a href="{0}">{0}</a></td><td>{1}</td></tr>)", escaped(name),
                        escaped(holds));
  return html + "</table>\n";
}

}  // namespace mmsm::report
