// Counting and the binned estimator.
#include "support.h"

enum { subunits = 12, frames = 60, cells = subunits * subunits };

/// Subunits hop between clusters, and now and then two clusters join.
static void random_labels(mmsm_index labels[frames][subunits]) {
  for (int i = 0; i < subunits; ++i) labels[0][i] = i;
  for (int frame = 1; frame < frames; ++frame) {
    mmsm_index* now = labels[frame];
    memcpy(now, labels[frame - 1], sizeof labels[0]);
    for (mmsm_index hops = below(4); hops > 0; --hops) now[below(subunits)] = below(20);
    const mmsm_index from = below(30);
    const mmsm_index to = now[below(subunits)];
    for (int i = 0; i < subunits; ++i) now[i] = now[i] == from ? to : now[i];
  }
}

static mmsm_index size_in(const mmsm_index* labels, int subunit) {
  mmsm_index size = 0;
  for (int i = 0; i < subunits; ++i) size += labels[i] == labels[subunit];
  return size;
}

static void count_naively(const mmsm_index* before, const mmsm_index* after,
                          double counts[2][cells], double events[2][cells]) {
  int monomers = 0;
  for (int i = 0; i < subunits; ++i) monomers += size_in(before, i) == 1;
  const int bin = 2 * monomers >= subunits;
  for (int i = 0; i < subunits; ++i) {
    const mmsm_index place = (size_in(before, i) - 1) * subunits + size_in(after, i) - 1;
    int first = 1;
    for (int j = 0; j < i; ++j) first = first && !(before[j] == before[i] && after[j] == after[i]);
    counts[bin][place] += 1;
    events[bin][place] += first;
  }
}

static void expect_counts(const mmsm_model* model, mmsm_index kind, mmsm_index bin,
                          const double* by_size) {
  mmsm_table* states = NULL;
  mmsm_matrix* matrix = NULL;
  OK(mmsm_model_states(context, model, &states));
  OK(mmsm_model_matrix(context, model, kind, bin, &matrix));
  const mmsm_index size = rows_of(states);
  double* dense = dense_of(matrix);
  double found[cells] = {0};
  for (mmsm_index i = 0; i < size * size; ++i) {
    found[(int)((cell(states, "size", i / size) - 1) * subunits + cell(states, "size", i % size) -
                1)] = dense[i];
  }
  assert_memory_equal(found, by_size, sizeof found);
  free(dense);
  mmsm_table_free(states);
}

TEST(counts_equal_a_naive_count_per_subunit) {
  const double edges[] = {0, 0.5, 1};
  const mmsm_build_options options = build_options(edges, 3);
  for (int trial = 0; trial < 60; ++trial) {
    const mmsm_index lag = 1 + trial % 7;
    double counts[2][cells] = {{0}};
    double events[2][cells] = {{0}};
    mmsm_history* history = NULL;
    for (int run = 0; run < 3; ++run) {
      mmsm_index labels[frames][subunits];
      random_labels(labels);
      for (int t = 0; t + lag < frames; ++t)
        count_naively(labels[t], labels[t + lag], counts, events);
      history = merged(history, history_of_labels(labels[0], subunits, frames, 0));
    }
    mmsm_model* model = model_of(history, lag, &options);
    for (int bin = 0; bin < 2; ++bin) {
      expect_counts(model, MMSM_MATRIX_COUNTS, bin, counts[bin]);
      expect_counts(model, MMSM_MATRIX_EVENTS, bin, events[bin]);
    }
    mmsm_model_free(model);
  }
}

TEST(merged_counts_equal_counts_of_all_runs) {
  mmsm_index labels[frames][subunits];
  mmsm_history* histories[2];
  mmsm_counts* counts[4];
  mmsm_table* tables[2];
  for (int i = 0; i < 2; ++i) {
    random_labels(labels);
    histories[i] = history_of_labels(labels[0], subunits, i == 0 ? 6 : frames, 0);
    OK(mmsm_count(context, histories[i], 2, &counts[i]));
  }
  mmsm_history* both = merged(histories[0], histories[1]);
  OK(mmsm_count(context, both, 1, &counts[2]));
  FAILS(mmsm_counts_merge(context, counts[0], counts[2], &counts[3]), MMSM_BAD_ARGUMENT,
        "lags 2 and 1");
  mmsm_counts_free(counts[2]);
  FAILS(mmsm_count(context, both, frames, &counts[2]), MMSM_BAD_ARGUMENT, "the longest has 60");
  OK(mmsm_count(context, both, 2, &counts[2]));
  OK(mmsm_counts_merge(context, counts[0], counts[1], &counts[3]));
  for (int i = 0; i < 2; ++i) OK(mmsm_counts_transitions(context, counts[2 + i], &tables[i]));
  expect_same_tables(tables[0], tables[1]);
  for (int i = 0; i < 4; ++i) mmsm_counts_free(counts[i]);
  mmsm_history_free(both);
}

/// Four subunits at monomer fractions 1, 1, 0.5, 0.5, 0.25 and 0.
static const mmsm_index growth[6][4] = {{0, 1, 2, 3}, {0, 1, 2, 3}, {0, 0, 2, 3},
                                        {0, 0, 2, 3}, {0, 0, 0, 3}, {0, 0, 0, 0}};

static void expect_matrix(const mmsm_build_options* options, mmsm_index bin,
                          const double expected[4][4]) {
  mmsm_model* model = model_of(history_of_labels(growth[0], 4, 6, 0), 1, options);
  mmsm_matrix* matrix = NULL;
  OK(mmsm_model_matrix(context, model, MMSM_MATRIX_TRANSITION, bin, &matrix));
  double* dense = dense_of(matrix);
  for (int i = 0; i < 16; ++i) NEAR(dense[i], expected[i / 4][i % 4], 1e-15);
  free(dense);
  mmsm_model_free(model);
}

TEST(empty_rows_are_borrowed_or_stay) {
  const double edges[] = {0, 0.5, 0.6, 0.9, 1};
  mmsm_build_options options = build_options(edges, 5);
  expect_matrix(
      &options, 3,
      (const double[4][4]){{0.75, 0.25, 0, 0}, {0, 0.5, 0.5, 0}, {0, 0, 0, 1}, {0, 0, 0, 1}});
  // The empty bin is as near to bin 1 as to bin 3, and takes the lower.
  expect_matrix(
      &options, 2,
      (const double[4][4]){{0.75, 0, 0.25, 0}, {0, 0.5, 0.5, 0}, {0, 0, 0, 1}, {0, 0, 0, 1}});
  assert_true(warned("0.6 to 0.9"));
  options.empty_rows = MMSM_EMPTY_ROWS_STAY;
  expect_matrix(&options, 3,
                (const double[4][4]){{0.75, 0.25, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}});
}

TEST(pruning_goes_by_events_not_subunits) {
  const double edges[] = {0, 1};
  mmsm_build_options options = build_options(edges, 2);
  options.prune = 2;
  // Nine monomers stayed and two paired up. The trimer's one event moved three subunits, and goes.
  expect_matrix(
      &options, 0,
      (const double[4][4]){{9.0 / 11, 2.0 / 11, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}});
}

static void expect_windows(mmsm_history* history, const mmsm_build_options* options, int low,
                           int high) {
  mmsm_model* model = model_of(history, 1, options);
  mmsm_table* bins = NULL;
  OK(mmsm_model_bins(context, model, &bins));
  assert_int_equal(cell(bins, "windows", 0), low);
  assert_int_equal(cell(bins, "windows", 1), high);
  mmsm_table_free(bins);
  mmsm_model_free(model);
}

TEST(fractions_refer_to_the_highest_concentration) {
  double edges[] = {0, 0.75, 1};
  mmsm_build_options options = build_options(edges, 3);
  expect_windows(
      merged(history_of_labels(growth[0], 4, 6, 10), history_of_labels(growth[0], 4, 6, 20)),
      &options, 8, 2);
  options.concentration = 0.8;
  expect_windows(history_of_labels(growth[0], 4, 6, 10), &options, 5, 0);
  options.concentration = 0.2;
  expect_windows(history_of_labels(growth[0], 4, 6, 10), &options, 1, 2);
  assert_true(warned("2 frames have more monomers"));
  options.concentration = 0;
  edges[1] = 0.5 + 5e-10;
  expect_windows(history_of_labels(growth[0], 4, 6, 0), &options, 1, 4);
  edges[1] = 0.5 + 5e-9;
  expect_windows(history_of_labels(growth[0], 4, 6, 0), &options, 3, 2);
}

TEST(bad_builds_are_named) {
  mmsm_counts* counts = NULL;
  mmsm_model* model = NULL;
  mmsm_history* history = history_of_labels(growth[0], 4, 6, 0);
  OK(mmsm_count(context, history, 1, &counts));
  mmsm_build_options options = build_options((double[]){0, 0.7, 0.4, 1}, 4);
  FAILS(mmsm_build(context, counts, &options, &model), MMSM_BAD_ARGUMENT, "0.4 follows 0.7");
  options = build_options((double[]){0, NAN, 1}, 3);
  FAILS(mmsm_build(context, counts, &options, &model), MMSM_BAD_ARGUMENT, "nan follows 0");
  options = build_options((double[]){0.2, 1}, 2);
  FAILS(mmsm_build(context, counts, &options, &model), MMSM_BAD_ARGUMENT, "start at 0");
  options = build_options(NULL, 0);
  options.prune = 100;
  FAILS(mmsm_build(context, counts, &options, &model), MMSM_BAD_ARGUMENT, "leaves no transition");
  mmsm_counts_free(counts);
  history = merged(history, history_of_labels(growth[0], 4, 6, 10));
  FAILS(mmsm_count(context, history, 1, &counts), MMSM_BAD_INPUT, "has a volume but");
  mmsm_history_free(history);
}

TEST(own_matrices_are_checked_and_keep_their_order) {
  const char* labels[] = {"n2_1", "n1_0"};
  const mmsm_index rows[] = {1, 1};
  const mmsm_index columns[] = {0, 1};
  double values[] = {0.25, 0.5};
  mmsm_model* model = NULL;
  FAILS(
      mmsm_model_from_matrices(context, labels, 2, NULL, rows, columns, values, 2, 1, NULL, &model),
      MMSM_BAD_ARGUMENT, "the row of n1_0 sums to 0.75");
  values[1] = NAN;
  FAILS(
      mmsm_model_from_matrices(context, labels, 2, NULL, rows, columns, values, 2, 1, NULL, &model),
      MMSM_BAD_ARGUMENT, "from n1_0 to n1_0 is nan");
  values[1] = 0.75;
  OK(mmsm_model_from_matrices(context, labels, 2, NULL, rows, columns, values, 2, 1, NULL, &model));
  mmsm_solution* solution = solved(model, 2);
  double mass[2];
  OK(mmsm_solution_distribution(context, solution, 2, mass, 2));
  NEAR(mass[1], 0.75 * 0.75, 1e-15);
  mmsm_counts* counts = NULL;
  FAILS(mmsm_model_counts(context, model, &counts), MMSM_BAD_ARGUMENT, "made from matrices");
  mmsm_model_free(model);
  mmsm_solution_free(solution);
}

RUN_TESTS(CASE(counts_equal_a_naive_count_per_subunit),
          CASE(merged_counts_equal_counts_of_all_runs), CASE(empty_rows_are_borrowed_or_stay),
          CASE(pruning_goes_by_events_not_subunits),
          CASE(fractions_refer_to_the_highest_concentration), CASE(bad_builds_are_named),
          CASE(own_matrices_are_checked_and_keep_their_order))
