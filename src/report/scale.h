#pragma once

#include "report/figure.h"

namespace mmsm::report {

/// Maps an axis to pixels.
class Scale {
 public:
  struct Tick {
    double value;
    /// As SVG markup.
    std::string text;
  };

  /// The range covers those of `values` that the axis can show.
  Scale(const Axis& axis, const std::vector<double>& values, double first_pixel, double last_pixel);

  [[nodiscard]] bool shows(double value) const;
  /// A value outside the range goes to its nearer end.
  [[nodiscard]] double pixel(double value) const;
  [[nodiscard]] const std::vector<Tick>& ticks() const { return ticks_; }

 private:
  void mark_decades();
  void mark_evenly(bool whole);

  bool logarithmic_;
  /// As decimal logarithms on such an axis.
  double low_ = 0;
  double high_ = 1;
  double first_pixel_;
  double last_pixel_;
  std::vector<Tick> ticks_;
};

}  // namespace mmsm::report
