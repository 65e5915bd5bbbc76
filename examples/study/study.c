// All of `mmsm run` in one call. The Julia, Fortran and R examples beside it write the same folder.
// Usage: study_c examples/pentagons/histories results
#include <multimsm/multimsm.h>
#include <stdio.h>

int main(int argc, char** argv) {
  if (argc != 3) {
    fputs("Usage: study_c INPUT FOLDER\n", stderr);
    return 2;
  }
  mmsm_propagate_options solving;
  mmsm_propagate_options_init(&solving, sizeof solving);
  solving.steps = 4000;
  mmsm_tpt_options route;
  mmsm_tpt_options_init(&route, sizeof route);
  route.target = "n12";

  mmsm_context* context = NULL;
  mmsm_history* history = NULL;
  mmsm_study* study = NULL;
  mmsm_table* yields = NULL;
  double capsids[201];
  const int failed = mmsm_context_create(&context) ||
                     mmsm_track(context, (const char* const*)argv + 1, 1, NULL, NULL, &history) ||
                     mmsm_study_create(context, history, NULL, &solving, &route, NULL, &study) ||
                     mmsm_study_save(context, study, argv[2], NULL) ||
                     mmsm_study_table(context, study, "yields", &yields) ||
                     mmsm_table_reals(context, yields, "n12", capsids, 201);
  for (mmsm_index i = 0; i < mmsm_context_warning_count(context); ++i)
    fprintf(stderr, "warning: %s\n", mmsm_context_warning(context, i));
  if (failed) {
    fprintf(stderr, "error: %s\n", mmsm_context_error(context));
  } else {
    printf("%.17g\n", capsids[200]);
  }

  mmsm_table_free(yields);
  mmsm_study_free(study);
  mmsm_history_free(history);
  mmsm_context_free(context);
  return failed;
}
