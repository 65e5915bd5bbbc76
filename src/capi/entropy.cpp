#include "entropy/entropy.h"

#include "capi/boundary.h"
#include "capi/handles.h"
#include "models/model_units.h"

using namespace mmsm;
using namespace mmsm::capi;

struct mmsm_entropy {
  Entropy entropy;
};

mmsm_status mmsm_entropy_create(mmsm_context* context, const mmsm_solution* solution, double floor,
                                mmsm_entropy** entropy) {
  return creating(context, entropy, [&](const Context&) {
    return Entropy(required(solution, "solution").solution, floor);
  });
}

void mmsm_entropy_free(mmsm_entropy* entropy) { delete entropy; }

mmsm_status mmsm_entropy_rates(mmsm_context* context, const mmsm_entropy* entropy,
                               mmsm_table** rates) {
  return creating(context, rates, [&](const Context& inner) {
    const Entropy& production = required(entropy, "entropy").entropy;
    return with_real_units(production.rates(inner), production.model().basis());
  });
}

mmsm_status mmsm_entropy_transitions(mmsm_context* context, const mmsm_entropy* entropy,
                                     mmsm_index step, mmsm_index count, mmsm_table** transitions) {
  return creating(context, transitions, [&](const Context& inner) {
    return required(entropy, "entropy").entropy.leading_transitions(inner, step, count);
  });
}

mmsm_status mmsm_entropy_one_way(mmsm_context* context, const mmsm_entropy* entropy,
                                 mmsm_index step, mmsm_index count, mmsm_table** fluxes) {
  return creating(context, fluxes, [&](const Context& inner) {
    return required(entropy, "entropy").entropy.one_way(inner, step, count);
  });
}

mmsm_status mmsm_entropy_traps(mmsm_context* context, const mmsm_entropy* entropy,
                               const char* target, mmsm_table** traps) {
  return creating(context, traps, [&](const Context& inner) {
    const Entropy& production = required(entropy, "entropy").entropy;
    return with_real_units(production.traps(inner, text_or_empty(target)),
                           production.model().basis());
  });
}
