#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace mmsm {

/// The kinds of failure, numbered as the statuses of the C ABI.
enum class Fault : std::int32_t {
  bad_argument = 1,
  bad_input = 2,
  io = 3,
  short_buffer = 4,
  out_of_memory = 5,
  limit = 6,
  cancelled = 7,
  too_new = 8,
  numerical = 9,
  internal = 10,
};

class Error : public std::runtime_error {
 public:
  Error(Fault fault, const std::string& message) : std::runtime_error(message), fault_(fault) {}
  [[nodiscard]] Fault fault() const noexcept { return fault_; }

 private:
  Fault fault_;
};

template <class... Args>
[[noreturn]] void fail(Fault fault, fmt::format_string<Args...> format, Args&&... args) {
  throw Error(fault, fmt::format(format, std::forward<Args>(args)...));
}

/// Runs `work`, and puts `place` (a file or a frame) in front of the message of any failure.
template <class Work>
auto located(std::string_view place, Work&& work) {
  try {
    return work();
  } catch (const Error& error) {
    if (error.fault() == Fault::cancelled) throw;
    fail(error.fault(), "{}: {}", place, error.what());
  }
}

/// Refuses an argument that is NaN, infinite or not above zero.
void require_positive(double value, std::string_view name);

/// Refuses an argument outside [low, high].
void require_between(std::int64_t value, std::int64_t low, std::int64_t high,
                     std::string_view name);

}  // namespace mmsm
