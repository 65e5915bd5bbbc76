// The options and calls that describe trajectories, and the shapes and types of pushed frames.
#include "support.h"

static const char* const two_dimers =
    "5\nLattice=\"9 0 0 0 9 0 0 0 9\"\nA 0 0 0\nB 8.5 0 0\nA 4 4 4\nB 4.5 4 4\nN 4 5 4\n";

static mmsm_track_options track_options(void) {
  mmsm_track_options options;
  mmsm_track_options_init(&options, sizeof options);
  return options;
}

TEST(a_trajectory_is_described_without_rules) {
  const char* path = write_text("run", two_dimers);
  mmsm_table* table = NULL;
  OK(mmsm_describe(context, &path, 1, NULL, MMSM_DESCRIBE_RUNS, &table));
  assert_string_equal(text_cell(table, "types", 0), "A (2) B (2) N (1)");
  NEAR(cell(table, "volume", 0), 729, 0);
  mmsm_table_free(table);
  OK(mmsm_pair_describe(context, &path, 1, "A", "B", NULL, MMSM_PAIR_DISTANCES, &table));
  assert_true(cell(table, "low", 0) <= 0.5 && cell(table, "high", 0) > 0.5);
  NEAR(cell(table, "pairs", 0), 2, 0);
  mmsm_table_free(table);
  FAILS(mmsm_describe(context, &path, 1, NULL, 2, &table), MMSM_BAD_ARGUMENT, "choice of table");
  FAILS(mmsm_pair_describe(context, &path, 1, "A", NULL, NULL, 0, &table), MMSM_BAD_ARGUMENT,
        "second_type");
}

TEST(bad_options_are_named) {
  const char* path = write_text("run", two_dimers);
  mmsm_table* table = NULL;
  mmsm_track_options options = track_options();
  options.molecules = -3;
  FAILS(mmsm_describe(context, &path, 1, &options, 0, &table), MMSM_BAD_ARGUMENT, "molecule");
  options = track_options();
  options.box_count = 3;
  FAILS(mmsm_describe(context, &path, 1, &options, 0, &table), MMSM_BAD_ARGUMENT, "'box' is NULL");
  options = track_options();
  options.free_labels = "0,x";
  FAILS(mmsm_describe(context, &path, 1, &options, 0, &table), MMSM_BAD_ARGUMENT, "'x'");
  options = track_options();
  options.topology = scratch("absent");
  FAILS(mmsm_describe(context, &path, 1, &options, 0, &table), MMSM_IO_ERROR,
        "absent: cannot open");
  // A program of release 0.1.0 has nothing past this field.
  options.struct_size = offsetof(mmsm_track_options, topology);
  OK(mmsm_describe(context, &path, 1, &options, 0, &table));
  mmsm_table_free(table);
}

TEST(a_template_gathers_pushed_particles) {
  const char* const names[2] = {"A", "N"};
  const mmsm_index types[5] = {0, 0, 0, 1, 0};
  const double edges[9] = {20, 0, 0, 0, 20, 0, 0, 0, 20};
  const double positions[15] = {1, 0, 0, 1, 0.5, 0, 18, 0, 0, 0, 0, 0, 9, 9, 9};
  mmsm_rules* rules = NULL;
  mmsm_tracker* tracker = NULL;
  mmsm_history* history = NULL;
  mmsm_table* table = NULL;
  OK(mmsm_rules_create(context, &rules));
  FAILS(mmsm_rules_add_template(context, rules, "*", 1), MMSM_BAD_ARGUMENT, "type of its own");
  OK(mmsm_rules_add_template(context, rules, "N", 1));
  OK(mmsm_rules_add(context, rules, "A", "A", 0.6, 0));
  OK(mmsm_tracker_for_positions(context, rules, names, 2, types, NULL, 5, NULL, &tracker));
  OK(mmsm_tracker_push_positions(context, tracker, 0, edges, NULL, positions, 15));
  OK(mmsm_tracker_history(context, tracker, NULL, &history));
  OK(mmsm_history_clusters(context, history, 0, 0, &table));
  assert_memory_equal(text_cell(table, "state", 3), "n4_1_2_", 7);
  assert_memory_equal(text_cell(table, "state", 4), "n1_0_0_", 7);
  mmsm_table_free(table);
  mmsm_history_free(history);
  mmsm_tracker_free(tracker);
  mmsm_rules_free(rules);
}

enum { subunit_count = 14, bond_count = 9, frame_count = 60 };

static mmsm_history* shapes_in(const mmsm_index* first, const mmsm_index* second,
                               mmsm_index frames) {
  const char* const names[2] = {"tail", "head"};
  const mmsm_index types[subunit_count] = {1, 0, 0, 1, 0, 1};
  mmsm_track_options options = track_options();
  options.shapes = 1;
  options.subunit_names = names;
  options.subunit_name_count = 2;
  mmsm_tracker* tracker = NULL;
  mmsm_history* history = NULL;
  OK(mmsm_tracker_for_bonds(context, types, subunit_count, 1, &options, &tracker));
  for (mmsm_index frame = 0; frame < frames; ++frame) {
    OK(mmsm_tracker_push_bonds(context, tracker, frame, first + frame * bond_count,
                               second + frame * bond_count, NULL, bond_count));
  }
  OK(mmsm_tracker_history(context, tracker, NULL, &history));
  mmsm_tracker_free(tracker);
  return history;
}

TEST(relabelling_only_what_changed_equals_labelling_anew) {
  static mmsm_index first[frame_count * bond_count];
  static mmsm_index second[frame_count * bond_count];
  seed_random(5);
  for (mmsm_index i = 0; i < COUNT(first); ++i) {
    const int kept = i >= bond_count && below(8) > 0;
    first[i] = kept ? first[i - bond_count] : below(subunit_count);
    second[i] =
        kept ? second[i - bond_count] : (first[i] + 1 + below(subunit_count - 1)) % subunit_count;
  }
  mmsm_history* whole = shapes_in(first, second, frame_count);
  mmsm_table* tables[2];
  for (mmsm_index frame = 0; frame < frame_count; ++frame) {
    mmsm_history* alone = shapes_in(first + frame * bond_count, second + frame * bond_count, 1);
    OK(mmsm_history_clusters(context, whole, 0, frame, &tables[0]));
    OK(mmsm_history_clusters(context, alone, 0, 0, &tables[1]));
    expect_same_tables(tables[0], tables[1]);
    mmsm_history_free(alone);
  }
  const char* text = NULL;
  OK(mmsm_history_states(context, whole, &tables[0]));
  OK(mmsm_table_csv(context, tables[0], &text));
  assert_non_null(strstr(text, "0-1|head|tail"));
  mmsm_table_free(tables[0]);
  mmsm_history_free(whole);
}

RUN_TESTS(CASE(a_trajectory_is_described_without_rules), CASE(bad_options_are_named),
          CASE(a_template_gathers_pushed_particles),
          CASE(relabelling_only_what_changed_equals_labelling_anew))
