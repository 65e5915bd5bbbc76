#include "models/strata.h"

#include <algorithm>
#include <cmath>

#include "count/families.h"
#include "models/mixture.h"

namespace mmsm {

std::vector<Stratum> strata_of(const ModelBasis& basis) {
  const Counts& counts = *basis.counts;
  const std::vector<Index> heads = family_heads(counts);
  std::vector<Stratum> strata;
  for (Index i = 0; i < std::ssize(counts.runs); ++i) {
    const RunCounts& run = counts.runs[i];
    auto same = std::find_if(strata.begin(), strata.end(), [&](const Stratum& stratum) {
      const RunCounts& first = counts.runs[stratum.families.front().front()];
      return first.info.group == run.info.group && same_conditions(basis, first, run) &&
             std::abs(counts.concentration(run) / counts.concentration(first) - 1) < 0.05;
    });
    if (same == strata.end()) {
      std::string name = run.info.group.empty() ? "the unnamed group"
                                                : fmt::format("the group '{}'", run.info.group);
      if (counts.has_volumes())
        name += fmt::format(" at concentration {:.3g}", counts.concentration(run));
      same = strata.insert(same, {std::move(name), {}});
    }
    auto family = std::ranges::find(same->families, heads[i],
                                    [&](const auto& runs) { return heads[runs.front()]; });
    if (family == same->families.end()) family = same->families.emplace(family);
    family->push_back(i);
  }
  return strata;
}

std::vector<Index> deal_folds(const ModelBasis& basis, Index folds) {
  std::vector<Index> fold_of(basis.counts->runs.size());
  Index dealt = 0;
  for (const Stratum& stratum : strata_of(basis)) {
    for (const std::vector<Index>& family : stratum.families) {
      for (const Index run : family) fold_of[run] = dealt % folds;
      ++dealt;
    }
  }
  return fold_of;
}

std::vector<double> weights_without(const std::vector<Index>& fold_of, Index fold) {
  std::vector<double> weights(fold_of.size());
  std::transform(fold_of.begin(), fold_of.end(), weights.begin(),
                 [&](Index other) { return other == fold ? 0 : 1; });
  return weights;
}

}  // namespace mmsm
