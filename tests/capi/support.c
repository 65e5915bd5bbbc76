#include "support.h"

#include <ftw.h>

mmsm_context* context;
static char folder[4096];
static uint64_t random_state;

int start_tests(void** state __attribute__((unused))) {
  const char* base = getenv("TMPDIR");
  snprintf(folder, sizeof folder, "%s/mmsm-test-XXXXXX", base != NULL ? base : "/tmp");
  return mkdtemp(folder) == NULL;
}

static int remove_entry(const char* path, const struct stat* status __attribute__((unused)),
                        int kind __attribute__((unused)),
                        struct FTW* walk __attribute__((unused))) {
  return remove(path);
}

int end_tests(void** state __attribute__((unused))) {
  mmsm_context_free(context);
  return nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

int start_test(void** state __attribute__((unused))) {
  seed_random(1);
  mmsm_context_free(context);
  return mmsm_context_create(&context);
}

void expect_status(mmsm_status got, mmsm_status wanted, const char* words, const char* file,
                   int line) {
  if (got == wanted && strstr(mmsm_context_error(context), words) != NULL) return;
  print_error("wanted %s with \"%s\", got %s: %s\n", mmsm_status_name(wanted), words,
              mmsm_status_name(got), mmsm_context_error(context));
  _fail(file, line);
}

void expect_near(double value, double expected, double tolerance, const char* file, int line) {
  if (fabs(value - expected) <= tolerance) return;
  print_error("%.17g is not within %g of %.17g\n", value, tolerance, expected);
  _fail(file, line);
}

int warned(const char* words) {
  for (mmsm_index i = 0; i < mmsm_context_warning_count(context); ++i) {
    if (strstr(mmsm_context_warning(context, i), words) != NULL) return 1;
  }
  return 0;
}

const char* scratch(const char* name) {
  static char paths[8][4400];
  static int next;
  char* path = paths[next++ % 8];
  snprintf(path, sizeof paths[0], "%s/%s", folder, name);
  return path;
}

const char* write_text(const char* name, const char* text) {
  const char* path = scratch(name);
  FILE* file = fopen(path, "w");
  assert_non_null(file);
  fputs(text, file);
  fclose(file);
  return path;
}

void seed_random(uint64_t seed) { random_state = seed * 0x9E3779B97F4A7C15U; }

double uniform(void) {
  random_state = random_state * 6364136223846793005U + 1442695040888963407U;
  return (double)(random_state >> 11U) * 0x1p-53;
}

mmsm_index below(mmsm_index end) { return (mmsm_index)(uniform() * (double)end); }

mmsm_index rows_of(const mmsm_table* table) {
  mmsm_index rows = 0;
  mmsm_index columns = 0;
  OK(mmsm_table_shape(context, table, &rows, &columns));
  return rows;
}

double cell(const mmsm_table* table, const char* column, mmsm_index row) {
  const mmsm_index rows = rows_of(table);
  assert_true(row >= 0 && row < rows);
  double* values = calloc(rows + 1, sizeof *values);
  OK(mmsm_table_reals(context, table, column, values, rows));
  const double value = values[row];
  free(values);
  return value;
}

const char* text_cell(const mmsm_table* table, const char* column, mmsm_index row) {
  const char* text = NULL;
  OK(mmsm_table_text(context, table, column, row, &text));
  return text;
}

void expect_same_tables(mmsm_table* first, mmsm_table* second) {
  const char* texts[2];
  OK(mmsm_table_csv(context, first, &texts[0]));
  OK(mmsm_table_csv(context, second, &texts[1]));
  assert_true(rows_of(first) > 0);
  assert_string_equal(texts[0], texts[1]);
  mmsm_table_free(first);
  mmsm_table_free(second);
}

double* dense_of(mmsm_matrix* matrix) {
  mmsm_index size = 0;
  mmsm_index count = 0;
  OK(mmsm_matrix_shape(context, matrix, &size, &count));
  mmsm_index* places = calloc(2 * count + 1, sizeof *places);
  double* values = calloc(count + 1, sizeof *values);
  double* dense = calloc(size * size + 1, sizeof *dense);
  OK(mmsm_matrix_entries(context, matrix, places, places + count, values, count));
  for (mmsm_index i = 0; i < count; ++i) dense[places[i] * size + places[count + i]] = values[i];
  free(places);
  free(values);
  mmsm_matrix_free(matrix);
  return dense;
}

mmsm_history* history_of_labels(const mmsm_index* labels, mmsm_index subunits, mmsm_index frames,
                                double volume) {
  mmsm_track_options options;
  mmsm_track_options_init(&options, sizeof options);
  options.volume = volume;
  mmsm_tracker* tracker = NULL;
  OK(mmsm_tracker_for_clusters(context, NULL, subunits, 0, &options, &tracker));
  for (mmsm_index frame = 0; frame < frames; ++frame) {
    OK(mmsm_tracker_push_clusters(context, tracker, frame, labels + frame * subunits, subunits,
                                  NULL, 0));
  }
  mmsm_history* history = NULL;
  OK(mmsm_tracker_history(context, tracker, NULL, &history));
  mmsm_tracker_free(tracker);
  return history;
}

mmsm_history* merged(mmsm_history* first, mmsm_history* second) {
  if (first == NULL) return second;
  mmsm_history* both = NULL;
  OK(mmsm_history_merge(context, first, second, &both));
  mmsm_history_free(first);
  mmsm_history_free(second);
  return both;
}

mmsm_model* model_of(mmsm_history* history, mmsm_index lag, const mmsm_build_options* options) {
  mmsm_counts* counts = NULL;
  mmsm_model* model = NULL;
  OK(mmsm_count(context, history, lag, &counts));
  mmsm_history_free(history);
  OK(mmsm_build(context, counts, options, &model));
  mmsm_counts_free(counts);
  return model;
}

mmsm_model* dense_model(const double* matrices, mmsm_index size, const double* edges,
                        mmsm_index bins) {
  const mmsm_index count = bins * size * size;
  mmsm_index* places = calloc(3 * count, sizeof *places);
  char(*names)[24] = calloc(size, sizeof *names);
  const char** labels = calloc(size, sizeof *labels);
  for (mmsm_index i = 0; i < size; ++i) {
    snprintf(names[i], sizeof names[i], "n%d", (int)i + 1);
    labels[i] = names[i];
  }
  for (mmsm_index i = 0; i < count; ++i) {
    places[i] = i / (size * size);
    places[count + i] = i / size % size;
    places[2 * count + i] = i % size;
  }
  const mmsm_build_options options = build_options(edges, edges == NULL ? 0 : bins + 1);
  mmsm_model* model = NULL;
  OK(mmsm_model_from_matrices(context, labels, size, places, places + count, places + 2 * count,
                              matrices, count, 1, &options, &model));
  free(places);
  free(names);
  free(labels);
  return model;
}

void random_matrix(double* matrix, mmsm_index size, double rate) {
  for (mmsm_index i = 0; i < size; ++i) {
    double* row = matrix + i * size;
    double sum = 0;
    for (mmsm_index j = 0; j < size; ++j) {
      const int linked = j != i && (llabs(j - i) == 1 || below(size) < 2);
      row[j] = linked ? 0.1 + uniform() : 0;
      sum += row[j];
    }
    const double leaving = rate * (0.2 + 0.8 * uniform());
    for (mmsm_index j = 0; j < size; ++j) row[j] *= leaving / sum;
    row[i] = 1 - leaving;
  }
}

mmsm_build_options build_options(const double* edges, mmsm_index edge_count) {
  mmsm_build_options options;
  mmsm_build_options_init(&options, sizeof options);
  options.edges = edges;
  options.edge_count = edge_count;
  return options;
}

mmsm_propagate_options propagate_options(mmsm_index steps) {
  mmsm_propagate_options options;
  mmsm_propagate_options_init(&options, sizeof options);
  options.steps = steps;
  return options;
}

mmsm_solution* solved(const mmsm_model* model, mmsm_index steps) {
  const mmsm_propagate_options options = propagate_options(steps);
  mmsm_solution* solution = NULL;
  OK(mmsm_propagate(context, model, &options, &solution));
  return solution;
}
