#include "capi/boundary.h"
#include "capi/handles.h"
#include "io/tables/protocol_table.h"
#include "models/builder.h"
#include "models/model_units.h"
#include "propagate/adjoint/adjoint.h"
#include "propagate/adjoint/backward.h"
#include "propagate/crossing.h"
#include "propagate/maps/step_matrix.h"
#include "propagate/tables.h"
#include "propagate/yield_map.h"

using namespace mmsm;
using namespace mmsm::capi;

namespace {

const Solution& opened(const mmsm_solution* solution) {
  return *required(solution, "solution").solution;
}

}  // namespace

PropagateOptions mmsm::capi::converted(const mmsm_propagate_options* given) {
  const mmsm_propagate_options fields = read_options(given, mmsm_propagate_options_init);
  PropagateOptions options;
  options.horizon = {fields.steps, copied(fields.at, fields.at_count, "at"), fields.points,
                     fields.logarithmic != 0};
  options.conditions = {fields.concentration, fields.smoothing, fields.hold_monomers != 0, {}};
  for (const Index step : array(fields.change_steps, fields.change_count, "change_steps")) {
    const std::size_t i = options.conditions.interventions.size();
    options.conditions.interventions.push_back(
        {step, fields.dilutions == nullptr ? 1 : fields.dilutions[i],
         fields.additions == nullptr ? 0 : fields.additions[i]});
  }
  options.accuracy = {fields.exact != 0, fields.tolerance};
  options.start = copied(fields.start, fields.start_count, "start");
  return options;
}

NamedConditions mmsm::capi::named_conditions(const mmsm_propagate_options* given) {
  const mmsm_propagate_options fields = read_options(given, mmsm_propagate_options_init);
  if (fields.added_type_count != 0 && fields.added_type_count != fields.change_count) {
    fail(Fault::bad_argument, "there are {} added types for {} changes", fields.added_type_count,
         fields.change_count);
  }
  const bool from_file = !text_or_empty(fields.protocol).empty();
  if (from_file && fields.protocol_column_count != 0)
    fail(Fault::bad_argument, "give the protocol as a file or from memory, not both");
  return {
      named_values(fields.mix_types, fields.mix_shares, fields.mix_count),
      texts(fields.added_types, fields.added_type_count, "added_types"),
      from_file
          ? read_protocol_table(fields.protocol)
          : protocol_table(
                texts(fields.protocol_columns, fields.protocol_column_count, "protocol_columns"),
                array(fields.protocol_values, fields.protocol_value_count, "protocol_values")),
      texts(fields.quantities, fields.quantity_count, "quantities")};
}

std::shared_ptr<const Model> mmsm::capi::suited(const Context& context,
                                                const std::shared_ptr<const Model>& model,
                                                const mmsm_propagate_options* given) {
  return named_conditions(given).names_types() ? with_all_types(context.part(0, 0), model) : model;
}

std::pair<PropagateOptions, NamedConditions> mmsm::capi::in_own_numbers(
    const Context& context, const Model& model, const mmsm_propagate_options* given) {
  PropagateOptions options = converted(given);
  NamedConditions named = named_conditions(given);
  take_quantities(context, model.basis(), options, named);
  return {std::move(options), std::move(named)};
}

PropagateOptions mmsm::capi::converted(const Context& context, const Model& model,
                                       const mmsm_propagate_options* given) {
  auto [options, named] = in_own_numbers(context, model, given);
  return under(context, model.basis(), std::move(options), named);
}

void mmsm_propagate_options_init(mmsm_propagate_options* options, mmsm_index size) {
  mmsm_propagate_options defaults{};
  defaults.steps = MMSM_AUTOMATIC;
  defaults.points = 101;
  defaults.smoothing = Conditions().smoothing;
  defaults.concentration = 1;
  defaults.tolerance = Accuracy().tolerance;
  init_options(options, size, defaults);
}

mmsm_status mmsm_propagate(mmsm_context* context, const mmsm_model* model,
                           const mmsm_propagate_options* options, mmsm_solution** solution) {
  return creating(context, solution, [&](const Context& inner) {
    const auto suiting = suited(inner, required(model, "model").model, options);
    return std::make_shared<const Solution>(
        propagate(inner, suiting, converted(inner, *suiting, options)));
  });
}

void mmsm_solution_free(mmsm_solution* solution) { delete solution; }

mmsm_status mmsm_solution_extend(mmsm_context* context, const mmsm_solution* solution,
                                 const mmsm_propagate_options* options, mmsm_solution** extended) {
  return creating(context, extended, [&](const Context& inner) {
    return std::make_shared<const Solution>(
        extend(inner, opened(solution),
               in_own_numbers(inner, *opened(solution).model, options).first.horizon));
  });
}

mmsm_status mmsm_solution_yields(mmsm_context* context, const mmsm_solution* solution,
                                 const char* show, mmsm_table** yields) {
  return creating(context, yields, [&](const Context& inner) {
    const Solution& solved = opened(solution);
    return with_real_units(without_empty_classes(yield_table(inner, solved, shown(show)),
                                                 solved.model->labels(), shown(show)),
                           solved.model->basis());
  });
}

mmsm_status mmsm_solution_distribution(mmsm_context* context, const mmsm_solution* solution,
                                       mmsm_index step, double* mass, mmsm_index capacity) {
  return guarded(context, [&](const Context& inner) {
    const Snapshot found = opened(solution).at(inner, step);
    copy_out(opened(solution).conditions.open() ? found.fractions() : found.mass, mass, capacity,
             "mass");
  });
}

mmsm_status mmsm_solution_record(mmsm_context* context, const mmsm_solution* solution,
                                 mmsm_index first, mmsm_index count, mmsm_table** record) {
  return creating(context, record, [&](const Context& inner) {
    return record_table(inner, opened(solution), first, count);
  });
}

mmsm_status mmsm_solution_matrix(mmsm_context* context, const mmsm_solution* solution,
                                 mmsm_index step, mmsm_matrix** matrix) {
  return creating(context, matrix,
                  [&](const Context& inner) { return step_matrix(inner, opened(solution), step); });
}

mmsm_status mmsm_solution_first_below(mmsm_context* context, const mmsm_solution* solution,
                                      double fraction, mmsm_index* step) {
  return guarded(context, [&](const Context& inner) {
    const Solution& solved = opened(solution);
    const std::optional<Index> found = first_step_below(inner, solved, fraction);
    if (!found) {
      fail(Fault::bad_argument,
           "the monomer fraction does not fall below {} in {} steps; its lowest is {:.4g}",
           fraction, solved.steps(), solved.lowest_fraction);
    }
    required(step, "step") = *found;
  });
}

mmsm_status mmsm_solution_backward(mmsm_context* context, const mmsm_solution* solution,
                                   const double* reward, mmsm_index state_count,
                                   const mmsm_index* steps, mmsm_index step_count,
                                   mmsm_table** values) {
  return creating(context, values, [&](const Context& inner) {
    const Solution& solved = opened(solution);
    return backward_table(inner, solved, array(reward, state_count, "reward"),
                          solved.steps_or_kept(array(steps, step_count, "steps")));
  });
}

mmsm_status mmsm_solution_gradient(mmsm_context* context, const mmsm_solution* solution,
                                   const double* reward, mmsm_index state_count, mmsm_index step,
                                   mmsm_table** gradient) {
  return creating(context, gradient, [&](const Context& inner) {
    return gradient_table(inner, opened(solution), array(reward, state_count, "reward"), step);
  });
}

mmsm_status mmsm_solution_summary(mmsm_context* context, const mmsm_solution* solution,
                                  mmsm_table** summary) {
  return creating(context, summary, [&](const Context& inner) {
    const Solution& solved = opened(solution);
    return with_real_units(solution_summary(inner, solved), solved.model->basis());
  });
}

mmsm_status mmsm_sweep(mmsm_context* context, const mmsm_model* model,
                       const mmsm_propagate_options* options, const double* concentrations,
                       mmsm_index concentration_count, const char* show, mmsm_table** yields) {
  return creating(context, yields, [&](const Context& inner) {
    const auto suiting = suited(inner, required(model, "model").model, options);
    const auto [solving, named] = in_own_numbers(inner, *suiting, options);
    return with_real_units(
        sweep_table(inner, suiting, solving, named,
                    array(concentrations, concentration_count, "concentrations"), shown(show)),
        suiting->basis());
  });
}

mmsm_status mmsm_yield_map(mmsm_context* context, const mmsm_model* model,
                           const mmsm_propagate_options* options, const char* const* axes,
                           const double* lows, const double* highs, const mmsm_index* lengths,
                           mmsm_index axis_count, const char* show, mmsm_table** yields) {
  return creating(context, yields, [&](const Context& inner) {
    std::vector<MapAxis> all;
    for (const std::string& name : texts(axes, axis_count, "axes")) {
      const std::size_t k = all.size();
      all.push_back(even_axis(name, array(lows, axis_count, "lows")[k],
                              array(highs, axis_count, "highs")[k],
                              array(lengths, axis_count, "lengths")[k]));
    }
    std::shared_ptr<const Model> suiting = suited(inner, required(model, "model").model, options);
    for (const MapAxis& axis : all) {
      if (std::ranges::count(suiting->labels().type_names(), axis.name) > 0)
        suiting = with_all_types(inner.part(0, 0), suiting);
    }
    return with_real_units(
        yield_map(inner, suiting, converted(inner, *suiting, options), all, shown(show)),
        suiting->basis());
  });
}

mmsm_status mmsm_solution_types(mmsm_context* context, const mmsm_solution* solution,
                                mmsm_table** types) {
  return creating(context, types, [&](const Context&) {
    const Solution& solved = opened(solution);
    return with_real_units(type_table(solved), solved.model->basis());
  });
}
