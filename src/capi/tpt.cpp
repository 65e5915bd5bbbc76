#include "capi/boundary.h"
#include "capi/handles.h"
#include "models/model_units.h"
#include "tpt/direct.h"
#include "tpt/network/limits.h"
#include "tpt/network/network.h"
#include "tpt/sample.h"
#include "tpt/stationary.h"
#include "tpt/tables.h"

using namespace mmsm;
using namespace mmsm::capi;

struct mmsm_tpt {
  Committors committors;
};

RouteOptions mmsm::capi::converted(const mmsm_tpt_options* given) {
  const mmsm_tpt_options fields = read_options(given, mmsm_tpt_options_init);
  require_between(fields.clusterise, 0, MMSM_CLUSTERISE_NONE, "the form of clusterising");
  require_between(fields.smallest_clusterised, 1, std::numeric_limits<Index>::max(),
                  "the smallest clusterised size");
  RouteOptions options;
  if (fields.source != nullptr) options.source = fields.source;
  if (fields.target != nullptr) options.target = fields.target;
  options.clusterising = static_cast<Clusterising>(fields.clusterise);
  options.smallest_clusterised = fields.smallest_clusterised;
  options.subunit_paths = fields.subunit_paths != 0;
  return options;
}

void mmsm_tpt_options_init(mmsm_tpt_options* options, mmsm_index size) {
  mmsm_tpt_options defaults{};
  defaults.smallest_clusterised = 4;
  init_options(options, size, defaults);
}

mmsm_status mmsm_tpt_create(mmsm_context* context, const mmsm_solution* solution,
                            const mmsm_tpt_options* options, mmsm_tpt** tpt) {
  return creating(context, tpt, [&](const Context& inner) {
    return Committors(inner, required(solution, "solution").solution, converted(options));
  });
}

void mmsm_tpt_free(mmsm_tpt* tpt) { delete tpt; }

mmsm_status mmsm_tpt_committors(mmsm_context* context, const mmsm_tpt* tpt, mmsm_index step,
                                mmsm_table** committors) {
  return creating(context, committors, [&](const Context& inner) {
    return committor_table(inner, required(tpt, "tpt").committors, step);
  });
}

mmsm_status mmsm_tpt_sizes(mmsm_context* context, const mmsm_tpt* tpt, mmsm_index step,
                           mmsm_table** sizes) {
  return creating(context, sizes, [&](const Context& inner) {
    return committor_size_table(inner, required(tpt, "tpt").committors, step);
  });
}

mmsm_status mmsm_tpt_flux(mmsm_context* context, const mmsm_tpt* tpt, mmsm_index step,
                          mmsm_table** flux) {
  return creating(context, flux, [&](const Context& inner) {
    return flux_table(inner, required(tpt, "tpt").committors, step);
  });
}

mmsm_status mmsm_tpt_paths(mmsm_context* context, const mmsm_tpt* tpt, mmsm_index step,
                           mmsm_index count, mmsm_table** paths) {
  return creating(context, paths, [&](const Context& inner) {
    return path_table(inner, required(tpt, "tpt").committors, step, count);
  });
}

mmsm_status mmsm_tpt_rates(mmsm_context* context, const mmsm_tpt* tpt, const mmsm_index* steps,
                           mmsm_index step_count, mmsm_table** rates) {
  return creating(context, rates, [&](const Context& inner) {
    const Committors& committors = required(tpt, "tpt").committors;
    return with_real_units(
        rate_table(inner, committors,
                   committors.solution().steps_or_kept(array(steps, step_count, "steps"))),
        committors.solution().model->basis());
  });
}

mmsm_status mmsm_network(mmsm_context* context, const mmsm_solution* solution,
                         const mmsm_tpt_options* route, mmsm_index which, mmsm_table** table) {
  return creating(context, table, [&](const Context& inner) {
    require_between(which, 0, MMSM_NETWORK_LIMITS, "the choice of table");
    const Solution& solved = *required(solution, "solution").solution;
    if (which == MMSM_NETWORK_LIMITS)
      return limiting_reactions(inner, solved, converted(route).target);
    const auto [edges, groups] = PathwayNetwork(inner, solved, converted(route)).numbers();
    return with_real_units(which == MMSM_NETWORK_EDGES ? edges : groups, solved.model->basis());
  });
}

mmsm_status mmsm_tpt_stationary(mmsm_context* context, const mmsm_model* model,
                                const mmsm_tpt_options* options, mmsm_table** stationary) {
  return creating(context, stationary, [&](const Context& inner) {
    const Model& source = *required(model, "model").model;
    return with_real_units(stationary_table(inner, source, converted(options)), source.basis());
  });
}

void mmsm_direct_options_init(mmsm_direct_options* options, mmsm_index size) {
  const DirectOptions direct_options;
  init_options(
      options, size,
      {0, direct_options.monomer_fraction, direct_options.window, direct_options.batches, 0});
}

mmsm_status mmsm_tpt_direct(mmsm_context* context, const mmsm_history* history,
                            const mmsm_tpt_options* route, const mmsm_direct_options* options,
                            mmsm_table** committors) {
  return creating(context, committors, [&](const Context& inner) {
    const mmsm_direct_options fields = read_options(options, mmsm_direct_options_init);
    return direct_committor(inner, required(history, "history").history, converted(route),
                            {fields.monomer_fraction, fields.window, fields.batches,
                             amount_or_missing(fields.concentration, "the total concentration")});
  });
}

void mmsm_sample_options_init(mmsm_sample_options* options, mmsm_index size) {
  init_options(options, size, {0, nullptr, missing, 1000, 1, 1, 0});
}

mmsm_status mmsm_sample(mmsm_context* context, const mmsm_solution* solution,
                        const mmsm_tpt_options* route, const mmsm_sample_options* options,
                        mmsm_table** trajectories) {
  return creating(context, trajectories, [&](const Context& inner) {
    const mmsm_sample_options fields = read_options(options, mmsm_sample_options_init);
    const Solution& solved = *required(solution, "solution").solution;
    return with_real_units(
        sample_clusters(inner, solved, converted(route),
                        {fields.state == nullptr ? "n1" : fields.state, fields.monomer_fraction,
                         fields.steps, fields.count, fields.every, fields.seed}),
        solved.model->basis());
  });
}
