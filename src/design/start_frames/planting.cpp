#include "design/start_frames/planting.h"

#include <algorithm>
#include <cmath>

#include "track/bonds/cell.h"

namespace mmsm {
namespace {

/// Places to try with whole pieces apart, and then with only their subunits apart.
constexpr int loose_attempts = 2000;
constexpr int most_attempts = 50'000;

void shuffle(std::vector<Piece>& pieces, Random& random) {
  for (Index left = std::ssize(pieces); left > 1; --left)
    std::swap(pieces[left - 1], pieces[random.below(left)]);
}

/// Takes the monomers out of an arrangement, in random order.
std::vector<Piece> take_monomers(Arrangement& arrangement, Random& random) {
  const auto first = std::stable_partition(arrangement.pieces.begin(), arrangement.pieces.end(),
                                           [](const Piece& piece) { return !piece.is_monomer(); });
  std::vector<Piece> monomers(std::make_move_iterator(first),
                              std::make_move_iterator(arrangement.pieces.end()));
  arrangement.pieces.erase(first, arrangement.pieces.end());
  shuffle(monomers, random);
  return monomers;
}

struct Sphere {
  Vector3 centre{};
  double radius = 0;
};

std::vector<Sphere> body_spheres(const Piece& piece) {
  std::vector<Sphere> spheres;
  for (const Body& body : piece.bodies) {
    auto& [centre, radius] = spheres.emplace_back();
    for (const Site& site : body.sites) {
      for (int k = 0; k < 3; ++k)
        centre[k] += site.position[k] / static_cast<double>(body.sites.size());
    }
    for (const Site& site : body.sites) {
      const Vector3& at = site.position;
      radius =
          std::max(radius, std::hypot(at[0] - centre[0], at[1] - centre[1], at[2] - centre[2]));
    }
  }
  return spheres;
}

/// Puts pieces into an arrangement so that they keep apart. In a cluster table nothing has a place.
class Placer {
 public:
  Placer(const Context& context, Arrangement& arrangement, double clearance, Random& random)
      : context_(context), arrangement_(arrangement), clearance_(clearance), random_(random) {
    if (arrangement.origin) cell_.emplace(arrangement.box, 0);
  }

  /// The spheres around whole pieces keep a monomer from ending up inside a shell. Those around a
  /// long chain would fill the box, so a `tight` test takes each subunit's own.
  [[nodiscard]] bool clear_of(const Piece& piece, std::span<const Piece> others, bool tight) const {
    return !cell_ || std::ranges::all_of(others, [&](const Piece& other) {
      if (apart({piece.centre, piece.radius}, {other.centre, other.radius})) return true;
      if (!tight) return false;
      const std::vector<Sphere> theirs = body_spheres(other);
      return std::ranges::all_of(body_spheres(piece), [&](const Sphere& sphere) {
        return std::ranges::all_of(theirs, [&](const Sphere& next) { return apart(sphere, next); });
      });
    });
  }

  /// Returns false if there is no room.
  bool place_anywhere(Piece piece) {
    for (int attempt = 0; attempt < most_attempts; ++attempt) {
      if (attempt % 1000 == 0) context_.progress("placing", 0);
      if (cell_ && !move_at_random(*cell_, piece)) continue;
      if (!clear_of(piece, arrangement_.pieces, attempt >= loose_attempts)) continue;
      arrangement_.pieces.push_back(std::move(piece));
      return true;
    }
    return false;
  }

  [[noreturn]] void refuse(const Piece& piece) const {
    fail(Fault::bad_argument,
         "there is no room for another {} with a clearance of {:.3g}; lower the clearance, or "
         "place fewer clusters",
         piece.state, clearance_);
  }

 private:
  [[nodiscard]] bool apart(const Sphere& a, const Sphere& b) const {
    const double room = a.radius + b.radius + clearance_;
    return !cell_ || cell_->shortest_squared({a.centre[0] - b.centre[0], a.centre[1] - b.centre[1],
                                              a.centre[2] - b.centre[2]}) >= room * room;
  }

  /// Returns false if the piece is wider than the space between two walls.
  bool move_at_random(const Cell& cell, Piece& piece) {
    const Box& box = arrangement_.box;
    Vector3 place = box.origin;
    for (int axis = 0; axis < (box.flat ? 2 : 3); ++axis) {
      const double margin =
          box.periodic[axis] ? 0 : (piece.radius + clearance_ / 2) / cell.width(axis);
      if (margin >= 0.5) return false;
      const double fraction = margin + (1 - 2 * margin) * random_.uniform();
      for (int k = 0; k < 3; ++k) place[k] += fraction * box.edges[axis][k];
    }
    if (box.flat) place[2] = 0;
    piece.move_to(place);
    return true;
  }

  const Context& context_;
  Arrangement& arrangement_;
  std::optional<Cell> cell_;
  double clearance_;
  Random& random_;
};

using KindCounts = std::map<std::vector<std::string>, Index>;

/// Takes a cluster's subunits from the spare ones. Returns false if there are too few.
bool take_subunits(const Piece& cluster, KindCounts& spare) {
  KindCounts left = spare;
  for (const Body& body : cluster.bodies) {
    if (--left[body.kind()] < 0) return false;
  }
  spare = std::move(left);
  return true;
}

}  // namespace

void reduce(Arrangement& arrangement, Index subunits, Random& random) {
  std::vector<Piece> monomers = take_monomers(arrangement, random);
  if (std::ssize(monomers) < subunits) {
    fail(Fault::bad_argument,
         "the frame has {} monomers, but {} are to be kept; take an earlier one", monomers.size(),
         subunits);
  }
  std::erase_if(arrangement.pieces, [](const Piece& piece) { return !piece.state.empty(); });
  // Each kind keeps its share of the mixture: kinds lie together, and the choice is evenly spaced.
  std::stable_sort(monomers.begin(), monomers.end(), [](const Piece& a, const Piece& b) {
    return a.bodies[0].kind() < b.bodies[0].kind();
  });
  for (Index k = 0; k < subunits; ++k)
    arrangement.pieces.push_back(
        std::move(monomers[(2 * k + 1) * std::ssize(monomers) / (2 * subunits)]));
}

Index plant(const Context& context, Arrangement& arrangement, const Planting& planting,
            Random& random) {
  std::vector<Piece> monomers = take_monomers(arrangement, random);
  KindCounts spare;
  for (const Piece& monomer : monomers) ++spare[monomer.bodies[0].kind()];
  const Index before = std::ssize(arrangement.pieces);
  Placer placer(context, arrangement, planting.clearance, random);
  KindCounts used;
  for (Index copy = 0; copy < planting.copies; ++copy) {
    Piece cluster = planting.clusters[copy % std::ssize(planting.clusters)];
    cluster.copy = 1 + copy;
    const bool made = !planting.uses_monomers || take_subunits(cluster, spare);
    if (made && placer.place_anywhere(cluster)) {
      for (const Body& body : cluster.bodies) used[body.kind()] += planting.uses_monomers ? 1 : 0;
      continue;
    }
    if (planting.may_fall_short) break;
    if (made) placer.refuse(cluster);
    fail(Fault::bad_argument, "the frame has too few monomers to make {} of {}", planting.copies,
         cluster.state);
  }

  // The monomers that the copies are made of go, those in their way first.
  const std::vector<Piece> placed(arrangement.pieces.begin() + before, arrangement.pieces.end());
  const auto in_the_way = [&](const Piece& piece) {
    return !placer.clear_of(piece, placed, false);
  };
  std::stable_partition(monomers.begin(), monomers.end(), in_the_way);
  std::vector<Piece> moved;
  for (Piece& monomer : monomers) {
    if (used[monomer.bodies[0].kind()]-- > 0) continue;
    (in_the_way(monomer) ? moved : arrangement.pieces).push_back(std::move(monomer));
  }
  for (const Piece& monomer : moved) {
    if (!placer.place_anywhere(monomer)) placer.refuse(monomer);
  }
  return std::ssize(placed);
}

}  // namespace mmsm
