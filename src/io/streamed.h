#pragma once

#include "io/frame.h"
#include "io/text/line_reader.h"

/// What the formats share that are read from start to end.
namespace mmsm {

/// A frame with its header read and its particles not yet decoded.
struct RawFrame {
  Index number = 0;
  Index step = 0;
  double time = missing;
  Index atoms = 0;
  Box box;
  /// Whatever else of the header the decoder needs.
  std::string header;
  /// Bytes or whole lines, and then `field_padding` zeros, so that a decoder may read ahead.
  std::string body;
  Index first_line = 0;
  FileUnits units = {};
};

inline constexpr FileUnits gromacs_units{1e-9, 1e-12};
/// Angstroms and picoseconds.
inline constexpr FileUnits charmm_units{1e-10, 1e-12};

/// Each batch has its own.
class FrameDecoder : public Interface {
 public:
  /// `frame` is the one of the last call, with the header's values already in it.
  virtual void decode(const RawFrame& raw, Frame& frame) = 0;

 protected:
  /// Keeps the frame's pointer if the particles are as they were.
  static void share(const Particles& particles, Frame& frame);
  /// For formats that hold positions alone.
  static void share_untyped(Index atoms, Frame& frame);
};

class StreamedTrajectory : public Trajectory {
 public:
  StreamedTrajectory(const Context& context, ReadOptions options)
      : context_(context), options_(std::move(options)) {}

  std::unique_ptr<FrameBatch> new_batch() final;
  [[nodiscard]] double fraction_read() const final { return stream().fraction_read(); }
  [[nodiscard]] Index frames_seen() const final { return seen_; }
  void report(const Context& context) const override;

  /// Returns false at the end of the range or of the file.
  bool next_wanted(RawFrame& frame);

 protected:
  /// Returns false if the file ends first, with `begun_` set if that was inside a frame. The body
  /// of a frame that is not `wanted` need not be kept.
  virtual bool read(RawFrame& frame, bool wanted) = 0;
  [[nodiscard]] virtual std::unique_ptr<FrameDecoder> new_decoder() const = 0;
  [[nodiscard]] virtual const ByteStream& stream() const = 0;

  void check_atom_count(Index atoms) const;

  const Context& context_;
  ReadOptions options_;
  Index seen_ = 0;
  bool begun_ = false;
  bool ended_ = false;
};

class TextTrajectory : public StreamedTrajectory {
 public:
  TextTrajectory(const Context& context, const std::string& path, const ReadOptions& options)
      : StreamedTrajectory(context, options), lines_(path) {}

 protected:
  [[nodiscard]] const ByteStream& stream() const final { return lines_.stream(); }

  /// Puts the frame's last `count` lines in its body. Returns false if the file ends first.
  bool take_lines(RawFrame& frame, Index count, bool wanted);

  LineReader lines_;
};

class BinaryTrajectory : public StreamedTrajectory {
 public:
  BinaryTrajectory(const Context& context, const std::string& path, const ReadOptions& options)
      : StreamedTrajectory(context, options), stream_(path) {}

 protected:
  [[nodiscard]] const ByteStream& stream() const final { return stream_; }

  /// Appends the next `count` bytes. Returns false if the file ends first.
  bool take_bytes(Index count, std::string& bytes);

 private:
  ByteStream stream_;
};

/// The first bytes of a file, unpacked; at most `count`.
std::string unpacked_head(const std::string& path, Index count);

/// Sets the step and time from a title such as "t= 5.0 step= 250" or "Timestep: 100".
void read_title(std::string_view title, RawFrame& frame);

/// Takes the first line off a body's text, without its end.
inline std::string_view pop_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

}  // namespace mmsm
