#include "cli/stages.h"

namespace cli {
namespace {

void sbml(Session& session, const Arguments& arguments) {
  const auto model = load_model(session, arguments);
  const Solving solving(session, arguments, model.get());
  solving.require_one_concentration();
  session.call(mmsm_model_save_sbml, model.get(), &solving.options,
               arguments.text("--output").c_str(), arguments.text("--show", "sizes").c_str());
}

/// Without those that say how to solve, which is up to the program that reads the file.
Options stated_conditions() {
  Options options = condition_options();
  std::erase_if(options, [](const Option& option) {
    return option.name == "--smoothing" || option.name == "--exact" || option.name == "--tolerance";
  });
  return options;
}

}  // namespace

Command sbml_command() {
  return {"sbml", "Write a reaction model as SBML, for COPASI, libRoadRunner and others",
          "Each selector of --show is a variable of the file, such as yield_n12.\n\n"
          "Example: mmsm sbml results/answer.mmm --show n1,n12 -o capsid.xml",
          Options{model_option(), show_option()} + stated_conditions() +
              Options{{"-o,--output", "FILE", "The file to write", Option::single, true}},
          sbml};
}

}  // namespace cli
