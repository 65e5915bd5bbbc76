#include "selection/validation.h"

#include <array>

#include "capi/boundary.h"
#include "capi/handles.h"
#include "models/builder.h"

using namespace mmsm;
using namespace mmsm::capi;

struct mmsm_validation {
  Validation validation;
};

void mmsm_validation_options_init(mmsm_validation_options* options, mmsm_index size) {
  init_options(options, size, {0, 4, 0, nullptr, 40});
}

mmsm_status mmsm_validation_create(mmsm_context* context, const mmsm_model* model,
                                   const mmsm_history* history,
                                   const mmsm_propagate_options* solving,
                                   const mmsm_validation_options* options,
                                   mmsm_validation** validation) {
  return creating(context, validation, [&](const Context& inner) {
    const mmsm_validation_options fields = read_options(options, mmsm_validation_options_init);
    const auto suiting = suited(
        inner, of_runs_alone(inner.part(0, 0), required(model, "model").model, "a validation"),
        solving);
    return validate(inner, suiting, history == nullptr ? nullptr : &history->history,
                    converted(inner, *suiting, solving),
                    {fields.folds, fields.most_lag, text_or_empty(fields.show), fields.replicates});
  });
}

void mmsm_validation_free(mmsm_validation* validation) { delete validation; }

mmsm_status mmsm_validation_table(mmsm_context* context, const mmsm_validation* validation,
                                  mmsm_index which, mmsm_table** table) {
  return creating(context, table, [&](const Context&) {
    const Validation& checked = required(validation, "validation").validation;
    const std::array tables{&checked.summary,         &checked.checks,
                            &checked.lags.timescales, &checked.lags.chapman_kolmogorov,
                            &checked.held_out,        &checked.bins,
                            &checked.states};
    require_between(which, 0, MMSM_VALIDATION_STATES, "the choice of table");
    if (tables[which]->columns().empty())
      fail(Fault::bad_argument, "testing other lags needs the runs themselves, not only a model");
    return *tables[which];
  });
}
