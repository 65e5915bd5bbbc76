#pragma once

#include "propagate/propagator.h"

namespace mmsm {

/// Steps a discrete model exactly until it changes so slowly that strides are cheaper, and again
/// after each kink of its law.
class MapPropagator final : public Propagator {
 public:
  MapPropagator(const Model& model, const Conditions& conditions, Accuracy accuracy,
                const Snapshot& start, Index horizon, std::unique_ptr<RateLaw> law);

  [[nodiscard]] Snapshot snapshot() const override;
  [[nodiscard]] Index exact_steps() const override { return exact_steps_; }
  [[nodiscard]] double chatter() const override { return chatter_; }

 private:
  void step_exactly(const Context& context, Index end, Observer* observer) override;
  void extend_segment(const Context& context) override;
  void leave_segment() override;

  /// Plans to start a history after `wait` exact steps, unless too few would be left to stride.
  void plan_history(Index wait);
  /// With a full history: starts strides, or plans the next history.
  void consider_strides();
  [[nodiscard]] bool history_is_smooth() const;
  void begin_strides(std::span<const double> mass);
  /// Ends the segment at the first step after `from` that is outside the law's piece, if any is.
  void stop_at_kink(Index from);

  Accuracy accuracy_;
  Index horizon_;
  std::vector<Id> monomers_;
  Index states_;
  std::unique_ptr<RateLaw> law_;
  std::unique_ptr<MatrixSource> matrices_;
  std::optional<ExactStepper> exact_;
  std::optional<BdfStepper> stepper_;
  RateLaw::Piece piece_;

  /// Evenly spaced distributions, from which strides can start at full order.
  std::vector<std::vector<double>> history_;
  Index next_sample_ = 0;
  Index exact_steps_ = 0;
  /// Where strides last got far.
  Index last_long_stride_;

  /// In multiplications: what an exact step costs, and what strides have saved.
  double step_work_ = 0;
  double savings_ = 0;

  /// Whether chatter is being averaged. Exact steps would then only bring it back.
  bool averaging_ = false;
  bool softened_ = false;
  Index short_strides_ = 0;
  double chatter_ = 0;
};

}  // namespace mmsm
