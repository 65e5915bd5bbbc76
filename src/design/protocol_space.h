#pragma once

#include "propagate/named_conditions.h"

namespace mmsm {

/// What a protocol may change: a parameter, or the feed.
struct Control {
  std::string name;
  /// Among the model's parameters. -1 for the feed.
  Index parameter = -1;
  double low = 0;
  double high = 1;
  /// From one segment to the next.
  double most_change = infinity;
};

/// The protocols of some controls, in segments of equal length. A *point* has a number from 0 to 1
/// for each control and segment. The first segment's feed is no number of its own, but what the
/// others leave of the total.
class ProtocolSpace {
 public:
  /// coefficients . point <= bound
  struct Constraint {
    std::vector<double> coefficients;
    double bound = 0;
  };

  ProtocolSpace(std::vector<Control> controls, Index segments, Index steps);

  [[nodiscard]] Index dimensions() const { return dimensions_; }
  [[nodiscard]] std::vector<Constraint> constraints() const;
  /// As NamedConditions::protocol.
  [[nodiscard]] Table protocol(std::span<const double> point) const;
  /// The allowed point nearest to a straight line for each control. `ends` has its two numbers.
  [[nodiscard]] std::vector<double> ramp(std::span<const std::pair<double, double>> ends) const;

  /// The yield that `reward` gives at the horizon under a point's protocol, and its gradient.
  double yield(const Context& context, const std::shared_ptr<const Model>& model,
               const PropagateOptions& solving, std::span<const double> reward,
               std::span<const double> point, std::span<double> gradient) const;

 private:
  /// The first segment for which a control has a number.
  static Index first_segment(const Control& control) { return control.parameter < 0 ? 1 : 0; }

  std::vector<Control> controls_;
  /// Where each segment starts.
  Table::Integers steps_;
  Index dimensions_ = 0;
};

}  // namespace mmsm
