#pragma once

#include "io/pieces.h"
#include "track/runs/linking.h"

/// A look at the ends of trajectories, before they are tracked.
namespace mmsm {

/// A frame's place in time, and its landmarks.
struct Glimpse {
  Index step = 0;
  double time = missing;
  Landmarks landmarks;
};

struct Survey {
  /// Reads the first two frames.
  Survey(const Context& context, std::vector<Input> ranks);

  /// Goes through the frames for the last two. `wanted` may ask to be shown others, by their step.
  void read_end(const Context& context, const std::function<bool(Index step)>& wanted = {},
                const std::function<void(Index number, const Glimpse&)>& show = {});

  std::vector<Input> files;
  /// Of the first frame, if it has ids.
  std::optional<Index> least_id;
  /// One frame or two, in order. `tail` is empty until it is read.
  std::vector<Glimpse> head;
  std::vector<Glimpse> tail;
};

/// Replaces the dumps that hold the atoms of one MPI rank each by a survey of them all.
void merge_ranks(const Context& context, std::vector<Survey>& surveys);

/// What link_stretches() needs. It reads to the end those that another may continue.
std::vector<Stretch> stretches_of(const Context& context, std::vector<Survey>& surveys);

}  // namespace mmsm
