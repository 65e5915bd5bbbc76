#include "experiment/experiment.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/parallel.h"
#include "models/mixture.h"
#include "models/reactions/mass_action_law.h"

namespace mmsm {
namespace {

/// So that a small change in the unit of time needs no new solution.
constexpr double horizon_margin = 1.2;

double step_of(double time, double dead_time, double per_time) {
  return std::clamp((time + dead_time) * per_time, 0.0, end_of_time);
}

Experiment::Mixed mixed(const ModelBasis& basis, const Sample& sample, double signal_unit) {
  Experiment::Mixed made{basis.start, basis.parameters.setting(), sample.total(),
                         sample.total() / signal_unit};
  for (const auto& [name, value] : sample.setting) {
    const Index place = basis.parameters.place_of(name);
    basis.parameters.list[place].check(made.setting[place] = value);
  }
  if (sample.mix.empty()) return made;
  std::vector<double> amounts;
  for (const std::string& type : basis.states->type_names()) {
    if (!sample.mix.contains(type))
      fail(Fault::bad_input, "the data give the concentration of some types, but not that of {}",
           type);
    amounts.push_back(sample.mix.at(type));
  }
  made.start = monomers_of_mixture(basis, amounts);
  return made;
}

void set_ranges(std::span<const Experiment::Point> points, std::span<Experiment::Mixed> samples) {
  std::vector<std::pair<double, double>> ends(samples.size() + 1, {infinity, -infinity});
  for (const Experiment::Point& point : points) {
    for (auto* range : {&ends[point.sample], &ends.back()})
      *range = {std::min(range->first, point.value), std::max(range->second, point.value)};
    samples[point.sample].last_time = std::max(samples[point.sample].last_time, point.time);
  }
  const double whole = ends.back().second - ends.back().first;
  if (!(whole > 0)) fail(Fault::bad_input, "all the signals are the same, so they tell nothing");
  for (std::size_t k = 0; k < samples.size(); ++k) {
    const double height = ends[k].second - ends[k].first;
    samples[k].range = height > 0 ? std::max(height, 0.2 * whole) : whole;
  }
}

}  // namespace

Experiment::Experiment(const Context& context, std::shared_ptr<const MassActionModel> of,
                       Measurements measured, const FitOptions& options)
    : model(std::move(of)),
      data(std::move(measured)),
      signal(options.signal),
      parameters(fit_parameters(*model, data, options)),
      first_baseline_(
          std::ranges::find(parameters, FitParameter::curve_baseline, &FitParameter::kind) -
          parameters.begin()) {
  if (first_baseline_ == std::ssize(parameters)) first_baseline_ = -1;
  if (model->basis().start.empty())
    fail(Fault::bad_argument, "a fit needs a model that has monomers");
  std::set<Setting> settings;
  const double unit = signal_concentration_unit(data).second;
  for (const Sample& sample : data.samples) {
    samples.push_back(mixed(model->basis(), sample, unit));
    if (!settings.insert(samples.back().setting).second) continue;
    Conditions conditions;
    if (!sample.setting.empty()) conditions.protocol = {{0, samples.back().setting}};
    model->check(context, conditions);
  }
  for (Index curve = 0; curve < std::ssize(data.curves); ++curve) {
    for (const Reading& reading : data.curves[curve].readings)
      points.push_back({reading, data.curves[curve].sample, curve});
  }
  set_ranges(points, samples);
  solve_with(context, model);
}

void Experiment::solve_with(const Context& context,
                            std::shared_ptr<const MassActionModel> stand_in) {
  solved_ = std::move(stand_in);
  yield_ = signal_named(context, *solved_, signal);
  constants_ = constants_of(*solved_);
  rows_ = shift_rows(*solved_);
}

Coordinates Experiment::start() const {
  Coordinates at;
  for (const FitParameter& parameter : parameters) at.push_back(parameter.start);
  return at;
}

Shift Experiment::shift_at(const Coordinates& at) const {
  Shift shift = no_shift(*model);
  for (std::size_t k = 0; k < parameters.size(); ++k) add_shift(shift, at[k], parameters[k].shift);
  return shift;
}

double Experiment::concentration(const Coordinates& at, Index sample) const {
  return samples[sample].total * std::exp(-at[FitParameter::concentration_unit]);
}

double Experiment::step_at(const Coordinates& at, double time) {
  return step_of(time, at[FitParameter::dead_time], std::exp(-at[FitParameter::time_unit]));
}

double Experiment::gain(const Coordinates& at, Index sample) const {
  return at[FitParameter::scale] *
         std::pow(samples[sample].amount, at[FitParameter::concentration_power]);
}

Index Experiment::baseline_of(Index curve) const {
  return first_baseline_ < 0 ? Index{FitParameter::baseline} : first_baseline_ + curve;
}

double Experiment::offset(const Coordinates& at, Index curve) const {
  return at[FitParameter::baseline] + (first_baseline_ < 0 ? 0 : at[first_baseline_ + curve]);
}

std::vector<double> Experiment::constants_at(const Shift& shift, Index sample) const {
  const std::vector<double> terms =
      model->basis().parameters.relative_terms(samples[sample].setting);
  const Shift there = at_terms(shift, terms);
  std::vector<double> constants = constants_;
  const Index width = shift_width(*model);
  for (std::size_t r = 0; r < constants.size(); ++r) {
    const double change = there[rows_[r] * width] + solved_->reactions()[r].log_factor(terms);
    if (change != 0) constants[r] *= std::exp(std::min(change, 100.0));
  }
  return constants;
}

std::vector<Curves> Experiment::solve(const Context& context, std::span<const Coordinates> all,
                                      double tolerance, double horizon) const {
  const Index count = std::ssize(samples);
  std::vector<Curves> curves(all.size(), Curves(count));
  parallel_for(
      context.part(0, 0), "fitting", std::ssize(all) * count,
      [&](Index task, const Context& inner) {
        const Coordinates& at = all[task / count];
        const Index sample = task % count;
        const Mixed& mixed = samples[sample];
        std::vector<double> start = mixed.start;
        start.resize(solved_->states().count(), 0.0);
        const double end =
            std::isnan(horizon) || mixed.last_time == infinity
                ? horizon_margin *
                      step_at(at, mixed.last_time + parameters[FitParameter::dead_time].reach())
                : horizon;
        curves[task / count][sample] = SignalCurve(
            inner, {*solved_, constants_at(shift_at(at), sample), start, concentration(at, sample)},
            yield_, end, tolerance);
      });
  return curves;
}

std::vector<double> Experiment::predicted(const Coordinates& at, const Curves& curves) const {
  std::vector<double> gains;
  for (Index sample = 0; sample < std::ssize(samples); ++sample) gains.push_back(gain(at, sample));
  const double per_time = std::exp(-at[FitParameter::time_unit]);
  std::vector<double> values;
  values.reserve(points.size());
  for (const Point& point : points) {
    values.push_back(offset(at, point.curve) +
                     gains[point.sample] * curves[point.sample].at(step_of(
                                               point.time, at[FitParameter::dead_time], per_time)));
  }
  return values;
}

}  // namespace mmsm
