#include <algorithm>
#include <cmath>
#include <cstring>

#include "design/start_frames/arrangement.h"

namespace mmsm {
namespace {

/// A frame leaves out an array that holds only defaults, which are 0 but for these.
std::vector<char> default_row(const std::string& name, const ParticleArray& like) {
  std::vector<char> row(like.row_bytes, 0);
  if (name != "particles/orientation" && name != "particles/mass" && name != "particles/diameter")
    return row;
  const float single = 1;
  const double twice = 1;
  if (like.row_bytes == like.columns * sizeof single)
    std::memcpy(row.data(), &single, sizeof single);
  if (like.row_bytes == like.columns * sizeof twice) std::memcpy(row.data(), &twice, sizeof twice);
  return row;
}

void add_site(Configuration& result, const Piece& piece, const Site& site, Index body) {
  auto type = std::find(result.type_names.begin(), result.type_names.end(), site.type);
  if (type == result.type_names.end()) type = result.type_names.insert(type, site.type);
  result.types.push_back(static_cast<Id>(type - result.type_names.begin()));
  result.bodies.push_back(body);
  result.centres.push_back(site.centre ? 1 : 0);
  result.positions.push_back(site.position);
  for (auto& [name, array] : result.arrays) {
    const auto own = piece.arrays->find(name);
    if (own != piece.arrays->end() && own->second.row_bytes == array.row_bytes) {
      const auto begin = own->second.bytes.begin() + site.row * static_cast<Index>(array.row_bytes);
      array.bytes.insert(array.bytes.end(), begin, begin + static_cast<Index>(array.row_bytes));
    } else {
      const std::vector<char> row = default_row(name, array);
      array.bytes.insert(array.bytes.end(), row.begin(), row.end());
    }
  }
}

}  // namespace

Configuration configuration_of(const Arrangement& arrangement) {
  Configuration result;
  result.box = arrangement.box;
  result.type_names = arrangement.type_names;
  for (const Piece& piece : arrangement.pieces) {
    for (const auto& [name, array] : *piece.arrays)
      result.arrays.try_emplace(name,
                                ParticleArray{array.type, array.columns, array.row_bytes, {}});
  }
  // HOOMD wants the centres of rigid bodies before all their members.
  for (const bool centres : {true, false}) {
    Index number = 0;
    for (const Piece& piece : arrangement.pieces) {
      for (const Body& body : piece.bodies) {
        for (const Site& site : body.sites) {
          if (site.centre == centres) add_site(result, piece, site, body.free ? -1 : number);
        }
        number += body.free ? 0 : 1;
      }
    }
  }
  return result;
}

}  // namespace mmsm
