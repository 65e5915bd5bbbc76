#pragma once

#include <cfenv>
#include <cstdint>

namespace mmsm {

/// Installs a floating-point environment for its lifetime, and then puts the earlier one back.
class FloatMode {
 public:
  /// The default is IEEE's: round to nearest, no traps.
  explicit FloatMode(const std::fenv_t* wanted = FE_DFL_ENV) noexcept {
    std::fegetenv(&earlier_);
    std::fesetenv(wanted);
  }
  FloatMode(const FloatMode&) = delete;
  FloatMode& operator=(const FloatMode&) = delete;
  ~FloatMode() { std::fesetenv(&earlier_); }

  [[nodiscard]] const std::fenv_t* earlier() const noexcept { return &earlier_; }

 private:
  std::fenv_t earlier_{};
};

/// Treats numbers below 2e-308 as zero for its lifetime. Decaying probabilities pass through that
/// range, where arithmetic is up to a hundred times slower.
class FlushDenormals {
 public:
  FlushDenormals() noexcept;
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
  ~FlushDenormals();

 private:
  std::uint64_t earlier_;
};

}  // namespace mmsm
