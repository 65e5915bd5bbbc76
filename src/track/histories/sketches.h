#pragma once

#include <span>

#include "track/bonds/site_search.h"
#include "track/bonds/subunit_index.h"
#include "track/histories/history.h"

namespace mmsm {

/// Keeps the bond graph of the first cluster of each state, and in the end those of the commonest
/// states of each size.
class Sketcher {
 public:
  explicit Sketcher(SubunitTypes types) : types_(std::move(types)) {}

  void add(const StateSpace& states, const Partition& partition, std::span<const Bond> bonds);
  [[nodiscard]] std::shared_ptr<const std::vector<Sketch>> finish() const;

 private:
  SubunitTypes types_;
  /// By state.
  std::vector<Sketch> sketches_;
  std::size_t bytes_ = 0;
};

}  // namespace mmsm
