#pragma once

#include <functional>

#include "cli/routing.h"

/// The analyses that `mmsm run` writes for one model.
namespace cli {

/// Results by file name. Nothing is written until all of them exist.
using Results = std::map<std::string, Result>;

struct Analysis {
  Session& session;
  const Arguments& arguments;
  const mmsm_model* model;
  const mmsm_solution* solution;
  /// Selectors.
  std::string target;
  Results& results;

  /// An analysis that the data does not allow becomes a warning, so that the others still come.
  void attempt(const std::string& name, const std::function<void()>& work);

  void add_paths(const mmsm_history* history);
  void add_entropy();
  void add_free_energy();
};

}  // namespace cli
