#include <algorithm>
#include <set>

#include "propagate/replay.h"
#include "tpt/committor_solver.h"

namespace mmsm {
namespace {

/// The monomer fractions of up to this many steps are kept between the two passes, which saves a
/// forward solve.
constexpr Index most_kept_fractions = 4'000'000;

std::vector<double> probabilities(const StateVector& vector) {
  std::vector<double> values = vector.by_state();
  for (double& value : values) value = std::clamp(value, 0.0, 1.0);  // Rounding can pass 1.
  return values;
}

void fix_ends(const Route& route, StateVector& vector, double on_source, double on_target) {
  for (const Id state : route.source) vector[state] = on_source;
  for (const Id state : route.target) vector[state] = on_target;
}

/// Carries the mass and the backward committor forward. The reversed matrix is normalised by the
/// clusterised inflow, so that it is stochastic although the mass follows the plain matrix.
class ForwardPass {
 public:
  ForwardPass(StepMatrices& plain, StepMatrices& cluster, const Route& route, const Slice& start)
      : stepper_(plain, {start.step, start.mass}),
        cluster_(cluster),
        route_(route),
        committor_(start.backward),
        from_source_(start.mass),
        inflow_(start.mass) {}

  /// Appends each step's monomer fraction to `fractions` unless it is null.
  void go_to(const Context& context, Slice& slice, std::vector<double>* fractions) {
    repeat_steps(context, "committors", slice.step - stepper_.step(), std::ssize(route_.in_source),
                 [&] {
                   if (fractions != nullptr) fractions->push_back(stepper_.monomer_fraction());
                   advance();
                 });
    slice.mass = stepper_.mass().by_state();
    slice.backward = probabilities(committor_);
  }

 private:
  void advance() {
    cluster_.select_fraction(stepper_.monomer_fraction());
    cluster_.forward(stepper_.mass(), inflow_);
    committor_.multiply_by(stepper_.mass());
    cluster_.forward(committor_, from_source_);
    committor_.swap(from_source_);
    committor_.divide_by(inflow_);
    fix_ends(route_, committor_, 1, 0);
    stepper_.advance();
  }

  ExactStepper stepper_;
  StepMatrices& cluster_;
  const Route& route_;
  StateVector committor_;
  StateVector from_source_;
  StateVector inflow_;
};

/// Carries the forward committor, and what is undecided, backward.
class BackwardPass {
 public:
  BackwardPass(StepMatrices& cluster, const Route& route, const Slice& start)
      : cluster_(cluster), route_(route), committor_(start.forward), later_(start.next_forward) {
    if (!start.undecided.empty()) undecided_.emplace(start.undecided);
  }

  void operator()(double fraction) {
    cluster_.select_fraction(fraction);
    if (undecided_) {
      cluster_.backward(*undecided_, later_);
      undecided_->swap(later_);
      fix_ends(route_, *undecided_, 0, 0);
    }
    cluster_.backward(committor_, later_);
    committor_.swap(later_);
    fix_ends(route_, committor_, 0, 1);
  }

  void store(Slice& slice, double negligible = 1e-6) {
    slice.forward = probabilities(committor_);
    slice.next_forward = probabilities(later_);
    // Its largest value can only fall from here on.
    if (undecided_ &&
        *std::max_element(undecided_->raw().begin(), undecided_->raw().end()) < negligible) {
      undecided_.reset();
    }
    slice.undecided = undecided_ ? probabilities(*undecided_) : std::vector<double>();
  }

 private:
  StepMatrices& cluster_;
  const Route& route_;
  StateVector committor_;
  StateVector later_;
  std::optional<StateVector> undecided_;
};

/// A solution's matrices as they are, and clusterised.
struct MatrixPair {
  explicit MatrixPair(const CommittorProblem& problem)
      : plain_source(problem.solution->matrices()),
        cluster_source(clusterised(*plain_source, *problem.solution, problem.options)) {}

  std::unique_ptr<MatrixSource> plain_source;
  std::unique_ptr<MatrixSource> cluster_source;
  StepMatrices& plain = *plain_source->steps();
  StepMatrices& cluster = *cluster_source->steps();
};

class DiscreteCommittors final : public CommittorSolver {
 public:
  DiscreteCommittors(const Context& context, CommittorProblem problem);

  [[nodiscard]] Slice at(const Context& context, Index step) const override;

 private:
  void solve_throughout(const Context& context);
  /// Nothing if a window of `widest` steps on each side does not reach the tolerance.
  [[nodiscard]] std::optional<Slice> in_window(const Context& context, Index step,
                                               Index widest) const;

  CommittorProblem problem_;
  const Solution& solution_ = *problem_.solution;
  const Route& route_ = problem_.route;
  Id states_ = solution_.model->states().count();
  /// The slice at the horizon, without its mass and backward committor.
  Slice ending_;
  std::vector<Slice> marks_;
};

DiscreteCommittors::DiscreteCommittors(const Context& context, CommittorProblem problem)
    : problem_(std::move(problem)) {
  ending_.undecided = indicator(problem_.live);
  ending_.forward = ending_.next_forward = indicator(route_.in_target);
  const Index horizon = ending_.step = solution_.steps();
  if (!solution_.accuracy.exact && horizon >= 50'000) {
    // Windows must be worth it for a series of steps, both early and late.
    const Index widest = std::min<Index>(horizon / 50, 1'000'000);
    const Context probing = context.part(0, 0);
    if (in_window(probing, horizon / 2, widest) && in_window(probing, horizon / 1000, widest))
      return;
    if (horizon > 10'000'000) {
      context.note(
          "some clusters stay undecided for long, so the committors take all {} steps; a "
          "target that includes the traps, or a nearer horizon, is much faster",
          horizon);
    }
  }
  solve_throughout(context);
}

std::optional<Slice> DiscreteCommittors::in_window(const Context& context, Index step,
                                                   Index widest) const {
  const MatrixPair matrices(problem_);
  const double tolerance = solution_.accuracy.tolerance;
  // Each committor forgets how it started. What is left of that bounds the error.
  Slice slice;
  slice.step = step;
  for (Index width = 256;; width *= 4) {
    Snapshot start = solution_.at(context, std::max<Index>(0, step - width));
    Slice early{start.step, std::move(start.mass), indicator(route_.in_source), {}, {}, {}};
    ForwardPass(matrices.plain, matrices.cluster, route_, early).go_to(context, slice, nullptr);
    if (early.step == 0) break;
    for (Id state = 0; state < states_; ++state)
      early.backward[state] += route_.between(state) ? 1 : 0;
    Slice other = slice;
    ForwardPass(matrices.plain, matrices.cluster, route_, early).go_to(context, other, nullptr);
    if (std::equal(slice.backward.begin(), slice.backward.end(), other.backward.begin(),
                   [&](double low, double high) { return high - low <= tolerance; })) {
      break;
    }
    if (width >= widest) return std::nullopt;
  }
  for (Index width = 256;; width *= 4) {
    const Index end = std::min(ending_.step, step + width);
    BackwardPass back(matrices.cluster, route_, ending_);
    replay_backwards(context, matrices.plain, {step, slice.mass}, end, std::ref(back));
    back.store(slice, tolerance);
    if (end == ending_.step || slice.undecided.empty()) return slice;
    if (width >= widest) return std::nullopt;
  }
}

void DiscreteCommittors::solve_throughout(const Context& context) {
  const MatrixPair matrices(problem_);
  const Index horizon = solution_.steps();
  std::set<Index> steps{horizon};
  for (const Snapshot& kept : solution_.kept) steps.insert(kept.step);
  for (const Snapshot& checkpoint : solution_.checkpoints) steps.insert(checkpoint.step);
  context.require_memory(40.0 * static_cast<double>(steps.size()) * states_,
                         "the committors (keep fewer steps)");
  for (const Index step : steps) marks_.emplace_back().step = step;

  marks_.back() = ending_;
  marks_.front().mass = solution_.checkpoints.front().mass;
  marks_.front().backward = indicator(route_.in_source);

  const bool keep = horizon <= most_kept_fractions;
  std::vector<double> fractions;
  fractions.reserve(keep ? horizon : 0);
  const Context first_pass = context.part(0, 0.7);
  ForwardPass ahead(matrices.plain, matrices.cluster, route_, marks_.front());
  for (std::size_t k = 1; k < marks_.size(); ++k) {
    const Index from = marks_[k - 1].step;
    ahead.go_to(first_pass.part_of(from, marks_[k].step - from, horizon), marks_[k],
                keep ? &fractions : nullptr);
  }

  const Context second_pass = context.part(0.7, 1);
  BackwardPass back(matrices.cluster, route_, marks_.back());
  for (std::size_t k = marks_.size() - 1; k-- > 0;) {
    const Index from = marks_[k].step;
    const Index to = marks_[k + 1].step;
    const Context part = second_pass.part_of(horizon - to, to - from, horizon);
    if (keep) {
      replay_fractions(part, std::span(fractions).subspan(from, to - from), states_,
                       std::ref(back));
    } else {
      replay_backwards(part, matrices.plain, {from, marks_[k].mass}, to, std::ref(back));
    }
    back.store(marks_[k]);
  }
}

Slice DiscreteCommittors::at(const Context& context, Index step) const {
  if (marks_.empty()) return *in_window(context, step, solution_.steps());
  const auto after = std::partition_point(marks_.begin(), marks_.end(),
                                          [&](const Slice& mark) { return mark.step < step; });
  if (after->step == step) return *after;

  const MatrixPair matrices(problem_);
  Slice slice;
  slice.step = step;
  ForwardPass(matrices.plain, matrices.cluster, route_, *std::prev(after))
      .go_to(context.part(0, 0.5), slice, nullptr);
  BackwardPass back(matrices.cluster, route_, *after);
  replay_backwards(context.part(0.5, 1), matrices.plain, {step, slice.mass}, after->step,
                   std::ref(back));
  back.store(slice);
  return slice;
}

}  // namespace

std::unique_ptr<CommittorSolver> discrete_committors(const Context& context,
                                                     CommittorProblem problem) {
  return std::make_unique<DiscreteCommittors>(context, std::move(problem));
}

}  // namespace mmsm
