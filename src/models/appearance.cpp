#include "models/appearance.h"

#include <algorithm>

namespace mmsm {

std::vector<Selection> as_shown(const ModelBasis& basis, std::vector<Selection> selections) {
  if (!basis.counts || basis.counts->bridge == 0) return selections;
  const Counts& counts = *basis.counts;
  double subunit_frames = 0;
  for (const RunCounts& run : counts.runs)
    subunit_frames += static_cast<double>(run.info.frames) * run.info.subunits;
  const std::vector<double> mass = counts.mean_mass();
  // Row j holds the share of each state's mass that shows as j.
  std::vector<Triplet> entries;
  entries.reserve(counts.states.count());
  for (Id state = 0; state < counts.states.count(); ++state) entries.push_back({state, state, 1});
  for (const RunCounts& run : counts.runs) {
    for (const Flow& flow : run.appearances) {
      const double share = static_cast<double>(flow.subunits) / subunit_frames / mass[flow.from];
      entries.insert(entries.end(), {{flow.to, flow.from, share}, {flow.from, flow.from, -share}});
    }
  }
  const SparseMatrix shows(counts.states.count(), entries);
  for (Selection& selection : selections) {
    for (const Id shown : std::exchange(selection.states, {})) {
      for (const auto& [state, share] : shows.row(shown)) {
        selection.states.push_back(state);
        selection.shares.push_back(std::clamp(share, 0.0, 1.0));
      }
    }
  }
  return selections;
}

std::vector<Selection> shown_columns(const Context& context, const Model& model,
                                     std::string_view show) {
  return as_shown(model.basis(), select_columns(context, model.states(), show));
}

Selection shown_set(const Model& model, const std::string& selectors) {
  return as_shown(model.basis(), {{selectors, select_set(model.states(), selectors, "target")}})
      .front();
}

}  // namespace mmsm
