#include "adapt/sampler.h"

#include "capi/boundary.h"
#include "capi/handles.h"

using namespace mmsm;
using namespace mmsm::capi;

struct mmsm_sampler {
  std::unique_ptr<Sampler> sampler;
};

namespace {

Sampler& opened(const mmsm_sampler* sampler) {
  if (!required(sampler, "sampler").sampler) fail(Fault::bad_argument, "the sampler is closed");
  return *sampler->sampler;
}

}  // namespace

void mmsm_sampler_options_init(mmsm_sampler_options* options, mmsm_index size) {
  mmsm_sampler_options defaults{};
  defaults.batch = SamplerOptions().batch;
  init_options(options, size, defaults);
}

mmsm_status mmsm_sampler_open(mmsm_context* context, const char* folder, const mmsm_rules* rules,
                              const mmsm_track_options* tracking,
                              const mmsm_propagate_options* solving, const mmsm_tpt_options* route,
                              const mmsm_study_options* studying, const mmsm_plan_options* planning,
                              const mmsm_sampler_options* options, mmsm_sampler** sampler) {
  return creating(context, sampler, [&](const Context& inner) {
    const mmsm_sampler_options fields = read_options(options, mmsm_sampler_options_init);
    const auto [plan, starts] = converted(planning);
    return std::make_unique<Sampler>(
        inner, text(folder, "folder"),
        SamplerOptions{rules == nullptr ? Rules() : rules->rules, converted(inner, tracking),
                       converted(studying, solving, route), plan, starts, fields.precision,
                       fields.batch, fields.tidy != 0});
  });
}

void mmsm_sampler_free(mmsm_sampler* sampler) { delete sampler; }

mmsm_status mmsm_sampler_close(mmsm_context* context, mmsm_sampler* sampler) {
  return guarded(context, [&](const Context&) { required(sampler, "sampler").sampler = nullptr; });
}

mmsm_status mmsm_sampler_requests(mmsm_context* context, mmsm_sampler* sampler,
                                  mmsm_table** requests) {
  return creating(context, requests,
                  [&](const Context& inner) { return opened(sampler).requests(inner); });
}

mmsm_status mmsm_sampler_collect(mmsm_context* context, mmsm_sampler* sampler, mmsm_index run) {
  return guarded(context, [&](const Context& inner) { opened(sampler).collect(inner, run); });
}

mmsm_status mmsm_sampler_retry(mmsm_context* context, mmsm_sampler* sampler, mmsm_index run,
                               const char* problem) {
  return guarded(context, [&](const Context& inner) {
    opened(sampler).retry(inner, run, text(problem, "problem"));
  });
}

mmsm_status mmsm_sampler_study(mmsm_context* context, const mmsm_sampler* sampler,
                               mmsm_study** study) {
  return creating(context, study, [&](const Context& inner) {
    return std::make_shared<const Study>(opened(sampler).study(inner));
  });
}
