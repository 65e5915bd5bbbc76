/// Systems whose answers are known: a stochastic simulator of clusters that join and split, and
/// its exact rate equations. Neither uses the library's numerics.
#ifndef TESTS_KINETICS_H
#define TESTS_KINETICS_H

#include "support.h"

enum { most_size = 60, most_channels = 200 };

/// first + second <-> their sum. Joining happens join * c[first] * c[second] times per volume and
/// frame, and splitting split * c[sum] times.
struct channel {
  int first;
  int second;
  double join;
  double split;
};

struct system {
  int largest;
  /// In kT, at standard concentration 1.
  double free_energy[most_size + 1];
  int channel_count;
  struct channel channels[most_channels];
};

/// Monomers join and leave one at a time, up to a capsid of 12. At concentration 1 the critical
/// nucleus is 5.
struct system becker_doering(void);

/// Monomers quickly form pentamers, and those join each other on the way to a capsid of 30.
struct system pentamer_biased(void);

/// One run from monomers.
mmsm_history* simulate(const struct system* system, mmsm_index subunits, double concentration,
                       mmsm_index frames, const char* group);
mmsm_history* simulate_runs(const struct system* system, int runs, mmsm_index subunits,
                            double concentration, mmsm_index frames);

/// Advances the number concentrations `c`, by size. With `held`, the monomer's stays as it is.
void integrate_exactly(const struct system* system, double* c, double frames, int held);

/// Of a cluster that grows by monomers at equal rates, at a fixed monomer concentration.
double exact_committor(const struct system* system, double monomers, int size);

#endif
