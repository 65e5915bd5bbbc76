#include "cli/planning.h"

namespace cli {

Options planting_options() {
  return {{"--no-planting", "", "Start runs only afresh, or from frames as they are", Option::flag},
          {"--clearance", "D", "Room between planted pieces (default: a subunit's radius)"},
          {"--molecule", "FILE", "A LAMMPS molecule file, to restore sites that dumps leave out"}};
}

Planning::Planning(const Arguments& arguments)
    : molecule(arguments.text("--molecule")),
      inputs(arguments.all("INPUT")),
      input_pointers(c_strings(inputs)) {
  mmsm_plan_options_init(&options, sizeof options);
  const auto count = [&](const char* name) {
    return arguments.positive(name, 0) > 0 ? arguments.whole(name, 0) : 0;
  };
  options.frames = count("--frames");
  options.budget = count("--budget");
  options.seed = arguments.whole("--seed", 0);
  options.no_planting = arguments.has("--no-planting") ? 1 : 0;
  options.clearance = arguments.positive("--clearance", 0);
  options.molecule = molecule.c_str();
  options.inputs = input_pointers.data();
  options.input_count = std::ssize(inputs);
}

}  // namespace cli
