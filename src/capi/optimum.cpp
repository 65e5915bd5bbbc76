#include "design/optimum.h"

#include <array>

#include "capi/boundary.h"
#include "capi/handles.h"
#include "io/file.h"
#include "models/model_units.h"
#include "report/optimum_folder.h"

using namespace mmsm;
using namespace mmsm::capi;

struct mmsm_optimum {
  Optimum optimum;
};

namespace {

const Optimum& opened(const mmsm_optimum* optimum) { return required(optimum, "optimum").optimum; }

}  // namespace

void mmsm_optimum_options_init(mmsm_optimum_options* options, mmsm_index size) {
  mmsm_optimum_options defaults{};
  defaults.segments = OptimiseOptions().segments;
  defaults.draws = OptimiseOptions().draws;
  init_options(options, size, defaults);
}

mmsm_status mmsm_optimum_create(mmsm_context* context, const mmsm_model* model,
                                const mmsm_propagate_options* solving,
                                const mmsm_optimum_options* options, mmsm_optimum** optimum) {
  return creating(context, optimum, [&](const Context& inner) {
    const mmsm_optimum_options fields = read_options(options, mmsm_optimum_options_init);
    const auto of = suited(inner, required(model, "model").model, solving);
    return Optimum(
        inner, of, converted(inner, *of, solving),
        {text_or_empty(fields.target), fields.segments,
         parameter_values(fields.controls, fields.lows, fields.control_count),
         parameter_values(fields.controls, fields.highs, fields.control_count),
         parameter_values(fields.limited_controls, fields.most_changes, fields.limit_count),
         fields.extrapolate != 0, fields.draws, fields.seed});
  });
}

void mmsm_optimum_free(mmsm_optimum* optimum) { delete optimum; }

mmsm_status mmsm_optimum_table(mmsm_context* context, const mmsm_optimum* optimum, mmsm_index which,
                               mmsm_table** table) {
  return creating(context, table, [&](const Context&) {
    constexpr std::array tables{&Optimum::protocol, &Optimum::summary, &Optimum::yields};
    require_between(which, 0, MMSM_OPTIMUM_YIELDS, "the choice of table");
    return with_real_units(opened(optimum).*tables[which], opened(optimum).model->basis());
  });
}

mmsm_status mmsm_optimum_save(mmsm_context* context, const mmsm_optimum* optimum,
                              const char* folder) {
  return guarded(context, [&](const Context&) {
    report::save_folder(opened(optimum), text(folder, "folder"));
  });
}

mmsm_status mmsm_optimum_save_lammps(mmsm_context* context, const mmsm_optimum* optimum,
                                     const char* path, mmsm_index timesteps) {
  return guarded(context, [&](const Context&) {
    write_atomically(text(path, "path"), opened(optimum).lammps_variables(timesteps));
  });
}
