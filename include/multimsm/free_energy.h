/// Equilibrium constants and free energies, in kT.
#ifndef MULTIMSM_FREE_ENERGY_H
#define MULTIMSM_FREE_ENERGY_H

#include "multimsm/model.h"

typedef struct mmsm_free_energy mmsm_free_energy;

/// The stationary distribution weighs by mass. The first convention divides by the size to get
/// number concentrations; the paper's does not.
enum { MMSM_CONVENTION_NUMBER = 0, MMSM_CONVENTION_PAPER = 1 };

typedef struct mmsm_free_energy_options {
  mmsm_index struct_size;
  /// In subunits per unit of the runs' volume. The default is 1.
  double standard_concentration;
  /// c0, which is needed if the runs had no volume. Otherwise leave it 0.
  double total_concentration;
  mmsm_index convention;
} mmsm_free_energy_options;

/// @param size  sizeof *options
MMSM_API void mmsm_free_energy_options_init(mmsm_free_energy_options* options, mmsm_index size);

/// Each bin keeps the states that the monomer both reaches and is reached from. It warns of the
/// rest. For mass action, the levels are fitted to the forward and reverse constants.
/// @param[out] free_energy  Free it with mmsm_free_energy_free().
MMSM_API mmsm_status mmsm_free_energy_create(mmsm_context* context, const mmsm_model* model,
                                             const mmsm_free_energy_options* options,
                                             mmsm_free_energy** free_energy);
MMSM_API void mmsm_free_energy_free(mmsm_free_energy* free_energy);

enum {
  /// Averaged over the bins: `size`, `helmholtz`, `spread`, `trusted` (1 or 0), `log_constant`
  /// (the logarithm of [n] / [1]^n), and `error`, the standard error from counting noise.
  MMSM_FREE_ENERGY_SIZES = 0,
  /// The same by state, with `state` in front and no `error`.
  MMSM_FREE_ENERGY_STATES = 1,
  /// `bin`, `monomer_fraction`, `size`, `helmholtz`, `log_constant`, `bias` (from net growth).
  MMSM_FREE_ENERGY_BINS = 2,
  /// `bin`, `monomer_fraction`, `state`, `size`, `stationary`, `helmholtz`.
  MMSM_FREE_ENERGY_STATIONARY = 3,
  /// `bin`, `monomer_fraction`, `state`, `size`, `mass` (its share in that bin's frames).
  MMSM_FREE_ENERGY_REMOVED = 4,
  /// For a mixture: `size`, the number of each type, `helmholtz`, `trusted`, `log_constant`,
  /// `error`.
  MMSM_FREE_ENERGY_COMPOSITIONS = 5
};

/// @param which  One of the constants above.
MMSM_API mmsm_status mmsm_free_energy_table(mmsm_context* context,
                                            const mmsm_free_energy* free_energy, mmsm_index which,
                                            mmsm_table** table);

/// `size`, `grand`, `trusted` and `error`, at any concentration of free monomers.
MMSM_API mmsm_status mmsm_free_energy_grand(mmsm_context* context,
                                            const mmsm_free_energy* free_energy,
                                            double monomer_concentration, mmsm_table** grand);

/// The table of compositions with `grand` for `helmholtz`, at a concentration of each type's free
/// subunits, which sets that type's chemical potential.
MMSM_API mmsm_status mmsm_free_energy_grand_mixture(mmsm_context* context,
                                                    const mmsm_free_energy* free_energy,
                                                    const char* const* names, const double* values,
                                                    mmsm_index value_count, mmsm_table** grand);

#endif
