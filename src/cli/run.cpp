#include "cli/studying.h"

namespace cli {
namespace {

void run(Session& session, const Arguments& arguments) {
  session.most_warnings = most_warnings;
  Studying studying(arguments);
  const Inputs inputs(session, arguments, true);
  const std::vector<std::string> warnings = session.warnings();
  const std::vector<const char*> input_warnings = c_strings(warnings);
  studying.options.input_warnings = input_warnings.data();
  studying.options.input_warning_count = std::ssize(input_warnings);
  const auto study = session.make<mmsm_study>(mmsm_study_create, inputs.history.get(),
                                              inputs.stored.get(), &studying.solving.options,
                                              &studying.routing.options, &studying.options);
  report_study(session, arguments, study.get());
}

}  // namespace

Command run_command() {
  return {
      "run",
      "The main job: predict long-time yields from runs, with intervals, and write a report",
      "It picks the bridging, the contacts, the states and the horizon unless you give them, and "
      "says what it picked. The answer is in DIR/answer.csv, and the paper's binned model beside "
      "it.\n\n"
      "Example: mmsm run runs/*.dump.gz --bond 4 4 0.3 -o results",
      tracking_options() + study_options(),
      run,
      {"-o,--output", "--bond", "--topology", "--target", "--steps", "--show", "--concentration",
       "--composition", "--vary"}};
}

}  // namespace cli
