#include <array>

#include "core/text.h"
#include "io/inputs.h"
#include "io/psf/psf.h"
#include "io/readers.h"
#include "io/stored/stored_file.h"
#include "io/streamed.h"
#include "io/tables/cluster_table.h"
#include "io/tables/wide_table.h"

namespace mmsm {
namespace {

FileKind kind_by_content(const std::string& path) {
  for (const TrajectoryReader& reader : trajectory_readers()) {
    // Tables are commoner than the text formats from here on, and each try opens the file.
    if (reader.kind == FileKind::xyz && CsvReader(path, ClusterTable::required_columns()).found()) {
      return FileKind::table;
    }
    if (reader.recognises(path)) return reader.kind;
  }
  if (CsvReader(path, {"path"}).found()) return FileKind::manifest;
  return is_wide_table(path) ? FileKind::wide_table : FileKind::unknown;
}

struct ForeignFormat {
  std::size_t offset;
  std::string_view signature;
  const char* advice;
};

constexpr std::array<ForeignFormat, 8> foreign_formats{{
    {8, "VERSION",
     "a GROMACS TPR file, which cannot be read; make a GRO file of it for `topology` with: gmx "
     "editconf -f topol.tpr -o topol.gro"},
    {1, "7zXZ", "packed with xz; unpack it, or pack it with gzip or zstd"},
    {0, "BZh", "packed with bzip2; unpack it, or pack it with gzip or zstd"},
    {0, "PK\x03\x04", "a zip archive or a workbook; unpack it, or save it as CSV"},
    {0, "CDF",
     "a NetCDF file, as AMBER writes, which cannot be read; make a DCD of it with: cpptraj -p "
     "system.prmtop -y run.nc -x run.dcd"},
    {1, "HDF",
     "an HDF5 file, such as H5MD, which cannot be read; make a DCD of it with MDAnalysis, as in: "
     "Universe(\"system.gro\", \"run.h5md\").atoms.write(\"run.dcd\", frames=\"all\")"},
    {8, "DUMP", "a binary LAMMPS dump; convert it with LAMMPS's binary2txt"},
    {0, "LammpS RestartT", "a LAMMPS restart file; convert it with lmp -restart2data"},
}};

const ForeignFormat* foreign_format_of(const std::string& path) {
  const std::string head = unpacked_head(path, 32);
  const auto* const found =
      std::ranges::find_if(foreign_formats, [&](const ForeignFormat& foreign_format) {
        return head.size() > foreign_format.offset &&
               head.compare(foreign_format.offset, foreign_format.signature.size(),
                            foreign_format.signature) == 0;
      });
  return found == foreign_formats.end() ? nullptr : found;
}

}  // namespace

FileKind file_kind(const std::string& path) {
  if (is_pipe(path)) {
    fail(Fault::io, "it is a pipe, whose content would be used up by a look at its kind");
  }
  const std::string head = InputFile(path).head(8);
  if (head == history_magic) return FileKind::history;
  if (head == model_magic) return FileKind::model;
  try {
    return kind_by_content(path);
  } catch (const Error& error) {
    if (error.fault() != Fault::limit) throw;
    return FileKind::unknown;  // Binary data, with no line ends.
  }
}

const char* kind_name(FileKind kind) {
  constexpr std::array names{"gsd",   "dump",     "table", "history", "xtc", "dcd",
                             "trr",   "oxdna",    "xyz",   "gro",     "pdb", "data",
                             "table", "manifest", "model", "unknown"};
  return names[static_cast<int>(kind)];
}

bool is_foreign(const std::string& path) { return foreign_format_of(path) != nullptr; }

void refuse_unknown_file(const std::string& path, std::string_view wanted) {
  if (const ForeignFormat* const format = foreign_format_of(path))
    fail(Fault::bad_input, "it is {}", format->advice);
  if (is_psf(path))
    fail(Fault::bad_input, "it is a PSF file, which has no positions; give it as `topology`");
  LineReader lines(path);
  const std::optional<std::string_view> first = lines.next();
  if (!first)
    fail(Fault::bad_input, "the file is empty{}", lines.stream().cut() ? " or cut short" : "");
  fail(Fault::bad_input, "it is not {}; it starts with {}", wanted, excerpt(*first));
}

}  // namespace mmsm
