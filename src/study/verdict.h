#pragma once

#include "selection/forecast.h"
#include "study/answer.h"

namespace mmsm {

/// The step from which an answer should not be used.
struct Verdict {
  /// Absent if all steps are trusted.
  std::optional<Index> step;
  /// The cause that comes first, and what would mend it. Both are clauses.
  std::string reason;
  std::string remedy;
  /// The first and the last of some early steps that should not be used either, as the model misses
  /// the runs there and meets them later. Both are -1 if there are none.
  std::array<Index, 2> early = {-1, -1};
};

/// Trust ends where a check fails, where the answer rests on what no run shows, or where the
/// interval of the monomers or the target grows too wide. `yields` are the answer's, with their
/// intervals if it has any. `advice` is the remedy for a lack of data.
Verdict verdict_on(const Answer& answer, std::span<const Check> checks, const Table& yields,
                   const std::string& advice);

/// `step`, `time`, `trusted`, and each selector with its `_low` and `_high`.
Table answer_table(const Answer& answer, const Table& yields, const Verdict& verdict);

/// One row: the model's summary, and then `returning`, `bonds_informative`, `unforeseen`,
/// `answer_target`, `untrusted_from` (a step, or -1), `reason`, `remedy`, `early_from` and
/// `early_to`.
Table answer_summary(const Answer& answer, const Verdict& verdict);

/// A row for each model that was tried: `estimator`, `states`, `bridge`, `lag`, `aging`,
/// `forecast_error`, `largest_miss`, `noise`, `miss_selector`, `miss_step`, `chosen`, `problem`.
Table candidate_table(const Answer& answer, const Forecast& forecast);

}  // namespace mmsm
