#pragma once

#include <algorithm>

#include "track/runs/landmarks.h"

/// Which stretches of frames continue each other, whether they are trajectories, tables or
/// histories. docs/inputs.md states the rules.
namespace mmsm {

/// The two ends of a file.
struct Stretch {
  std::string name;
  /// Only stretches of one family can be one run.
  Index family = 0;
  bool single_frame = false;
  /// Steps, or times in a family that has no steps. `last` is NaN if no stretch starts later.
  double first = 0;
  double last = missing;
  /// Between the last two frames.
  double spacing = missing;
  Landmarks start;
  Landmarks end;
  /// The mean separation of successive frames.
  double motion = 0;

  /// An earlier stretch that holds this one's first frame, or one like it, before its own last.
  struct Overlap {
    Index earlier;
    /// This one's frames up to the other's last, if that is among them too; else 0.
    Index frames;
  };
  std::vector<Overlap> overlaps;
};

/// Whether two frames at one step may be of one run. A restart soon takes another course, and where
/// successive frames are unrelated, any two may be.
inline bool resembles(const Separation& apart, double motion) {
  return apart.mean < std::max(0.3, 1.5 * motion);
}

struct Link {
  Index stretch;
  /// Its first frames, which the stretch before it holds too.
  Index repeated;
};

/// Every stretch once, as runs in the order of their first stretches. It warns of what may be one
/// run and is left apart.
std::vector<std::vector<Link>> link_stretches(const Context& context,
                                              const std::vector<Stretch>& stretches);

/// Each number in a file's name, the last first, and the name with a star in its place. Names
/// decide only between files whose content fits equally well.
std::vector<std::pair<double, std::string>> numbers_in(const std::string& name);

/// The one line that says what was joined. Each run is the names of its files.
void note_joined(const Context& context, const std::vector<std::vector<std::string>>& runs);

/// What ends every message about files that may be one run.
inline constexpr std::string_view run_column_advice =
    "a manifest's column run says which files are one run, and which are not";

}  // namespace mmsm
