#pragma once

#include <deque>
#include <span>

#include "track/histories/history.h"

namespace mmsm {

/// Two frames of a run, `lag` apart, and the subunits whose codes differ between them. It slides
/// at the cost of the changes, whatever the number of subunits, and decodes each frame once.
class Window {
 public:
  Window(const Run& run, Index lag);

  /// Moves the end to the next frame. The start follows once it is `lag` behind.
  void slide();

  [[nodiscard]] const Partition& before() const { return before_; }
  [[nodiscard]] const FrameCursor& end() const { return end_; }
  /// In no particular order.
  [[nodiscard]] std::span<const Id> differing() const { return differing_; }

 private:
  void note(Id subunit);

  Index lag_;
  Index frame_ = -1;
  FrameCursor end_;
  Partition before_;
  /// The changes that the start has yet to make, and how many of them each frame has.
  std::deque<Change> pending_;
  std::deque<Index> pending_counts_;
  std::vector<Id> differing_;
  std::vector<char> listed_;
};

}  // namespace mmsm
