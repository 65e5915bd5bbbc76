#include "uncertainty/unsampled.h"

#include <algorithm>
#include <cmath>

#include "models/mixture.h"
#include "models/reactions/mass_action_model.h"
#include "propagate/named_conditions.h"
#include "uncertainty/model_doubt.h"

namespace mmsm {
namespace {

/// Of the change from the nearest conditions that were run, per unit of the distance to them.
constexpr double share_by_distance = 0.25;
/// Of the mass that spends a run's length in clusters far from the settings that show them.
constexpr double share_of_clusters = 0.2;
/// Of that, where clusters are more stable than in the runs. What hardly split then cannot
/// surprise.
constexpr double share_if_sturdier = 0.25;
/// A size is sampled at a setting if its clusters were there for this many frames in all.
constexpr double fewest_frames = 30;

/// Returns how far the stage that moved most had to go.
double move_to_sampled_settings(const ModelBasis& basis, std::span<const SettingGroup> groups,
                                Conditions& conditions) {
  if (basis.parameters.empty()) return 0;
  double farthest = 0;
  conditions.protocol = stages_of(basis, conditions);
  for (Stage& stage : conditions.protocol) {
    const Setting& nearest = nearest_group(basis.parameters, groups, stage.setting).setting;
    farthest = std::max(farthest, basis.parameters.distance(nearest, stage.setting));
    stage.setting = nearest;
  }
  return farthest;
}

/// Likewise. A start that holds clusters stays as it is.
double move_to_sampled_mixture(const Solution& solution, PropagateOptions& options) {
  const ModelBasis& basis = solution.model->basis();
  const Selection monomers{"", basis.states->monomers()};
  if (!basis.states->is_mixture() || (!options.start.empty() && monomers.sum(options.start) < 0.99))
    return 0;
  const std::vector<double> own = basis.states->mass_by_type(solution.last.fractions());
  std::vector<double> nearest;
  for (const RunCounts& run : basis.counts->runs) {
    const std::vector<double> shares = type_shares(*basis.counts, run);
    if (nearest.empty() || mixture_distance(shares, own) < mixture_distance(nearest, own))
      nearest = shares;
  }
  const double distance = mixture_distance(nearest, own);
  if (distance < same_mixture) return 0;
  options.start = monomers_of_mixture(basis, nearest);
  for (Intervention& change : options.conditions.interventions) change.type = -1;
  return distance;
}

/// By size, the smallest box around the settings at which it is sampled, as its two corners. A size
/// that is rare everywhere has none, as its doubt is not about the settings.
std::vector<std::pair<Setting, Setting>> sampled_boxes(const Counts& counts,
                                                       std::span<const SettingGroup> groups) {
  std::vector<std::pair<Setting, Setting>> boxes(counts.states.largest_size() + 1);
  for (const SettingGroup& group : groups) {
    std::vector<double> frames(boxes.size(), 0.0);
    for (std::size_t run = 0; run < counts.runs.size(); ++run) {
      const Census& census = counts.runs[run].census;
      for (Index frame = 0; group.members[run] > 0 && frame < census.frames(); ++frame) {
        for (const Census::Entry& entry : census.frame(frame))
          frames[counts.states.size_of(entry.state)] += entry.clusters;
      }
    }
    for (std::size_t size = 0; size < boxes.size(); ++size) {
      if (frames[size] < fewest_frames) continue;
      auto& [low, high] = boxes[size];
      if (low.empty()) low = high = group.setting;
      for (std::size_t p = 0; p < low.size(); ++p) {
        low[p] = std::min(low[p], group.setting[p]);
        high[p] = std::max(high[p], group.setting[p]);
      }
    }
  }
  return boxes;
}

/// Whether the splits that the runs show are, on the whole, faster at `to` than at `from`.
class Loosening {
 public:
  explicit Loosening(const MassActionModel& model) : parameters_(model.basis().parameters) {
    trend_.slopes.assign(parameters_.term_count(), 0.0);
    for (const Reaction& own : model.reactions()) {
      if (own.products.size() <= own.reactants.size()) continue;
      for (std::size_t term = 0; term < own.slopes.size(); ++term)
        trend_.slopes[term] += own.slopes[term] / static_cast<double>(model.reactions().size());
    }
  }

  [[nodiscard]] bool between(const Setting& from, const Setting& to) const {
    return trend_.log_factor(parameters_.terms(to)) >= trend_.log_factor(parameters_.terms(from));
  }

 private:
  const Parameters& parameters_;
  Reaction trend_;
};

std::vector<double> doubt_from_clusters(const Context& context, const Solution& solution,
                                        std::span<const SettingGroup> groups) {
  const ModelBasis& basis = solution.model->basis();
  if (basis.parameters.empty()) return std::vector<double>(solution.kept.size(), 0.0);
  const std::vector<Stage> stages = stages_of(basis, solution.conditions);
  const auto boxes = sampled_boxes(*basis.counts, groups);
  const Loosening loosening(as_mass_action(*solution.model, ""));
  const auto unsampled_mass = [&](Index step) {
    const Setting& setting =
        stages[solution.conditions.stage_at(static_cast<double>(step))].setting;
    const std::vector<double> mass = solution.at(context, step).fractions();
    double sum = 0;
    for (Id state = 0; state < std::ssize(mass); ++state) {
      const auto& [low, high] = boxes[basis.states->size_of(state)];
      Setting inside = setting;
      for (std::size_t p = 0; p < low.size(); ++p)
        inside[p] = std::clamp(setting[p], low[p], high[p]);
      if (inside == setting) continue;
      sum += mass[state] * std::min(1.0, basis.parameters.distance(inside, setting)) *
             (loosening.between(inside, setting) ? 1 : share_if_sturdier);
    }
    return sum;
  };
  std::vector<Index> steps = solution.conditions.jumps();
  for (const double time : solution.mesh()) steps.push_back(static_cast<Index>(time));
  for (const Snapshot& kept : solution.kept) steps.push_back(kept.step);
  std::erase_if(steps, [&](Index step) { return step > solution.steps(); });
  steps = solution.steps_or_kept(steps);
  // It takes time for a wrong rate to show.
  const auto run_length = static_cast<double>(std::max<Index>(1, longest_run_steps(basis)));
  std::vector<double> doubts;
  double most = 0;
  double exposure = 0;
  for (std::size_t k = 0; k < steps.size() && doubts.size() < solution.kept.size(); ++k) {
    if (steps[k] == solution.kept[doubts.size()].step)
      doubts.push_back(share_of_clusters * std::min(most, exposure));
    if (k + 1 == steps.size()) break;
    const double own = unsampled_mass(steps[k]);
    most = std::max(most, own);
    exposure += own * static_cast<double>(steps[k + 1] - steps[k]) / run_length;
  }
  return doubts;
}

}  // namespace

UnsampledDoubt::UnsampledDoubt(const Context& context, const Solution& solution,
                               PropagateOptions options)
    : solution_(solution) {
  const ModelBasis& basis = solution.model->basis();
  const std::vector<SettingGroup> groups = setting_groups(basis.parameters, basis.counts->infos());
  from_clusters_ = doubt_from_clusters(context, solution, groups);
  const double distance = std::max(move_to_sampled_settings(basis, groups, options.conditions),
                                   move_to_sampled_mixture(solution, options));
  if (distance == 0) return;
  share_ = std::min(0.6, share_by_distance * distance);
  options.horizon = {solution.steps(), solution.steps_or_kept({})};
  options.accuracy = {false, 1e-4};
  nearest_ = propagate(context, solution.model, options).kept;
}

double UnsampledDoubt::of(const Selection& selection, Index row) const {
  const auto yield = [&](const Snapshot& kept) { return selection.sum(kept.mass) / kept.total(); };
  // At step 0 a new mixture differs from the nearest by exactly what was asked for.
  const auto gap = [&](Index k) { return yield(solution_.kept[k]) - yield(nearest_[k]); };
  const bool moved = !nearest_.empty() && solution_.kept[row].step > 0;
  return std::hypot(moved ? share_ * gap(row) : 0, from_clusters_[row]);
}

}  // namespace mmsm
