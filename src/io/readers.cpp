#include "io/readers.h"

#include "io/gsd/gsd_trajectory.h"
#include "io/lammps/dump_trajectory.h"

namespace mmsm {

std::span<const TrajectoryReader> trajectory_readers() {
  static constexpr std::array<TrajectoryReader, 2> readers{{
      {FileKind::gsd, is_gsd, open_gsd},
      {FileKind::dump, is_dump, open_dump},
  }};
  return readers;
}

const TrajectoryReader* reader_of(FileKind kind) {
  for (const TrajectoryReader& reader : trajectory_readers()) {
    if (reader.kind == kind) return &reader;
  }
  return nullptr;
}

}  // namespace mmsm
