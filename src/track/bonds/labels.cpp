#include "track/bonds/labels.h"

namespace mmsm {

void ClusterLabels::set_apart(std::span<Index> labels) {
  if (!options_.free_labels) {
    shared_minus_one_ = shared_minus_one_ || std::count(labels.begin(), labels.end(), -1) > 1;
    if (any_monomer_) return;
  }
  sorted_.assign(labels.begin(), labels.end());
  std::sort(sorted_.begin(), sorted_.end());
  if (options_.free_labels) {
    Index unused = 0;
    for (Index& label : labels) {
      if (!options_.frees(label)) continue;
      while (std::binary_search(sorted_.begin(), sorted_.end(), unused)) ++unused;
      label = unused++;
    }
    return;
  }
  for (auto at = sorted_.begin(); at != sorted_.end();) {
    const auto end = std::upper_bound(at, sorted_.end(), *at);
    shared_zero_ = shared_zero_ || (*at == 0 && end - at > 1);
    any_monomer_ = any_monomer_ || (*at != 0 && end - at == 1);
    at = end;
  }
}

void ClusterLabels::report(const Context& context) const {
  if (shared_minus_one_) warn_of_free_label(context, -1);
  // Many programs count clusters from 0, and then free subunits have labels of their own.
  if (shared_zero_ && !any_monomer_ && !shared_minus_one_) warn_of_free_label(context, 0);
}

void warn_of_free_label(const Context& context, Index label) {
  context.warn(
      "the subunits labelled {0} are taken as one cluster; give `free_label = {0}` if that label "
      "means "
      "unbound, and else `free_label = none`",
      label);
}

}  // namespace mmsm
