#include "build/build.h"

#include <algorithm>
#include <cmath>

#include "build/binned_estimator.h"
#include "build/bins.h"

namespace mmsm {

std::shared_ptr<const Model> build(const Context& context,
                                   const std::shared_ptr<const Counts>& counts,
                                   BuildOptions options) {
  ModelBasis basis = basis_from(counts, std::move(options));
  std::vector<double>& edges = basis.options.edges;
  if (edges.empty()) {
    // The cube root is the usual balance of a histogram's bias against its noise.
    const Index bins = std::llround(std::cbrt(static_cast<double>(basis.counts->windows())) / 6);
    edges = Sampling(*basis.counts, basis.reference_concentration())
                .balanced_edges(std::clamp<Index>(bins, 1, 10));
  }
  check_edges(edges);
  return estimate_binned(context, std::move(basis));
}

}  // namespace mmsm
