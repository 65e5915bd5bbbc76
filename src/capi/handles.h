#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "core/context.h"
#include "core/table.h"
#include "io/rules.h"
#include "linalg/sparse.h"
#include "multimsm/multimsm.h"

/// The handles that more than one file opens. What one handle needs of another it shares, which is
/// why they can be freed in any order.

namespace mmsm {
struct Context;
struct Run;
struct Counts;
class Model;
struct Solution;
struct TrackOptions;
struct BuildOptions;
struct PropagateOptions;
struct NamedConditions;
struct RouteOptions;
class Bootstrap;
struct FreeEnergyOptions;
struct Study;
struct StudyOptions;
struct PlanOptions;
struct StartSettings;
}  // namespace mmsm

struct mmsm_table {
  mmsm::Table table;
  /// The CSV is made when it is first asked for, perhaps by several threads.
  mutable std::mutex csv_mutex{};
  mutable std::string csv{};
};

struct mmsm_matrix {
  mmsm::SparseMatrix matrix;
};

struct mmsm_rules {
  mmsm::Rules rules;
};

struct mmsm_history {
  std::vector<std::shared_ptr<const mmsm::Run>> history;
};

struct mmsm_counts {
  std::shared_ptr<const mmsm::Counts> counts;
};

struct mmsm_model {
  std::shared_ptr<const mmsm::Model> model;
};

struct mmsm_solution {
  std::shared_ptr<const mmsm::Solution> solution;
};

struct mmsm_bootstrap {
  std::shared_ptr<const mmsm::Bootstrap> bootstrap;
};

struct mmsm_study {
  std::shared_ptr<const mmsm::Study> study;
};

namespace mmsm::capi {

std::vector<std::string> paths_from(const char* const* paths, mmsm_index count);
/// It reads the topology.
TrackOptions converted(const Context& context, const mmsm_track_options* given);
BuildOptions converted(const mmsm_build_options* given);
/// What needs no model, what does, and both together.
PropagateOptions converted(const mmsm_propagate_options* given);
NamedConditions named_conditions(const mmsm_propagate_options* given);
/// The model, or if the options name types that it takes for alike, one that tells them apart.
std::shared_ptr<const Model> suited(const Context& context,
                                    const std::shared_ptr<const Model>& model,
                                    const mmsm_propagate_options* given);
/// The first two, with no quantity left in real units.
std::pair<PropagateOptions, NamedConditions> in_own_numbers(const Context& context,
                                                            const Model& model,
                                                            const mmsm_propagate_options* given);
PropagateOptions converted(const Context& context, const Model& model,
                           const mmsm_propagate_options* given);
RouteOptions converted(const mmsm_tpt_options* given);
FreeEnergyOptions converted(const mmsm_free_energy_options* given);
StudyOptions converted(const mmsm_study_options* given, const mmsm_propagate_options* solving,
                       const mmsm_tpt_options* route);
std::pair<PlanOptions, StartSettings> converted(const mmsm_plan_options* given);

}  // namespace mmsm::capi
