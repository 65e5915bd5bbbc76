#include "core/error.h"

#include <cmath>
#include <limits>

namespace mmsm {

void require_positive(double value, std::string_view name) {
  if (!std::isfinite(value) || value <= 0) {
    fail(Fault::bad_argument, "{} is {}, but it must be a finite number above 0", name, value);
  }
}

void require_between(std::int64_t value, std::int64_t low, std::int64_t high,
                     std::string_view name) {
  if (value >= low && value <= high) return;
  if (high == std::numeric_limits<std::int64_t>::max()) {
    fail(Fault::bad_argument, "{} is {}, but it must be at least {}", name, value, low);
  }
  fail(Fault::bad_argument, "{} is {}, but it must be from {} to {}", name, value, low, high);
}

}  // namespace mmsm
