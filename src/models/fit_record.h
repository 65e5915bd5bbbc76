#pragma once

#include <array>
#include <vector>

#include "count/lasting_clusters.h"
#include "models/termination.h"

namespace mmsm {

/// Why a model has no larger clusters than it does.
enum class SizeLimit : std::int32_t {
  /// The largest clusters of the runs had the chance to grow, and did not.
  runs = 0,
  /// The user named the largest size.
  given = 1,
  /// The bond counts point to a shell that closes at the target's size.
  shell = 2,
  /// Nothing does: growth goes on past the model's last size.
  none = 3,
};

inline const char* name_of(SizeLimit limit) {
  constexpr std::array names{"runs", "given", "shell", "none"};
  return names.at(static_cast<std::size_t>(limit));
}

/// How far some of a fit's events are from what it expects of them.
struct Misfit {
  /// The logarithm of a ratio, and its standard error. NaN if they are not known.
  double value = missing;
  double error = missing;
};

/// What the fit of the reaction model chose and found.
struct FitRecord {
  Persistence persistence = {};
  /// The shares of the splits that were brief gaps, and of the commonest joins that were brief
  /// contacts. NaN if the user gave those lengths.
  double returning = missing;
  double touching = missing;
  SizeLimit size_limit = SizeLimit::runs;
  Termination termination = Termination::converged;
  Index rounds = 0;
  /// The constants of the later halves of the runs over those of the earlier ones.
  Misfit join_drift = {};
  Misfit split_drift = {};
  /// The share of the steps' net flux that detailed balance cannot explain. Past the
  /// limit the runs count as *driven*, and the model departs from it as they do.
  double imbalance = missing;
  static constexpr double most_imbalance = 0.1;
  /// By state, in kT: the error of the free energy of all the states of its makeup.
  std::vector<double> makeup_errors = {};

  [[nodiscard]] bool is_driven() const { return imbalance > most_imbalance; }
};

}  // namespace mmsm
