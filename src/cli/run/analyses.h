#pragma once

#include <functional>

#include "cli/routing.h"

/// The analyses that `mmsm run` writes for one model.
namespace cli {

struct Analysis {
  Session& session;
  const Arguments& arguments;
  const mmsm_model* model;
  const mmsm_solution* solution;
  /// Those of `solution`, with its horizon.
  const mmsm_propagate_options& solving;
  /// Selectors.
  std::string target;
  Results& results;

  /// An analysis that the data does not allow becomes a warning, so that the others still come.
  /// Its own warnings start with `name`.
  void attempt(const std::string& name, const std::function<void()>& work);

  void add_binned();
  Owned<mmsm_model> add_mass_action(const mmsm_counts* counts, mmsm_build_options building);
  void add_validation(const mmsm_history* history);
  void add_suggestions();
  /// The monomers and the target, as selectors.
  [[nodiscard]] std::string followed() const;
  void add_yields(const mmsm_model* of, const mmsm_solution* solved, const std::string& suffix,
                  bool with_errors);
  void add_sweep(const mmsm_model* of, const std::string& suffix,
                 const std::vector<double>& concentrations);

  void add_paths(const mmsm_history* history);
  void add_entropy();
  void add_free_energy();
};

}  // namespace cli
