#pragma once

#include <cmath>
#include <map>

#include "models/reactions/fitted/prior.h"

/// What is alike among the steps and the states: the features of the prior's regression.
namespace mmsm {

/// The places among pools().
enum PoolName : Id {
  wide,
  modest,
  small,
  host_walk,
  guest_walk,
  product_walk,
  of_guest,
  surface,
  gain_walk,
  energy_walk,
  energy_of_group,
  of_monomer_join,
  of_cluster_join,
  of_rearrangement,
  term_slope,
  term_own,
  energy_of_fresh,
  closure,
};

/// Makes each coefficient when a feature first names it.
class FeatureWriter {
 public:
  explicit FeatureWriter(std::vector<StepPrior::Coefficient>& coefficients)
      : coefficients_(coefficients) {}

  /// Coefficients are told apart by their name, their index and the term.
  void add(PoolName pool, std::string_view name, double value, Index index = 0) {
    if (value != 0) written_.emplace_back(coefficient(pool, name, index, false), value);
  }
  /// A random walk from 0, at a place that need not be whole.
  void add_walk(PoolName pool, std::string_view name, double place, double value = 1) {
    const double below = std::floor(std::max(0.0, place));
    const double above = std::max(0.0, place) - below;
    const auto index = static_cast<Index>(below);
    if (index > 0) written_.emplace_back(coefficient(pool, name, index, true), value * (1 - above));
    if (above > 0) written_.emplace_back(coefficient(pool, name, index + 1, true), value * above);
  }

  /// Those written since the last call. It sets the term back too.
  Features take() {
    term = -1;
    return std::exchange(written_, {});
  }

  Id term = -1;

 private:
  Id coefficient(PoolName pool, std::string_view name, Index index, bool walks) {
    if (const auto known = numbers_.find({index, term, name}); known != numbers_.end())
      return known->second;
    const Id previous = walks && index > 1 ? coefficient(pool, name, index - 1, true) : -1;
    coefficients_.push_back({pool, previous, term});
    return numbers_[{index, term, name}] = static_cast<Id>(coefficients_.size() - 1);
  }

  std::vector<StepPrior::Coefficient>& coefficients_;
  Features written_;
  std::map<std::tuple<Index, Id, std::string_view>, Id> numbers_;
};

class NetworkFeatures {
 public:
  /// `terms` is the number of the parameters' terms. The network must outlive it.
  NetworkFeatures(const StepNetwork& network, Index terms);

  /// Of an own state's free energy.
  [[nodiscard]] Features energy(Id state, FeatureWriter& out) const;
  /// Of what each subunit past the last own size adds to that, apart from the surface.
  [[nodiscard]] Features energy_slope(FeatureWriter& out) const;
  /// The coefficient of the surface.
  [[nodiscard]] Features surface_energy(FeatureWriter& out) const;
  /// Of the logarithms of both of a step's constants.
  [[nodiscard]] Features rate(const Step& step, FeatureWriter& out) const;
  /// Of that of its backward constant alone, where the runs are driven.
  [[nodiscard]] Features drive(const Step& step, FeatureWriter& out) const;

  [[nodiscard]] double offset(const Step& step) const;
  [[nodiscard]] Id own_pool(const Step& step) const;
  /// Over a monomer's. A closed shell has none, and cannot grow.
  [[nodiscard]] double log_open_sites(Id state) const;

 private:
  /// Those that every term of the parameters has too. All are 0 for a monomer.
  void add_main_energy(Id state, PoolName pool, FeatureWriter& out) const;
  void add_energy(Id state, FeatureWriter& out) const;
  void add_term_energy(Id state, FeatureWriter& out) const;
  void add_main_rate(const Step& step, PoolName pool, FeatureWriter& out) const;
  void add_rate(const Step& step, FeatureWriter& out) const;

  [[nodiscard]] bool has_own(Id state) const {
    return has_own_[network_.group_of_state[state]] != 0;
  }
  /// Free energies count from the first monomer of each type.
  [[nodiscard]] bool is_reference(Id state) const;
  [[nodiscard]] double open_sites(const Group& group) const;

  const StepNetwork& network_;
  /// The first `slopes_` terms are slopes, and the rest curvatures.
  Index terms_;
  Index slopes_ = 0;
  /// Of the own sizes that the runs show.
  double largest_;
  double valence_;
  bool chains_ = false;
  /// By group.
  std::vector<char> has_own_;
  /// By size.
  std::vector<double> surfaces_;
};

}  // namespace mmsm
