#include "experiment/experiment_fit.h"

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "experiment/first_guess.h"
#include "experiment/fit_tables.h"
#include "experiment/fitted_model.h"
#include "experiment/stand_ins.h"
#include "models/builder.h"

namespace mmsm {
namespace {

using P = FitParameter;

constexpr double search_tolerance = 3e-4;
constexpr Index most_rounds = 40;

class Fitter {
 public:
  Fitter(const Context& context, Experiment& experiment)
      : context_(context), experiment_(experiment) {
    spent_ = std::ranges::count(experiment.parameters, true, &P::free);
    const Index readings = std::ssize(experiment.points);
    if (readings < spent_ + (std::isnan(experiment.points.front().error) ? 2 : 0)) {
      fail(Fault::bad_input, "{} cannot fix {} and the noise; add some, or fix parameters",
           counted(readings, "reading"), counted(spent_, "parameter"));
    }
  }

  /// With the runs' constants as they are, and each sample weighed by its range.
  void start() {
    std::vector<double> ranges;
    for (const Experiment::Point& point : experiment_.points)
      ranges.push_back(0.02 * experiment_.samples[point.sample].range);
    const LeastSquares rough(experiment_, ranges, search_tolerance);
    std::vector<FitTrial> trials;
    for (const Coordinates& guess : first_guesses(context_.part(0, 0.2), experiment_))
      rough.minimise(context_.part(0.2, 0.3),
                     trials.emplace_back(rough.trial(context_.part(0.2, 0.3), guess)), 12);
    std::ranges::sort(trials, {}, &FitTrial::cost);
    best = trials.front();
    if (best.cost == infinity)
      fail(Fault::numerical, "the model's equations cannot be followed up to the last readings");
    power_in_doubt = trials.size() > 1 && !experiment_.parameters[P::concentration_power].free &&
                     trials[1].cost < 1.3 * best.cost;
  }

  void add_directions(const Estimation& estimation, Index seed) {
    prior = PriorDirections(context_.part(0.3, 0.5), experiment_, estimation, best.at,
                            residuals().noise, seed);
    for (const Shift& direction : prior.directions) {
      experiment_.parameters.push_back(
          {P::direction, "", "", 0, 1, true, false, missing, direction});
      best.at.push_back(0);
    }
  }

  /// The test is of the best that the mechanism can do. The estimate then allows for any misfit.
  void finish(double from) {
    for (int round = 0; round < 3; ++round) {
      errors = residuals().noise;
      descend(from);
      if (largest_change(residuals().noise) < 1.25) break;
    }
    test = residuals();
    for (int round = 0; round < 2 && largest_change(residuals().errors) > 1.25; ++round) {
      errors = residuals().errors;
      descend(from);
    }
  }

  /// Whether the model that is now solved gives the same, as far as the readings' errors can tell.
  bool agrees() {
    const FitTrial trial =
        LeastSquares(experiment_, errors, tolerance()).trial(context_.part(0.7, 0.7), best.at);
    double squares = 0;
    for (std::size_t k = 0; k < errors.size(); ++k)
      squares += std::pow((trial.predicted[k] - best.predicted[k]) / errors[k], 2);
    return squares < 0.25;
  }

  /// A hundredth of what any sample's readings can tell together.
  [[nodiscard]] double tolerance() const {
    std::vector<double> weights(experiment_.samples.size());
    for (std::size_t k = 0; k < errors.size(); ++k) {
      const Index sample = experiment_.points[k].sample;
      weights[sample] += std::pow(experiment_.samples[sample].range / errors[k], 2);
    }
    return std::clamp(0.01 / std::sqrt(std::ranges::max(weights)), 1e-5, 1e-4);
  }

  [[nodiscard]] double tension() const {
    double squares = 0;
    for (const double value : std::span(best.at).last(prior.directions.size()))
      squares += value * value;
    return squares;
  }
  [[nodiscard]] Residuals residuals() const {
    return {experiment_, best.predicted, spent_, tension()};
  }

  FitTrial best;
  std::vector<double> errors;
  PriorDirections prior;
  std::optional<Residuals> test;
  bool converged = true;
  bool power_in_doubt = false;

 private:
  void descend(double from) {
    const Context part = context_.part(from, 0.7);
    const LeastSquares posterior(experiment_, errors, tolerance());
    FitTrial trial = posterior.trial(part, best.at);
    if (trial.cost == infinity)
      fail(Fault::numerical, "the model's equations cannot be followed up to the last readings");
    converged = posterior.minimise(part, trial, most_rounds);
    best = std::move(trial);
  }

  [[nodiscard]] double largest_change(std::span<const double> others) const {
    double ratio = 1;
    for (std::size_t k = 0; k < errors.size(); ++k)
      ratio = std::max({ratio, others[k] / errors[k], errors[k] / others[k]});
    return ratio;
  }

  const Context& context_;
  Experiment& experiment_;
  Index spent_ = 0;
};

ConditionNames names_for(const Model& model, const std::string& signal) {
  ConditionNames names{{}, {}, signal};
  for (const Parameter& parameter : model.basis().parameters.list)
    names.parameters.push_back(parameter.name);
  if (model.labels().is_mixture()) names.types = model.labels().type_names();
  return names;
}

}  // namespace

ExperimentFit::ExperimentFit(const Context& outer, std::shared_ptr<const Model> start,
                             const Reader& read, const FitOptions& options) {
  Context context = outer;
  context.on_message = [&](Level level, const std::string& message) {
    if (level == Level::warning && std::ranges::count(warnings, message) > 0) return;
    if (level == Level::warning) warnings.push_back(message);
    if (outer.on_message) outer.on_message(level, message);
  };
  as_mass_action(*start, "a fit");
  if (start->basis().calibration)
    fail(Fault::bad_argument,
         "the model has been fitted to experiments already; fit the one that it came from, to all "
         "the data at once");
  if (options.signal.empty())
    fail(Fault::bad_argument, "a fit needs a `signal`, such as scattering or bound");
  Measurements data = read(context, names_for(*start, options.signal));
  if (!data.samples.front().mix.empty() || names_types(start->labels(), options.signal))
    start = with_all_types(context.part(0, 0), start);
  std::optional<Builder> builder;
  if (start->basis().counts) {
    builder.emplace(context.quiet().part(0, 0), *start).estimation().check_draws(context);
    start = builder->matching(context.part(0, 0), start);
  }
  Experiment experiment(context, std::static_pointer_cast<const MassActionModel>(start),
                        std::move(data), options);

  const auto ladder = stand_ins(context.part(0, 0), experiment.model, options.signal);
  auto solved = ladder.begin();
  experiment.solve_with(context.quiet(), *solved);
  Fitter fitter(context, experiment);
  fitter.start();
  if (builder) fitter.add_directions(builder->estimation(), options.seed);
  fitter.finish(0.5);
  for (; solved + 1 != ladder.end(); ++solved) {
    experiment.solve_with(context.quiet(), solved[1]);
    if (fitter.agrees()) break;
    fitter.finish(0.7);
  }
  experiment.solve_with(context.quiet(), *solved);

  const LeastSquares posterior(experiment, fitter.errors, fitter.tolerance());
  const FitIntervals intervals(context.part(0.7, 1), experiment, posterior, fitter.best,
                               fitter.test->degrees);
  const FitVerdict judged(*fitter.test, fitter.tension(), std::ssize(fitter.prior.directions));
  parameters = parameter_table(experiment, fitter.best.at, intervals);
  samples = sample_table(experiment, fitter.best.predicted, fitter.test->noise);
  points = point_table(experiment, fitter.best.predicted);
  summary = Table::record({{"signal", options.signal},
                           {"samples", std::ssize(experiment.samples)},
                           {"curves", std::ssize(experiment.data.curves)},
                           {"readings", std::ssize(experiment.points)},
                           {"verdict", judged.name},
                           {"misfit", fitter.test->misfit},
                           {"chance", fitter.test->chance},
                           {"directions", std::ssize(fitter.prior.directions)},
                           {"tension", judged.tension},
                           {"search", std::string(fitter.converged ? "converged" : "stopped")}});
  verdict = judged.sentence;
  judged.name == "fits" ? context.note("{}", verdict) : context.warn("{}", verdict);
  if (!fitter.converged)
    context.warn("the search stopped after {} rounds, short of the best fit", most_rounds);
  if (fitter.power_in_doubt) {
    context.warn(
        "the data hardly tell whether the signal is per subunit or grows with the concentration; "
        "fix concentration_power at 0 or 1");
  }
  warn_of_undetermined(context, parameters);
  const std::shared_ptr<MassActionModel> fitted =
      fitted_model(experiment, fitter.best.at, fitter.prior, intervals.deviations);
  if (judged.name == "fails")
    fitted->add_caveat("the model does not fit the experiments that it was fitted to");
  model = fitted;
}

}  // namespace mmsm
