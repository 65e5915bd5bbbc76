#include "io/lammps/atom_styles.h"

#include <algorithm>
#include <array>

#include "core/error.h"
#include "core/text.h"

namespace mmsm {
namespace {

constexpr std::array<AtomStyle, 26> atom_styles{{
    {"atomic", -1, 1, -1, 2, 5, true},      {"molecular", 1, 2, -1, 3, 6, true},
    {"bond", 1, 2, -1, 3, 6, true},         {"angle", 1, 2, -1, 3, 6, true},
    {"charge", -1, 1, 2, 3, 6, true},       {"full", 1, 2, 3, 4, 7, true},
    {"sphere", -1, 1, -1, 4, 7, true},      {"bpm/sphere", 1, 2, -1, 5, 8, false},
    {"dipole", -1, 1, 2, 3, 9, false},      {"ellipsoid", -1, 1, -1, 4, 7, false},
    {"body", -1, 1, -1, 4, 7, false},       {"line", 1, 2, -1, 5, 8, false},
    {"tri", 1, 2, -1, 5, 8, false},         {"template", 1, 4, -1, 5, 8, false},
    {"spin", -1, 1, -1, 2, 9, false},       {"dpd", -1, 1, -1, 3, 6, false},
    {"edpd", -1, 1, -1, 4, 7, false},       {"mdpd", -1, 1, -1, 3, 6, false},
    {"tdpd", -1, 1, -1, 2, 0, false},       {"sph", -1, 1, -1, 5, 8, false},
    {"peri", -1, 1, -1, 4, 7, false},       {"electron", -1, 1, 2, 5, 8, false},
    {"wavepacket", -1, 1, 2, 8, 11, false}, {"dielectric", 1, 2, 3, 4, 15, false},
    {"smd", 2, 1, -1, 10, 13, false},       {"hybrid", -1, 1, -1, 2, 0, false},
}};

const AtomStyle* style_named(std::string_view name) {
  const auto* const found =
      std::find_if(atom_styles.begin(), atom_styles.end(),
                   [&](const AtomStyle& style) { return style.name == name; });
  return found == atom_styles.end() ? nullptr : found;
}

}  // namespace

AtomStyle atom_style_of(std::string_view comment, std::span<const std::string> lines) {
  const std::string hint = lower_case(comment);
  const std::vector<std::string_view> said = words(hint);
  // Accelerated styles end in a suffix.
  if (const AtomStyle* named =
          said.empty() ? nullptr : style_named(said[0].substr(0, said[0].find("/kk"))))
    return *named;

  // The third value is a type after a molecule, and else a charge or a diameter. The fourth is then
  // a charge or a density.
  bool typed_third = true;
  bool positive_fourth = true;
  for (const std::string& line : lines) {
    const std::vector<std::string_view> fields = words(line);
    if (fields.size() < 5) continue;
    typed_third =
        typed_third && fields[2].find_first_of(".-") == std::string_view::npos && fields[2] != "0";
    positive_fourth = positive_fourth && parse_real(fields[3]).value_or(0) > 0;
  }
  const std::size_t width = lines.empty() ? 5 : words(lines.front()).size();
  if (width == 5 || width == 8) return *style_named("atomic");
  if (width == 6 || width == 9) return *style_named(typed_third ? "molecular" : "charge");
  if ((width == 7 || width == 10) && typed_third != positive_fourth)
    return *style_named(typed_third ? "full" : "sphere");
  fail(Fault::bad_input,
       "its atom style cannot be told from {} values to a line; name it, as in 'Atoms # full'",
       width);
}

}  // namespace mmsm
