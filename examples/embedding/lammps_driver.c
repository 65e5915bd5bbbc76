// Drives LAMMPS through its C library on the pentagon model, pushes each frame as it is made, and
// builds a model. No trajectory is written. Run it in examples/pentagons.
// Usage: lammps_driver FRAMES STEPS_PER_FRAME MODEL
#include <lammps/library.h>
#include <multimsm/multimsm.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static mmsm_context* context;

static void check(mmsm_status status) {
  if (status == MMSM_OK) return;
  fprintf(stderr, "%s\n", mmsm_context_error(context));
  exit(1);
}

static double seconds(void) { return (double)clock() / CLOCKS_PER_SEC; }

/// The input file without its dump and its run.
static void* start_lammps(void) {
  char* arguments[] = {"lmp",  "-log", "none", "-screen", "none", "-var",
                       "seed", "101",  "-var", "eps",     "6"};
  FILE* input = fopen("pentagon.in", "r");
  if (input == NULL) {
    perror("pentagon.in");
    exit(1);
  }
  void* lammps = lammps_open_no_mpi(sizeof arguments / sizeof *arguments, arguments, NULL);
  for (char line[256]; fgets(line, sizeof line, input) != NULL;) {
    if (strncmp(line, "dump", 4) != 0 && strncmp(line, "run", 3) != 0)
      lammps_commands_string(lammps, line);
  }
  fclose(input);
  lammps_command(lammps, "run 0 post no");
  return lammps;
}

/// Atoms are gathered by id, so that each keeps its row.
static mmsm_tracker* tracker_for(void* lammps, mmsm_index atoms) {
  int* gathered = calloc(2 * atoms, sizeof *gathered);
  mmsm_index* values = calloc(2 * atoms, sizeof *values);
  lammps_gather_atoms(lammps, "type", 0, 1, gathered);
  lammps_gather_atoms(lammps, "molecule", 0, 1, gathered + atoms);
  for (mmsm_index i = 0; i < 2 * atoms; ++i) values[i] = gathered[i] - 1;
  const char* const names[] = {"attractor", "top", "bottom", "edge"};
  mmsm_rules* rules = NULL;
  mmsm_tracker* tracker = NULL;
  check(mmsm_rules_create(context, &rules));
  check(mmsm_rules_add(context, rules, "edge", "edge", 0.3, 0.55));
  check(mmsm_tracker_for_positions(context, rules, names, 4, values, values + atoms, atoms, NULL,
                                   &tracker));
  mmsm_rules_free(rules);
  free(gathered);
  free(values);
  return tracker;
}

static void push_frame(void* lammps, mmsm_tracker* tracker, mmsm_index step, double* positions,
                       mmsm_index atoms) {
  double low[3];
  double high[3];
  double edges[9] = {0};
  int periodic[3];
  int changes = 0;
  lammps_extract_box(lammps, low, high, &edges[3], &edges[7], &edges[6], periodic, &changes);
  for (mmsm_index k = 0; k < 3; ++k) edges[4 * k] = high[k] - low[k];
  lammps_gather_atoms(lammps, "x", 1, 3, positions);
  const mmsm_index wraps[3] = {periodic[0], periodic[1], periodic[2]};
  check(mmsm_tracker_push_positions(context, tracker, step, edges, wraps, positions, 3 * atoms));
}

int main(int argc, char** argv) {
  if (argc != 4) return fputs("Usage: lammps_driver FRAMES STEPS_PER_FRAME MODEL\n", stderr) >= 0;
  const long frames = strtol(argv[1], NULL, 10);
  const long steps = strtol(argv[2], NULL, 10);
  char run[64];
  snprintf(run, sizeof run, "run %ld pre no post no", steps);
  check(mmsm_context_create(&context));
  void* lammps = start_lammps();
  const mmsm_index atoms = (mmsm_index)lammps_get_natoms(lammps);
  double* positions = calloc(3 * atoms, sizeof *positions);
  mmsm_tracker* tracker = tracker_for(lammps, atoms);

  double simulating = 0;
  const double start = seconds();
  for (long frame = 0; frame <= frames; ++frame) {
    const double before = seconds();
    if (frame > 0) lammps_command(lammps, run);
    simulating += seconds() - before;
    push_frame(lammps, tracker, frame * steps, positions, atoms);
  }
  mmsm_history* history = NULL;
  mmsm_counts* counts = NULL;
  mmsm_model* model = NULL;
  check(mmsm_tracker_history(context, tracker, "lammps", &history));
  check(mmsm_count(context, history, 1, &counts));
  check(mmsm_build(context, counts, NULL, &model));
  check(mmsm_model_save(context, model, argv[3]));
  printf("overhead_percent %.3g\n", 100 * (seconds() - start - simulating) / simulating);

  mmsm_model_free(model);
  mmsm_counts_free(counts);
  mmsm_history_free(history);
  mmsm_tracker_free(tracker);
  mmsm_context_free(context);
  free(positions);
  lammps_close(lammps);
  lammps_mpi_finalize();
  return 0;
}
