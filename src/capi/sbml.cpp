#include "capi/boundary.h"
#include "capi/handles.h"
#include "io/file.h"
#include "report/sbml/document.h"

using namespace mmsm;
using namespace mmsm::capi;

mmsm_status mmsm_model_save_sbml(mmsm_context* context, const mmsm_model* model,
                                 const mmsm_propagate_options* solving, const char* path,
                                 const char* show) {
  return guarded(context, [&](const Context& inner) {
    const std::string file = text(path, "path");
    const auto suiting = suited(inner, required(model, "model").model, solving);
    const Model& suited_model = *suiting;
    write_atomically(file, sbml::document(inner, suited_model,
                                          converted(inner, suited_model, solving), shown(show)));
  });
}
