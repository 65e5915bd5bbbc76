#include "propagate/traveller.h"

#include <algorithm>
#include <cmath>

#include "core/float_mode.h"

namespace mmsm {
namespace {

/// Over fewer steps than this, preparing strides would cost more than it saves.
constexpr Index shortest_strided_trip = 20'000;
/// Chatter is followed step by step for this long, and further if no more than this is left.
constexpr Index chatter_patience = 100'000;
constexpr Index chatter_remainder = 2'000'000;

}  // namespace

Traveller::Traveller(Dynamics& dynamics, const Conditions& conditions, Accuracy accuracy,
                     const Snapshot& start, Index horizon)
    : dynamics_(dynamics),
      conditions_(conditions),
      accuracy_(accuracy),
      horizon_(horizon),
      walker_(dynamics, start),
      states_(std::ssize(start.mass)) {
  RateLaw& law = dynamics.rate_law();
  if (!law.discrete() || (!accuracy.exact && horizon - start.step >= shortest_strided_trip)) {
    strider_.emplace(law, accuracy.exact ? std::min(1e-9, accuracy.tolerance) : accuracy.tolerance,
                     accuracy.exact);
  }
}

void Traveller::integrate(const Context& context, Index limit) {
  Snapshot now = walker_.snapshot();
  for (const Intervention& change : conditions_.interventions) {
    if (change.step > now.step) limit = std::min(limit, change.step);
  }
  // A first transient may need strides far below one step.
  double part = 0;
  for (int attempts = 0;; ++attempts) {
    const double wanted = strider_->proposal();
    if (wanted < 1e-14 || attempts > 20'000 || now.total() > 1e100) {
      fail(Fault::numerical, "the rate equations cannot be followed past step {}: {}", now.step,
           conditions_.hold_monomers
               ? "with the monomer held, the clusters multiply without bound"
               : "a reaction is too fast at this concentration; try --prune 2");
    }
    const bool whole = part == 0 && wanted >= 1;
    const double length = whole
                              ? std::min(std::floor(wanted), static_cast<double>(limit - now.step))
                              : std::min(wanted, 1 - part);
    const bool lands = whole || length == 1 - part;
    if (attempts > 0) context.progress("propagating", 0);
    const FlushDenormals flush;
    if (!strider_->attempt(context, now.mass, length)) continue;
    part += length;
    if (!lands) continue;
    now.step += whole ? static_cast<Index>(length) : 1;
    return walker_.jump(now);
  }
}

/// The steps over which the rate itself changes. A first stride must not be much longer: it would
/// damp any oscillation away, and its error estimate would not notice.
double Traveller::smooth_length(std::span<const double> mass) {
  RateLaw& law = dynamics_.rate_law();
  std::vector<double> first(mass.size());
  std::vector<double> second(mass.size());
  std::vector<double> next(mass.begin(), mass.end());
  law.enter(mass);
  law.rate(mass, first);
  for (std::size_t i = 0; i < next.size(); ++i) next[i] += first[i];
  law.enter(next);
  law.rate(next, second);
  double speed = 0;
  double turn = 0;
  for (std::size_t i = 0; i < next.size(); ++i) {
    speed += std::abs(first[i]);
    turn += std::abs(second[i] - first[i]);
  }
  return speed < 1e-6 * accuracy_.tolerance ? 1e6 : std::min(1e6, speed / turn);
}

void Traveller::stride(const Context& context, Index limit) {
  Snapshot now = walker_.snapshot();
  const FlushDenormals flush;
  // Once chatter is averaged, exact steps would only bring it back.
  const double worthwhile = averaging_ ? lanes : std::max(200.0, strider_->cost());
  if (!striding_) {
    const bool weary = stepped_ >= chatter_patience && horizon_ - now.step > chatter_remainder;
    const double jump = weary || has_strided_ ? dynamics_.rate_law().chatter(now.mass, weary) : 0;
    chatter_ = std::max(chatter_, jump);
    // An edge that is already softened reports no jump, but exact steps still chatter on it.
    if (weary && (jump > 0 || averaging_)) {
      averaging_ = striding_ = true;
      return strider_->propose(64);
    }
    strider_->propose(4 * smooth_length(now.mass));
  }
  striding_ = strider_->proposal() >= (striding_ ? worthwhile / 2 : worthwhile);
  if (!striding_) {
    owed_ = std::max<Index>(256, stepped_ / 4);
    return;
  }
  const double length = std::floor(strider_->short_of_kink(
      now.mass, std::min(strider_->proposal(), static_cast<double>(limit - now.step))));
  if (length < std::max<double>(lanes, worthwhile / 2)) {
    owed_ = std::max<Index>(1, static_cast<Index>(length));
    strider_->forget_kink();
    // Kink after kink within a few steps is chatter, which the test for smoothness will see.
    striding_ = stepped_ < static_cast<Index>(worthwhile);
    return;
  }
  if (!strider_->attempt(context, now.mass, length)) {
    stepped_ += averaging_ ? 0 : static_cast<Index>(worthwhile / 4);
    return;
  }
  stepped_ = 0;
  has_strided_ = true;
  now.step += static_cast<Index>(length);
  walker_.jump(now);
}

void Traveller::step_exactly(const Context& context, Index count,
                             const std::function<void(Index)>& after) {
  repeat_steps(context, "propagating", count, states_, [&] {
    walker_.advance();
    if (after) after(1);
  });
}

void Traveller::go_to(const Context& context, Index end, const std::function<void(Index)>& after) {
  const Index start = walker_.step();
  if (!strider_) return step_exactly(context, end - start, after);
  while (walker_.step() < end) {
    const Index from = walker_.step();
    const Index count = std::min(owed_, end - from);
    const Context here = context.part_of(from - start, count, end - start);
    here.progress("propagating", 0);
    if (count > 0) {
      step_exactly(here, count, after);
      owed_ -= count;
      stepped_ += count;
      continue;
    }
    dynamics_.rate_law().discrete() ? stride(here, end) : integrate(here, end);
    if (after && walker_.step() > from) after(walker_.step() - from);
  }
}

}  // namespace mmsm
