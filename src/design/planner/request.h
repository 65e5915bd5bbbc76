#pragma once

#include "design/start_frames/donors.h"
#include "models/parameters.h"

namespace mmsm {

/// One run to simulate.
struct Request {
  enum class Start : unsigned char {
    /// The simulator's own initial state.
    fresh,
    /// A frame as it is.
    continued,
    /// A frame in which monomers have been turned into copies of donors.
    planted,
    /// A frame with some of its monomers and nothing else.
    reduced
  };

  Start start = Start::fresh;
  /// In the file, with the first.
  Index frames = 0;
  /// Empty without parameters.
  Setting setting = {};
  Index subunits = 0;
  /// Their concentration, as a ratio to c0.
  double concentration = 1;
  /// The frame that the start is made of: its run among the counts, and its place in the file.
  Index run = -1;
  Index frame = 0;
  /// What is planted.
  Id size = 0;
  Index copies = 0;
  std::vector<Donor> donors = {};
  /// The standard error of the yield once this and the earlier requests have been run.
  double error_after = missing;

  /// The run and the frame that it descends from: for a planted one, those of its first donor.
  [[nodiscard]] std::pair<Index, Index> parent() const {
    return donors.empty() ? std::pair(run, frame)
                          : std::pair(donors.front().run, donors.front().frame);
  }
};

inline const char* name_of(Request::Start start) {
  constexpr std::array names{"fresh", "continued", "planted", "reduced"};
  return names.at(static_cast<std::size_t>(start));
}

}  // namespace mmsm
