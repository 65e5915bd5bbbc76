#include "cli/stages.h"

namespace cli {
namespace {

void reactions(Session& session, const Arguments& arguments) {
  Result(session, mmsm_model_reactions, load_model(session, arguments).get()).print();
}

}  // namespace

Command reactions_command() {
  return {"reactions",
          "List a mass-action model's reactions, with their events and rate constants",
          "A rate is per lag, for number concentrations in the runs' units.\n\n"
          "Example: mmsm reactions capsid.mmm > reactions.csv",
          {model_option(), setting_option()},
          reactions};
}

}  // namespace cli
