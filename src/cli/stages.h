#pragma once

#include "cli/result.h"
#include "cli/tracking.h"

/// The options of each stage, and the calls that they lead to, for the commands that share them.
namespace cli {

Option show_option();

bool is_model(Session& session, const std::string& path);

Option total_concentration_option();
Options building_options();
mmsm_index bridge_from(const Arguments& arguments, mmsm_index otherwise);

/// INPUT, read.
struct Inputs {
  Inputs(Session& session, const Arguments& arguments);

  /// The counts of the stored models, and the runs. Either may be null.
  Owned<mmsm_counts> stored;
  Owned<mmsm_history> history;
  mmsm_index lag;
  mmsm_index bridge;
};

/// INPUT, counted. A stored model among the inputs adds its own counts.
struct Counted {
  Counted(Session& session, const Arguments& arguments);

  Owned<mmsm_counts> counts;
  /// Null unless all the inputs are runs.
  Owned<mmsm_history> history;
};

struct Building {
  explicit Building(const Arguments& arguments);
  Building(const Building&) = delete;
  Building& operator=(const Building&) = delete;

  std::vector<double> edges;
  std::vector<std::string> vary;
  std::vector<const char*> vary_pointers;
  Assignments set;
  mmsm_build_options options{};
};

Option estimator_option();

/// INPUT as a model: the stored one if that is all there is, and else a new one.
struct Modelled {
  Modelled(Session& session, const Arguments& arguments);

  Owned<mmsm_model> model;
  Owned<mmsm_history> history;
};

Option model_option();
Option setting_option();
/// At the values of any --set.
Owned<mmsm_model> load_model(Session& session, const Arguments& arguments);

/// A list such as "n1=0.9,n12_30=0.1", in which a selector without a number has 1.
struct Weights {
  Weights(const Arguments& arguments, const std::string& option);

  std::vector<std::string> selectors;
  std::vector<double> values;
};

/// Such a list, by the model's states.
std::vector<double> values_by_state(Session& session, const mmsm_model* model,
                                    const Arguments& arguments, const std::string& option,
                                    bool single_states);

Options condition_options();
/// The horizon and the conditions.
Options solving_options();
/// Which steps to print.
Options keeping_options();

struct Solving {
  /// Without --start, which needs a model.
  explicit Solving(const Arguments& arguments);
  Solving(Session& session, const Arguments& arguments, const mmsm_model* model);
  Solving(const Solving&) = delete;
  Solving& operator=(const Solving&) = delete;

  void require_one_concentration() const;
  /// Fails if several concentrations were given.
  [[nodiscard]] Owned<mmsm_solution> solve(Session& session, const mmsm_model* model) const;

  std::vector<mmsm_index> at;
  std::vector<double> start;
  std::vector<double> concentrations;
  std::vector<mmsm_index> change_steps;
  std::vector<double> dilutions;
  std::vector<double> additions;
  std::vector<std::string> added_types;
  std::vector<const char*> added_type_pointers;
  Assignments mix;
  std::string protocol;
  mmsm_propagate_options options{};
};

/// A list such as "energy=5:6.5", in which an item may have a number of points after its ends.
struct Ranges {
  Ranges(const Arguments& arguments, const std::string& option, bool with_points);

  std::vector<std::string> names;
  std::vector<double> lows;
  std::vector<double> highs;
  std::vector<mmsm_index> points;
};

/// Creates the folder and its parents, and returns it with a slash at the end.
std::string made_folder(const std::string& path);

}  // namespace cli
