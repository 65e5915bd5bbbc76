#pragma once

#include "report/figure.h"
#include "report/table_view.h"

/// The report of a study. It shows the study's tables, and leaves out what rests on a missing one.
namespace mmsm::report {

struct Finding {
  std::string heading;
  std::vector<std::string> sentences;
};

/// The answer in plain words, and then what the study chose.
std::vector<Finding> findings_of(const Study& study);
/// The same with a row per sentence: `heading`, `sentence`.
Table finding_table(const Study& study);

std::vector<Figure> yield_figures(const Study& study);
std::vector<Figure> mechanism_figures(const Study& study);
std::vector<Figure> trust_figures(const Study& study);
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

/// The figures that have something to show, under one heading.
struct Section {
  std::string heading;
  std::vector<Figure> figures;
};

/// report.html. `command` repeats the study, and may be empty.
std::string page_of(const Study& study, const std::vector<Section>& sections,
                    const std::vector<Warning>& warnings, const std::string& command);

/// With its parents.
void create_folder(const std::string& path);

/// Writes the tables, the models, report.html, and each figure into figures/ as SVG and CSV.
void save_folder(const Context& context, const Study& study, const std::string& folder,
                 const std::string& command);

/// The selectors whose yields the report shows: the monomers, then each of the target's.
std::vector<std::string> followed_selectors(const Study& study);

/// One yield of the answer, with its interval.
std::string answer_text(const Study& study, const std::string& selector, Index row);
/// The binned model's yields of the followed selectors, if it was solved.
std::optional<Table> binned_yields(const Study& study);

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
/// The runs' means, with `<column>_se` as bars, thinned to even spacing in log time.
Series observed_dots(const TableView& table, const std::string& column, std::string label,
                     Colour colour);

}  // namespace mmsm::report
