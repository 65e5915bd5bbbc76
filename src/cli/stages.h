#pragma once

#include "cli/solving.h"
#include "cli/tracking.h"

/// The options that lead from the inputs to a model, and their calls, for the commands that share
/// them.
namespace cli {

Option show_option();

bool is_model(Session& session, const std::string& path);

Option total_concentration_option();
Options unit_options();
Options building_options();
mmsm_index bridge_from(const Arguments& arguments, mmsm_index otherwise);

/// INPUT, read.
struct Inputs {
  /// With `recounts`, the lag and the bridging need not be those of a stored model.
  Inputs(Session& session, const Arguments& arguments, bool recounts = false);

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
  std::string length_unit;
  std::string time_unit;
  std::string concentration_unit;
  std::string molarity;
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
/// At the values of any --set.
Owned<mmsm_model> load_model(Session& session, const Arguments& arguments);

/// Creates the folder and its parents, and returns it with a slash at the end.
std::string made_folder(const std::string& path);

}  // namespace cli
