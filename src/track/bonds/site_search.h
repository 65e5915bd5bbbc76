#pragma once

#include <tuple>

#include "track/bonds/neighbours.h"
#include "track/bonds/subunit_index.h"

namespace mmsm {

struct Bond {
  Id first;
  Id second;
  Id rule;

  auto operator<=>(const Bond&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

/// Two sites within the limits at which a rule's bond breaks.
struct Contact {
  /// The lower subunit comes first.
  Bond bond;
  Index first_site;
  Index second_site;
  /// Whether they are also within the limits at which a bond forms.
  bool tight;
  float squared_distance = 0;

  [[nodiscard]] auto key() const {
    return std::tie(bond.first, bond.second, bond.rule, first_site, second_site);
  }
  bool operator<(const Contact& other) const { return key() < other.key(); }
};

/// Finds the contacts that the rules name, between particles and the sites and patches that they
/// carry.
class SiteSearch {
 public:
  /// It must outlive this.
  explicit SiteSearch(const SubunitIndex& index);

  /// The longest cutoff.
  [[nodiscard]] double reach() const { return reach_; }
  /// Of the last frame's `Sites`.
  [[nodiscard]] const std::vector<Vector3>& centres() const { return centres_; }

  /// Before the first frame that has these particles.
  void prepare(const Particles& particles, const Sites& sites);
  /// Appends them, in no order, and some more than once.
  void find(const Context& context, const Frame& frame, const Cell& cell,
            std::vector<Contact>& contacts);

 private:
  /// A site, a patch, or with no `site` the particle itself.
  struct Face {
    RuleMasks masks;
    const BodySite* site = nullptr;
    /// Cosines of its limits: the cone's and the twist's, each to form and to break.
    std::array<double, 4> cosines{};
  };
  /// A place for the neighbour search: a site, or a centre with all its patches.
  struct Point {
    /// Among the `Sites`.
    Id particle;
    /// Its faces, among `faces_`.
    Id begin;
    Id end;
    bool patchy;
    /// Where its faces' directions begin, among `ways_`.
    Index way = 0;
  };
  /// A face that looks toward the other point, and the length of the line along its direction.
  using Facing = std::pair<Id, double>;

  [[nodiscard]] std::vector<Point> points_of(const std::vector<std::string>& aliases,
                                             RuleMasks rule_masks);
  void place_points(const Frame& frame, const Cell& cell);
  /// Those of a point's faces that look along `line` closely enough to keep a bond.
  std::span<const Facing> facing(Id point, const Vector3& line, double length,
                                 std::vector<Facing>& found) const;
  void add_patchy(const Frame& frame, const Cell& cell, ClosePair pair,
                  std::vector<Contact>& contacts);
  void add_faces(const ClosePair& pair, Id first, Id second, bool tight,
                 std::vector<Contact>& contacts) const;

  const SubunitIndex& index_;
  double reach_ = 0;
  std::vector<Index> rows_;
  std::vector<Index> ids_;
  std::vector<Face> faces_;
  std::vector<Point> points_;
  /// By point.
  std::vector<Id> owners_;
  std::vector<Vector3> positions_;
  std::vector<Vector3> centres_;
  /// In the box. A face that is no patch has none, and passes its cosines of 0.
  std::vector<Vector3> ways_;
  std::array<std::vector<Facing>, 2> facing_;
  NeighbourSearch search_;
};

}  // namespace mmsm
