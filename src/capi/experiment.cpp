#include <array>

#include "capi/boundary.h"
#include "capi/handles.h"
#include "experiment/signal_summary.h"
#include "models/model_units.h"
#include "report/fit_folder.h"

using namespace mmsm;
using namespace mmsm::capi;

struct mmsm_fit {
  ExperimentFit fit;
};

namespace {

const ExperimentFit& opened(const mmsm_fit* fit) { return required(fit, "fit").fit; }

FitOptions fit_options_from(const mmsm_fit_options* given) {
  const mmsm_fit_options fields = read_options(given, mmsm_fit_options_init);
  return {text_or_empty(fields.signal), texts(fields.freed, fields.freed_count, "freed"),
          texts(fields.fixed, fields.fixed_count, "fixed"), fields.seed};
}

/// `bootstrap` may be null.
Table summarised(const Context& context, const std::shared_ptr<const Model>& given,
                 const Bootstrap* bootstrap, const mmsm_propagate_options* options,
                 std::vector<double> concentrations, const char* signal) {
  const std::shared_ptr<const Model> model = suited(context, given, options);
  std::optional<Bootstrap> other;
  if (bootstrap != nullptr && model != given)
    bootstrap = &other.emplace(context.part(0, 0), model, bootstrap->options());
  const auto [solving, named] = in_own_numbers(context, *model, options);
  return with_real_units(signal_summary(context, model, bootstrap, solving, named,
                                        std::move(concentrations), text(signal, "signal")),
                         model->basis());
}

}  // namespace

mmsm_status mmsm_summarise(mmsm_context* context, const mmsm_model* model,
                           const mmsm_propagate_options* options, const double* concentrations,
                           mmsm_index concentration_count, const char* signal,
                           mmsm_table** summary) {
  return creating(context, summary, [&](const Context& inner) {
    return summarised(inner, required(model, "model").model, nullptr, options,
                      copied(concentrations, concentration_count, "concentrations"), signal);
  });
}

mmsm_status mmsm_bootstrap_summarise(mmsm_context* context, const mmsm_bootstrap* bootstrap,
                                     const mmsm_propagate_options* solving,
                                     const double* concentrations, mmsm_index concentration_count,
                                     const char* signal, mmsm_table** summary) {
  return creating(context, summary, [&](const Context& inner) {
    const Bootstrap& resampling = *required(bootstrap, "bootstrap").bootstrap;
    return summarised(inner, resampling.model(), &resampling, solving,
                      copied(concentrations, concentration_count, "concentrations"), signal);
  });
}

void mmsm_fit_options_init(mmsm_fit_options* options, mmsm_index size) {
  init_options(options, size, {});
}

mmsm_status mmsm_fit_create(mmsm_context* context, const mmsm_model* model, const char* path,
                            const mmsm_fit_options* options, mmsm_fit** fit) {
  return creating(context, fit, [&](const Context& inner) {
    return ExperimentFit(
        inner, required(model, "model").model,
        [&](const Context& reading, const ConditionNames& names) {
          return read_measurements(reading, text(path, "path"), names);
        },
        fit_options_from(options));
  });
}

mmsm_status mmsm_fit_from_table(mmsm_context* context, const mmsm_model* model,
                                const mmsm_table* measurements, const mmsm_fit_options* options,
                                mmsm_fit** fit) {
  return creating(context, fit, [&](const Context& inner) {
    return ExperimentFit(
        inner, required(model, "model").model,
        [&](const Context& reading, const ConditionNames& names) {
          return measurements_in(reading, required(measurements, "measurements").table, names);
        },
        fit_options_from(options));
  });
}

void mmsm_fit_free(mmsm_fit* fit) { delete fit; }

mmsm_status mmsm_fit_table(mmsm_context* context, const mmsm_fit* fit, mmsm_index which,
                           mmsm_table** table) {
  return creating(context, table, [&](const Context&) {
    constexpr std::array tables{&ExperimentFit::parameters, &ExperimentFit::summary,
                                &ExperimentFit::samples, &ExperimentFit::points};
    require_between(which, 0, MMSM_FIT_POINTS, "the choice of table");
    return opened(fit).*tables[which];
  });
}

mmsm_status mmsm_fit_model(mmsm_context* context, const mmsm_fit* fit, mmsm_model** model) {
  return creating(context, model, [&](const Context&) { return opened(fit).model; });
}

mmsm_status mmsm_fit_save(mmsm_context* context, const mmsm_fit* fit, const char* folder) {
  return guarded(context,
                 [&](const Context&) { report::save_folder(opened(fit), text(folder, "folder")); });
}
