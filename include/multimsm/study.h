/// The main job in one call, as `mmsm run` does it: choose a model, predict, analyse and report.
#ifndef MULTIMSM_STUDY_H
#define MULTIMSM_STUDY_H

#include "multimsm/tpt.h"

typedef struct mmsm_study mmsm_study;

typedef struct mmsm_study_options {
  mmsm_index struct_size;
  /// Frames in one step, and the lag of every model. With 0, a step is the lag of the counts, or
  /// else one frame.
  mmsm_index lag;
  /// Of the binned model, rising from 0 to 1. With none, they are chosen by cross-validation.
  const double* edges;
  mmsm_index edge_count;
  /// Drops a bin's transitions, and the reactions, that have fewer events than this.
  mmsm_index prune;
  mmsm_index empty_rows;
  /// c0, the total concentration that monomer fractions refer to. 0 takes the runs' highest.
  double total_concentration;
  /// The labels of the states that hold mass at step 0. With none, all of it is in monomers.
  const char* const* start_states;
  const double* start_fractions;
  mmsm_index start_state_count;
  /// The columns of the predicted and the observed yields, which the answer gains too. With NULL,
  /// those have every size, and the answer has the monomers and the target.
  const char* show;
  /// Replicates for intervals, or 0 for none. The default is 100, or for a binned model beside the
  /// answer 20 above 400 states.
  mmsm_index replicates;
  mmsm_index seed;
  /// For free energies, in subunits per unit of the runs' volume. The default is 1.
  double standard_concentration;
  /// What reading the runs warned of, for the report to list too.
  const char* const* input_warnings;
  mmsm_index input_warning_count;
  /// Of the model behind the answer, as in mmsm_build_options. The default of each is -1,
  /// for the reaction model with its own choice of states and bridging.
  mmsm_index estimator;
  mmsm_index states;
  mmsm_index bridge;
  /// The parameters of the runs that rates depend on, such as "energy" or "1/temperature".
  const char* const* vary;
  mmsm_index vary_count;
  /// Their values in the model. By default it has the runs' values that are nearest to the middle.
  const char* const* set_names;
  const double* set_values;
  mmsm_index set_count;
  /// The reaction model takes two subunits for bound only if they stay together for this many more
  /// frames. It chooses with -1, the default.
  mmsm_index contact;
  /// The size past which none of its clusters grows. With 0, it goes by the runs.
  mmsm_index largest;
  /// Nonzero has it tell apart even the types that make no difference in the runs.
  mmsm_index all_types;
  /// What a length and a time of 1 stand for, such as "5nm" and "2ns". By default the runs' format
  /// says, if it can.
  const char* length_unit;
  const char* time_unit;
  /// In place of a length: what one subunit per unit volume stands for, such as "1uM".
  const char* concentration_unit;
  /// c0 in real units, such as "5uM".
  const char* molarity;
  /// The standard concentration in real units, such as "1M".
  const char* standard_molarity;
} mmsm_study_options;

/// @param size  sizeof *options
MMSM_API void mmsm_study_options_init(mmsm_study_options* options, mmsm_index size);

/// Studies the runs of a history, of counts, or of both together. An analysis that the data does
/// not allow is left out with a warning. The context gets the three warnings that matter most, and
/// mmsm_study_warnings() has them all.
/// @param history  May be NULL.
/// @param counts  Further runs, such as those of a stored model. May be NULL. Those of format
/// version 1 or 2 fix the lag and the bridging, and show no contacts or fresh clusters.
/// @param solving  The horizon and the conditions. The study keeps 201 steps, even in log time.
/// @param route  Its target is also the one whose yield is reported.
/// @param[out] study  Free it with mmsm_study_free().
MMSM_API mmsm_status mmsm_study_create(mmsm_context* context, const mmsm_history* history,
                                       const mmsm_counts* counts,
                                       const mmsm_propagate_options* solving,
                                       const mmsm_tpt_options* route,
                                       const mmsm_study_options* options, mmsm_study** study);
MMSM_API void mmsm_study_free(mmsm_study* study);

/// The tables that the study holds: `name`, `rows`.
MMSM_API mmsm_status mmsm_study_tables(mmsm_context* context, const mmsm_study* study,
                                       mmsm_table** names);

/// One table of the study.
/// @param name  That of its file, without ".csv". NULL gives "answer": `step`, `time`, `trusted`,
/// and each yield with its `_low` and `_high`.
MMSM_API mmsm_status mmsm_study_table(mmsm_context* context, const mmsm_study* study,
                                      const char* name, mmsm_table** table);

/// One model of the study.
/// @param name  That of its file, without ".mmm": "answer", "model" (the binned one) or
/// "mass-action". NULL gives "answer".
/// @param[out] model  Free it with mmsm_model_free().
MMSM_API mmsm_status mmsm_study_model(mmsm_context* context, const mmsm_study* study,
                                      const char* name, mmsm_model** model);

/// The solution of one model of the study, for further analyses.
/// @param name  As for mmsm_study_model().
/// @param[out] solution  Free it with mmsm_solution_free().
MMSM_API mmsm_status mmsm_study_solution(mmsm_context* context, const mmsm_study* study,
                                         const char* name, mmsm_solution** solution);

/// What was chosen and found, in plain words. A row per sentence: `heading`, `sentence`, and
/// `brief`, which is 1 for those of the summary, of at most 120 words.
MMSM_API mmsm_status mmsm_study_findings(mmsm_context* context, const mmsm_study* study,
                                         mmsm_table** findings);

/// Every warning, the gravest first: `topic`, `message`, and `about_answer`, which is 0 for those
/// about the models that are set beside it.
MMSM_API mmsm_status mmsm_study_warnings(mmsm_context* context, const mmsm_study* study,
                                         mmsm_table** warnings);

/// Writes every table and model, report.html and its figures. It creates the folder if need be.
/// @param command  How to repeat the study, which the report shows. May be NULL.
MMSM_API mmsm_status mmsm_study_save(mmsm_context* context, const mmsm_study* study,
                                     const char* folder, const char* command);

#endif
