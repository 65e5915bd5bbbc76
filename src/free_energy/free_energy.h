#pragma once

#include "free_energy/profile.h"

namespace mmsm {

struct FreeEnergyOptions {
  double standard_concentration = 1;
  /// c0, for a model that does not know it.
  double total_concentration = missing;
  Convention convention = Convention::number;
};

/// Equilibrium constants and free energies in kT, per regime and averaged.
class FreeEnergy {
 public:
  FreeEnergy(const Context& context, std::shared_ptr<const Model> model, FreeEnergyOptions options);

  /// `size`, `helmholtz`, `spread`, `trusted`, `log_constant`, `error`. Sizes that no regime keeps
  /// are left out.
  [[nodiscard]] Table sizes() const;
  /// The same by state, with `state` in front and no `error`.
  [[nodiscard]] Table states() const;
  /// `size`, `grand`, `trusted` and `error` at a monomer concentration.
  [[nodiscard]] Table grand(double monomer_concentration) const;

  /// For a mixture: `size`, the number of each type, `helmholtz`, `trusted`, `log_constant`,
  /// `error`.
  [[nodiscard]] Table compositions() const;
  /// The same with `grand` for `helmholtz`, at a concentration of each type's free subunits.
  [[nodiscard]] Table grand(const NamedValues& free_concentrations) const;

  /// Per regime, each behind `bin` and `monomer_fraction`.
  [[nodiscard]] Table bin_sizes() const;
  [[nodiscard]] Table bin_states() const;
  [[nodiscard]] Table removed() const;

  [[nodiscard]] const Model& model() const { return *model_; }

 private:
  /// In kT: the most that bias, counting noise or the spread between regimes may be for a trusted
  /// size.
  static constexpr double tolerated_bias = 0.2;
  static constexpr double tolerated_noise = 0.2;
  static constexpr double tolerated_spread = 0.3;

  [[nodiscard]] double helmholtz(Id size, double log_constant) const;
  [[nodiscard]] Moments size_average(Id size) const;
  [[nodiscard]] Moments state_average(Id state) const;
  /// `energy` gives the column of this name from a makeup and its ln K.
  [[nodiscard]] Table by_makeup(const char* name,
                                const std::function<double(const State&, double)>& energy) const;
  [[nodiscard]] Id largest_trusted_size(const std::vector<std::vector<double>>& mismatches) const;
  void warn(const Context& context) const;

  std::shared_ptr<const Model> model_;
  FreeEnergyOptions options_;
  std::vector<Profile> profiles_;
  /// By size.
  std::vector<double> errors_;
  std::map<State, double> makeup_errors_;
  Id trusted_up_to_ = 1;
};

}  // namespace mmsm
