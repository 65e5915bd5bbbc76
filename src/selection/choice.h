#pragma once

#include <optional>

#include "selection/forecast.h"
#include "selection/returns.h"
#include "selection/state_detail.h"
#include "uncertainty/model_doubt.h"

/// Choosing the estimator, the lag, the bridging and the states.
namespace mmsm {

/// What the user has fixed. The rest is chosen.
struct GivenChoices {
  std::optional<Estimator> estimator;
  std::optional<Index> lag;
  std::optional<Index> bridge;
  std::optional<bool> by_size;
  /// Whether a selector names a state that pooling by size would lose.
  bool needs_labels = false;
};

struct Candidate {
  Builder builder;
  std::shared_ptr<Model> model;
  Forecast forecast;
};

struct Choice {
  /// In the order in which they are preferred if the forecasts cannot tell them apart.
  std::vector<Candidate> candidates;
  std::size_t chosen = 0;
  /// Absent without a history, or where the user gave the bridging.
  std::optional<Returns> returns;
  std::optional<StateDetail> detail;

  [[nodiscard]] const Candidate& best() const { return candidates[chosen]; }
  /// Its rivals are the other candidates that the data does not rule out.
  [[nodiscard]] ModelDoubt doubt() const;
  /// A row per candidate: `estimator`, `states`, `bridge`, `lag`, `aging`, `forecast_error`,
  /// `largest_miss`, `noise`, `miss_selector`, `miss_step`, `chosen`.
  [[nodiscard]] Table table() const;
};

/// `plain` is the basis of the binned model, whose options and step the candidates share. Without
/// `history`, the lag and bridging stay those of its counts.
Choice choose_model(const Context& context, const ModelBasis& plain, const History* history,
                    const GivenChoices& given);

/// Builds a model, and warns of what is wrong with it or with its runs. With `choose_estimator`, it
/// is the reaction model of these counts and states that forecasts best.
std::shared_ptr<const Model> build_checked(const Context& context,
                                           const std::shared_ptr<const Counts>& counts,
                                           BuildOptions options, bool choose_estimator);

}  // namespace mmsm
