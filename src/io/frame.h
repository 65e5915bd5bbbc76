#pragma once

#include <array>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/context.h"

namespace mmsm {

using Vector3 = std::array<double, 3>;

/// A simulation cell.
struct Box {
  /// The edges a, b and c.
  std::array<Vector3, 3> edges{};
  std::array<bool, 3> periodic{true, true, true};
  /// In two dimensions, z and the edge c are ignored.
  bool flat = false;
  /// Its lowest corner. Distances do not depend on it, so pushed frames leave it 0.
  Vector3 origin{};
};

/// Who the particles of a frame are, row by row. Frames share it for as long as it stays the same.
struct Particles {
  static constexpr Index no_body = -1;

  /// Each type's names: a dump can give a number, a label and an element.
  std::vector<std::vector<std::string>> type_names;
  std::vector<Id> types;
  std::vector<Index> bodies;
  /// Empty if rows are the only identity.
  std::vector<Index> ids;

  bool operator==(const Particles&) const = default;
};

struct Frame {
  /// Its position in the file, from 0.
  Index number = 0;
  Index step = 0;
  double time = missing;
  Box box;
  std::shared_ptr<const Particles> particles;
  /// x, y and z of each row.
  std::span<const double> positions;
};

/// Which frames to use, by position in the file.
struct FrameRange {
  Index first = 0;
  /// Inclusive; -1 for no end.
  Index last = -1;
  Index stride = 1;

  [[nodiscard]] bool holds(Index number) const {
    return number >= first && !ended(number) && (number - first) % stride == 0;
  }
  [[nodiscard]] bool ended(Index number) const { return last >= 0 && number > last; }
  [[nodiscard]] bool everything() const { return first == 0 && last < 0 && stride == 1; }
};

/// One thread's share of a trajectory. Claiming frames is cheap and takes turns; decoding them is
/// the costly part, and runs beside other batches.
class FrameBatch : public Interface {
 public:
  /// Takes the file's next frames, up to about `bytes` of them but at least one, and returns how
  /// many. 0 means the end. No other batch of the file may be claiming.
  virtual Index claim(Index bytes) = 0;
  /// The result is valid until the next call.
  virtual const Frame& decode(Index which) = 0;
  /// The position in the file of a claimed frame.
  [[nodiscard]] virtual Index number(Index which) const = 0;
};

class Trajectory : public Interface {
 public:
  virtual std::unique_ptr<FrameBatch> new_batch() = 0;
  [[nodiscard]] virtual double fraction_read() const = 0;
  /// The frames met so far, in the range or not.
  [[nodiscard]] virtual Index frames_seen() const = 0;
  /// Gives the warnings about the file, once it has been read.
  virtual void report(const Context& context) const = 0;
};

}  // namespace mmsm
