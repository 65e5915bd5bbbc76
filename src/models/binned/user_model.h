#pragma once

#include "models/model.h"

namespace mmsm {

/// A binned model from the user's own labels and matrices, one list of entries per bin. The states
/// keep their order. A row must sum to 1 or be empty.
std::shared_ptr<const Model> model_from_matrices(const std::vector<std::string>& labels,
                                                 const std::vector<std::vector<Triplet>>& matrices,
                                                 BuildOptions options, double lag_time);

/// The same from a table with a `state` column and Matrix Market files.
std::shared_ptr<const Model> import_model(const std::string& states_path,
                                          const std::vector<std::string>& matrix_paths,
                                          BuildOptions options, double lag_time);

}  // namespace mmsm
