#include "track/bonds/site_search.h"

#include <bit>
#include <cmath>
#include <numbers>

namespace mmsm {
namespace {

enum { cone_forms, cone_breaks, twist_forms, twist_breaks };

/// Any cosine passes one of no limit, even with rounding.
double cosine_of(double degrees) {
  return degrees > 0 && degrees < 180 ? std::cos(degrees * std::numbers::pi / 180) : -2;
}

void require_rotation(const Frame& frame, Index row) {
  const auto [w, x, y, z] = frame.orientation(row);
  if (std::abs(w * w + x * x + y * y + z * z - 1) < 0.05) return;
  fail(Fault::bad_input,
       "particle {} has the orientation ({}, {}, {}, {}), which is no quaternion of length 1",
       frame.particles->ids.empty() ? row : frame.particles->ids[row], w, x, y, z);
}

/// Of the angle between two vectors, seen along `line`.
double cosine_across(const Vector3& line, const Vector3& first, const Vector3& second) {
  const Vector3 a = cross(line, first);
  const Vector3 b = cross(line, second);
  return dot(a, b) / std::sqrt(dot(a, a) * dot(b, b) + 1e-300);
}

}  // namespace

SiteSearch::SiteSearch(const SubunitIndex& index) : index_(index) {
  for (const Rule& rule : index.rules()) reach_ = std::max(reach_, rule.break_cutoff);
}

std::vector<SiteSearch::Point> SiteSearch::points_of(const std::vector<std::string>& aliases,
                                                     RuleMasks rule_masks) {
  const auto next = [&] { return static_cast<Id>(faces_.size()); };
  std::vector<Point> points{{0, next(), 0, false}};
  if (rule_masks.first != 0 || rule_masks.second != 0) faces_.push_back({rule_masks});
  const std::vector<const BodySite*> carried = index_.sites_carried_by(aliases);
  for (const BodySite* site : carried) {
    if (!site->is_patch()) continue;
    faces_.push_back({index_.masks_of_name(site->name),
                      site,
                      {cosine_of(site->cone.forms), cosine_of(site->cone.breaks),
                       cosine_of(site->twist.forms), cosine_of(site->twist.breaks)}});
    points.front().patchy = true;
  }
  points.front().end = next();
  if (points.front().begin == next()) points.clear();
  for (const BodySite* site : carried) {
    if (site->is_patch()) continue;
    points.push_back({0, next(), next() + 1, false});
    faces_.push_back({index_.masks_of_name(site->name), site});
  }
  return points;
}

void SiteSearch::prepare(const Particles& particles, const Sites& sites) {
  rows_ = sites.rows;
  ids_ = sites.ids;
  faces_.clear();
  points_.clear();
  owners_.clear();
  ways_.clear();
  // The particles of a template have no rules, whatever their type.
  std::vector<std::optional<std::vector<Point>>> by_type(2 * particles.type_names.size());
  for (Id particle = 0; particle < std::ssize(rows_); ++particle) {
    const Id type = particles.types[rows_[particle]];
    const RuleMasks masks = sites.masks[particle];
    auto& list = by_type[2 * type + ((masks.first | masks.second) == 0 ? 1 : 0)];
    if (!list) list = points_of(particles.type_names[type], masks);
    for (const Point& point : *list) {
      points_.push_back({particle, point.begin, point.end, point.patchy, std::ssize(ways_)});
      ways_.resize(ways_.size() + (point.end - point.begin));
      owners_.push_back(sites.subunits[particle]);
    }
  }
  for (std::vector<Facing>& found : facing_) found.resize(faces_.size() + 1);
}

void SiteSearch::place_points(const Frame& frame, const Cell& cell) {
  if (!index_.body_sites().empty()) frame.require_orientations();
  positions_.resize(points_.size());
  Rotation rotation({1, 0, 0, 0});
  Id turned = -1;
  for (std::size_t k = 0; k < points_.size(); ++k) {
    const Point& point = points_[k];
    const BodySite* const site = point.patchy ? nullptr : faces_[point.begin].site;
    positions_[k] = centres_[point.particle];
    if (site == nullptr && !point.patchy) continue;
    if (std::exchange(turned, point.particle) != point.particle) {
      require_rotation(frame, rows_[point.particle]);
      rotation = Rotation(frame.orientation(rows_[point.particle]));
    }
    for (Id face = point.begin; point.patchy && face < point.end; ++face) {
      if (const BodySite* const patch = faces_[face].site)
        ways_[point.way + face - point.begin] = rotation.to_box(patch->place);
    }
    if (point.patchy) continue;
    positions_[k] = plus(positions_[k], rotation.to_box(site->place));
    if (cell.flat()) positions_[k][2] = 0;
  }
}

void SiteSearch::add_faces(const ClosePair& pair, Id first, Id second, bool tight,
                           std::vector<Contact>& contacts) const {
  // What identifies a face across frames, in which the types may come in another order.
  const auto id_of = [&](Id point, Id face) {
    const BodySite* const site = faces_[face].site;
    return static_cast<Index>(static_cast<std::uint64_t>(ids_[points_[point].particle]) *
                                  (index_.body_sites().size() + 1) +
                              (site == nullptr ? 0 : 1 + site - index_.body_sites().data()));
  };
  for (std::uint64_t bits = faces_[first].masks.shared_with(faces_[second].masks); bits != 0;
       bits &= bits - 1) {
    const Id place = std::countr_zero(bits);
    const Rule& rule = index_.rules()[place];
    if (pair.squared_distance >= rule.break_cutoff * rule.break_cutoff) continue;
    contacts.push_back({{owners_[pair.first], owners_[pair.second], place},
                        id_of(pair.first, first),
                        id_of(pair.second, second),
                        tight && pair.squared_distance < rule.cutoff * rule.cutoff,
                        static_cast<float>(std::min(pair.squared_distance, 1e38))});
  }
}

// Which face it is cannot be predicted, so each is written and the count moves by a comparison.
std::span<const SiteSearch::Facing> SiteSearch::facing(Id point, const Vector3& line, double length,
                                                       std::vector<Facing>& found) const {
  const Point& site = points_[point];
  std::size_t count = 0;
  for (Id face = site.begin; face < site.end; ++face) {
    const double along = dot(line, ways_[site.way + face - site.begin]);
    found[count] = {face, along};
    count += along >= faces_[face].cosines[cone_breaks] * length ? 1 : 0;
  }
  return std::span(found).first(count);
}

void SiteSearch::add_patchy(const Frame& frame, const Cell& cell, ClosePair pair,
                            std::vector<Contact>& contacts) {
  const Vector3 line = cell.nearest_image(minus(positions_[pair.second], positions_[pair.first]));
  const double length = std::sqrt(dot(line, line));
  const auto rotation_of = [&](Id point) {
    return Rotation(points_[point].patchy ? frame.orientation(rows_[points_[point].particle])
                                          : Quaternion{1, 0, 0, 0});
  };
  const std::span<const Facing> firsts = facing(pair.first, line, length, facing_[0]);
  const std::span<const Facing> seconds = facing(pair.second, minus({}, line), length, facing_[1]);
  const auto twists = [](const Face& face) {
    return face.site != nullptr && face.site->twist.forms > 0;
  };
  for (const auto& [first, first_along] : firsts) {
    for (const auto& [second, second_along] : seconds) {
      const Face& a = faces_[first];
      const Face& b = faces_[second];
      const double twist =
          twists(a) && twists(b)
              ? cosine_across(line, rotation_of(pair.first).to_box(a.site->reference),
                              rotation_of(pair.second).to_box(b.site->reference))
              : infinity;
      const auto within = [&](int limit) {
        return twist >= std::max(a.cosines[limit], b.cosines[limit]);
      };
      const bool tight = first_along >= a.cosines[cone_forms] * length &&
                         second_along >= b.cosines[cone_forms] * length;
      if (within(twist_breaks))
        add_faces(pair, first, second, tight && within(twist_forms), contacts);
    }
  }
}

void SiteSearch::find(const Context& context, const Frame& frame, const Cell& cell,
                      std::vector<Contact>& contacts) {
  centres_.resize(rows_.size());
  for (std::size_t k = 0; k < rows_.size(); ++k)
    centres_[k] = checked_position(frame, rows_[k], cell);
  const bool all_centres = index_.body_sites().empty() && points_.size() == rows_.size();
  if (!all_centres) place_points(frame, cell);
  for (ClosePair pair :
       search_.find(context, cell, reach_, all_centres ? centres_ : positions_, owners_)) {
    if (owners_[pair.first] > owners_[pair.second]) std::swap(pair.first, pair.second);
    const Point& first = points_[pair.first];
    const Point& second = points_[pair.second];
    if (first.patchy || second.patchy) {
      add_patchy(frame, cell, pair, contacts);
    } else {
      add_faces(pair, first.begin, second.begin, true, contacts);
    }
  }
}

}  // namespace mmsm
