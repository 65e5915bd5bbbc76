#pragma once

#include "report/report.h"

/// The parts of a page. It holds its figures, and loads nothing.
namespace mmsm::report {

/// Up to and with the heading.
std::string page_start(const std::string& title);
std::string findings_html(const std::vector<Finding>& findings);
/// Each figure links to its files.
std::string figures_html(const std::vector<Figure>& figures);
std::string table_html(const TableView& table);
/// Links to the files of a folder, each with what it holds.
std::string files_html(const std::vector<std::pair<std::string, std::string>>& files);

}  // namespace mmsm::report
