#include "capi/boundary.h"
#include "capi/handles.h"
#include "models/model_units.h"
#include "selection/bin_search.h"
#include "uncertainty/error_bars.h"

using namespace mmsm;
using namespace mmsm::capi;

namespace {

const Bootstrap& opened(const mmsm_bootstrap* bootstrap) {
  return *required(bootstrap, "bootstrap").bootstrap;
}

/// The bootstrap of the model that suits the options, and those options.
std::pair<Bootstrap, PropagateOptions> solving_of(const Context& context,
                                                  const mmsm_bootstrap* bootstrap,
                                                  const mmsm_propagate_options* given) {
  const Bootstrap& resampling = opened(bootstrap);
  const std::shared_ptr<const Model> model = suited(context, resampling.model(), given);
  PropagateOptions options = converted(context, *model, given);
  return {model == resampling.model() ? resampling
                                      : Bootstrap(context.part(0, 0), model, resampling.options()),
          std::move(options)};
}

BootstrapOptions resampling_from(const mmsm_bootstrap_options* given) {
  const mmsm_bootstrap_options fields = read_options(given, mmsm_bootstrap_options_init);
  BootstrapOptions options{fields.replicates, fields.seed, fields.level,
                           text_or_empty(fields.folder), std::nullopt};
  if (fields.shard_count != 0) options.shard.emplace(fields.shard, fields.shard_count);
  return options;
}

BinSearchOptions search_from(const mmsm_bins_options* given) {
  const mmsm_bins_options fields = read_options(given, mmsm_bins_options_init);
  return {
      text_or_empty(fields.show), fields.norm,   copied(fields.fixed, fields.fixed_count, "fixed"),
      fields.candidates,          fields.cycles, fields.smoothing};
}

}  // namespace

void mmsm_bootstrap_options_init(mmsm_bootstrap_options* options, mmsm_index size) {
  init_options(options, size, {0, 200, 0, 0.95, nullptr, 0, 0});
}

mmsm_status mmsm_bootstrap_create(mmsm_context* context, const mmsm_model* model,
                                  const mmsm_bootstrap_options* options,
                                  mmsm_bootstrap** bootstrap) {
  return creating(context, bootstrap, [&](const Context& inner) {
    return std::make_shared<const Bootstrap>(inner, required(model, "model").model,
                                             resampling_from(options));
  });
}

void mmsm_bootstrap_free(mmsm_bootstrap* bootstrap) { delete bootstrap; }

mmsm_status mmsm_bootstrap_yields(mmsm_context* context, const mmsm_bootstrap* bootstrap,
                                  const mmsm_propagate_options* solving, const char* show,
                                  mmsm_table** yields) {
  return creating(context, yields, [&](const Context& inner) {
    const auto [resampling, conditions] = solving_of(inner, bootstrap, solving);
    return with_real_units(yields_with_errors(inner, resampling, conditions, shown(show)),
                           resampling.model()->basis());
  });
}

mmsm_status mmsm_bootstrap_committors(mmsm_context* context, const mmsm_bootstrap* bootstrap,
                                      const mmsm_propagate_options* solving,
                                      const mmsm_tpt_options* route, mmsm_index step,
                                      mmsm_index by_size, mmsm_table** committors) {
  return creating(context, committors, [&](const Context& inner) {
    const auto [resampling, conditions] = solving_of(inner, bootstrap, solving);
    return committors_with_errors(inner, resampling, conditions, converted(route), step,
                                  by_size != 0);
  });
}

mmsm_status mmsm_bootstrap_network(mmsm_context* context, const mmsm_bootstrap* bootstrap,
                                   const mmsm_propagate_options* solving,
                                   const mmsm_tpt_options* route, mmsm_index by_group,
                                   mmsm_table** table) {
  return creating(context, table, [&](const Context& inner) {
    auto [draws, conditions] = solving_of(inner, bootstrap, solving);
    const Solution solution = propagate(inner.part(0, 0), draws.model(), conditions);
    conditions.horizon = {solution.steps(), {solution.steps()}};
    const auto [edges, groups] = network_with_errors(
        inner, draws, PathwayNetwork(inner.part(0, 0), solution, converted(route)), conditions);
    return with_real_units(by_group != 0 ? groups : edges, draws.model()->basis());
  });
}

mmsm_status mmsm_bootstrap_entropy(mmsm_context* context, const mmsm_bootstrap* bootstrap,
                                   const mmsm_propagate_options* solving, double floor,
                                   mmsm_table** rates) {
  return creating(context, rates, [&](const Context& inner) {
    const auto [resampling, conditions] = solving_of(inner, bootstrap, solving);
    return with_real_units(entropy_with_errors(inner, resampling, conditions, floor),
                           resampling.model()->basis());
  });
}

mmsm_status mmsm_bootstrap_free_energy(mmsm_context* context, const mmsm_bootstrap* bootstrap,
                                       const mmsm_free_energy_options* options,
                                       mmsm_table** sizes) {
  return creating(context, sizes, [&](const Context& inner) {
    const Bootstrap& resampling = opened(bootstrap);
    return with_real_units(free_energy_with_errors(inner, resampling, converted(options)),
                           resampling.model()->basis());
  });
}

mmsm_status mmsm_bootstrap_efficiency(mmsm_context* context, const mmsm_bootstrap* bootstrap,
                                      const mmsm_propagate_options* solving, const char* target,
                                      const double* errors, mmsm_index error_count,
                                      mmsm_table** efficiency) {
  return creating(context, efficiency, [&](const Context& inner) {
    const auto [resampling, conditions] = solving_of(inner, bootstrap, solving);
    return with_real_units(efficiency_table(inner, resampling, conditions, text_or_empty(target),
                                            array(errors, error_count, "errors")),
                           resampling.model()->basis());
  });
}

void mmsm_bins_options_init(mmsm_bins_options* options, mmsm_index size) {
  init_options(options, size, {0, nullptr, nullptr, 0, 5, 2, 4, 0.25});
}

mmsm_status mmsm_bins_optimise(mmsm_context* context, const mmsm_model* model,
                               const mmsm_counts* observed, const mmsm_bins_options* options,
                               mmsm_table** edges) {
  return creating(context, edges, [&](const Context& inner) {
    return optimise_bins(inner, *required(model, "model").model,
                         observed == nullptr ? nullptr : observed->counts.get(),
                         search_from(options));
  });
}

mmsm_status mmsm_bins_refine(mmsm_context* context, const mmsm_model* model,
                             const mmsm_bootstrap_options* resampling,
                             const mmsm_propagate_options* solving,
                             const mmsm_bins_options* options, mmsm_table** edges) {
  return creating(context, edges, [&](const Context& inner) {
    required(model, "model");
    BootstrapOptions bootstrap_options = resampling_from(resampling);
    if (bootstrap_options.shard)
      fail(Fault::bad_argument, "refining bins cannot be split into shards");
    return refine_bins(inner, *model->model, bootstrap_options,
                       converted(inner, *model->model, solving), search_from(options));
  });
}
