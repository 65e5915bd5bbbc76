#include "experiment/prior_directions.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/parallel.h"
#include "propagate/adjoint/adjoint.h"

namespace mmsm {
namespace {

constexpr Index draw_count = 200;
constexpr Index most_knots = 36;
constexpr Index knots_per_sample = 5;
constexpr Index most_directions = 16;
/// The other directions stay as the runs have them, once they move the data by less than this many
/// of their errors together.
constexpr double least_effect = 0.2;

/// A time at which a sample's gradient is taken, with the summed weight of the readings near it.
struct Knot {
  Index sample;
  double time;
  double weight;
};

/// They are spread evenly over the readings and over the signal's change together.
void add_knots(const Experiment& experiment, Index sample, std::span<const double> predicted,
               std::span<const double> errors, Index count, std::vector<Knot>& knots) {
  std::vector<Index> chosen;
  for (Index k = 0; k < std::ssize(errors); ++k) {
    if (experiment.points[k].sample == sample) chosen.push_back(k);
  }
  std::ranges::stable_sort(chosen, {}, [&](Index k) { return experiment.points[k].time; });
  std::vector<double> path{0};
  for (std::size_t k = 1; k < chosen.size(); ++k) {
    path.push_back(path.back() + 1 / static_cast<double>(chosen.size()) +
                   std::abs(predicted[chosen[k]] - predicted[chosen[k - 1]]) /
                       experiment.samples[sample].range);
  }
  for (Index part = 0, from = 0; part < count; ++part) {
    const Index to =
        part + 1 == count
            ? std::ssize(chosen)
            : std::ranges::upper_bound(
                  path, path.back() * static_cast<double>(part + 1) / static_cast<double>(count)) -
                  path.begin();
    if (to == from) continue;
    Knot& knot =
        knots.emplace_back(Knot{sample, experiment.points[chosen[(from + to) / 2]].time, 0});
    for (; from < to; ++from) knot.weight += std::pow(errors[chosen[from]], -2);
  }
}

std::vector<Knot> knots_of(const Context& context, const Experiment& experiment,
                           const Coordinates& at, std::span<const double> errors) {
  // Baselines differ between replicates, and would pass for change.
  Coordinates plain = at;
  for (const Experiment::Point& point : experiment.points)
    plain[experiment.baseline_of(point.curve)] = 0;
  const std::vector<double> predicted =
      experiment.predicted(plain, experiment.solve(context, {&at, 1}, 1e-3).front());
  const Index samples = std::ssize(experiment.samples);
  const Index chosen = std::min(samples, most_knots / 3);
  std::vector<Knot> knots;
  for (Index k = 0; k < chosen; ++k) {
    add_knots(experiment, chosen == 1 ? 0 : k * (samples - 1) / (chosen - 1), predicted, errors,
              std::min(knots_per_sample, most_knots / chosen), knots);
  }
  for (Knot& knot : knots)
    knot.weight *= static_cast<double>(samples) / static_cast<double>(chosen);
  return knots;
}

/// Of the readings near a knot, over their errors.
Shift gradient_at(const Context& context, const Experiment& experiment, const Coordinates& at,
                  const std::shared_ptr<const MassActionModel>& model, const Knot& knot) {
  const Experiment::Mixed& sample = experiment.samples[knot.sample];
  const Index step = std::max<Index>(1, std::llround(Experiment::step_at(at, knot.time)));
  PropagateOptions options{
      {step, {step}}, {experiment.concentration(at, knot.sample)}, {false, 1e-3}, sample.start};
  if (!sample.setting.empty()) options.conditions.protocol = {{0, sample.setting}};
  const Solution solution = propagate(context, model, options);
  const std::vector<double> by_reaction = yield_gradient(
      context, solution,
      signal_named(context, *model, experiment.signal)
          .shares(model->states(), solution.last.mass, options.conditions.concentration_ratio),
      step);
  std::vector<double> terms = model->basis().parameters.relative_terms(sample.setting);
  terms.insert(terms.begin(), 1);
  const std::vector<Index> rows = shift_rows(*model);
  const double factor = std::sqrt(knot.weight) * experiment.gain(at, knot.sample);
  Shift gradient = no_shift(*model);
  for (std::size_t r = 0; r < rows.size(); ++r) {
    for (std::size_t term = 0; term < terms.size(); ++term)
      gradient[rows[r] * terms.size() + term] += factor * by_reaction[r] * terms[term];
  }
  return gradient;
}

double dot(const std::vector<double>& first, const std::vector<double>& second) {
  return std::inner_product(first.begin(), first.end(), second.begin(), 0.0);
}

}  // namespace

PriorDirections::PriorDirections(const Context& context, const Experiment& experiment,
                                 const Estimation& estimation, const Coordinates& at,
                                 std::span<const double> errors, Index seed) {
  const MassActionModel& model = *experiment.model;
  const Shift none = no_shift(model);
  context.require_memory(8.0 * static_cast<double>(none.size()) * (draw_count + most_knots),
                         "the draws of the constants");
  const std::vector<Knot> knots = knots_of(context, experiment, at, errors);
  const std::shared_ptr<const MassActionModel> fitted =
      shifted(model, model.basis(), experiment.shift_at(at));
  std::vector<Shift> gradients(knots.size());
  std::vector<Shift> drawn(draw_count);
  parallel_for(context.quiet(), "fitting", std::ssize(knots) + draw_count,
               [&](Index k, const Context& inner) {
                 if (k >= draw_count) {
                   gradients[k - draw_count] =
                       gradient_at(inner, experiment, at, fitted, knots[k - draw_count]);
                   return;
                 }
                 Random random(seed, k);
                 drawn[k] =
                     shift_between(model, as_mass_action(*estimation.draw(inner, random), "a fit"));
               });

  // Gram and Schmidt's method on what the draws do at each knot, the largest effect first.
  std::vector<std::vector<double>> effects(knots.size());
  for (std::size_t k = 0; k < knots.size(); ++k) {
    for (const Shift& draw : drawn) effects[k].push_back(dot(gradients[k], draw));
  }
  while (std::ssize(directions) < most_directions) {
    const auto largest = std::ranges::max_element(
        effects, {}, [](const auto& effect) { return dot(effect, effect); });
    const double size = std::sqrt(dot(*largest, *largest) / draw_count);
    double left = 0;
    for (const std::vector<double>& effect : effects) left += dot(effect, effect) / draw_count;
    if (!(left > least_effect * least_effect)) break;
    std::vector<double> along(draw_count, 0.0);
    add_shift(along, 1 / size, *largest);
    add_shift(readings.emplace_back(none), 1 / size, gradients[largest - effects.begin()]);
    directions.push_back(none);
    for (Index k = 0; k < draw_count; ++k)
      add_shift(directions.back(), along[k] / draw_count, drawn[k]);
    for (std::size_t k = 0; k < knots.size(); ++k) {
      const double part = dot(effects[k], along) / draw_count;
      add_shift(effects[k], -part, along);
      add_shift(gradients[k], -part, readings.back());
    }
  }
}

}  // namespace mmsm
