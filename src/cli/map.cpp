#include "cli/stages.h"

namespace cli {
namespace {

void map(Session& session, const Arguments& arguments) {
  const auto model = load_model(session, arguments);
  const Ranges axes(arguments, "--over", true, {&session, model.get()});
  const Solving solving(session, arguments, model.get());
  solving.require_one_concentration();
  Result(session, mmsm_yield_map, model.get(), &solving.options, c_strings(axes.names).data(),
         axes.lows.data(), axes.highs.data(), axes.points.data(), std::ssize(axes.names),
         arguments.text("--show", "sizes").c_str())
      .print();
}

}  // namespace

Command map_command() {
  return {
      "map", "Predict the yields at the horizon over a grid of conditions",
      "Example: mmsm map shell.mmm --steps 1e4 --over A=0.1:1 --over B=0.1:1 --show n12",
      Options{model_option(),
              show_option(),
              {"--over", "NAME=LOW:HIGH[:POINTS]",
               "An axis: a type, a parameter or concentration (default: 9 points). Can be repeated",
               Option::repeated, true}} +
          solving_options(),
      map};
}

}  // namespace cli
