#include <algorithm>
#include <cmath>

#include "report/report.h"

namespace mmsm::report {
namespace {

/// The numbers of a series that lie along one axis.
std::vector<std::vector<double>*> along(Series& series, bool vertical) {
  const bool edges = series.mark == Series::cells || series.mark == Series::bars;
  std::vector<std::vector<double>*> all{vertical ? &series.y : &series.x};
  if (edges != vertical) all.insert(all.end(), {&series.low, &series.high});
  if (vertical) all.push_back(&series.heights);
  return all;
}

void convert_axis(const ModelBasis& basis, bool vertical, Figure& figure) {
  Axis& axis = vertical ? figure.y : figure.x;
  const bool timed = axis.measure == Axis::time;
  double factor = timed ? basis.options.units.seconds : basis.total_molar();
  if (axis.measure == Axis::plain || std::isnan(factor)) return;
  double largest = 0;
  for (const Series& series : figure.series) {
    for (const double value : vertical ? series.y : series.x) largest = std::fmax(largest, value);
  }
  const auto [name, size] =
      unit_for(largest * factor, timed ? Dimension::time : Dimension::concentration);
  factor /= size;
  for (Series& series : figure.series) {
    for (std::vector<double>* values : along(series, vertical)) {
      for (double& value : *values) value *= factor;
    }
    if (vertical) series.height *= factor;
  }
  axis.label = fmt::format("{}({})", axis.label.substr(0, axis.label.rfind('(')), name);
  axis.measure = Axis::plain;
}

}  // namespace

Axis time_axis(Axis::Scale scale) { return {"time (the runs' unit)", scale, {}, true, Axis::time}; }

Axis ratio_axis(const std::string& type) {
  return {type.empty() ? "total concentration (ratio to the simulated one)"
                       : fmt::format("all {} (ratio to the runs' total)", type),
          Axis::linear,
          {},
          true,
          Axis::ratio};
}

Axis size_axis() { return {"cluster size (subunits)", Axis::whole}; }

void put_in_real_units(const ModelBasis& basis, Figure& figure) {
  for (const bool vertical : {false, true}) convert_axis(basis, vertical, figure);
}

}  // namespace mmsm::report
