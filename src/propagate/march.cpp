#include "propagate/march.h"

#include <algorithm>
#include <cmath>

namespace mmsm {
namespace {

constexpr Index most_checkpoints = 128;

/// Watches a walker, and writes what it sees into the solution.
class Scribe {
 public:
  Scribe(Solution& solution, const Dynamics& dynamics, Walker& walker)
      : solution_(solution),
        dynamics_(dynamics),
        walker_(walker),
        monomers_(solution.model->states().monomers()) {}

  /// After a move of `length` steps.
  void moved(Index length) {
    const Low now{walker_.step(), walker_.mass().sum(monomers_)};
    if (now.fraction < solution_.record_lows.back().fraction) {
      if (!std::exchange(solution_.low_is_open, true)) solution_.record_lows.emplace_back();
      solution_.record_lows.back() = now;
    }
    // A stride is worth as much as the exact steps that cost the same.
    solution_.moves_unsaved += std::min<Index>(length, 64);
    if (solution_.moves_unsaved >= solution_.checkpoint_spacing) add_checkpoint();
    judge(length);
  }

  /// Notes the support for the next step, which stands for the `length` before it.
  void judge(Index length) {
    Trust& trust = solution_.trust;
    const Index step = walker_.step();
    if (trust.left_range_at < 0 && !dynamics_.well_sampled()) {
      trust.left_range_at = step;
      trust.left_range_fraction = walker_.mass().sum(monomers_);
    }
    // Support costs about as much as a step and soon changes slowly, so it is then sampled. The
    // interval is odd, to see both sides of a solution that alternates between two bins.
    constexpr Index every = 63;
    const Index weight = length > 1 || step < 64 * every ? length : step % every == 0 ? every : 0;
    if (weight == 0) return;
    const Support support = dynamics_.support(walker_.mass());
    trust.add(length > 1 ? previous_ : support, static_cast<double>(weight) / 2);
    trust.add(previous_ = support, static_cast<double>(weight) / 2);
  }

 private:
  void add_checkpoint() {
    std::vector<Snapshot>& all = solution_.checkpoints;
    all.push_back(walker_.snapshot());
    solution_.moves_unsaved = 0;
    solution_.low_is_open = false;
    if (std::ssize(all) <= most_checkpoints) return;
    solution_.checkpoint_spacing *= 2;
    for (std::size_t i = 2; i < all.size(); i += 2) all[i / 2] = std::move(all[i]);
    all.resize((all.size() + 1) / 2);
  }

  Solution& solution_;
  const Dynamics& dynamics_;
  Walker& walker_;
  std::vector<Id> monomers_;
  Support previous_;
};

}  // namespace

void march(const Context& context, Solution& solution, Dynamics& dynamics, Index end,
           std::span<const Index> wanted) {
  const Index start = solution.steps();
  Traveller traveller(dynamics, solution.conditions, solution.accuracy, solution.last, end);
  Walker& walker = traveller.walker();
  Scribe scribe(solution, dynamics, walker);
  if (start == 0 && end > 0) scribe.judge(1);
  const std::function<void(Index)> after = [&](Index length) { scribe.moved(length); };
  const auto go_to = [&](Index step) {
    traveller.go_to(context.part_of(walker.step() - start, step - walker.step(), end - start), step,
                    after);
  };
  for (const Index step : wanted) {
    go_to(step);
    solution.kept.push_back(walker.snapshot());
  }
  go_to(end);
  solution.last = walker.snapshot();
  solution.trust.chatter = std::max(solution.trust.chatter, traveller.chatter());
}

double largest_size_difference(const StateSpace& states, const Snapshot& first,
                               const Snapshot& second) {
  const std::vector<double> a = first.fractions();
  const std::vector<double> b = second.fractions();
  std::vector<double> by_size(states.largest_size() + 1, 0.0);
  for (Id state = 0; state < states.count(); ++state)
    by_size[states.size_of(state)] += a[state] - b[state];
  double largest = 0;
  for (const double difference : by_size) largest = std::max(largest, std::abs(difference));
  return largest;
}

void measure_fragility(const Context& context, Solution& solution, const Dynamics& dynamics) {
  const std::unique_ptr<Dynamics> shaken = dynamics.shaken();
  if (!shaken) return;
  Trust& trust = solution.trust;
  trust.fragility = 0;
  trust.fragile_from = {};
  Traveller traveller(*shaken, solution.conditions, {false, 1e-2}, solution.checkpoints.front(),
                      solution.steps());
  const auto compare = [&](const Snapshot& own) {
    traveller.go_to(context, own.step);
    trust.fragility = std::max(
        trust.fragility,
        largest_size_difference(solution.model->states(), own, traveller.walker().snapshot()));
    if (trust.fragility > 0.03 && trust.fragile_from.mass.empty()) trust.fragile_from = own;
  };
  for (const Snapshot& checkpoint : solution.checkpoints) {
    if (checkpoint.step >= 2 * traveller.walker().step()) compare(checkpoint);
  }
  compare(solution.last);
}

}  // namespace mmsm
