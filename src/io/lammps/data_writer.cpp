#include <algorithm>

#include "core/text.h"
#include "io/configuration.h"

namespace mmsm {
namespace {

std::string box_lines(const Box& box) {
  std::string text;
  for (int k = 0; k < 3; ++k) {
    const bool thin = box.flat && k == 2;
    text += fmt::format("{0} {1} {2}lo {2}hi\n", thin ? -0.5 : box.origin[k],
                        thin ? 0.5 : box.origin[k] + box.edges[k][k], "xyz"[k]);
  }
  if (box.triclinic || box.edges[1][0] != 0 || box.edges[2][0] != 0 || box.edges[2][1] != 0) {
    text += fmt::format("{} {} {} xy xz yz\n", box.edges[1][0], box.edges[2][0], box.edges[2][1]);
  }
  return text;
}

/// With their number. An atom of no size is a point, and has none.
std::pair<Index, std::string> ellipsoid_lines(const Configuration& configuration) {
  const GsdArray& shapes = configuration.extras.arrays.at(ellipsoid_array);
  std::pair<Index, std::string> lines;
  for (Index row = 0; row < std::ssize(configuration.ids); ++row) {
    if (shapes.real(row, 0) == 0) continue;
    const Quaternion q = configuration.extras.orientation(row);
    ++lines.first;
    lines.second += fmt::format("{} {:.7g} {:.7g} {:.7g} {:.8g} {:.8g} {:.8g} {:.8g}\n",
                                configuration.ids[row], shapes.real(row, 0), shapes.real(row, 1),
                                shapes.real(row, 2), q[0], q[1], q[2], q[3]);
  }
  return lines;
}

}  // namespace

std::string to_lammps_data(const Configuration& configuration) {
  const std::vector<std::string>& names = configuration.type_names;
  const FrameExtras& extras = configuration.extras;
  // A dump's type numbers stay as they are, and names are numbered in order.
  std::vector<Index> numbers;
  numbers.reserve(names.size());
  for (const std::string& name : names) numbers.push_back(parse_whole(name).value_or(0));
  std::string text = "Start frame from libmultimsm.";
  if (*std::min_element(numbers.begin(), numbers.end()) < 1) {
    for (Index i = 0; i < std::ssize(names); ++i)
      text += fmt::format(" {} is {}.", numbers[i] = i + 1, excerpt(names[i]));
  }
  text += fmt::format("\n\n{} atoms\n{} atom types\n", configuration.types.size(),
                      *std::max_element(numbers.begin(), numbers.end()));
  std::string term_sections;
  for (const auto& [kind, heading] : {std::pair{"bond", "Bonds"},
                                      {"angle", "Angles"},
                                      {"dihedral", "Dihedrals"},
                                      {"improper", "Impropers"}}) {
    const auto found = extras.terms.find(kind);
    if (found == extras.terms.end()) continue;
    const Terms& terms = found->second;
    text += fmt::format("{1} {0}s\n{2} {0} types\n", kind, terms.count(), terms.type_names.size());
    if (terms.count() > 0) term_sections += fmt::format("\n{}\n\n", heading);
    for (Index term = 0; term < terms.count(); ++term) {
      term_sections += fmt::format("{} {}", term + 1, terms.types[term] + 1);
      for (Index k = 0; k < terms.width; ++k)
        term_sections +=
            fmt::format(" {}", configuration.ids[terms.members[term * terms.width + k]]);
      term_sections += '\n';
    }
  }
  if (extras.style == "ellipsoid") {
    const auto [count, lines] = ellipsoid_lines(configuration);
    text += fmt::format("{} ellipsoids\n", count);
    if (count > 0) term_sections += "\nEllipsoids\n\n" + lines;
  }
  // A shrink-wrapped box touches its outermost atoms, or has not caught up with them, and LAMMPS
  // drops any atom that is not inside.
  const Box box = enclosing_box(configuration, 1e-3 * configuration.box.edges[0][0]);
  text += fmt::format("{}\n{}{}\nAtoms # {}\n\n", extras.extra_header, box_lines(box),
                      extras.type_sections, extras.style);
  for (std::size_t row = 0; row < configuration.types.size(); ++row) {
    const WrappedPosition inside(box, configuration.positions[row]);
    text += std::to_string(configuration.ids[row]);
    if (extras.has_molecules) text += fmt::format(" {}", configuration.bodies[row]);
    text += fmt::format(" {}", numbers[configuration.types[row]]);
    if (!extras.properties.empty() && !extras.properties[row].empty())
      text += " " + extras.properties[row];
    text += fmt::format(" {} {} {} {} {} {}\n", inside.position[0], inside.position[1],
                        box.flat ? 0 : inside.position[2], inside.image[0], inside.image[1],
                        inside.image[2]);
  }
  return text + term_sections;
}

}  // namespace mmsm
