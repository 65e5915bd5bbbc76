// One libFuzzer target for each parser and loader, chosen when this file is compiled.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#include "multimsm/multimsm.h"

static mmsm_context* context;
static size_t variant;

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

static int is(const char* format) { return strcmp(FORMAT, format) == 0; }

/// Without rules if the options say where the bonds are.
static mmsm_rules* rules_for(const mmsm_track_options* options) {
  mmsm_rules* rules = NULL;
  passed(mmsm_rules_create(context, &rules));
  if (options->file_bonds == NULL && options->cluster_column == NULL)
    passed(mmsm_rules_add(context, rules, "*", "*", 1, 1.5));
  if (variant == 0 || is("oxdna"))
    passed(mmsm_rules_add_lines(context, rules, "patch * p 1 0 0 60\nsite * s 0 1 0\np s 2"));
  return rules;
}

static int track_and_count(const char* const* paths, mmsm_index count,
                           const mmsm_track_options* options) {
  mmsm_rules* rules = rules_for(options);
  mmsm_history* history = NULL;
  mmsm_counts* counts = NULL;
  const int tracked = passed(mmsm_track(context, paths, count, rules, options, &history));
  if (tracked) passed(mmsm_count(context, history, 1, &counts));
  mmsm_counts_free(counts);
  mmsm_history_free(history);
  mmsm_rules_free(rules);
  return tracked;
}

static void write_start(const char* path, const mmsm_track_options* tracking,
                        const mmsm_start_options* options, const char* output) {
  mmsm_rules* rules = rules_for(tracking);
  mmsm_table* summary = NULL;
  passed(mmsm_write_start_frame(context, path, rules, tracking, options, output, &summary));
  mmsm_table_free(summary);
  mmsm_rules_free(rules);
}

/// Formats are told apart by their content. The input's size picks what else is done with it.
static void read_runs(const char* path) {
  mmsm_track_options options;
  mmsm_track_options_init(&options, sizeof options);
  mmsm_table* table = NULL;
  options.composition = variant == 1;
  options.shapes = variant == 2 && !is("table") && !is("wide");
  options.file_bonds = variant == 3 && (is("gsd") || is("data") || is("pdb")) ? "*" : NULL;
  options.cluster_column = variant == 3 && (is("dump") || is("xyz")) ? "c" : NULL;
  // These may be topologies, which hold no frames.
  if (is("psf") || is("oxdna")) {
    mmsm_track_options typed = options;
    typed.topology = path;
    typed.molecules = -(mmsm_index)(variant % 3);
    const char* const run = SEEDS "/oxdna/run";
    track_and_count(&run, 1, &typed);
  }
  if (!track_and_count(&path, 1, &options)) return;
  if (variant == 4) passed(mmsm_describe(context, &path, 1, &options, MMSM_DESCRIBE_RUNS, &table));
  if (variant == 5)
    passed(mmsm_pair_describe(context, &path, 1, "*", "*", &options, MMSM_PAIR_CUTOFFS, &table));
  mmsm_table_free(table);
  if (variant == 6 || variant == 7)
    write_start(path, &options, NULL, variant == 6 ? "fuzz-start.gsd" : "/dev/null");
  if (variant < 8) return;
  options.topology = path;
  options.molecules = variant == 8 ? MMSM_MOLECULES_BY_BONDS : MMSM_MOLECULES_AS_GIVEN;
  write_start(SEEDS "/dump/molecules", &options, NULL, "/dev/null");
}

static void read_model(const char* path) {
  mmsm_model* model = NULL;
  if (passed(mmsm_model_load(context, path, &model))) use_model(model);
}

static void read_protocol(const char* path) {
  mmsm_propagate_options options;
  mmsm_propagate_options_init(&options, sizeof options);
  options.steps = 3;
  options.protocol = path;
  mmsm_model* model = NULL;
  mmsm_solution* solution = NULL;
  if (!passed(mmsm_model_load(context, SEEDS "/model/varied", &model))) abort();
  passed(mmsm_propagate(context, model, &options, &solution));
  mmsm_solution_free(solution);
  mmsm_model_free(model);
}

static void read_matrix(const char* path) {
  mmsm_model* model = NULL;
  if (passed(mmsm_model_import(context, SEEDS "/states.csv", &path, 1, 1, NULL, &model)))
    use_model(model);
}

static void read_reactions(const char* path) {
  mmsm_model* model = NULL;
  if (passed(mmsm_model_from_reactions(context, path, 0, NULL, &model))) use_model(model);
}

/// With the kinetics held, so that the time goes into the reader and the statistics.
static void read_measurements(const char* path) {
  const char* const fixed[] = {"time_unit", "bond_energy"};
  const mmsm_fit_options options = {sizeof options, "bound", NULL, 0, fixed, 2, 0};
  mmsm_model* model = NULL;
  mmsm_fit* fit = NULL;
  if (!passed(mmsm_model_load(context, SEEDS "/model/real-units", &model))) abort();
  if (passed(mmsm_fit_create(context, model, path, &options, &fit)) && variant == 0)
    passed(mmsm_fit_save(context, fit, "fuzz-fit"));
  mmsm_fit_free(fit);
  mmsm_model_free(model);
}

static void read_rules(const char* path) {
  mmsm_rules* rules = NULL;
  passed(mmsm_rules_create(context, &rules));
  passed(mmsm_rules_add_file(context, rules, path));
  mmsm_rules_free(rules);
}

static void read_molecule(const char* path) {
  mmsm_track_options tracking;
  mmsm_track_options_init(&tracking, sizeof tracking);
  mmsm_start_options options;
  mmsm_start_options_init(&options, sizeof options);
  options.molecule = path;
  write_start(SEEDS "/dump/two-frames", &tracking, &options, "/dev/null");
}

/// Mends a stored file's length and checksum, so that mutations reach the loader behind them.
static void seal(uint8_t* bytes, size_t size) {
  if (size < 24 || memcmp(bytes, "\x89MMSM", 5) != 0) return;
  for (unsigned i = 0; i < 8; ++i) bytes[12 + i] = (uint8_t)((size - 24) >> (8 * i));
  const uLong sum = crc32(0, bytes, (uInt)size - 4);
  for (unsigned i = 0; i < 4; ++i) bytes[size - 4 + i] = (uint8_t)(sum >> (8 * i));
}

enum { most_files = 6 };

static char folder[] = "/tmp/mmsm-fuzz-XXXXXX";

static void remove_folder(void) { rmdir(folder); }

/// Made once, as a folder for each input would keep the fuzzer waiting for the disk.
static const char* own_folder(void) {
  static int made;
  if (!made && (mkdtemp(folder) == NULL || atexit(remove_folder) != 0)) abort();
  made = 1;
  return folder;
}

/// Keeps the bytes in memory, behind a link. An input that reads as a manifest names files beside
/// itself, and in /proc/self/fd those would be the fuzzer's own pipes.
static int linked_file(const uint8_t* bytes, size_t length, const char* link) {
  const int file = memfd_create("input", 0);
  char target[40];
  snprintf(target, sizeof target, "/proc/self/fd/%d", file);
  if (write(file, bytes, length) != (ssize_t)length || symlink(target, link) != 0) abort();
  return file;
}

/// The format "pieces" is several files, with "====" between them.
int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  uint8_t* bytes = malloc(size + 1);
  memcpy(bytes, data, size);
  seal(bytes, size);
  variant = size % 10;
  int files[most_files];
  char names[most_files][40];
  const char* paths[most_files];
  int count = 0;
  for (size_t start = 0; start <= size && count < most_files; ++count) {
    const uint8_t* mark = is("pieces") ? memmem(bytes + start, size - start, "====", 4) : NULL;
    const size_t length = mark == NULL ? size - start : (size_t)(mark - bytes) - start;
    snprintf(names[count], sizeof names[count], "%s/%d", own_folder(), count);
    files[count] = linked_file(bytes + start, length, names[count]);
    paths[count] = names[count];
    start += length + 4;
  }
  free(bytes);

  passed(mmsm_context_create(&context));
  passed(mmsm_context_set_threads(context, 1));
  passed(mmsm_context_set_memory_limit(context, 1 << 28));
  void (*const reader)(const char*) = is("model")          ? read_model
                                      : is("matrix")       ? read_matrix
                                      : is("reactions")    ? read_reactions
                                      : is("measurements") ? read_measurements
                                      : is("rules")        ? read_rules
                                      : is("molecule")     ? read_molecule
                                      : is("protocol")     ? read_protocol
                                                           : read_runs;
  if (count == 1) {
    reader(paths[0]);
  } else {
    mmsm_track_options options;
    mmsm_track_options_init(&options, sizeof options);
    track_and_count(paths, count, &options);
  }
  mmsm_context_free(context);
  while (count-- > 0) {
    close(files[count]);
    unlink(names[count]);
  }
  return 0;
}
