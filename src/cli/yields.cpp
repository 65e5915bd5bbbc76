#include "cli/stages.h"

namespace cli {
namespace {

void yields(Session& session, const Arguments& arguments) {
  (void)arguments.choice("--states", {"bonds", "shape"});
  const auto history = Tracking(session, arguments).track(session, arguments.all("INPUT"));
  Result(session, mmsm_history_yields, history.get(), arguments.text("--show", "sizes").c_str(),
         arguments.has("--errors") ? 1 : 0)
      .print();
}

}  // namespace

Command yields_command() {
  return {"yields", "Print the observed mass fractions of each frame, averaged over the runs",
          "Example: mmsm yields histories --show n1,n12_30",
          tracking_options() +
              Options{show_option(),
                      shape_option(),
                      {"--errors", "", "Add standard errors over the runs, as <selector>_se",
                       Option::flag}},
          yields};
}

}  // namespace cli
