#include "free_energy/free_energy.h"

#include <array>

#include "capi/boundary.h"
#include "capi/handles.h"
#include "models/model_units.h"

using namespace mmsm;
using namespace mmsm::capi;

struct mmsm_free_energy {
  FreeEnergy free_energy;
};

FreeEnergyOptions mmsm::capi::converted(const mmsm_free_energy_options* given) {
  const mmsm_free_energy_options fields = read_options(given, mmsm_free_energy_options_init);
  require_between(fields.convention, 0, MMSM_CONVENTION_PAPER, "the convention");
  return {fields.standard_concentration,
          amount_or_missing(fields.total_concentration, "the total concentration"),
          static_cast<Convention>(fields.convention)};
}

void mmsm_free_energy_options_init(mmsm_free_energy_options* options, mmsm_index size) {
  init_options(options, size, {0, 1, 0, MMSM_CONVENTION_NUMBER});
}

mmsm_status mmsm_free_energy_create(mmsm_context* context, const mmsm_model* model,
                                    const mmsm_free_energy_options* options,
                                    mmsm_free_energy** free_energy) {
  return creating(context, free_energy, [&](const Context& inner) {
    return FreeEnergy(inner, required(model, "model").model, converted(options));
  });
}

void mmsm_free_energy_free(mmsm_free_energy* free_energy) { delete free_energy; }

mmsm_status mmsm_free_energy_table(mmsm_context* context, const mmsm_free_energy* free_energy,
                                   mmsm_index which, mmsm_table** table) {
  return creating(context, table, [&](const Context&) {
    constexpr std::array tables{&FreeEnergy::sizes,     &FreeEnergy::states,
                                &FreeEnergy::bin_sizes, &FreeEnergy::bin_states,
                                &FreeEnergy::removed,   &FreeEnergy::compositions};
    require_between(which, 0, MMSM_FREE_ENERGY_COMPOSITIONS, "the choice of table");
    const FreeEnergy& energies = required(free_energy, "free_energy").free_energy;
    return with_real_units((energies.*tables[which])(), energies.model().basis());
  });
}

mmsm_status mmsm_free_energy_grand(mmsm_context* context, const mmsm_free_energy* free_energy,
                                   double monomer_concentration, mmsm_table** grand) {
  return creating(context, grand, [&](const Context&) {
    return required(free_energy, "free_energy").free_energy.grand(monomer_concentration);
  });
}

mmsm_status mmsm_free_energy_grand_mixture(mmsm_context* context,
                                           const mmsm_free_energy* free_energy,
                                           const char* const* names, const double* values,
                                           mmsm_index value_count, mmsm_table** grand) {
  return creating(context, grand, [&](const Context&) {
    return required(free_energy, "free_energy")
        .free_energy.grand(named_values(names, values, value_count));
  });
}
