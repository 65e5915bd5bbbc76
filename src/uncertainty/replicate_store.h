#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/context.h"

namespace mmsm {

/// The values of each replicate. One that is not done yet is empty.
using Replicates = std::vector<std::vector<double>>;

/// Finished replicates in a folder, so that processes can share a bootstrap and a rerun can skip
/// them.
class ReplicateStore {
 public:
  /// Files are named after a hash of `request`, so that other bootstraps can use the folder too.
  /// With no folder, nothing is loaded or saved.
  ReplicateStore(std::string folder, std::string_view request);

  [[nodiscard]] Replicates load(const Context& context, Index count, Index width) const;
  void save(const Replicates& replicates, std::span<const Index> which) const;

 private:
  std::string folder_;
  std::string prefix_;
};

}  // namespace mmsm
