#pragma once

namespace mmsm {

struct Accuracy {
  /// Takes every step of a discrete model, and integrates rate equations to 1e-9.
  bool exact = false;
  double tolerance = 1e-6;

  /// What an integrator is to keep to.
  [[nodiscard]] double integration() const { return exact && tolerance > 1e-9 ? 1e-9 : tolerance; }
};

}  // namespace mmsm
