#pragma once

#include "report/figure.h"
#include "report/table_view.h"

/// The report of a study. It shows the study's tables, and leaves out what rests on a missing one.
namespace mmsm::report {

struct Finding {
  std::string heading;
  std::vector<std::string> sentences;
  /// So many of its first sentences may go into the summary.
  std::size_t brief = 0;
};

/// In plain words: what forms and how far to trust that; how it forms; what that rests on; and what
/// the paper's model makes of the same runs.
std::vector<Finding> answer_findings(const Study& study);
std::vector<Finding> mechanism_findings(const Study& study);
std::vector<Finding> evidence_findings(const Study& study);
std::vector<Finding> binned_findings(const Study& study);
/// All of those, with a row per sentence: `heading`, `sentence`, `brief`.
Table finding_table(const Study& study);

/// The row of the answer that they tell of: the last that is trusted, or else the last.
Index told_row(const Study& study);
/// Its time, such as "time 400" or "2 min".
std::string told_time(const Study& study);
/// For a time that is read off a curve.
std::string rough_time(const Study& study, double time);
/// The same without the word "time".
std::string duration_text(const Study& study, double time);

std::vector<Figure> yield_figures(const Study& study);
std::vector<Figure> mechanism_figures(const Study& study);
/// It has nothing to show if no flux reaches the target.
Figure network_figure(const Study& study);
std::vector<Figure> evidence_figures(const Study& study);
std::vector<Figure> binned_figures(const Study& study);
/// For a study that the sampling loop has made.
std::vector<Figure> sampling_figures(const Study& study);
/// It has no series unless the states have shapes.
Figure shape_figure(const Study& study);

/// For a study without a single product.
std::vector<Finding> aggregation_findings(const Study& study);
std::vector<Figure> aggregation_figures(const Study& study);

/// For a study of a mixture, or of rates that depend on parameters.
std::vector<Finding> condition_findings(const Study& study);
std::vector<Figure> condition_figures(const Study& study);

/// One chapter of the page.
struct Section {
  std::string heading;
  std::vector<Finding> findings;
  std::vector<Figure> figures;
};

/// The answer, its mechanism, its evidence and the binned model, without any empty figure.
std::array<Section, 4> sections_of(const Study& study);

/// report.html. `command` repeats the study, and may be empty.
std::string page_of(const Study& study, const std::array<Section, 4>& sections,
                    const std::vector<Warning>& warnings, const std::string& command);

/// Each table and model by the name of its file, with what it holds.
std::vector<std::pair<std::string, std::string>> described_files(const Study& study);

inline constexpr const char* study_title = "Assembly kinetics";

/// Writes the tables, the models, report.html, and each figure into figures/ as SVG and CSV.
void save_folder(const Context& context, const Study& study, const std::string& path,
                 const std::string& command);

/// The selectors whose yields the report shows: the monomers, then each of the target's.
std::vector<std::string> followed_selectors(const Study& study);

/// One yield of the answer, with its interval.
std::string answer_text(const Study& study, const std::string& selector, Index row);

/// What figures share.
/// A vertical line up to `top` where the answer stops being trusted. It has no points if it never
/// does.
Series trust_line(const Study& study, double top);
/// A yield over time, with its interval if the table has one.
Series predicted_curve(const TableView& table, const std::string& selector,
                       const std::string& model, Series::Mark mark, Colour colour);
Axis time_axis(Axis::Scale scale = Axis::logarithmic);
/// Of the total concentration of all subunits, or of those of a type.
Axis ratio_axis(const std::string& type = "");
/// Converts its axes of those kinds, as far as the model has real units.
void put_in_real_units(const ModelBasis& basis, Figure& figure);
Axis size_axis();
/// The runs' means, with `<column>_se` as bars, thinned to even spacing on an axis of time.
Series observed_dots(const TableView& table, const std::string& column, std::string label,
                     Colour colour, Axis::Scale scale = Axis::logarithmic);

}  // namespace mmsm::report
