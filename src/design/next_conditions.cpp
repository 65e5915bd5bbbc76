#include "design/next_conditions.h"

#include <algorithm>
#include <cmath>

#include "core/parallel.h"
#include "linalg/armadillo.h"
#include "models/builder.h"
#include "models/reactions/mass_action_model.h"
#include "propagate/adjoint.h"
#include "propagate/named_conditions.h"

namespace mmsm {
namespace {

constexpr Index new_runs = 4;
/// There must be far more draws than constants, or chance correlations would pass for knowledge.
constexpr Index constant_draws = 240;
constexpr arma::uword leading_reactions = 40;

/// The draws of the constants that matter most, and what each draw does to the yield.
class LinearisedYield {
 public:
  LinearisedYield(const Context& context, const Solution& solution, const Yield& target)
      : model_(as_mass_action(*solution.model, "")) {
    const std::vector<double> reward =
        target.shares(model_.states(), solution.last.mass, solution.conditions.concentration);
    const std::vector<Stage> stages = stages_of(model_.basis(), solution.conditions);
    arma::mat by_stage(model_.reactions().size(), stages.size(), arma::fill::zeros);
    Adjoint(context.part(0, 0.1), solution, reward, solution.steps())
        .add_gradient(context.part(0.1, 0.2), [&](double time, auto /*mass*/) {
          return std::span(by_stage.colptr(solution.conditions.stage_at(time)), by_stage.n_rows);
        });
    draw(context.part(0.2, 1));
    arma::mat parts(by_stage.n_rows, constant_draws, arma::fill::zeros);
    for (arma::uword k = 0; k < stages.size(); ++k)
      parts += logs_at(stages[k].setting).each_col() % by_stage.col(k);
    changes_ = arma::sum(parts, 0).t();
    leading_ = arma::stable_sort_index(arma::sum(arma::square(parts), 1), "descend");
    leading_ = leading_.head(std::min(leading_reactions, leading_.n_elem)).eval();
  }

  [[nodiscard]] double variance() const { return arma::dot(changes_, changes_); }

  /// Once each reaction's constant at `setting` is measured by this many more events.
  [[nodiscard]] double variance_after(const Setting& setting, const arma::vec& events) const {
    arma::mat measured = logs_at(setting).rows(leading_);
    measured.each_col() %= arma::sqrt(events.elem(leading_));
    const arma::vec covariances = measured * changes_;
    const arma::mat spread = measured * measured.t() + arma::eye(leading_.n_elem, leading_.n_elem);
    arma::vec weights;
    if (!spread.is_finite() ||
        !arma::solve(weights, spread, covariances, arma::solve_opts::no_approx))
      return variance();
    return std::max(0.0, variance() - arma::dot(covariances, weights));
  }

 private:
  void draw(const Context& context) {
    const ModelBasis& basis = model_.basis();
    const std::vector<Reaction>& reactions = model_.reactions();
    const Index terms = basis.parameters.term_count();
    context.require_memory(
        8.0 * constant_draws * static_cast<double>(std::ssize(reactions) * (terms + 4)),
        "the draws of the constants");
    const Builder source(context.part(0, 0), model_);
    draws_.set_size(reactions.size(), constant_draws, 1 + terms);
    parallel_for(context, "drawing", constant_draws, [&](Index k, const Context& inner) {
      Random random(0, k);
      const std::shared_ptr<const Model> drawn = source.estimation().draw(inner, random);
      // A draw has the splits that no run shows between the others.
      arma::uword r = 0;
      for (const Reaction& own : as_mass_action(*drawn, "").reactions()) {
        if (r == reactions.size() || own.reactants != reactions[r].reactants ||
            own.products != reactions[r].products)
          continue;
        // The response is linear for no more than this.
        draws_(r, k, 0) = std::clamp(std::log(own.constant() / reactions[r].constant()), -3.0, 3.0);
        for (Index term = 0; term < terms; ++term) draws_(r, k, 1 + term) = own.slopes[term];
        ++r;
      }
    });
    for (arma::uword slice = 0; slice < draws_.n_slices; ++slice) {
      arma::mat& own = draws_.slice(slice);
      own.each_col() -= arma::vec(arma::mean(own, 1));
      own /= std::sqrt(constant_draws - 1.0);
    }
  }

  [[nodiscard]] arma::mat logs_at(const Setting& setting) const {
    arma::mat logs = draws_.slice(0);
    const std::vector<double> terms = model_.basis().parameters.relative_terms(setting);
    for (std::size_t term = 0; term < terms.size(); ++term)
      logs += terms[term] * draws_.slice(1 + term);
    return logs;
  }

  const MassActionModel& model_;
  /// By reaction and draw: the logarithm of the constant, and then each slope. They are centred,
  /// and scaled so that a sum of squares is a variance.
  arma::cube draws_;
  arma::vec changes_;
  arma::uvec leading_;
};

/// A run of the highest concentration from monomers, or one that goes on from the end of a run.
struct Trial {
  Setting setting;
  const RunCounts* run;
  bool continued;
};

std::vector<Setting> trial_settings(const ModelBasis& basis, const Conditions& conditions) {
  const Index points = basis.parameters.count() > 2 ? 3 : basis.parameters.count() > 1 ? 5 : 7;
  std::vector<Setting> settings{{}};
  for (Index p = 0; p < basis.parameters.count(); ++p) {
    double low = basis.parameters.list[p].low;
    double high = basis.parameters.list[p].high;
    for (const Stage& stage : stages_of(basis, conditions)) {
      low = std::min(low, stage.setting[p]);
      high = std::max(high, stage.setting[p]);
    }
    for (const Setting& shorter : std::exchange(settings, {})) {
      for (Index k = 0; k < points; ++k) {
        settings.emplace_back(shorter).push_back(
            std::lerp(low, high, static_cast<double>(k) / static_cast<double>(points - 1)));
      }
    }
  }
  return settings;
}

/// From each setting of the runs, the one that has assembled most is the one to continue.
std::vector<Trial> trials_of(const ModelBasis& basis, const Conditions& conditions) {
  const Counts& counts = *basis.counts;
  const auto bound = [&](const RunCounts& run) {
    return (run.info.subunits - counts.monomers_in(run, run.info.frames - 1)) / counts.volume(run);
  };
  std::vector<const RunCounts*> ends;
  for (const SettingGroup& group : setting_groups(basis.parameters, counts.infos())) {
    const RunCounts* best = nullptr;
    for (std::size_t run = 0; run < counts.runs.size(); ++run) {
      if (group.members[run] > 0 && (best == nullptr || bound(counts.runs[run]) > bound(*best)))
        best = &counts.runs[run];
    }
    ends.push_back(best);
  }
  std::ranges::stable_sort(ends, std::greater(), [&](const RunCounts* run) { return bound(*run); });
  ends.resize(std::min<std::size_t>(ends.size(), 4));
  const RunCounts& fullest = *std::ranges::max_element(
      counts.runs, {}, [&](const RunCounts& run) { return counts.concentration(run); });
  std::vector<Trial> trials;
  for (const Setting& setting : trial_settings(basis, conditions)) {
    trials.push_back({setting, &fullest, false});
    for (const RunCounts* run : ends) trials.push_back({setting, run, true});
  }
  return trials;
}

/// Of each reaction, in all the new runs of a trial. Each is as long as the trial's own run.
arma::vec expected_events(const Context& context, const std::shared_ptr<const Model>& model,
                          const Trial& trial) {
  const ModelBasis& basis = model->basis();
  const StateSpace& states = model->states();
  const RunCounts& run = *trial.run;
  const double ratio = basis.counts->concentration(run) / basis.reference_concentration();
  PropagateOptions options;
  options.horizon = {std::max<Index>(1, run.info.frames / basis.step_frames()), {}, 21};
  options.conditions.concentration = ratio;
  options.conditions.protocol = {{0, trial.setting}};
  options.accuracy.tolerance = 1e-3;
  if (trial.continued)
    options.start = from_shown(basis, basis.counts->mass_in(run, run.info.frames - 1));
  const Solution solution = propagate(context, model, options);
  const std::vector<Reaction>& reactions = as_mass_action(*model, "").reactions();
  const std::vector<double> terms = basis.parameters.relative_terms(trial.setting);
  const double scale = new_runs * run.info.subunits / ratio *
                       static_cast<double>(solution.steps()) /
                       static_cast<double>(solution.kept.size());
  arma::vec events(reactions.size(), arma::fill::zeros);
  for (std::size_t r = 0; r < reactions.size(); ++r) {
    for (const Snapshot& kept : solution.kept) {
      double product = 1;
      for (const Id state : reactions[r].reactants)
        product *= ratio * kept.mass[state] / states.size_of(state);
      events[r] += product;
    }
    events[r] *= scale * reactions[r].constant() * std::exp(reactions[r].log_factor(terms));
  }
  return events;
}

Table trial_row(const Parameters& parameters, const Trial& trial, double before, double after) {
  Table row;
  for (Index p = 0; p < parameters.count(); ++p)
    row.add_column(parameters.list[p].name, Table::Reals{trial.setting[p]});
  const RunCounts& run = *trial.run;
  const std::string from =
      trial.continued ? fmt::format("frame {} of {}", run.last_number, run.info.name) : "monomers";
  row.add_columns(Table::record(
      {{"start", std::string(trial.continued ? "continued" : "monomers")},
       {"run", trial.continued ? run.info.name : ""},
       {"frame", trial.continued ? run.last_number : -1},
       {"error", std::sqrt(before)},
       {"error_after", std::sqrt(after)},
       {"share", before > 0 ? 1 - after / before : 0},
       {"advice", fmt::format("start {} runs of {} frames at {}, from {}", new_runs,
                              run.info.frames, listed(parameters.named(trial.setting)), from)}}));
  return row;
}

}  // namespace

Table next_conditions(const Context& context, const std::shared_ptr<const Model>& given,
                      PropagateOptions solving, const std::string& target) {
  if (given->basis().parameters.empty())
    fail(Fault::bad_argument, "suggesting conditions needs a model that was built with `vary`");
  const std::shared_ptr<const Model> model =
      Builder(context.quiet().part(0, 0), *given).matching(context, given);
  const ModelBasis& basis = model->basis();
  solving.horizon = {solving.horizon.steps, {}, 1};
  const Solution solution = propagate(context.part(0, 0.1), model, solving);
  const std::string name = target_or_default(model->states(), target, solution.last.mass);
  const Context quiet = context.quiet();
  const LinearisedYield yield(quiet.part(0.1, 0.7), solution, shown_set(*model, name));
  const std::vector<Trial> trials = trials_of(basis, solving.conditions);
  std::vector<double> variances(trials.size());
  parallel_for(
      quiet.part(0.7, 1), "trying", std::ssize(trials), [&](Index k, const Context& inner) {
        variances[k] =
            yield.variance_after(trials[k].setting, expected_events(inner, model, trials[k]));
      });
  std::vector<Index> order = counting_column(std::ssize(trials));
  std::ranges::stable_sort(order, {}, [&](Index k) { return variances[k]; });
  Table table;
  for (const Index k : order)
    table.add_rows(trial_row(basis.parameters, trials[k], yield.variance(), variances[k]));
  return table;
}

}  // namespace mmsm
