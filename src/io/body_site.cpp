#include "io/body_site.h"

#include <cmath>

#include "core/error.h"
#include "core/text.h"

namespace mmsm {
namespace {

Vector3 unit_vector(Vector3 vector, const char* what) {
  const double length = std::hypot(vector[0], vector[1], vector[2]);
  if (!std::isnormal(length))
    fail(Fault::bad_argument, "a patch's {} must be finite, and not 0 0 0", what);
  for (double& component : vector) component /= length;
  return vector;
}

AngleLimit checked_angles(AngleLimit limit, const char* what) {
  if (limit.breaks == 0) limit.breaks = limit.forms;
  if (!(limit.forms > 0 && limit.forms <= 180))
    fail(Fault::bad_argument, "a patch's {} is {}, but it must be above 0 and at most 180 degrees",
         what, limit.forms);
  if (!(limit.breaks >= limit.forms && limit.breaks <= 180))
    fail(Fault::bad_argument, "a bond that forms within a {} of {} degrees cannot break at {}",
         what, limit.forms, limit.breaks);
  return limit;
}

std::string angles_text(const AngleLimit& limit) {
  return fmt::format(" {}", limit.forms) +
         (limit.breaks > limit.forms ? fmt::format(" {}", limit.breaks) : "");
}

}  // namespace

std::string BodySite::text() const {
  const auto vector_text = [](const Vector3& v) {
    return fmt::format(" {:.12g} {:.12g} {:.12g}", v[0], v[1], v[2]);
  };
  std::string line = fmt::format("{} {} {}", is_patch() ? "patch" : "site", type, name);
  line += vector_text(place) + (is_patch() ? angles_text(cone) : "");
  return twist.forms > 0 ? line + " twist" + vector_text(reference) + angles_text(twist) : line;
}

BodySite make_site(std::string type, std::string name, const Vector3& position) {
  for (const std::string& word : {type, name}) {
    if (word.empty() || !is_utf8(word))
      fail(Fault::bad_argument, "a site or patch needs a type and a name, as UTF-8 text");
  }
  if (name == "*") fail(Fault::bad_argument, "a site or patch needs a name of its own, not *");
  if (!(std::hypot(position[0], position[1], position[2]) < 1e100))
    fail(Fault::bad_argument, "the position of the site {} is not finite", excerpt(name));
  return {std::move(type), std::move(name), position};
}

BodySite make_patch(std::string type, std::string name, const Vector3& direction, AngleLimit cone,
                    const std::optional<Vector3>& reference, AngleLimit twist) {
  BodySite patch = make_site(std::move(type), std::move(name), unit_vector(direction, "direction"));
  patch.cone = checked_angles(cone, "half-angle");
  if (!reference && twist.forms == 0 && twist.breaks == 0) return patch;
  if (!reference) fail(Fault::bad_argument, "a limit on the twist needs a reference direction");
  patch.twist = checked_angles(twist, "twist");
  patch.reference = unit_vector(*reference, "reference direction");
  if (std::abs(dot(patch.reference, patch.place)) > 0.99)
    fail(Fault::bad_argument,
         "a patch's reference direction must point across the patch, not along it");
  return patch;
}

}  // namespace mmsm
