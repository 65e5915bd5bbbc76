#include <fmt/core.h>

#include "cli/resampling.h"

namespace cli {
namespace {

void propagate(Session& session, const Arguments& arguments) {
  const auto model = load_model(session, arguments);
  const Solving solving(session, arguments, model.get());
  const std::string show = arguments.text("--show", "sizes");
  if (wants_bootstrap(arguments)) {
    for (const char* other : {"--record", "--summary"}) arguments.exclude("--bootstrap", other);
    if (solving.concentrations.size() > 1)
      throw UsageError("--bootstrap takes one concentration at a time");
    return Result(session, mmsm_bootstrap_yields,
                  make_bootstrap(session, arguments, model.get()).get(), &solving.options,
                  show.c_str())
        .print();
  }
  if (solving.concentrations.size() > 1 && !arguments.has("--record") &&
      !arguments.has("--summary")) {
    Result(session, mmsm_sweep, model.get(), &solving.options, solving.concentrations.data(),
           std::ssize(solving.concentrations), show.c_str())
        .print();
    return;
  }
  const auto solution = solving.solve(session, model.get());
  const Result yields(session, mmsm_solution_yields, solution.get(), show.c_str());
  const Result summary(session, mmsm_solution_summary, solution.get());
  if (arguments.has("--record")) {
    Result(session, mmsm_solution_record, solution.get(), 0,
           static_cast<mmsm_index>(summary.real("steps")))
        .save(arguments.text("--record"));
  }
  if (arguments.has("--summary")) summary.save(arguments.text("--summary"));
  if (const Result types(session, mmsm_solution_types, solution.get()); types.rows() > 1) {
    std::string free = "still free at the end:";
    for (mmsm_index row = 0; row < types.rows(); ++row) {
      const double share = types.reals("free_share")[row];
      if (share >= 0) free += fmt::format(" {:.1f}% of {},", 100 * share, types.texts("type")[row]);
    }
    free.pop_back();
    session.note(free);
  }
  yields.print();
}

}  // namespace

Command propagate_command() {
  return {"propagate", "Predict mass fractions over time",
          "Several values, as in --concentration 1,0.8,0.6, make a sweep with a column "
          "'concentration'.\n\n"
          "Example: mmsm propagate capsid.mmm --steps 1e5 --log --show n1,n12_30",
          Options{model_option(), show_option()} + solving_options() + keeping_options() +
              resampling_options() +
              Options{{"--record", "FILE", "Write which matrices each step used, as CSV"},
                      {"--summary", "FILE",
                       "Write how much of the solution rests on thin sampling, as CSV"}},
          propagate};
}

}  // namespace cli
