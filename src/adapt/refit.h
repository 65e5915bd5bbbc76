#pragma once

#include "adapt/options.h"
#include "adapt/rounds.h"
#include "study/answer.h"

namespace mmsm {

/// What the loop needs of a study after each round: the model, and the target's interval.
struct Refit {
  /// Runs that give no model leave no answer, and an interval from 0 to 1.
  Refit(const Context& context, const History& history, StudyOptions options);

  /// Why a study would not trust the answer at the horizon, or nothing. This takes a second fit.
  [[nodiscard]] std::string checked_problem(const Context& context) const;

  std::optional<Answer> answer;
  /// With their intervals, once a run shows the target.
  Table yields;
  Estimate estimate;
  bool target_seen = false;
  /// The largest half-width that is left without the error of the model's form.
  double from_constants = 1;
};

enum class Stop : unsigned char { no, precision, budget, no_help };

struct Outcome {
  Stop stop = Stop::no;
  /// A sentence.
  std::string reason = {};
};

/// `rounds` has the refit's estimate as its last.
Outcome outcome_of(const Context& context, const Refit& refit, const Rounds& rounds,
                   const SamplerOptions& options);

}  // namespace mmsm
