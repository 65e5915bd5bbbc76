#include "selection/misses.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/parallel.h"
#include "core/text.h"
#include "models/training.h"
#include "selection/fit.h"
#include "simulate/simulation.h"

namespace mmsm {
namespace {

/// A smaller gap passes however little noise there is: in a yield, and in the mean size.
constexpr double tolerated_yield = 0.05;
constexpr double tolerated_size = 0.25;
/// How often a model of the right form may fail, and the comparisons of a cohort that count as
/// independent toward that.
constexpr double false_alarms = 0.02;
constexpr double independent_comparisons = 40;
constexpr Index most_rows = 1000;
/// A box matters if it holds fewer clusters of the mean size than this. It is then run as often as
/// these bounds and the events allow.
constexpr double few_clusters = 12;
constexpr Index fewest_boxes = 16;
constexpr Index most_boxes = 400;
constexpr Index most_box_events = 3'000'000;

/// The value that Student's t passes in size with this chance: the normal one by bisection, and
/// the first term of Fisher's expansion.
double student_limit(double chance, double freedom) {
  double z = 0;
  for (int bit = 2; bit > -10; --bit) {
    const double step = std::ldexp(1, bit);
    if (std::erfc((z + step) / std::numbers::sqrt2) > chance) z += step;
  }
  return z + (z * z * z + z) / (4 * freedom);
}

/// The yields, and last the mean size.
std::vector<Selection> quantities_of(const Model& model, const std::string& target) {
  std::string show = target.empty() ? "n1" : "n1," + target;
  for (const Selection& headline : headline_selections(*model.basis().counts))
    show += "," + headline.name;
  const StateSpace& labels = model.labels();
  std::vector<Selection> all = select_columns(Context(), labels, show);
  Selection& size = all.emplace_back(Selection{"the mean size", {}});
  for (Id label = 0; label < labels.count(); ++label) {
    size.states.push_back(label);
    size.shares.push_back(labels.size_of(label));
  }
  return all;
}

class CohortComparison {
 public:
  CohortComparison(const Model& model, const Cohort& cohort, std::vector<Selection> quantities)
      : counts_(*model.basis().counts), cohort_(cohort), quantities_(std::move(quantities)) {
    // The model's own start has one mixture only.
    const std::vector<Index> free = model.states().is_mixture()
                                        ? runs_like(model.basis(), counts_.highest_concentration())
                                        : comparable_runs(model.basis());
    const auto all_runs = [&](const auto& holds) {
      return std::ranges::all_of(cohort.runs, holds);
    };
    const Index lead =
        all_runs([&](Index run) { return lead_frames(counts_.runs[run]) > 0; }) ? 1 : 0;
    const bool from_monomers = !model.basis().start.empty() && all_runs([&](Index run) {
      const RunCounts& counted = counts_.runs[run];
      return std::ranges::binary_search(free, run) &&
             (lead > 0 || counts_.monomers_in(counted, 0) > 0.9 * counted.info.subunits);
    });
    const auto& fit = model.basis().fit;
    settled_step_ = fit ? 2 * fit->persistence.contact / counts_.lag : 0;
    // Many a planted cluster is fresh, which no frame shows, so the model starts once they are not.
    const bool planted = all_runs([&](Index run) {
      const RunInfo& info = counts_.runs[run].info;
      return info.parent.planted && info.segment_end(0) > 2 * settled_step_ * counts_.lag;
    });
    const Index first = from_monomers ? -lead : planted ? settled_step_ * counts_.lag : 0;
    Index last = std::numeric_limits<Index>::max();
    for (const Index run : cohort.runs) {
      last = std::min(last, (counts_.runs[run].info.segment_end(0) - 1 - first) / counts_.lag);
      subunits_ += counts_.runs[run].info.subunits;
      if (from_monomers) continue;
      start_.resize(counts_.states.count(), 0.0);
      const RunCounts& counted = counts_.runs[run];
      counts_.add_mass(
          counted,
          (model.basis().has_counted_states() ? counted.census : counted.shown()).frame(first),
          1 / static_cast<double>(cohort.runs.size()), start_);
    }
    // Past the first hundred frames of a long run, neighbours say the same.
    for (Index step = 1; step <= last; step += step < most_rows / 10 ? 1 : 1 + last / most_rows)
      steps_.push_back(step);
    observe(first, model.labels().count());
  }

  /// By row: each quantity, and then for each the variance that whole clusters would give it in a
  /// box of one subunit.
  [[nodiscard]] Yields predicted(const Context& context, const Model& model) const {
    const YieldCase yield_case = case_for(model);
    const std::vector<Yield> shown = as_shown(model.basis(), quantities_);
    const Solution solution = propagate(context.quiet(), yield_case.model, yield_case.options);
    Yields yields;
    for (const Snapshot& kept : solution.kept) {
      std::vector<double>& row = yields.emplace_back(2 * shown.size(), 0.0);
      for (std::size_t k = 0; k < shown.size(); ++k) {
        row[k] = solution.shown(shown[k], kept);
        const std::vector<double> shares =
            shown[k].shares(model.states(), kept.mass, cohort_.concentration);
        for (Id state = 0; state < model.states().count(); ++state)
          row[shown.size() + k] += std::max(0.0, kept.mass[state]) * model.states().size_of(state) *
                                   std::pow(shares[state] - row[k], 2);
      }
    }
    return yields;
  }

  /// Puts the means of stochastic boxes in place of the `estimate`, if the box matters and they are
  /// cheap.
  Miss::OfBox run_boxes(const Context& context, const Model& model, Yields& estimate) {
    const Index subunits = std::llround(subunits_ / static_cast<double>(cohort_.runs.size()));
    if (model.discrete() || model.basis().aging.exponent != 0 || seen_.empty() ||
        few_clusters * seen_.back().back().mean() < static_cast<double>(subunits))
      return {};
    const YieldCase yield_case = case_for(model);
    const auto simulated = [&](Index runs) {
      return Simulation(context.quiet(), yield_case.model, yield_case.options, {subunits, runs});
    };
    const Index boxes = std::min(
        most_boxes, most_box_events / (1 + simulated(1).runs().integers("events").front()));
    if (boxes < fewest_boxes) return {};
    std::string show = "scattering";
    for (std::size_t k = 0; k + 1 < quantities_.size(); ++k) show += "," + quantities_[k].name;
    const Table table = simulated(boxes).yields(context.quiet(), show);
    boxes_ = static_cast<double>(boxes);

    Miss::OfBox worst{0, subunits};
    for (std::size_t k = 0; k < quantities_.size(); ++k) {
      const bool is_size = k + 1 == quantities_.size();
      const Table::Reals& values = table.reals(is_size ? "scattering" : quantities_[k].name);
      for (std::size_t row = 0; row < steps_.size(); ++row) {
        Moments boxed;
        for (std::size_t place = row; place < values.size(); place += steps_.size())
          boxed.add(values[place]);
        const double bulk = std::exchange(estimate[row][k], boxed.mean());
        estimate[row][quantities_.size() + k] =
            std::pow(boxed.deviation(), 2) * static_cast<double>(subunits);
        const double gap = std::abs(bulk - boxed.mean()) - 3 * boxed.error();
        if (!is_size && gap > worst.gap)
          worst = {gap, subunits, steps_[row], quantities_[k].name, boxed.mean(), bulk};
      }
    }
    return worst;
  }

  [[nodiscard]] Miss compare(const Yields& estimate, std::span<const Yields> draws, double from,
                             double chance) const {
    const Index runs = std::ssize(cohort_.runs);
    const double errors =
        student_limit(chance, 3 * static_cast<double>(std::max<Index>(2, runs - 1)));
    Miss worst{0, 1};
    Moments squares;
    Index first_failure = -1;
    Index last_failure = -1;
    for (std::size_t row = 0; row < steps_.size(); ++row) {
      // Contacts set in only roughly as the model has it, and a frame does not tell them from
      // bonds.
      const bool early = steps_[row] < settled_step_;
      if ((early && !start_.empty()) ||
          static_cast<double>(steps_[row]) <= from * static_cast<double>(steps_.back()))
        continue;
      for (std::size_t k = 0; k < quantities_.size(); ++k) {
        const bool is_size = k + 1 == quantities_.size();
        const double observed = seen_[row][k].mean();
        const double unit = is_size ? observed : 1;
        Moments drawn;
        for (const Yields& draw : draws) {
          if (!draw.empty()) drawn.add(draw[row][k]);
        }
        const double noise =
            std::max(errors * std::hypot(run_error(row, k, estimate),
                                         drawn.count() > 1 ? drawn.deviation() : 0),
                     1.5 * one_cluster_[k]) /
            unit;
        const double tolerated = is_size ? tolerated_size : tolerated_yield;
        // A change that takes about a frame may come a frame late, which excuses as much again,
        // unless it has failed already.
        const auto [low, high] = std::minmax(
            estimate[row][k],
            estimate[row < 3 && first_failure < 0 && row + 1 < steps_.size() ? row + 1 : row][k]);
        const double gap = std::max(std::abs(std::clamp(observed, low, high) - observed) / unit,
                                    std::abs(estimate[row][k] - observed) / unit - tolerated);
        const double limit = std::max(noise, tolerated * (early ? 2 : 1));
        if (!is_size) squares.add(gap * gap);
        if (gap > limit && first_failure < 0) first_failure = steps_[row];
        if (gap > limit) last_failure = steps_[row];
        if (gap / limit < worst.gap / worst.limit) continue;
        worst = {gap,
                 limit,
                 noise,
                 missing,
                 steps_[row],
                 quantities_[k].name,
                 estimate[row][k],
                 observed,
                 cohort_.concentration};
      }
    }
    worst.typical = std::sqrt(squares.mean());
    worst.first_failure = first_failure;
    worst.last_failure = last_failure;
    worst.only_at_start = 5 * last_failure <= steps_.back();
    worst.runs = runs;
    return worst;
  }

 private:
  /// It ends with the call that takes it, so it need not own the model.
  [[nodiscard]] YieldCase case_for(const Model& model) const {
    YieldCase yield_case =
        prediction_case({std::shared_ptr<const Model>(), &model},
                        {cohort_.concentration, 0, {}, steps_, {}, {}, cohort_.protocol});
    if (!start_.empty())
      yield_case.options.start = from_frame(model.basis(), start_, cohort_.concentration);
    return yield_case;
  }

  /// Step 0 is the frame `first`.
  void observe(Index first, Id labels) {
    std::vector<std::vector<double>> weights;
    for (const Selection& quantity : quantities_) {
      std::vector<double>& by_label = weights.emplace_back(labels, 0.0);
      for (std::size_t k = 0; k < quantity.states.size(); ++k)
        by_label[quantity.states[k]] = quantity.shares.empty() ? 1 : quantity.shares[k];
    }
    seen_.assign(steps_.size(), std::vector<Moments>(quantities_.size()));
    one_cluster_.assign(quantities_.size(), 0.0);
    for (const Index i : cohort_.runs) {
      const RunCounts& run = counts_.runs[i];
      for (std::size_t row = 0; row < steps_.size(); ++row) {
        for (std::size_t k = 0; k < weights.size(); ++k) {
          double sum = 0;
          for (const auto& [state, clusters] :
               run.shown().frame(steps_[row] * counts_.lag + first)) {
            const double each = weights[k][state] * counts_.states.size_of(state);
            sum += each * clusters;
            one_cluster_[k] = std::max(one_cluster_[k], each / subunits_);
          }
          seen_[row][k].add(sum / run.info.subunits);
        }
      }
    }
  }

  /// A few runs give a poor variance at any one step, so it is pooled over the neighbours. They
  /// also scatter by whole clusters, which their own spread may not show.
  [[nodiscard]] double run_error(std::size_t row, std::size_t k, const Yields& estimate) const {
    const std::size_t reach = 1 + row / 8;
    Moments variance;
    for (std::size_t near = row - std::min(row, reach); near <= row + reach && near < steps_.size();
         ++near)
      variance.add(cohort_.runs.size() > 1 ? std::pow(seen_[near][k].error(), 2) : 0);
    return std::sqrt(std::max(variance.mean(), estimate[row][quantities_.size() + k] / subunits_) *
                     (1 + static_cast<double>(cohort_.runs.size()) / boxes_));
  }

  const Counts& counts_;
  const Cohort& cohort_;
  std::vector<Selection> quantities_;
  /// In all its runs.
  double subunits_ = 0;
  /// Over the states of the counts. Empty for monomers.
  std::vector<double> start_;
  /// In lags.
  std::vector<Index> steps_;
  Index settled_step_ = 0;
  /// By row and quantity, over the runs.
  std::vector<std::vector<Moments>> seen_;
  /// By quantity: the most that one cluster adds to the mean. However rare the model takes it to
  /// be, one of many cohorts will hold it.
  std::vector<double> one_cluster_;
  /// Those that the estimate is the mean of.
  double boxes_ = infinity;
};

}  // namespace

Miss largest_miss(const Context& context, const Model& model, const MissOptions& options) {
  static_cast<void>(model.counts("checking a model"));
  const std::vector<Cohort> cohorts = cohorts_of(model.basis());
  const double chance =
      false_alarms / independent_comparisons / static_cast<double>(cohorts.size());
  std::vector<Miss> misses(cohorts.size());
  parallel_for(context, "checking", std::ssize(cohorts), [&](Index c, const Context& inner) {
    CohortComparison comparison(model, cohorts[c], quantities_of(model, options.target));
    std::vector<Yields> drawn(options.draws.size());
    for (std::size_t k = 0; k < drawn.size(); ++k) {
      try {
        drawn[k] = comparison.predicted(inner.part(0, 0), *options.draws[k]);
      } catch (const Error& error) {
        if (error.fault() != Fault::numerical) throw;
      }
    }
    Yields estimate = comparison.predicted(inner.part(0, 0), model);
    const Miss::OfBox box = comparison.run_boxes(inner.part(0, 0), model, estimate);
    misses[c] = comparison.compare(estimate, drawn, options.from, chance);
    misses[c].box = box;
  });
  if (misses.empty()) return {};
  Miss worst = std::ranges::max(misses, {}, [](const Miss& miss) { return miss.gap / miss.limit; });
  for (const Miss& one : misses) {
    worst.runs = std::max(worst.runs, one.runs);
    if (std::isnan(worst.box.gap) || one.box.gap > worst.box.gap) worst.box = one.box;
    worst.last_failure = std::max(worst.last_failure, one.last_failure);
    worst.only_at_start = worst.only_at_start && one.only_at_start;
    if (one.first_failure >= 0)
      worst.first_failure = std::min(worst.first_failure, one.first_failure);
  }
  const Index scale = std::llround(model.basis().steps_per_lag());
  worst.step *= scale;
  worst.box.step *= scale;
  if (worst.first_failure < 0) return worst;
  worst.first_failure *= scale;
  worst.last_failure *= scale;
  return worst;
}

}  // namespace mmsm
