// One libFuzzer target for each parser and loader, chosen when this file is compiled.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#include "multimsm/multimsm.h"

static mmsm_context* context;

/// Any refusal is fine, but not one that admits to a fault of ours.
static int passed(mmsm_status status) {
  if (status != MMSM_INTERNAL) return status == MMSM_OK;
  fprintf(stderr, "%s\n", mmsm_context_error(context));
  abort();
}

static void use_model(mmsm_model* model) {
  mmsm_propagate_options options;
  mmsm_propagate_options_init(&options, sizeof options);
  options.steps = 3;
  mmsm_solution* solution = NULL;
  passed(mmsm_propagate(context, model, &options, &solution));
  mmsm_solution_free(solution);
  mmsm_model_free(model);
}

/// Dumps, GSD files, tables, manifests and histories are told apart by their content.
static void read_runs(const char* path) {
  mmsm_rules* rules = NULL;
  mmsm_history* history = NULL;
  mmsm_counts* counts = NULL;
  passed(mmsm_rules_create(context, &rules));
  passed(mmsm_rules_add(context, rules, "*", "*", 1, 1.5));
  if (passed(mmsm_track(context, &path, 1, rules, NULL, &history)))
    passed(mmsm_count(context, history, 1, &counts));
  mmsm_counts_free(counts);
  mmsm_history_free(history);
  mmsm_rules_free(rules);
}

static void read_model(const char* path) {
  mmsm_model* model = NULL;
  if (passed(mmsm_model_load(context, path, &model))) use_model(model);
}

static void read_matrix(const char* path) {
  mmsm_model* model = NULL;
  if (passed(mmsm_model_import(context, SEEDS "/states.csv", &path, 1, 1, NULL, &model)))
    use_model(model);
}

static void read_rules(const char* path) {
  mmsm_rules* rules = NULL;
  passed(mmsm_rules_create(context, &rules));
  passed(mmsm_rules_add_file(context, rules, path));
  mmsm_rules_free(rules);
}

static void read_molecule(const char* path) {
  mmsm_rules* rules = NULL;
  mmsm_table* summary = NULL;
  mmsm_start_options options;
  mmsm_start_options_init(&options, sizeof options);
  options.molecule = path;
  passed(mmsm_rules_create(context, &rules));
  passed(mmsm_rules_add(context, rules, "*", "*", 1, 0));
  passed(mmsm_write_start_frame(context, SEEDS "/dump/two-frames", rules, NULL, &options,
                                "fuzz-start.data", &summary));
  mmsm_table_free(summary);
  mmsm_rules_free(rules);
}

/// Mends a stored file's length and checksum, so that mutations reach the loader behind them.
static void seal(uint8_t* bytes, size_t size) {
  if (size < 24 || memcmp(bytes, "\x89MMSM", 5) != 0) return;
  for (unsigned i = 0; i < 8; ++i) bytes[12 + i] = (uint8_t)((size - 24) >> (8 * i));
  const uLong sum = crc32(0, bytes, (uInt)size - 4);
  for (unsigned i = 0; i < 4; ++i) bytes[size - 4 + i] = (uint8_t)(sum >> (8 * i));
}

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  uint8_t* bytes = malloc(size + 1);
  memcpy(bytes, data, size);
  seal(bytes, size);
  const int file = memfd_create("input", 0);
  if (write(file, bytes, size) != (ssize_t)size) abort();
  free(bytes);
  char path[40];
  snprintf(path, sizeof path, "/proc/self/fd/%d", file);

  passed(mmsm_context_create(&context));
  passed(mmsm_context_set_threads(context, 1));
  passed(mmsm_context_set_memory_limit(context, 1 << 28));
  void (*const reader)(const char*) = !strcmp(FORMAT, "model")      ? read_model
                                      : !strcmp(FORMAT, "matrix")   ? read_matrix
                                      : !strcmp(FORMAT, "rules")    ? read_rules
                                      : !strcmp(FORMAT, "molecule") ? read_molecule
                                                                    : read_runs;
  reader(path);
  mmsm_context_free(context);
  close(file);
  return 0;
}
