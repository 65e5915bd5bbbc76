#pragma once

#include "design/planner/request.h"
#include "design/start_frames/start_writer.h"
#include "propagate/solution.h"

/// Which runs to simulate next, to make one yield at the horizon more certain.
namespace mmsm {

struct PlanOptions {
  /// Of a run, in its file. 0 takes that of the runs so far.
  Index frames = 0;
  /// Of all the runs together. 0 takes that of four runs.
  Index budget = 0;
  Index seed = 0;
  /// Whether the simulator can start from a frame that none of its runs holds.
  bool planting = true;
  /// Whether planted runs may be shorter, if their clusters are soon gone.
  bool short_runs = true;
  /// By run: whether its frames can be read. Empty for all.
  std::vector<char> usable = {};
};

struct Plan {
  /// The reaction model that it was made with.
  std::shared_ptr<const Model> model;
  std::vector<Request> requests = {};
  /// The yield's standard error now, or NaN.
  double error = missing;
  /// By run: whether a request was or could have been made from it.
  std::vector<char> sources = {};
};

/// The smallest size above 1 that a list of selectors names, or 0.
Id smallest_size_in(const std::string& target);
/// The *frontier*: the size of the largest lasting cluster in a model's runs. Until it reaches the
/// target, plans aim at larger clusters and not at the target's variance.
Id largest_lasting(const Model& model);

/// It works with the reaction model of a model's runs, and fits that if need be. An empty `target`
/// is the largest well-populated state.
Plan plan_next_runs(const Context& context, const std::shared_ptr<const Model>& model,
                    PropagateOptions solving, const std::string& target,
                    const PlanOptions& options);

/// A row per request: `start`, `frames`, `parent`, `parent_frame`, `size`, `planted`, `subunits`,
/// `concentration`, a column per parameter, `error`, `error_after` and `advice`.
Table request_table(const Plan& plan);

/// The commonest kind of request, as a clause. Empty if there is none.
std::string plan_advice(const Plan& plan);

/// For a request that is not fresh.
StartRecipe recipe_of(const Plan& plan, const Request& request, Index seed);

/// Returns each request's file, which is empty for a fresh one. It creates the folder if need be.
std::vector<std::string> write_starts(const Context& context, const Plan& plan, const Rules& rules,
                                      const TrackOptions& tracking, const StartSettings& settings,
                                      const std::string& folder, Index seed);

/// At which setting, and from which start, four more runs would narrow the yield most. The best
/// come first: a column per parameter, `start` ("monomers" or "continued"), the `run` and `frame`
/// to continue, `error`, `error_after`, the `share` of the variance that goes, and `advice`.
Table rank_conditions(const Context& context, const std::shared_ptr<const Model>& model,
                      PropagateOptions solving, const std::string& target);

}  // namespace mmsm
