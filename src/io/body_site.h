#pragma once

#include <optional>
#include <string>

#include "core/types.h"
#include "io/rotation.h"

namespace mmsm {

/// In degrees: below which a bond forms, and from which it breaks. Both are 0 for no limit.
struct AngleLimit {
  double forms = 0;
  double breaks = 0;
};

/// What each particle of a type carries in its own frame, under a name that bond rules can use. A
/// *site* is a point. A *patch* lies at the centre, and bonds only to what it faces.
struct BodySite {
  std::string type;
  std::string name;
  /// A site's position, or a patch's direction as a unit vector.
  Vector3 place{};
  /// Between that direction and the line to the partner.
  AngleLimit cone = {};
  /// Between the references of two patches, seen along that line.
  AngleLimit twist = {};
  Vector3 reference{};
  /// For one that stands for a particle of a topology, that particle's row.
  Index row = -1;

  [[nodiscard]] bool is_patch() const { return cone.forms > 0; }
  /// As a line of a file of rules.
  [[nodiscard]] std::string text() const;
};

/// Both check what they are given. An angle's `breaks` of 0 means the same as its `forms`.
BodySite make_site(std::string type, std::string name, const Vector3& position);
BodySite make_patch(std::string type, std::string name, const Vector3& direction, AngleLimit cone,
                    const std::optional<Vector3>& reference, AngleLimit twist);

}  // namespace mmsm
