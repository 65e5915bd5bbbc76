#include "io/readers.h"

#include "io/dcd/dcd.h"
#include "io/gromacs/gro.h"
#include "io/gromacs/trr.h"
#include "io/gromacs/xtc.h"
#include "io/gsd/gsd_trajectory.h"
#include "io/lammps/data_file.h"
#include "io/lammps/dump_trajectory.h"
#include "io/oxdna/oxdna.h"
#include "io/pdb/pdb.h"
#include "io/xyz/xyz.h"

namespace mmsm {

std::span<const TrajectoryReader> trajectory_readers() {
  static constexpr std::array<TrajectoryReader, 10> readers{{
      {FileKind::gsd, is_gsd, open_gsd},
      {FileKind::xtc, is_xtc, open_xtc},
      {FileKind::trr, is_trr, open_trr},
      {FileKind::dcd, is_dcd, open_dcd},
      {FileKind::dump, is_dump, open_dump},
      {FileKind::oxdna, is_oxdna, open_oxdna},
      {FileKind::xyz, is_xyz, open_xyz},
      {FileKind::gro, is_gro, open_gro},
      {FileKind::pdb, is_pdb, open_pdb},
      {FileKind::data, is_lammps_data, open_lammps_data},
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
