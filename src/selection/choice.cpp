#include "selection/choice.h"

#include <algorithm>
#include <map>

#include "count/bridging.h"
#include "selection/checks.h"
#include "selection/unlike_runs.h"

namespace mmsm {
namespace {

/// One way to model the runs.
struct Recipe {
  Estimator estimator;
  bool by_size;
  Index bridge;
  Index lag;
  bool operator==(const Recipe&) const = default;
};

bool better(const Forecast& one, const Forecast& other) {
  return one.beats(other) || (other.failed() && !one.failed() && one.miss < other.miss);
}

class Chooser {
 public:
  Chooser(const ModelBasis& plain, const History* history, const GivenChoices& given)
      : plain_(plain), history_(history), given_(given), test_(plain) {
    counts_[{plain.counts->bridge, plain.counts->lag}] = plain.counts;
    for (const RunCounts& run : plain.counts->runs)
      frames_ = std::max(frames_, run.info.longest_segment());
  }

  Choice choose(const Context& context) && {
    const Index bridge = bridge_needed(context.part(0, 0.1));
    const Index lag = plain_.counts->lag;
    // Bridging moves events by up to its length, so a lag as long is tried too.
    const Index long_lag = free_lag() && 8 * bridge < frames_ ? std::max(lag, bridge) : lag;
    const StateDetail& detail =
        choice_.detail.emplace(*counts_at(context.part(0.1, 0.2), bridge, lag));
    const bool detailed = given_.by_size ? !*given_.by_size : detail.worth_keeping();
    const Context trying = context.part(0.2, 1);
    if (detailed && !plain_.counts->states.one_per_makeup()) {
      attempt(trying, {Estimator::mass_action, false, bridge, lag});
      attempt(trying, {Estimator::mass_action, false, bridge, long_lag});
    } else {
      attempt(trying, {Estimator::elementary, true, bridge, lag});
      attempt(trying, {Estimator::elementary, true, bridge, long_lag});
      if (free_bridge() && 8 * bridge < frames_)
        attempt(trying, {Estimator::elementary, true, 2 * bridge, lag});
      attempt(trying, {Estimator::mass_action, true, bridge, lag});
    }
    if (choice_.candidates.empty() || choice_.best().forecast.failed())
      widen_search(trying, bridge);
    if (choice_.candidates.empty()) throw obstacle_.value();
    return std::move(choice_);
  }

 private:
  [[nodiscard]] bool free_lag() const { return history_ != nullptr && !given_.lag && !binned(); }
  [[nodiscard]] bool free_bridge() const { return history_ != nullptr && !given_.bridge; }
  [[nodiscard]] bool binned() const { return given_.estimator == Estimator::binned; }

  Index bridge_needed(const Context& context) {
    if (free_bridge()) return choice_.returns.emplace(context, *history_).bridge();
    const Index own = plain_.counts->bridge;
    const Index wanted = given_.bridge.value_or(own) < 2 ? 0 : given_.bridge.value_or(own);
    if (history_ == nullptr && wanted != own) {
      fail(Fault::bad_argument,
           "the counts are bridged over {} frames, not {}; another bridging needs the history", own,
           wanted);
    }
    return wanted;
  }

  /// The likelier recipes have all failed.
  void widen_search(const Context& context, Index bridge) {
    const Index lag = plain_.counts->lag;
    attempt(context, {Estimator::elementary, true, bridge, lag});
    attempt(context, {Estimator::mass_action, false, bridge, lag});
    if (free_bridge()) attempt(context, {Estimator::mass_action, false, 0, lag});
    for (Index longer = 4; free_lag() && longer <= 16 && 12 * longer < frames_; longer *= 4) {
      if (choice_.candidates.empty() || !choice_.best().forecast.failed()) return;
      const ModelBasis& best = choice_.best().builder.basis();
      attempt(context, {best.options.estimator, best.options.by_size, bridge, longer});
    }
  }

  const std::shared_ptr<const Counts>& counts_at(const Context& context, Index bridge, Index lag) {
    std::shared_ptr<const Counts>& counts = counts_[{bridge, lag}];
    if (!counts) {
      counts =
          std::make_shared<const Counts>(count_bridged(context.quiet(), *history_, lag, bridge));
    }
    return counts;
  }

  /// Bends a recipe to what the user gave. Returns false if it cannot be.
  [[nodiscard]] bool allow(Recipe& recipe) const {
    recipe.estimator = given_.estimator.value_or(recipe.estimator);
    const bool alike = plain_.counts->states.one_per_makeup();
    const bool must_keep =
        !alike && given_.by_size != true && (given_.by_size || given_.needs_labels);
    const bool mixed = plain_.counts->states.is_mixture() && !given_.estimator;
    if ((must_keep || mixed) && recipe.estimator == Estimator::elementary) return false;
    // Where the size tells the state, the labels can stay at no cost.
    recipe.by_size = given_.by_size.value_or(recipe.by_size && !alike && !must_keep);
    return true;
  }

  void attempt(const Context& context, Recipe recipe) {
    if (!allow(recipe) || std::ranges::count(tried_, recipe) > 0) return;
    const Context part = context.part_of(std::min<Index>(3, std::ssize(tried_)), 1, 4);
    tried_.push_back(recipe);
    BuildOptions options = plain_.options;
    options.estimator = recipe.estimator;
    options.by_size = recipe.by_size;
    options.step_is_frame = recipe.lag != plain_.counts->lag;
    if (!binned()) options.edges.clear();
    if (recipe.estimator == Estimator::elementary) options.prune = 1;
    try {
      const Context quiet = part.quiet();
      const Builder builder(
          quiet.part(0, 0.5),
          prepared_basis(counts_at(quiet.part(0, 0), recipe.bridge, recipe.lag), options));
      Candidate candidate{builder, builder.build(quiet), test_.of(quiet.part(0.5, 1), builder)};
      if (!choice_.candidates.empty() && better(candidate.forecast, choice_.best().forecast))
        choice_.chosen = choice_.candidates.size();
      choice_.candidates.push_back(std::move(candidate));
    } catch (const Error& error) {
      if (error.fault() == Fault::cancelled || error.fault() == Fault::internal) throw;
      if (tried_.size() == 1) obstacle_ = error;
    }
  }

  const ModelBasis& plain_;
  const History* history_;
  const GivenChoices& given_;
  ForecastTest test_;
  Index frames_ = 0;
  /// By bridge and lag.
  std::map<std::pair<Index, Index>, std::shared_ptr<const Counts>> counts_;
  std::vector<Recipe> tried_;
  /// Why the first recipe gave no model.
  std::optional<Error> obstacle_ =
      Error(Fault::bad_argument,
            "elementary steps know a cluster by its size alone, but its bonds are asked for; give "
            "sizes such as n12 as selectors, and leave out --states bonds");
  Choice choice_;
};

}  // namespace

ModelDoubt Choice::doubt() const {
  const Forecast& forecast = best().forecast;
  ModelDoubt doubt{{}, forecast.beyond_noise(), forecast.step};
  const auto ages = [](const Candidate& own) { return own.model->basis().aging.exponent > 0; };
  for (const Candidate& other : candidates) {
    // Aging is kept only where it is beyond doubt.
    const bool ruled_out = better(forecast, other.forecast) || (ages(best()) && !ages(other));
    if (&other != &best() && !ruled_out) add_rival(*best().model, other.model, doubt.rivals);
  }
  return doubt;
}

Table Choice::table() const {
  Table table{{"estimator", Table::Texts{}},     {"states", Table::Texts{}},
              {"bridge", Table::Integers{}},     {"lag", Table::Integers{}},
              {"aging", Table::Reals{}},         {"forecast_error", Table::Reals{}},
              {"largest_miss", Table::Reals{}},  {"noise", Table::Reals{}},
              {"miss_selector", Table::Texts{}}, {"miss_step", Table::Integers{}},
              {"chosen", Table::Integers{}}};
  for (const Candidate& own : candidates) {
    const ModelBasis& basis = own.model->basis();
    const bool tested = own.forecast.step > 0;
    table.add_row({std::string(name_of(basis.options.estimator)),
                   std::string(basis.states->one_per_makeup() ? "size" : "bonds"),
                   basis.counts->bridge, basis.counts->lag, basis.aging.exponent,
                   own.forecast.root_mean_square(), tested ? own.forecast.miss : missing,
                   tested ? own.forecast.noise : missing, own.forecast.selector, own.forecast.step,
                   &own == &best() ? 1 : 0});
  }
  return table;
}

Choice choose_model(const Context& context, const ModelBasis& plain, const History* history,
                    const GivenChoices& given) {
  return Chooser(plain, history, given).choose(context);
}

std::shared_ptr<const Model> build_checked(const Context& context,
                                           const std::shared_ptr<const Counts>& counts,
                                           BuildOptions options, bool choose_estimator) {
  warn_of_gel(context, *counts);
  std::shared_ptr<Model> model;
  if (choose_estimator) {
    GivenChoices given;
    given.by_size = options.by_size;
    model = choose_model(context.part(0, 0.8), basis_from(counts, options), nullptr, given)
                .best()
                .model;
  } else {
    model =
        builder_for(context.part(0, 0.5), counts, std::move(options)).build(context.part(0.5, 0.8));
  }
  if (const std::string unlike = unlike_runs_warning(*counts, model->basis().parameters);
      !unlike.empty()) {
    context.warn("{}", unlike);
    if (!model->discrete()) model->add_caveat(unlike);
  }
  if (model->discrete()) model->check(context, {});
  check_and_warn(context.part(0.8, 1), *model);
  return model;
}

}  // namespace mmsm
