#pragma once

#include "models/model.h"

namespace mmsm {

std::string stored_bytes(const Model& model);
void save_model(const Model& model, const std::string& path);
std::shared_ptr<const Model> load_model(const Context& context, const std::string& path);

}  // namespace mmsm
