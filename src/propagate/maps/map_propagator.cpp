#include "propagate/maps/map_propagator.h"

#include <algorithm>
#include <cmath>

namespace mmsm {
namespace {

/// About as many exact steps as one stride costs. It is prime, so that few oscillations can hide
/// between the samples of a history.
constexpr Index break_even_stride = 61;
/// The steps that must be left to pay for setting strides up, and for taking them up again.
constexpr Index first_strides_need = 20'000;
constexpr Index later_strides_need = 2'000;
/// Chatter is followed step by step for this long, and further if no more than this is left.
constexpr Index chatter_patience = 100'000;
constexpr Index chatter_remainder = 2'000'000;
/// Strides may cost this share of the exact steps that are left, before they have saved anything.
constexpr double work_at_risk = 0.05;

}  // namespace

MapPropagator::MapPropagator(const Model& model, const Conditions& conditions, Accuracy accuracy,
                             const Snapshot& start, Index horizon, std::unique_ptr<RateLaw> law)
    : Propagator(model, conditions, start.step),
      accuracy_(accuracy),
      horizon_(horizon),
      monomers_(model.states().monomers()),
      states_(model.states().count()),
      law_(std::move(law)),
      matrices_(model.matrices(conditions)),
      last_long_stride_(start.step) {
  exact_.emplace(*matrices_->steps(), start);
  plan_history(break_even_stride);
}

Snapshot MapPropagator::snapshot() const {
  return segment_ ? Propagator::snapshot() : exact_->snapshot();
}

void MapPropagator::plan_history(Index wait) {
  history_.clear();
  next_sample_ = step_ + std::max<Index>(1, wait);
  const Index needed = stepper_ ? later_strides_need : first_strides_need;
  if (accuracy_.exact || horizon_ - next_sample_ < needed) next_sample_ = horizon_ + 1;
}

void MapPropagator::step_exactly(const Context& context, Index end, Observer* observer) {
  const Index count = std::min(end, next_sample_) - step_;
  repeat_steps(context, "propagating", count, states_, [&] {
    exact_->advance();
    if (observer != nullptr) observer->after_exact_step(*exact_);
  });
  step_ += count;
  exact_steps_ += count;
  if (step_ < next_sample_) return;
  history_.push_back(exact_->mass().by_state());
  next_sample_ += break_even_stride;
  if (std::ssize(history_) == BdfStepper::history_size) consider_strides();
}

bool MapPropagator::history_is_smooth() const {
  std::vector<double> difference(states_, 0.0);
  double binomial = 1;
  for (int k = 0; k < BdfStepper::history_size; ++k) {
    for (Index i = 0; i < states_; ++i) difference[i] += binomial * history_[k][i];
    binomial *= static_cast<double>(k + 1 - BdfStepper::history_size) / (k + 1);
  }
  ErrorNorm norm(law_->unknown(), accuracy_.tolerance);
  norm.scale_to(history_.back());
  // A sixth of the sixth difference is a stride's error. This leaves room for longer ones.
  return norm(difference) < 0.5;
}

void MapPropagator::consider_strides() {
  const std::vector<double>& mass = history_.back();
  const Index waited = step_ - last_long_stride_;
  const bool may_average = waited >= chatter_patience && horizon_ - step_ > chatter_remainder;
  const double jump = may_average || stepper_ ? law_->chatter(mass, may_average) : 0;
  chatter_ = std::max(chatter_, jump);
  // An edge that is already softened reports no jump, but exact steps still chatter on it.
  averaging_ = may_average && (jump > 0 || softened_);
  softened_ = softened_ || averaging_;
  if (averaging_ || history_is_smooth()) return begin_strides(mass);
  plan_history(waited / 16);
}

void MapPropagator::begin_strides(std::span<const double> mass) {
  piece_ = law_->enter(mass);
  if (!stepper_) {
    stepper_.emplace(*law_, accuracy_.tolerance);
    // The vector kernels take about four entries in the time of one multiplication elsewhere.
    step_work_ = 30 + static_cast<double>(law_->jacobian(0, mass).stored()) / 4;
  }
  open_segment();
  if (averaging_) {
    segment_->output.add(0, 0, mass);
    return stepper_->start(mass, static_cast<double>(step_));
  }
  for (int k = 0; k < BdfStepper::history_size; ++k) {
    const Index time = (k + 1 - BdfStepper::history_size) * break_even_stride;
    segment_->output.add(static_cast<double>(time), 0, history_[k]);
  }
  stepper_->resume(history_, break_even_stride, static_cast<double>(step_));
}

void MapPropagator::extend_segment(const Context& context) {
  const double allowance = work_at_risk * step_work_ * static_cast<double>(horizon_ - step_);
  Corrector& corrector = stepper_->corrector();
  corrector.limit_work(averaging_ ? infinity : allowance + std::max(0.0, savings_));
  const double earlier_work = corrector.work();
  const bool advanced = stepper_->advance(context, static_cast<double>(horizon_ - segment_->first),
                                          averaging_ ? 0 : 0.5 * break_even_stride);
  if (advanced) {
    add_node(context, *stepper_);
    stop_at_kink(step_);
  }
  const Index length = segment_->last - step_;
  savings_ += step_work_ * static_cast<double>(length) - (corrector.work() - earlier_work);
  // What stays rough although its chatter is averaged is better stepped exactly.
  short_strides_ = length < 8 ? short_strides_ + 1 : 0;
  if (!advanced || (averaging_ ? short_strides_ > 5'000 : savings_ < -allowance)) {
    segment_complete_ = true;
    if (std::exchange(averaging_, false)) last_long_stride_ = step_;
    short_strides_ = 0;
  }
}

void MapPropagator::stop_at_kink(Index from) {
  const auto outside = [this](double slack) {
    return [this, slack](Index step) {
      const double fraction =
          segment_->output.sum_at(segment_->clock(static_cast<double>(step)), monomers_);
      return fraction < piece_.low - slack || fraction > piece_.high + slack;
    };
  };
  // Without slack, a solution at rest on a kink would cross it with every rounding error.
  const std::optional<Index> beyond =
      first_step_where(from, segment_->last, outside(1e-14 + 1e-3 * accuracy_.tolerance));
  if (!beyond) return;
  segment_->last = first_step_where(from, *beyond, outside(0)).value_or(*beyond);
  segment_complete_ = true;
}

void MapPropagator::leave_segment() {
  const Snapshot now = snapshot();
  if (averaging_) {
    chatter_ = std::max(chatter_, law_->chatter(now.mass, true));
    return begin_strides(now.mass);
  }
  if (segment_->last - segment_->first > later_strides_need) last_long_stride_ = step_;
  segment_.reset();
  exact_.emplace(*matrices_->steps(), now);
  // Strides that lost wait until the loss is small beside the exact steps since.
  const double debt = std::max(0.0, -savings_) / step_work_;
  savings_ = std::max(0.0, savings_);
  plan_history(std::max((step_ - last_long_stride_) / 16,
                        static_cast<Index>(std::min(debt / work_at_risk, 1e15))));
}

}  // namespace mmsm
