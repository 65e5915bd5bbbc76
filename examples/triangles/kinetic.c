// A kinetic stand-in for T=3 assembly. It is not molecular dynamics: clusters are well mixed, and
// each is a set of places in the ideal shell. Any small cluster can dock into a larger one where it
// fits, and single triangles and whole pentamers can leave. It pushes its frames through the C API.
//
// Usage: t3_kinetic RUNS FRAMES OUTPUT.mmh [TYPES]
// With TYPES, the subunits are of that many types, which all behave the same. The state then holds
// a cluster's composition too, which makes many more states of the same physics.
#include <math.h>
#include <multimsm/multimsm.h>
#include <stdio.h>
#include <stdlib.h>

#include "shell.h"

enum { subunits = 600, sweeps_per_frame = 2 };
/// Bond energies and the cost of joining, in kT. The stronger bond makes pentamers come first.
static const double pentamer_energy = 7.0;
static const double dimer_energy = 3.6;
static const double joining_cost = 6.6;
/// The last few places are hard to enter, so monomers run out before every shell closes.
static const double steric_factor = 0.1;

struct cluster {
  places set;
  int members[shell_size];
};

static struct shell shell;
static struct cluster clusters[subunits];
static int cluster_count;
static mmsm_index types[subunits];
static long type_count;

static double uniform(void) {
  static uint64_t state = 1;
  state = state * 6364136223846793005U + 1442695040888963407U;
  return (double)(state >> 11U) * 0x1p-53;
}

static int below(int end) { return (int)(uniform() * end); }
static int size_of(places set) { return __builtin_popcountll(set); }
static places only(int place) { return (places)1 << place; }

static int any_place(places set) {
  for (int skip = below(size_of(set)); skip > 0; --skip) set &= set - 1;
  return __builtin_ctzll(set);
}

static double energy_of(places set) {
  return pentamer_energy * pentamer_bonds(&shell, set) + dimer_energy * dimer_bonds(&shell, set);
}

/// Turns `guest` so that its place `from` lands on `to`, and writes where each of its places goes.
static places turned(places guest, int from, int to, int* image) {
  const int* const moves[] = {shell.next, shell.previous, shell.across};
  places result = only(image[from] = to);
  places done = only(from);
  for (places open = done; open != 0;) {
    const int place = __builtin_ctzll(open);
    open &= open - 1;
    for (int k = 0; k < 3; ++k) {
      const int other = moves[k][place];
      if ((guest & ~done & only(other)) == 0) continue;
      result |= only(image[other] = moves[k][image[place]]);
      done |= only(other);
      open |= only(other);
    }
  }
  return result;
}

/// A host meets a guest as often as there are guests, which makes the rates those of mass action.
static void try_joining(int host_index) {
  const int guest_index = below(subunits);
  if (guest_index >= cluster_count || guest_index == host_index) return;
  struct cluster* host = &clusters[host_index];
  const struct cluster* guest = &clusters[guest_index];
  if (size_of(guest->set) > 10 || size_of(guest->set) > size_of(host->set)) return;
  places rim = 0;
  for (places left = host->set; left != 0; left &= left - 1)
    rim |= neighbours_of(&shell, __builtin_ctzll(left));
  rim &= ~host->set;
  if (rim == 0) return;
  const double ease = (size_of(host->set) > 54 ? steric_factor : 1) * fmin(1, size_of(rim) / 20.0);
  int image[shell_size];
  const places added = turned(guest->set, any_place(guest->set), any_place(rim), image);
  if ((added & host->set) != 0 || uniform() > ease) return;
  for (places left = guest->set; left != 0; left &= left - 1) {
    host->members[image[__builtin_ctzll(left)]] = guest->members[__builtin_ctzll(left)];
  }
  host->set |= added;
  clusters[guest_index] = clusters[--cluster_count];
}

static void try_leaving(int index) {
  struct cluster* cluster = &clusters[index];
  const int place = below(shell_size);
  const places piece = cluster->set & (below(2) == 0 ? only(place) : (places)31 << place / 5 * 5);
  const places rest = cluster->set & ~piece;
  if ((piece & only(place)) == 0 || rest == 0) return;
  if (uniform() > exp(joining_cost + energy_of(piece) + energy_of(rest) - energy_of(cluster->set)))
    return;
  if (!is_connected(&shell, rest) || !is_connected(&shell, piece)) return;
  clusters[cluster_count] = *cluster;
  clusters[cluster_count++].set = piece;
  cluster->set = rest;
}

static mmsm_status push_frame(mmsm_context* context, mmsm_tracker* tracker, mmsm_index frame) {
  static mmsm_index first[2 * subunits];
  static mmsm_index second[2 * subunits];
  static mmsm_index kinds[2 * subunits];
  mmsm_index count = 0;
  for (const struct cluster* cluster = clusters; cluster < clusters + cluster_count; ++cluster) {
    for (places left = cluster->set; left != 0; left &= left - 1) {
      const int place = __builtin_ctzll(left);
      const int partners[2] = {shell.next[place], shell.across[place]};
      for (int kind = 0; kind < 2; ++kind) {
        if ((cluster->set & only(partners[kind])) == 0) continue;
        first[count] = cluster->members[place];
        second[count] = cluster->members[partners[kind]];
        kinds[count++] = kind;
      }
    }
  }
  return mmsm_tracker_push_bonds(context, tracker, frame, first, second, kinds, count);
}

static mmsm_status simulate(mmsm_context* context, long frames, mmsm_history** history) {
  for (cluster_count = 0; cluster_count < subunits; ++cluster_count) {
    clusters[cluster_count].set = 1;
    clusters[cluster_count].members[0] = cluster_count;
  }
  mmsm_track_options options;
  mmsm_track_options_init(&options, sizeof options);
  options.volume = subunits / 1.7e-4;
  options.composition = type_count > 0;
  mmsm_tracker* tracker = NULL;
  mmsm_status status = mmsm_tracker_for_bonds(context, type_count > 0 ? types : NULL, subunits, 2,
                                              &options, &tracker);
  for (long frame = 0; frame <= frames && status == MMSM_OK; ++frame) {
    status = push_frame(context, tracker, frame);
    for (int attempt = 0; attempt < sweeps_per_frame * subunits; ++attempt) {
      const int index = below(subunits);
      if (index < cluster_count) (below(2) == 0 ? try_joining : try_leaving)(index);
    }
  }
  if (status == MMSM_OK) status = mmsm_tracker_history(context, tracker, "kinetic", history);
  mmsm_tracker_free(tracker);
  return status;
}

int main(int argc, char** argv) {
  if (argc != 4 && argc != 5) {
    fputs("Usage: t3_kinetic RUNS FRAMES OUTPUT.mmh [TYPES]\n", stderr);
    return 2;
  }
  shell = make_shell();
  type_count = argc == 5 ? strtol(argv[4], NULL, 10) : 0;
  for (int i = 0; i < subunits && type_count > 0; ++i) types[i] = i % type_count;
  mmsm_context* context = NULL;
  mmsm_history* all = NULL;
  mmsm_status status = mmsm_context_create(&context);
  for (long run = strtol(argv[1], NULL, 10); run > 0 && status == MMSM_OK; --run) {
    mmsm_history* earlier = all;
    mmsm_history* latest = NULL;
    status = simulate(context, strtol(argv[2], NULL, 10), earlier == NULL ? &all : &latest);
    if (earlier == NULL || status != MMSM_OK) continue;
    status = mmsm_history_merge(context, earlier, latest, &all);
    mmsm_history_free(earlier);
    mmsm_history_free(latest);
  }
  if (status == MMSM_OK) status = mmsm_history_save(context, all, argv[3]);
  if (status != MMSM_OK) fprintf(stderr, "%s\n", mmsm_context_error(context));
  mmsm_history_free(all);
  mmsm_context_free(context);
  return status != MMSM_OK;
}
