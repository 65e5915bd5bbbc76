#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "core/error.h"
#include "core/types.h"

namespace mmsm {

enum class Level : std::int32_t { note = 0, warning = 1 };

/// What a stage may use, and where it reports. One thread uses a context at a time.
struct Context {
  Index threads = 1;
  /// In bytes.
  double memory_limit = infinity;
  std::function<void(Level, const std::string&)> on_message;
  /// Returns false to cancel.
  std::function<bool(const char* stage, double fraction)> on_progress;

  template <class... Args>
  void warn(fmt::format_string<Args...> format, Args&&... args) const {
    if (on_message) on_message(Level::warning, fmt::format(format, std::forward<Args>(args)...));
  }

  template <class... Args>
  void note(fmt::format_string<Args...> format, Args&&... args) const {
    if (on_message) on_message(Level::note, fmt::format(format, std::forward<Args>(args)...));
  }

  /// Throws if the user cancels.
  void progress(const char* stage, double fraction) const;

  /// Refuses work whose size is known to pass the memory limit, before anything is allocated.
  void require_memory(double bytes, std::string_view what) const;

  /// The same context with `place` in front of every message. It must not outlive this one.
  [[nodiscard]] Context within(std::string place) const;

  /// The same context, for work that takes the progress from `from` to `to`. It must not outlive
  /// this one.
  [[nodiscard]] Context part(double from, double to) const;
  /// The part of `length` units that follows `done` of `total`.
  [[nodiscard]] Context part_of(Index done, Index length, Index total) const;

  /// The same context without messages, for trial work whose warnings would mislead.
  [[nodiscard]] Context quiet() const;
};

/// The cores that this process may run on.
Index available_threads();

double physical_memory();

}  // namespace mmsm
