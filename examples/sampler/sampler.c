// The sampling loop around a simulator in the same process. Usage: sampler_c FOLDER
// In each frame two subunits meet, and pair for good if both are free. By step 400, 0.8 have
// paired. The Python, Julia, Fortran and R examples beside it do the same.
#include <multimsm/multimsm.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { subunits = 200, answer_rows = 201 };

static int is_free(const long* clusters, int subunit) {
  int members = 0;
  for (int k = 0; k < subunits; ++k) members += clusters[k] == clusters[subunit];
  return members == 1;
}

/// Its rows are "frame,subunit,cluster", after a header.
static int read_start(const char* path, long* clusters) {
  FILE* start = fopen(path, "r");
  char line[100];
  int row = -1;
  for (; start != NULL && row < subunits && fgets(line, sizeof line, start) != NULL; ++row) {
    if (row >= 0) clusters[row] = strtol(strrchr(line, ',') + 1, NULL, 10);
  }
  return start != NULL && fclose(start) == 0 && row == subunits;
}

static int simulate(const char* output, mmsm_index frames, mmsm_index seed, const char* start) {
  long clusters[subunits];
  for (int k = 0; k < subunits; ++k) clusters[k] = k;
  FILE* out = start[0] == 0 || read_start(start, clusters) ? fopen(output, "w") : NULL;
  if (out == NULL) return 0;
  unsigned long long state = (unsigned long long)seed;
  fputs("frame,subunit,cluster\n", out);
  for (int frame = 0; frame < frames; ++frame) {
    for (int k = 0; k < subunits; ++k) fprintf(out, "%d,%d,%ld\n", frame, k, clusters[k]);
    int pair[2];
    for (int k = 0; k < 2; ++k) {
      state = state * 6364136223846793005U + 1442695040888963407U;  // Knuth's generator
      pair[k] = (int)((state >> 33U) % subunits);
    }
    if (is_free(clusters, pair[0]) && is_free(clusters, pair[1]))
      clusters[pair[1]] = clusters[pair[0]];
  }
  return fclose(out) == 0;
}

/// Simulates the first of the open requests. Their number is left in `open`.
static int serve(mmsm_context* context, mmsm_sampler* sampler, mmsm_index* open) {
  mmsm_table* asked = NULL;
  mmsm_index columns = 0;
  int failed = mmsm_sampler_requests(context, sampler, &asked) ||
               mmsm_table_shape(context, asked, open, &columns);
  if (!failed && *open > 0) {
    mmsm_index* runs = calloc(3 * *open, sizeof *runs);
    const char* output = NULL;
    const char* start = NULL;
    failed = runs == NULL || mmsm_table_integers(context, asked, "run", runs, *open) ||
             mmsm_table_integers(context, asked, "frames", runs + *open, *open) ||
             mmsm_table_integers(context, asked, "seed", runs + 2 * *open, *open) ||
             mmsm_table_text(context, asked, "output", 0, &output) ||
             mmsm_table_text(context, asked, "start_file", 0, &start) ||
             (simulate(output, runs[*open], runs[2 * *open], start)
                  ? mmsm_sampler_collect(context, sampler, runs[0])
                  : mmsm_sampler_retry(context, sampler, runs[0], "its files cannot be used"));
    free(runs);
  }
  mmsm_table_free(asked);
  return failed;
}

int main(int argc, char** argv) {
  if (argc != 2) {
    fputs("Usage: sampler_c FOLDER\n", stderr);
    return 2;
  }
  mmsm_propagate_options solving;
  mmsm_propagate_options_init(&solving, sizeof solving);
  solving.steps = 400;
  mmsm_tpt_options route;
  mmsm_tpt_options_init(&route, sizeof route);
  route.target = "n2";
  mmsm_plan_options planning;
  mmsm_plan_options_init(&planning, sizeof planning);
  planning.frames = 100;
  planning.budget = 1200;

  mmsm_context* context = NULL;
  mmsm_sampler* sampler = NULL;
  mmsm_study* study = NULL;
  mmsm_table* answer = NULL;
  mmsm_index rows = 0;
  mmsm_index columns = 0;
  double dimers[answer_rows];
  int failed =
      mmsm_context_create(&context) || mmsm_sampler_open(context, argv[1], NULL, NULL, &solving,
                                                         &route, NULL, &planning, NULL, &sampler);
  for (mmsm_index open = 1; !failed && open > 0;) failed = serve(context, sampler, &open);
  failed = failed || mmsm_sampler_study(context, sampler, &study) ||
           mmsm_study_save(context, study, argv[1], NULL) ||
           mmsm_study_table(context, study, "answer", &answer) ||
           mmsm_table_shape(context, answer, &rows, &columns) ||
           mmsm_table_reals(context, answer, "n2", dimers, answer_rows);
  if (failed) {
    fprintf(stderr, "error: %s\n", mmsm_context_error(context));
  } else {
    printf("%.17g\n", dimers[rows - 1]);
  }

  mmsm_table_free(answer);
  mmsm_study_free(study);
  mmsm_sampler_free(sampler);
  mmsm_context_free(context);
  return failed;
}
