#pragma once

#include "study/trust.h"

/// The one answer of a study: the chosen model's yields, with intervals and a limit.
namespace mmsm {

/// Where the user named no target: the largest well-populated state at the horizon, or without a
/// single product the sizes that hold the larger half of the bound mass at the end of the runs.
std::string default_target(const Prediction& prediction, bool has_product);

/// The names of the columns that a list of selectors gives, each once.
std::vector<std::string> distinct_selectors(const Model& model, std::string_view list);

/// `step`, `time`, and each selector with whichever error columns `yields` has for it.
Table yield_columns(const Table& yields, std::span<const std::string> selectors);

/// `step`, `time`, `trusted`, and each selector with its `_low` and `_high`.
Table answer_table(const Table& yields, std::span<const std::string> selectors,
                   const TrustLimit& limit);

/// One row: the model's summary; the evidence for its bridging and states, as `returning`,
/// `bonds_informative` and `unforeseen`; then `answer_target`, `untrusted_from` (a step, or -1),
/// `reason` and `remedy`.
Table answer_summary(const Choice& choice, const std::string& target, const TrustLimit& limit);

}  // namespace mmsm
