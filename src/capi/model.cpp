#include "capi/boundary.h"
#include "capi/handles.h"
#include "core/limits.h"
#include "core/text.h"
#include "models/binned/binned_estimator.h"
#include "models/binned/bins.h"
#include "models/binned/user_model.h"
#include "models/builder.h"
#include "models/model_store.h"
#include "models/model_units.h"
#include "models/reactions/given/given_model.h"
#include "models/reactions/reaction_table.h"
#include "models/training.h"
#include "selection/checks.h"

using namespace mmsm;
using namespace mmsm::capi;

namespace {

const Model& opened(const mmsm_model* model) { return *required(model, "model").model; }

}  // namespace

BuildOptions mmsm::capi::converted(const mmsm_build_options* given) {
  const mmsm_build_options fields = read_options(given, mmsm_build_options_init);
  require_between(fields.estimator, MMSM_AUTOMATIC, MMSM_ESTIMATOR_REACTIONS, "the estimator");
  require_between(fields.states, 0, MMSM_STATES_SIZE, "the kind of states");
  require_between(fields.empty_rows, 0, MMSM_EMPTY_ROWS_STAY, "the policy for empty rows");
  require_between(fields.prune, 0, std::numeric_limits<Index>::max(), "prune");
  BuildOptions options;
  options.estimator = fields.estimator == MMSM_AUTOMATIC ? Estimator::reactions
                                                         : static_cast<Estimator>(fields.estimator);
  options.edges = copied(fields.edges, fields.edge_count, "edges");
  if (!options.edges.empty()) check_edges(options.edges);
  options.prune = fields.prune;
  options.by_size = fields.states == MMSM_STATES_SIZE;
  options.empty_rows = static_cast<EmptyRows>(fields.empty_rows);
  options.concentration = amount_or_missing(fields.concentration, "the total concentration");
  options.vary = texts(fields.vary, fields.vary_count, "vary");
  options.set = parameter_values(fields.set_names, fields.set_values, fields.set_count);
  require_between(fields.bridge, MMSM_AUTOMATIC, 1'000'000, "the frames to bridge");
  require_between(fields.contact, MMSM_AUTOMATIC, 1'000'000, "the frames of a contact");
  require_between(fields.largest, 0, limits::particles, "the largest size");
  if (fields.bridge != MMSM_AUTOMATIC) options.bridge = fields.bridge < 2 ? 0 : fields.bridge;
  if (fields.contact != MMSM_AUTOMATIC) options.contact = fields.contact;
  options.largest = static_cast<Id>(fields.largest);
  options.all_types = fields.all_types != 0;
  options.stated = {
      amount_in(fields.length_unit, Dimension::length, "`length_unit`"),
      amount_in(fields.time_unit, Dimension::time, "`time_unit`"),
      amount_in(fields.concentration_unit, Dimension::concentration, "`concentration_unit`"),
      amount_in(fields.molarity, Dimension::concentration, "the total concentration")};
  return options;
}

void mmsm_build_options_init(mmsm_build_options* options, mmsm_index size) {
  mmsm_build_options defaults{};
  defaults.prune = 1;
  defaults.bridge = defaults.contact = MMSM_AUTOMATIC;
  init_options(options, size, defaults);
}

mmsm_status mmsm_build(mmsm_context* context, const mmsm_counts* counts,
                       const mmsm_build_options* options, mmsm_model** model) {
  return creating(context, model, [&](const Context& inner) {
    return build_checked(inner, required(counts, "counts").counts, converted(options));
  });
}

mmsm_status mmsm_model_at(mmsm_context* context, const mmsm_model* model, const char* const* names,
                          const double* values, mmsm_index value_count, mmsm_model** moved) {
  return creating(context, moved, [&](const Context& inner) {
    return model_at(inner, required(model, "model").model,
                    parameter_values(names, values, value_count));
  });
}

mmsm_status mmsm_model_parameters(mmsm_context* context, const mmsm_model* model,
                                  mmsm_table** parameters) {
  return creating(context, parameters,
                  [&](const Context&) { return opened(model).basis().parameters.table(); });
}

mmsm_status mmsm_model_from_matrices(mmsm_context* context, const char* const* labels,
                                     mmsm_index state_count, const mmsm_index* bins,
                                     const mmsm_index* rows, const mmsm_index* columns,
                                     const double* values, mmsm_index entry_count, double lag_time,
                                     const mmsm_build_options* options, mmsm_model** model) {
  return creating(context, model, [&](const Context&) {
    const BuildOptions build_options = converted(options);
    const std::vector<std::string> names = texts(labels, state_count, "labels");
    const std::span<const Index> from = array(rows, entry_count, "rows");
    const std::span<const Index> to = array(columns, entry_count, "columns");
    const std::span<const double> probabilities = array(values, entry_count, "values");
    std::vector<std::vector<Triplet>> matrices(
        build_options.edges.empty() ? 1 : build_options.edges.size() - 1);
    for (Index i = 0; i < entry_count; ++i) {
      const Index bin = bins == nullptr ? 0 : bins[i];
      require_between(bin, 0, std::ssize(matrices) - 1, "an entry's bin");
      require_between(from[i], 0, state_count - 1, "an entry's row");
      require_between(to[i], 0, state_count - 1, "an entry's column");
      matrices[bin].push_back({static_cast<Id>(from[i]), static_cast<Id>(to[i]), probabilities[i]});
    }
    return model_from_matrices(names, matrices, build_options, lag_time);
  });
}

mmsm_status mmsm_model_import(mmsm_context* context, const char* states_path,
                              const char* const* matrix_paths, mmsm_index matrix_count,
                              double lag_time, const mmsm_build_options* options,
                              mmsm_model** model) {
  return creating(context, model, [&](const Context&) {
    return import_model(text(states_path, "states_path"),
                        texts(matrix_paths, matrix_count, "matrix_paths"), converted(options),
                        lag_time);
  });
}

mmsm_status mmsm_model_from_reactions(mmsm_context* context, const char* path, double step_time,
                                      const mmsm_build_options* options, mmsm_model** model) {
  return creating(context, model, [&](const Context& inner) {
    return read_reaction_model(inner, text(path, "path"), converted(options),
                               amount_or_missing(step_time, "the time of a step"));
  });
}

mmsm_status mmsm_model_convert(mmsm_context* context, const mmsm_model* model, const char* text,
                               mmsm_index quantity, double* value) {
  return guarded(context, [&](const Context& inner) {
    require_between(quantity, 0, MMSM_QUANTITY_CONCENTRATION, "the kind of quantity");
    const ModelBasis& basis = opened(model).basis();
    const std::string given = capi::text(text, "text");
    const std::string what = excerpt(given);
    required(value, "value") =
        quantity == MMSM_QUANTITY_STEPS ? static_cast<double>(steps_from(inner, basis, given, what))
        : quantity == MMSM_QUANTITY_RATIO ? ratio_from(basis, given, what)
                                          : concentration_from(basis, given, what);
  });
}

void mmsm_model_free(mmsm_model* model) { delete model; }

mmsm_status mmsm_model_save(mmsm_context* context, const mmsm_model* model, const char* path) {
  return guarded(context, [&](const Context&) { save_model(opened(model), text(path, "path")); });
}

mmsm_status mmsm_model_load(mmsm_context* context, const char* path, mmsm_model** model) {
  return creating(context, model,
                  [&](const Context& inner) { return load_model(inner, text(path, "path")); });
}

mmsm_status mmsm_model_summary(mmsm_context* context, const mmsm_model* model,
                               mmsm_table** summary) {
  return creating(context, summary, [&](const Context&) { return opened(model).summary(); });
}

mmsm_status mmsm_model_states(mmsm_context* context, const mmsm_model* model, mmsm_table** states) {
  return creating(context, states,
                  [&](const Context&) { return state_table(opened(model).states()); });
}

mmsm_status mmsm_model_select(mmsm_context* context, const mmsm_model* model, const char* selectors,
                              mmsm_table** states) {
  return creating(context, states, [&](const Context&) {
    const StateSpace& all = opened(model).states();
    Table table{
        {"index", Table::Integers{}}, {"state", Table::Texts{}}, {"size", Table::Integers{}}};
    for (const Id state : select_set(all, text(selectors, "selectors"), "selector")) {
      table.add_row({state, all.label(state), all.size_of(state)});
    }
    return table;
  });
}

mmsm_status mmsm_model_bins(mmsm_context* context, const mmsm_model* model, mmsm_table** bins) {
  return creating(context, bins, [&](const Context&) {
    return as_binned(opened(model), "a list of bins").bin_table();
  });
}

mmsm_status mmsm_model_matrix(mmsm_context* context, const mmsm_model* model, mmsm_index kind,
                              mmsm_index bin, mmsm_matrix** matrix) {
  return creating(context, matrix, [&](const Context&) {
    const BinnedModel& binned = as_binned(opened(model), "a bin's matrix");
    require_between(kind, 0, MMSM_MATRIX_EVENTS, "the kind of matrix");
    require_between(bin, 0, std::ssize(binned.bins()) - 1, "the bin");
    if (kind == MMSM_MATRIX_TRANSITION) return binned.bins()[bin].matrix;
    const BinCounts counts = bin_counts(binned.counts("a count matrix"), binned.edges(),
                                        binned.basis().reference_concentration())[bin];
    return kind == MMSM_MATRIX_COUNTS ? counts.subunits : counts.events;
  });
}

mmsm_status mmsm_model_reactions(mmsm_context* context, const mmsm_model* model,
                                 mmsm_table** reactions) {
  return creating(context, reactions, [&](const Context&) {
    return reaction_table(as_mass_action(opened(model), "a list of reactions"));
  });
}

mmsm_status mmsm_model_checks(mmsm_context* context, const mmsm_model* model, mmsm_table** checks) {
  return creating(context, checks, [&](const Context& inner) {
    return check_table(check_model(
        inner, *of_runs_alone(inner.part(0, 0), required(model, "model").model, "a check")));
  });
}

mmsm_status mmsm_model_counts(mmsm_context* context, const mmsm_model* model,
                              mmsm_counts** counts) {
  return creating(context, counts, [&](const Context& inner) {
    const Counts& counted = opened(model).counts("building again");
    if (opened(model).basis().calibration)
      inner.warn("the counts are those of the runs, so the fit to experiments is left out");
    return std::shared_ptr<const Counts>(model->model->basis().counts, &counted);
  });
}

mmsm_status mmsm_model_observed(mmsm_context* context, const mmsm_model* model, const char* show,
                                mmsm_table** yields) {
  return creating(context, yields, [&](const Context& inner) {
    const double highest = opened(model).counts("the observed yields").highest_concentration();
    const ModelBasis& basis = opened(model).basis();
    return with_real_units(training_yields(inner, basis, runs_like(basis, highest), shown(show)),
                           basis);
  });
}
