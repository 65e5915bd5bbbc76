// Frames pushed from memory.
#include "support.h"

static const double cube[9] = {10, 0, 0, 0, 10, 0, 0, 0, 10};
static const char* const type_names[] = {"A", "B", "C"};

static mmsm_tracker* position_tracker(const char* rules_text, const mmsm_index* types,
                                      const mmsm_index* bodies, mmsm_index count,
                                      const mmsm_track_options* options) {
  mmsm_rules* rules = NULL;
  mmsm_tracker* tracker = NULL;
  OK(mmsm_rules_create(context, &rules));
  OK(mmsm_rules_add_file(context, rules, write_text("rules", rules_text)));
  OK(mmsm_tracker_for_positions(context, rules, type_names, 3, types, bodies, count, options,
                                &tracker));
  mmsm_rules_free(rules);
  return tracker;
}

static mmsm_table* clusters_in(const mmsm_tracker* tracker, mmsm_index frame) {
  mmsm_history* history = NULL;
  mmsm_table* table = NULL;
  OK(mmsm_tracker_history(context, tracker, NULL, &history));
  OK(mmsm_history_clusters(context, history, 0, frame, &table));
  mmsm_history_free(history);
  return table;
}

static void expect_state(const mmsm_tracker* tracker, mmsm_index frame, mmsm_index subunit,
                         const char* label) {
  mmsm_table* table = clusters_in(tracker, frame);
  assert_string_equal(text_cell(table, "state", subunit), label);
  mmsm_table_free(table);
}

/// Tries every image within five edges.
static int within(const double* a, const double* b, const double* edges, const mmsm_index* periodic,
                  double cutoff) {
  const int n[3] = {periodic[0] ? 5 : 0, periodic[1] ? 5 : 0, periodic[2] ? 5 : 0};
  for (int i = -n[0]; i <= n[0]; ++i) {
    for (int j = -n[1]; j <= n[1]; ++j) {
      for (int k = -n[2]; k <= n[2]; ++k) {
        double squared = 0;
        for (int x = 0; x < 3; ++x) {
          const double d = a[x] - b[x] + i * edges[x] + j * edges[3 + x] + k * edges[6 + x];
          squared += d * d;
        }
        if (squared < cutoff * cutoff) return 1;
      }
    }
  }
  return 0;
}

static void random_box(int flat, double widest, double* edges, mmsm_index* periodic) {
  memset(edges, 0, 9 * sizeof *edges);
  const int tilted = below(3) > 0;
  for (mmsm_index axis = 0; axis < (flat ? 2 : 3); ++axis) {
    edges[4 * axis] = 1.1 + widest * uniform();
    for (mmsm_index x = 0; tilted && x < axis; ++x) {
      edges[3 * axis + x] = (1.4 * uniform() - 0.7) * edges[4 * x];
    }
  }
  for (int axis = 0; axis < 3; ++axis) periodic[axis] = below(4) > 0 && !(flat && axis == 2);
}

TEST(neighbours_equal_an_all_pairs_search) {
  enum { sites = 36, subunits = 18, pairs = sites * sites };
  mmsm_index bonds_seen = 0;
  for (int trial = 0; trial < 200; ++trial) {
    double edges[9];
    mmsm_index periodic[3];
    const int flat = trial % 4 == 0;
    random_box(flat, trial % 2 == 0 ? 3 : 12, edges, periodic);
    double positions[3 * sites] = {0};
    mmsm_index types[sites];
    mmsm_index bodies[sites];
    for (mmsm_index i = 0; i < sites; ++i) {
      types[i] = i < 3 ? i : below(3);
      bodies[i] = i % subunits;
      for (mmsm_index axis = 0; axis < 3; ++axis) {
        const double fraction = 1.6 * uniform() - 0.3;
        for (int x = 0; x < 3; ++x) positions[3 * i + x] += fraction * edges[3 * axis + x];
      }
    }
    mmsm_tracker* found = position_tracker("A B 1.0\n* * 0.7\n", types, bodies, sites, NULL);
    OK(mmsm_tracker_push_positions(context, found, 0, edges, periodic, positions,
                                   COUNT(positions)));

    mmsm_index first[pairs];
    mmsm_index second[pairs];
    mmsm_index kinds[pairs];
    mmsm_index count = 0;
    for (mmsm_index i = 0; i < sites; ++i) {
      for (mmsm_index j = 0; j < i; ++j) {
        kinds[count] = types[i] + types[j] == 1 ? 0 : 1;
        first[count] = bodies[i];
        second[count] = bodies[j];
        count += bodies[i] != bodies[j] && within(positions + 3 * i, positions + 3 * j, edges,
                                                  periodic, kinds[count] == 0 ? 1.0 : 0.7);
      }
    }
    bonds_seen += count;
    mmsm_tracker* expected = NULL;
    OK(mmsm_tracker_for_bonds(context, NULL, subunits, 2, NULL, &expected));
    OK(mmsm_tracker_push_bonds(context, expected, 0, first, second, kinds, count));
    expect_same_tables(clusters_in(found, 0), clusters_in(expected, 0));
    mmsm_tracker_free(found);
    mmsm_tracker_free(expected);
  }
  assert_true(bonds_seen > 2000);
}

TEST(a_cluster_spans_the_box) {
  const mmsm_index types[10] = {0};
  double positions[30] = {0};
  for (mmsm_index i = 0; i < 10; ++i) positions[3 * i] = (double)i;
  const mmsm_index open[3] = {0, 1, 1};
  mmsm_tracker* tracker = position_tracker("A A 1.2", types, NULL, 10, NULL);
  OK(mmsm_tracker_push_positions(context, tracker, 0, cube, NULL, positions, 30));
  OK(mmsm_tracker_push_positions(context, tracker, 1, cube, open, positions, 30));
  expect_state(tracker, 0, 9, "n10_10");
  expect_state(tracker, 1, 9, "n10_9");
  mmsm_tracker_free(tracker);
}

TEST(a_bond_lasts_until_the_second_cutoff) {
  const mmsm_index types[2] = {0};
  const double distances[] = {1.5, 1.0, 0.9, 1.5, 1.99, 2.0, 1.5, 0.5};
  const char* const states[] = {"n1_0", "n1_0", "n2_1", "n2_1", "n2_1", "n1_0", "n1_0", "n2_1"};
  mmsm_tracker* tracker = position_tracker("A A 1 2", types, NULL, 2, NULL);
  for (mmsm_index frame = 0; frame < COUNT(distances); ++frame) {
    const double positions[6] = {0, 0, 0, distances[frame], 0, 0};
    OK(mmsm_tracker_push_positions(context, tracker, frame, cube, NULL, positions, 6));
    expect_state(tracker, frame, 0, states[frame]);
  }
  mmsm_tracker_free(tracker);
}

TEST(only_the_sites_that_bonded_hold_the_bond) {
  const mmsm_index types[3] = {0};
  const mmsm_index bodies[3] = {0, 1, 1};
  const double frames[2][9] = {{0, 0, 0, 0.5, 0, 0, 4, 0, 0}, {0, 0, 0, 4, 0, 0, 1.5, 0, 0}};
  mmsm_tracker* tracker = position_tracker("A A 1 2", types, bodies, 3, NULL);
  for (int i = 0; i < 2; ++i)
    OK(mmsm_tracker_push_positions(context, tracker, i, cube, NULL, frames[i], 9));
  expect_state(tracker, 0, 0, "n2_1");
  expect_state(tracker, 1, 0, "n1_0");
  mmsm_tracker_free(tracker);
}

TEST(the_composition_joins_the_state) {
  const mmsm_index types[5] = {0, 1, 1, 0, 1};
  const double positions[15] = {0, 0, 0, 1, 0, 0, 2, 0, 0, 5, 5, 5, 7, 7, 7};
  mmsm_track_options options;
  mmsm_track_options_init(&options, sizeof options);
  options.composition = 1;
  mmsm_tracker* tracker = position_tracker("* * 1.1", types, NULL, 5, &options);
  for (int i = 0; i < 2; ++i)
    OK(mmsm_tracker_push_positions(context, tracker, i, cube, NULL, positions, 15));
  expect_state(tracker, 0, 0, "n3_2_1_2");
  expect_state(tracker, 0, 3, "n1_0_1_0");
  expect_state(tracker, 0, 4, "n1_0_0_1");

  // Both kinds of lone subunit are monomers, and a start from monomers has the run's mixture.
  mmsm_history* history = NULL;
  mmsm_table* table = NULL;
  OK(mmsm_tracker_history(context, tracker, NULL, &history));
  mmsm_model* model = model_of(history, 1, NULL);
  OK(mmsm_model_bins(context, model, &table));
  NEAR(cell(table, "mean_fraction", 0), 0.4, 1e-15);
  mmsm_table_free(table);
  mmsm_solution* solution = solved(model, 0);
  OK(mmsm_solution_yields(context, solution, "states", &table));
  NEAR(cell(table, "n1_0_1_0", 0), 0.4, 1e-15);
  NEAR(cell(table, "n1_0_0_1", 0), 0.6, 1e-15);
  mmsm_table_free(table);
  mmsm_solution_free(solution);
  mmsm_model_free(model);
  mmsm_tracker_free(tracker);
}

TEST(a_refused_frame_changes_nothing) {
  const mmsm_index types[2] = {0};
  const double bad[6] = {0, 0, 0, NAN, 0, 0};
  const double good[6] = {0, 0, 0, 0.5, 0, 0};
  const double no_box[9] = {0};
  mmsm_tracker* tracker = position_tracker("A A 1", types, NULL, 2, NULL);
  mmsm_history* history = NULL;
  FAILS(mmsm_tracker_push_positions(context, tracker, 0, cube, NULL, bad, 6), MMSM_BAD_INPUT,
        "frame 0: particle 1 is at (nan");
  FAILS(mmsm_tracker_push_positions(context, tracker, 0, no_box, NULL, good, 6), MMSM_BAD_INPUT,
        "the box");
  FAILS(mmsm_tracker_push_positions(context, tracker, 0, cube, NULL, good, 3), MMSM_BAD_ARGUMENT,
        "must have 6");
  FAILS(mmsm_tracker_push_bonds(context, tracker, 0, NULL, NULL, NULL, 0), MMSM_BAD_ARGUMENT,
        "made for positions");
  FAILS(mmsm_tracker_history(context, tracker, NULL, &history), MMSM_BAD_INPUT, "no frames");
  OK(mmsm_tracker_push_positions(context, tracker, 0, cube, NULL, good, 6));
  expect_state(tracker, 0, 1, "n2_1");
  mmsm_tracker_free(tracker);
}

TEST(a_box_for_files_is_refused_for_pushed_frames) {
  const mmsm_index types[2] = {0};
  const double lengths[3] = {5, 5, 5};
  mmsm_rules* rules = NULL;
  mmsm_tracker* tracker = NULL;
  mmsm_track_options options;
  mmsm_track_options_init(&options, sizeof options);
  options.box = lengths;
  options.box_count = 3;
  OK(mmsm_rules_create(context, &rules));
  OK(mmsm_rules_add(context, rules, "*", "*", 1, 1));
  FAILS(
      mmsm_tracker_for_positions(context, rules, type_names, 3, types, NULL, 2, &options, &tracker),
      MMSM_BAD_ARGUMENT, "do not apply to pushed frames");
  mmsm_rules_free(rules);
}

TEST(bad_bonds_and_labels_are_named) {
  const mmsm_index ends[] = {0, 3};
  const mmsm_index labels[] = {7, 7, 9};
  const mmsm_index descriptors[] = {1, 2, 0};
  mmsm_tracker* tracker = NULL;
  OK(mmsm_tracker_for_bonds(context, NULL, 3, 1, NULL, &tracker));
  FAILS(mmsm_tracker_push_bonds(context, tracker, 0, ends, ends + 1, NULL, 1), MMSM_BAD_ARGUMENT,
        "subunit is 3");
  FAILS(mmsm_tracker_push_bonds(context, tracker, 0, ends, ends, NULL, 1), MMSM_BAD_ARGUMENT,
        "to itself");
  mmsm_tracker_free(tracker);
  OK(mmsm_tracker_for_clusters(context, NULL, 3, 1, NULL, &tracker));
  FAILS(mmsm_tracker_push_clusters(context, tracker, 0, labels, 3, descriptors, 3), MMSM_BAD_INPUT,
        "cluster 7 has both 1 and 2");
  mmsm_tracker_free(tracker);
}

static void expect_timeline(const mmsm_index* steps, const mmsm_index* bonded, mmsm_index count,
                            mmsm_index frames, mmsm_index segments) {
  mmsm_tracker* tracker = NULL;
  mmsm_history* history = NULL;
  mmsm_table* runs = NULL;
  OK(mmsm_tracker_for_clusters(context, NULL, 2, 0, NULL, &tracker));
  for (mmsm_index i = 0; i < count; ++i) {
    const mmsm_index labels[2] = {1, bonded[i]};
    OK(mmsm_tracker_push_clusters(context, tracker, steps[i], labels, 2, NULL, 0));
  }
  mmsm_context_clear_warnings(context);
  OK(mmsm_tracker_history(context, tracker, NULL, &history));
  OK(mmsm_history_runs(context, history, &runs));
  assert_int_equal(cell(runs, "frames", 0), frames);
  assert_int_equal(cell(runs, "segments", 0), segments);
  assert_int_equal(warned("restart: frame"), frames < count);
  assert_int_equal(warned("gap"), segments > 1);
  mmsm_table_free(runs);
  mmsm_model* model = model_of(history, 1, NULL);
  OK(mmsm_model_summary(context, model, &runs));
  assert_int_equal(cell(runs, "windows", 0), frames - segments);
  mmsm_table_free(runs);
  mmsm_model_free(model);
  mmsm_tracker_free(tracker);
}

TEST(gaps_split_a_run_and_repeats_are_dropped) {
  const mmsm_index none[6] = {0};
  expect_timeline((mmsm_index[]){0, 0, 0, 0}, none, 4, 4, 1);
  expect_timeline((mmsm_index[]){0, 0, 10, 20}, none, 4, 3, 1);
  expect_timeline((mmsm_index[]){0, 500, 510, 520, 540, 550}, none, 6, 6, 3);
  expect_timeline((mmsm_index[]){0, 10, 20, 10, 20, 30}, none, 6, 4, 1);
  // The restart reached other clusters at step 20, so the kept frame did not lead to step 30.
  expect_timeline((mmsm_index[]){0, 10, 20, 10, 20, 30}, (mmsm_index[]){0, 0, 0, 0, 1, 1}, 6, 4, 2);
}

RUN_TESTS(CASE(neighbours_equal_an_all_pairs_search), CASE(a_cluster_spans_the_box),
          CASE(a_bond_lasts_until_the_second_cutoff),
          CASE(only_the_sites_that_bonded_hold_the_bond), CASE(the_composition_joins_the_state),
          CASE(a_refused_frame_changes_nothing), CASE(a_box_for_files_is_refused_for_pushed_frames),
          CASE(bad_bonds_and_labels_are_named), CASE(gaps_split_a_run_and_repeats_are_dropped))
