#include "core/context.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <thread>

namespace mmsm {

void Context::progress(const char* stage, double fraction) const {
  if (on_progress && !on_progress(stage, std::clamp(fraction, 0.0, 1.0))) {
    fail(Fault::cancelled, "cancelled while {}", stage);
  }
}

void Context::require_memory(double bytes, std::string_view what) const {
  if (bytes > memory_limit) {
    fail(Fault::limit, "{} would take {:.4g} MB, over the memory limit of {:.4g} MB", what,
         bytes / 1e6, memory_limit / 1e6);
  }
}

Context Context::within(std::string place) const {
  Context inner = *this;
  inner.on_message = [this, place = std::move(place)](Level level, const std::string& message) {
    if (on_message) on_message(level, place + ": " + message);
  };
  return inner;
}

Context Context::part(double from, double to) const {
  Context inner = *this;
  if (!on_progress) return inner;
  inner.on_progress = [this, from, to](const char* stage, double fraction) {
    return on_progress(stage, std::min(1.0, from + fraction * (to - from)));
  };
  return inner;
}

Context Context::part_of(Index done, Index length, Index total) const {
  const auto whole = static_cast<double>(std::max<Index>(1, total));
  return part(static_cast<double>(done) / whole, static_cast<double>(done + length) / whole);
}

Context Context::quiet() const {
  Context inner = *this;
  inner.on_message = nullptr;
  return inner;
}

Index available_threads() {
#ifdef __linux__
  // Batch systems pin a job to some of a node's cores.
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

double physical_memory() {
  const auto pages = static_cast<double>(sysconf(_SC_PHYS_PAGES));
  return pages > 0 ? pages * static_cast<double>(sysconf(_SC_PAGESIZE)) : infinity;
}

}  // namespace mmsm
