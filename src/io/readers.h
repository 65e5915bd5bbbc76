#pragma once

#include "io/frame.h"
#include "io/inputs.h"

namespace mmsm {

/// A format that holds positions. A new one needs a folder, a FileKind and a row in readers.cpp.
struct TrajectoryReader {
  FileKind kind;
  /// By the file's content.
  bool (*recognises)(const std::string& path);
  std::unique_ptr<Trajectory> (*open)(const Context& context, const std::string& path,
                                      const ReadOptions& options);
};

/// In the order in which they are tried.
std::span<const TrajectoryReader> trajectory_readers();

/// Null if files of that kind hold no positions.
const TrajectoryReader* reader_of(FileKind kind);

}  // namespace mmsm
