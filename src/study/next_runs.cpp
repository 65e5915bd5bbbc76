#include "study/next_runs.h"

#include "design/error_shares.h"
#include "design/planner/planner.h"
#include "study/resampling.h"

namespace mmsm {

void add_suggestions(const Context& context, const Answer& answer, std::string& advice,
                     Tables& tables) {
  const Prediction& prediction = answer.prediction;
  const Model& model = answer.model();
  const auto add = [&](const char* name, Table table) {
    if (advice.empty() && table.rows() > 0)
      advice = std::get<Table::Texts>(table.column("advice")).front();
    tables[name] = std::move(table);
  };
  const bool varied = !model.basis().parameters.empty();
  // For any other model a plan would take about as long again as the study.
  if (!answer.unreached.empty() || (model.basis().fit && !varied && !is_large(model))) {
    const Plan plan = plan_next_runs(
        context.part(0, 0.7), prediction.model(), prediction.solving,
        answer.unreached.empty() ? answer.target : answer.unreached.front(), PlanOptions());
    advice = plan_advice(plan);
    tables["next-runs"] = request_table(plan);
    if (!answer.unreached.empty()) return;
  }
  if (varied) {
    add("suggestions-conditions", rank_conditions(context.part(0, 0.7), prediction.model(),
                                                  prediction.solving, answer.target));
    if (prediction.solving.conditions.open()) return;
  }
  add("suggestions",
      ErrorShares(context.part(0.7, 1), prediction.model(), prediction.solving, answer.target)
          .fractions);
}

}  // namespace mmsm
