#include "io/lammps/molecule.h"

#include <map>

#include "core/text.h"
#include "io/text/line_reader.h"

namespace mmsm {
namespace {

Molecule parse_molecule(LineReader& lines) {
  std::map<Index, Vector3> positions;
  std::map<Index, std::string> types;
  std::string section;
  Molecule molecule;
  while (const std::optional<std::string_view> line = lines.next()) {
    const std::vector<std::string_view> fields =
        words(line->substr(0, line->find_first_of("#\x1A")));
    if (fields.empty()) continue;
    const std::optional<Index> id = parse_whole(fields[0]);
    if (!parse_real(fields[0])) {
      section = lower_case(fields[0]);
      molecule.bonded = molecule.bonded || section == "bonds" || section == "charges";
    } else if (section == "types" && id && fields.size() == 2) {
      types[*id] = fields[1];
    } else if (section == "coords" && id && fields.size() == 4 && parse_real(fields[1]) &&
               parse_real(fields[2]) && parse_real(fields[3])) {
      positions[*id] = {*parse_real(fields[1]), *parse_real(fields[2]), *parse_real(fields[3])};
    } else if (section == "types" || section == "coords") {
      fail(Fault::bad_input, "line {}: {} does not belong in the section {}", lines.line_number(),
           excerpt(*line), section);
    }
  }
  lines.require_complete();
  for (const auto& [id, position] : positions) {
    if (!types.contains(id)) fail(Fault::bad_input, "atom {} has Coords but no line in Types", id);
    molecule.positions.push_back(position);
    molecule.types.push_back(types[id]);
  }
  if (positions.empty() || positions.size() != types.size()) {
    fail(Fault::bad_input,
         "a LAMMPS molecule file needs Coords and Types for the same atoms, but it has {} and {}",
         positions.size(), types.size());
  }
  return molecule;
}

}  // namespace

Molecule read_molecule(const std::string& path) {
  return located(path, [&] {
    LineReader lines(path);
    return parse_molecule(lines);
  });
}

}  // namespace mmsm
