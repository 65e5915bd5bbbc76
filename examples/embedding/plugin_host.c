// A host that does not link the library. It loads it, predicts a yield, unloads it, and does it
// again. Usage: plugin_host build/lib/libmultimsm.so examples/pentagons/runs.csv
#include <dlfcn.h>
#include <multimsm/plugin.h>
#include <stdio.h>

static int predict(const mmsm_api* api, const char* path) {
  mmsm_context* context = NULL;
  mmsm_rules* rules = NULL;
  mmsm_history* history = NULL;
  mmsm_counts* counts = NULL;
  mmsm_model* model = NULL;
  mmsm_solution* solution = NULL;
  mmsm_table* yields = NULL;
  double capsids[101];
  mmsm_build_options building;
  api->build_options_init(&building, sizeof building);
  building.edges = (const double[]){0, 0.55, 0.66, 0.82, 1};
  building.edge_count = 5;
  mmsm_propagate_options solving;
  api->propagate_options_init(&solving, sizeof solving);
  solving.steps = 4000;

  const int failed = api->context_create(&context) || api->rules_create(context, &rules) ||
                     api->rules_add(context, rules, "4", "4", 0.3, 0) ||
                     api->track(context, &path, 1, rules, NULL, &history) ||
                     api->count(context, history, 1, &counts) ||
                     api->build(context, counts, &building, &model) ||
                     api->propagate(context, model, &solving, &solution) ||
                     api->solution_yields(context, solution, "n12", &yields) ||
                     api->table_reals(context, yields, "n12", capsids, 101);
  if (failed) {
    fprintf(stderr, "%s\n", api->context_error(context));
  } else {
    printf("yield %.17g\n", capsids[100]);
  }
  api->table_free(yields);
  api->solution_free(solution);
  api->model_free(model);
  api->counts_free(counts);
  api->history_free(history);
  api->rules_free(rules);
  api->context_free(context);
  return failed;
}

int main(int argc, char** argv) {
  for (int round = 0; round < 2 && argc == 3; ++round) {
    void* library = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
    if (library == NULL) return fprintf(stderr, "%s\n", dlerror()) > 0;
    mmsm_get_api_function get_api = NULL;
    *(void**)&get_api = dlsym(library, "mmsm_get_api");
    const mmsm_api* api = get_api == NULL ? NULL : get_api(MMSM_API_VERSION, sizeof *api);
    if (api == NULL) return fputs("the library is too old\n", stderr) >= 0;
    if (predict(api, argv[2]) || dlclose(library) != 0) return 1;
    if (dlopen(argv[1], RTLD_NOW | RTLD_NOLOAD) != NULL)
      return fputs("it stayed loaded\n", stderr) >= 0;
  }
  return argc != 3;
}
