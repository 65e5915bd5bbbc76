#include "design/optimum.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/limits.h"
#include "core/parallel.h"
#include "design/maximise.h"
#include "models/appearance.h"
#include "models/reactions/mass_action_model.h"
#include "uncertainty/error_bars.h"

namespace mmsm {
namespace {

constexpr Index most_segments = 200;
/// Along each parameter, for the search of the best constant setting to start from.
constexpr Index first_guesses = 9;

Control parameter_control(const Context& context, const Parameters& parameters, Control control,
                          bool extrapolate) {
  control.parameter = parameters.place_of(control.name);
  const Parameter& parameter = parameters.list[control.parameter];
  parameter.check(control.low);
  if (extrapolate || (control.low >= parameter.low && control.high <= parameter.high))
    return control;
  const std::string past =
      fmt::format("the range of {}, {} to {}, goes past that of the runs, {} to {}", parameter.name,
                  control.low, control.high, parameter.low, parameter.high);
  control.low = std::max(control.low, parameter.low);
  control.high = std::min(control.high, parameter.high);
  if (control.low >= control.high)
    fail(Fault::bad_argument, "{}; give `extrapolate` to go there", past);
  context.warn("{}, and is cut to it; give `extrapolate` to go there", past);
  return control;
}

/// The feed comes last.
std::vector<Control> controls_of(const Context& context, const Parameters& parameters,
                                 const OptimiseOptions& options) {
  std::vector<Control> controls;
  for (const auto& [name, low] : options.lows) {
    const Control control{name, -1, low, options.highs.at(name)};
    if (!(control.low < control.high))
      fail(Fault::bad_argument, "the range of {} is {} to {}, but it must rise", name, low,
           control.high);
    if (name == "feed" && (control.low < 0 || control.high > 1))
      fail(Fault::bad_argument, "the feed is a share of all subunits, so its range lies in 0 to 1");
    controls.push_back(name == "feed"
                           ? control
                           : parameter_control(context, parameters, control, options.extrapolate));
  }
  for (Index p = 0; options.lows.empty() && p < parameters.count(); ++p)
    controls.push_back(
        {parameters.list[p].name, p, parameters.list[p].low, parameters.list[p].high});
  if (controls.empty()) {
    fail(Fault::bad_argument,
         "there is nothing to control: build the model with `vary`, or give `range = feed=0:1`");
  }
  std::stable_partition(controls.begin(), controls.end(),
                        [](const Control& one) { return one.parameter >= 0; });
  for (const auto& [name, change] : options.most_changes) {
    const auto control = std::ranges::find(controls, name, &Control::name);
    if (control == controls.end())
      fail(Fault::bad_argument, "the change of {} is limited, but it has no range", name);
    require_positive(change, fmt::format("the most that {} may change", name));
    control->most_change = change;
  }
  return controls;
}

/// A yield, as a function of the protocol, for the model and for draws of its constants.
class YieldSurface {
 public:
  YieldSurface(const Context& context, const Bootstrap& bootstrap, PropagateOptions solving,
               const std::string& target, const OptimiseOptions& options)
      : model_(bootstrap.model()), solving_(std::move(solving)) {
    solving_.horizon.at = {solving_.horizon.steps};
    solving_.accuracy = {false, 1e-4};
    // Contacts hide a share of a yield that hardly depends on the protocol.
    reward_ = shown_set(*model_, target)
                  .shares(model_->states(), propagate(context, model_, solving_).last.mass,
                          solving_.conditions.concentration_ratio);
    draws_.resize(options.draws);
    parallel_for(context, "drawing", options.draws, [&](Index k, const Context& inner) {
      // The intervals take the streams from 0 up, and must not flatter a protocol fitted to these.
      Random random(options.seed, -1 - k);
      draws_[k] = bootstrap.estimation().draw(inner, random);
    });
  }

  /// `context` must outlive each.
  [[nodiscard]] Objective estimated(const Context& context, const ProtocolSpace& space) const {
    return [&](std::span<const double> point, std::span<double> gradient) {
      return space.yield(context, model_, solving_, reward_, point, gradient);
    };
  }
  [[nodiscard]] Objective expected(const Context& context, const ProtocolSpace& space) const {
    return [&](std::span<const double> point, std::span<double> gradient) {
      return mean_of_draws(context, space, point, gradient);
    };
  }

 private:
  double mean_of_draws(const Context& context, const ProtocolSpace& space,
                       std::span<const double> point, std::span<double> gradient) const {
    // The value follows the gradient.
    std::vector<std::vector<double>> parts(draws_.size(),
                                           std::vector<double>(gradient.size() + 1, 0.0));
    parallel_for(context, "optimising", std::ssize(draws_), [&](Index k, const Context& inner) {
      try {
        parts[k].back() = space.yield(inner, draws_[k], solving_, reward_, point,
                                      std::span(parts[k]).first(gradient.size()));
      } catch (const Error& error) {
        // Constants that cannot be followed are no reason to go there, so their yield is 0.
        if (error.fault() != Fault::numerical) throw;
      }
    });
    std::vector<double> mean(gradient.size() + 1, 0.0);
    for (const std::vector<double>& part : parts) {
      for (std::size_t i = 0; i < mean.size(); ++i)
        mean[i] += part[i] / static_cast<double>(parts.size());
    }
    std::copy_n(mean.begin(), gradient.size(), gradient.begin());
    return mean.back();
  }

  std::shared_ptr<const Model> model_;
  PropagateOptions solving_;
  std::vector<double> reward_;
  std::vector<std::shared_ptr<const Model>> draws_;
};

Maximum best_constant(const Context& context, const YieldSurface& surface,
                      const ProtocolSpace& space) {
  const Objective estimated = surface.estimated(context, space);
  Maximum guess{std::vector<double>(space.dimensions(), 0.5)};
  for (Index turn = 0; turn < 2 * space.dimensions() - 1; ++turn) {
    std::vector<double> point = guess.point;
    for (Index k = 0; k < first_guesses; ++k) {
      point[turn % space.dimensions()] = static_cast<double>(k) / (first_guesses - 1);
      if (const double value = estimated(point, {}); value > guess.value) guess = {point, value};
    }
  }
  return maximise(surface.expected(context, space), guess.point, {}, 15);
}

/// The yield has several local maxima. The estimate, which is cheap, is climbed from the best
/// constant setting and from ramps through it, and the best of those is then climbed in the mean.
Maximum best_protocol(const Context& context, const YieldSurface& surface,
                      const ProtocolSpace& space, std::span<const double> constant, bool feeds) {
  const std::vector<ProtocolSpace::Constraint> constraints = space.constraints();
  const Context first = context.part(0, 0);
  const Context second = context.part(0.3, 0.3);
  const Objective expected = surface.expected(second, space);
  Maximum best;
  const auto consider = [&](const std::vector<double>& point) {
    if (const double value = expected(point, {}); value > best.value) best = {point, value};
  };
  for (const double tilt : {0.0, 0.25, -0.25}) {
    std::vector<std::pair<double, double>> ends;
    for (const double value : constant)
      ends.emplace_back(std::clamp(value + tilt, 0.0, 1.0), std::clamp(value - tilt, 0.0, 1.0));
    if (feeds) ends.emplace_back(tilt > 0 ? 1 : 0, tilt < 0 ? 1 : 0);
    const std::vector<double> start = space.ramp(ends);
    if (tilt == 0) consider(start);
    consider(maximise(surface.estimated(first, space), start, constraints, 100).point);
  }
  return maximise(expected, best.point, constraints, 30);
}

}  // namespace

Optimum::Optimum(const Context& context, std::shared_ptr<const Model> of, PropagateOptions solving,
                 const OptimiseOptions& options)
    : model(std::move(of)) {
  as_mass_action(*model, "optimising");
  const Index steps = solving.horizon.steps;
  if (steps == Horizon::automatic)
    fail(Fault::bad_argument, "optimising needs a deadline; give `steps`");
  require_between(steps, 1, limits::steps, "the number of steps");
  require_between(options.segments, 1, std::min(steps, most_segments), "the number of segments");
  require_between(options.draws, 1, 10'000, "the number of draws");
  if (!solving.conditions.protocol.empty())
    fail(Fault::bad_argument, "optimising finds a protocol, so it takes none");
  if (options.target.find(',') != std::string::npos)
    fail(Fault::bad_argument,
         "the target {} is a list, but one yield is optimised; give a range such as n10-12",
         options.target);
  const std::vector<Control> controls = controls_of(context, model->basis().parameters, options);
  BootstrapOptions resampling;
  resampling.replicates = 100;
  resampling.seed = options.seed;
  const Bootstrap bootstrap(context.part(0, 0.05), model, resampling);
  model = bootstrap.model();
  const ModelBasis& basis = model->basis();
  const bool feeds = controls.back().parameter < 0;
  const std::string target = target_or_default(
      model->states(), options.target, basis.counts ? mean_mass(basis) : std::vector<double>());

  const Context quiet = context.quiet();
  const YieldSurface surface(quiet.part(0.05, 0.1), bootstrap, solving, target, options);
  const ProtocolSpace constants(controls, 1, steps);
  const ProtocolSpace protocols(controls, options.segments, steps);
  const Maximum constant = best_constant(quiet.part(0.1, 0.1), surface, constants);
  const Maximum best =
      best_protocol(quiet.part(0.2, 0.8), surface, protocols, constant.point, feeds);
  protocol = protocols.protocol(best.point);

  solving.horizon = {steps, {}, 101};
  solving.accuracy.tolerance = std::max(solving.accuracy.tolerance, 1e-4);
  summary = Table::record({{"target", target}, {"steps", steps}});
  const auto report = [&](const Context& part, const std::string& name, const Table& table,
                          double expected) {
    const Table found =
        yields_with_errors(part, bootstrap, under(part, basis, solving, {{}, {}, table}), target);
    if (yields.rows() == 0)
      yields = {{"step", found.column("step")}, {"time", found.column("time")}};
    for (const std::string suffix : {"", "_low", "_high"}) {
      yields.add_column(name + suffix, found.column(target + suffix));
      summary.add_column(name + suffix, Table::Reals{found.reals(target + suffix).back()});
    }
    summary.add_column(name + "_expected", Table::Reals{expected});
  };
  const Table held = constants.protocol(constant.point);
  report(context.part(0.8, 0.9), "yield", protocol, best.value);
  report(quiet.part(0.9, 1), "constant", held, constant.value);
  for (const Control& control : controls) {
    if (control.parameter >= 0)
      summary.add_column(fmt::format("constant_{}", control.name), held.column(control.name));
  }
  summary.add_column("search", Table::Texts{name_of(best.termination)});
  if (best.termination != Termination::converged)
    context.warn("the search {}, so a better protocol may exist; try fewer segments",
                 name_of(best.termination));
}

std::string Optimum::lammps_variables(Index timesteps) const {
  const ModelBasis& basis = model->basis();
  if (timesteps == 0 && basis.counts &&
      basis.counts->runs.front().info.clock == Clock::simulation_steps)
    timesteps = basis.counts->runs.front().info.spacing * basis.step_frames();
  if (timesteps < 1) {
    fail(Fault::bad_argument,
         "the runs do not say how many timesteps make a step of the model; give `timesteps`");
  }
  const Table::Integers& steps = protocol.integers("step");
  const Index last = summary.integers("steps").front();
  require_between(timesteps, 1, std::numeric_limits<Index>::max() / last,
                  "the timesteps in a step");
  std::string text =
      fmt::format("# From timestep 0 to {}. Use each with fix adapt.\n", last * timesteps);
  for (const Table::Column& column : std::span(protocol.columns()).subspan(1)) {
    Table::Reals values = protocol.reals(column.name);
    if (column.name == "feed") {
      text += "# This is the share of all subunits that the box must hold.\n";
      std::partial_sum(values.begin(), values.end(), values.begin());
    }
    text += fmt::format("variable {} equal 0", column.name);
    for (std::size_t k = 0; k < steps.size(); ++k) {
      text += fmt::format("+({:.9g})*(step>={})", values[k], steps[k] * timesteps);
      if (k + 1 < steps.size()) text += fmt::format("*(step<{})", steps[k + 1] * timesteps);
    }
    text += '\n';
  }
  return text;
}

}  // namespace mmsm
