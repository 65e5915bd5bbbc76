#include "report/scale.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/text.h"

namespace mmsm::report {

Scale::Scale(const Axis& axis, const std::vector<double>& values, double first_pixel,
             double last_pixel)
    : logarithmic_(axis.scale == Axis::logarithmic),
      first_pixel_(first_pixel),
      last_pixel_(last_pixel) {
  std::vector<double> shown;
  for (const double value : values) {
    if (shows(value)) shown.push_back(logarithmic_ ? std::log10(value) : value);
  }
  if (!shown.empty()) {
    low_ = *std::min_element(shown.begin(), shown.end());
    high_ = *std::max_element(shown.begin(), shown.end());
  }
  if (!axis.names.empty()) {
    low_ = -0.6;
    high_ = static_cast<double>(axis.names.size()) - 0.4;
    for (const std::string& name : axis.names)
      ticks_.push_back({static_cast<double>(ticks_.size()), escaped(name)});
  } else if (logarithmic_) {
    mark_decades();
  } else {
    if (axis.scale == Axis::linear && axis.from_zero) low_ = std::min(low_, 0.0);
    mark_evenly(axis.scale == Axis::whole);
  }
}

bool Scale::shows(double value) const {
  return std::isfinite(value) && (!logarithmic_ || value > 0);
}

double Scale::pixel(double value) const {
  const double place = logarithmic_ ? std::log10(std::max(value, 1e-300)) : value;
  return std::lerp(first_pixel_, last_pixel_,
                   std::clamp((place - low_) / (high_ - low_), 0.0, 1.0));
}

void Scale::mark_decades() {
  if (high_ - low_ < 1.5) {
    low_ = std::floor(low_);
    high_ = std::max(std::ceil(high_), low_ + 1);
  }
  const int step = 1 + static_cast<int>((high_ - low_) / 8);
  for (int power = static_cast<int>(std::ceil(low_ - 1e-9)); power <= high_ + 1e-9; power += step) {
    ticks_.push_back({std::pow(10.0, power),
                      fmt::format(R"(10<tspan dy="-5" font-size="10">{}</tspan>)", power)});
  }
}

void Scale::mark_evenly(bool whole) {
  if (whole) {
    low_ -= 0.5;
    high_ += 0.5;
  } else if (!(high_ - low_ > 1e-6 * std::abs(high_))) {
    high_ = low_ + std::max(1.0, std::abs(low_));
  }
  const double decade = std::pow(10.0, std::floor(std::log10((high_ - low_) / 7)));
  double step = 10 * decade;
  for (const double factor : {5, 2, 1}) {
    if ((high_ - low_) / (factor * decade) <= 8) step = factor * decade;
  }
  if (whole) {
    step = std::max(step, 1.0);
  } else {
    low_ = std::floor(low_ / step) * step;
    high_ = std::max(high_, std::ceil(high_ / step - 0.1) * step);
  }
  for (int index = static_cast<int>(std::ceil(low_ / step - 1e-9)); index <= high_ / step + 1e-9;
       ++index) {
    ticks_.push_back({index * step, fmt::format("{:g}", index * step)});
  }
}

}  // namespace mmsm::report
