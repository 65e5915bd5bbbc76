#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/context.h"
#include "core/units.h"
#include "io/rotation.h"

namespace mmsm {

/// Who the particles of a frame are, row by row. Frames share it for as long as it stays the same.
struct Particles {
  static constexpr Index no_body = -1;

  /// What the numbers in `bodies` stand for.
  enum class Grouping : char {
    molecules,
    /// HOOMD's rigid and floppy bodies.
    bodies,
    /// Residues, some of them amino acids in a chain.
    peptide_residues,
    /// None, though the file may hold some in a place that is not read.
    unread,
    /// As the user asked.
    stated
  };

  /// Each type's names: a dump can give a number, a label and an element.
  std::vector<std::vector<std::string>> type_names;
  std::vector<Id> types;
  std::vector<Index> bodies;
  /// Empty unless `bodies` are residues.
  std::vector<Index> chains;
  /// Empty if rows are the only identity.
  std::vector<Index> ids;
  Grouping grouping = Grouping::molecules;
  /// False if the file has no types, so that all particles have the type "1".
  bool typed = true;

  [[nodiscard]] Index count() const { return std::ssize(types); }
  [[nodiscard]] std::vector<Index> rows_by_id() const;
  /// Whether each of HOOMD's rigid bodies has its centre, in the row that is the body's id.
  [[nodiscard]] bool has_rigid_centres() const;
  /// Whether there are such bodies, and they have nothing but their centres.
  [[nodiscard]] bool lacks_constituents() const;

  bool operator==(const Particles&) const = default;
};

/// Bonded terms of one kind: bonds, angles, dihedrals and so on.
struct Terms {
  /// Particles in a term.
  Index width = 2;
  std::vector<std::string> type_names;
  std::vector<Id> types;
  /// Rows, term after term.
  std::vector<Index> members;

  [[nodiscard]] Index count() const { return std::ssize(types); }
};

struct Frame {
  /// Its position in the file, from 0.
  Index number = 0;
  Index step = 0;
  double time = missing;
  Box box;
  std::shared_ptr<const Particles> particles;
  /// x, y and z of each row. Empty if a dump has no coordinates.
  std::span<const double> positions;
  /// The file's own bonds, or null. See ReadOptions::bonds.
  std::shared_ptr<const Terms> bonds = nullptr;
  /// The values of ReadOptions::column, or empty.
  std::span<const double> column = {};
  /// Those that the file has, for messages.
  std::span<const std::string> column_names = {};
  /// A quaternion for each row, or empty. See ReadOptions::orientations.
  std::span<const double> orientations = {};
  /// Whether the file has those, asked for or not.
  bool oriented = false;
  FileUnits units = {};

  [[nodiscard]] Vector3 position(Index row) const {
    return {positions[3 * row], positions[3 * row + 1], positions[3 * row + 2]};
  }
  [[nodiscard]] Quaternion orientation(Index row) const {
    const double* const parts = &orientations[4 * row];
    return {parts[0], parts[1], parts[2], parts[3]};
  }
  void require_positions() const;
  void require_orientations() const;
  /// Whether all particles have z = 0, in a file that does not say how many dimensions it has.
  [[nodiscard]] bool planar() const;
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

struct ReadOptions {
  FrameRange range;
  /// A per-particle column of a dump or an extended XYZ file, to read if it is there.
  std::string column = {};
  /// Whether the file's bonds are needed.
  bool bonds = false;
  /// Whether to read its orientations, if it has any.
  bool orientations = false;
  /// Their columns, for w, x, y and z. Empty for the usual ones.
  std::vector<std::string> orientation_columns = {};
};

/// One thread's share of a trajectory. Claiming frames is cheap and takes turns; decoding them is
/// the costly part, and runs beside other batches.
class FrameBatch : public Interface {
 public:
  /// Takes the file's next frames, up to about `bytes` of them but at least one, and returns how
  /// many. 0 means the end. No other batch of the file may be claiming.
  virtual Index claim(Index bytes) = 0;
  /// The result is valid until the next decode().
  virtual const Frame& decode(Index which) = 0;
  /// The position in the file of a claimed frame.
  [[nodiscard]] virtual Index number(Index which) const = 0;
  [[nodiscard]] virtual Index step(Index which) const = 0;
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

/// Runs `work`, and names the frame if it fails. The name is made only then.
template <class Work>
void in_frame(Index number, Work&& work) {
  try {
    work();
  } catch (const Error&) {
    located(fmt::format("frame {}", number), [] { throw; });
  }
}

/// Fails because a run of `frames` frames has none in `range`.
[[noreturn]] void refuse_empty_range(Index frames, FrameRange range);

/// The first frame in a trajectory's range, which must have one. The trajectory must outlive it.
class FirstFrame {
 public:
  FirstFrame(Trajectory& trajectory, FrameRange range);

  const Frame& operator*() const { return *frame_; }
  const Frame* operator->() const { return frame_; }

 private:
  std::unique_ptr<FrameBatch> batch_;
  const Frame* frame_ = nullptr;
};

}  // namespace mmsm
