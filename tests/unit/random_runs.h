#pragma once

#include <algorithm>
#include <random>

#include "track/histories/history.h"

namespace mmsm {

/// A run whose subunits hop between labelled clusters, with the frames that it was written from.
struct RandomRun {
  std::shared_ptr<Run> run = std::make_shared<Run>();
  std::vector<Partition> frames;

  /// Each frame makes up to `moves` hops. A state is a size and a number that changes by itself.
  /// With `rings`, that number is about as large as the size.
  RandomRun(std::mt19937& random, Id subunits, Index length, unsigned moves, bool rings = false)
      : rings_(rings) {
    run->info.subunits = subunits;
    run->info.frames = length;
    run->states = StateSpace({{"bonds"}, {}});
    std::vector<Id> labels(subunits);
    std::vector<Id> bonds(subunits, 0);
    for (Id subunit = 0; subunit < subunits; ++subunit) labels[subunit] = subunit;
    FrameWriter writer;
    for (Index frame = 0; frame < length; ++frame) {
      frames.push_back(partition_of(labels, bonds));
      writer.add({frame, frame}, frames.back());
      for (auto left = random() % (moves + 1); left > 0; --left) {
        const auto other = static_cast<Id>(random() % subunits);
        labels[random() % subunits] = random() % 4 == 0 ? other : labels[other];
        bonds[random() % subunits] = static_cast<Id>(random() % 2);
      }
    }
    run->changes = writer.changes();
  }

 private:
  [[nodiscard]] Partition partition_of(const std::vector<Id>& labels,
                                       const std::vector<Id>& bonds) const {
    Partition partition;
    for (const Id label : labels) {
      const auto root = std::find(labels.begin(), labels.end(), label) - labels.begin();
      const auto size = static_cast<Id>(std::count(labels.begin(), labels.end(), label));
      partition.codes.push_back(
          root < partition.subunits()
              ? static_cast<Id>(root)
              : -1 - run->states.intern(
                         {size, size > 1 ? bonds[label] + (rings_ ? size - 1 : 0) : 0}));
    }
    return partition;
  }

  bool rings_;
};

}  // namespace mmsm
