#include <algorithm>
#include <array>

#include "cli/stages.h"

namespace cli {
namespace {

Owned<mmsm_model> import(Session& session, const Arguments& arguments, const Building& building) {
  for (const char* other : {"INPUT", "--bridge"}) arguments.exclude(other, "--matrix");
  const std::vector<std::string> matrices = arguments.all("--matrix");
  const double lag_time =
      arguments.positive("--frame-time", 1) * static_cast<double>(arguments.whole("--lag", 1));
  return session.make<mmsm_model>(mmsm_model_import, arguments.text("--states").c_str(),
                                  c_strings(matrices).data(), std::ssize(matrices), lag_time,
                                  &building.options);
}

Owned<mmsm_model> from_reactions(Session& session, const Arguments& arguments,
                                 const Building& building) {
  for (const Option& option : build_command().options) {
    constexpr std::array taken{
        "--reactions",   "--total-concentration", "--frame-time",         "--largest",
        "--length-unit", "--time-unit",           "--concentration-unit", "-o,--output"};
    if (std::ranges::count(taken, option.name) == 0) arguments.exclude(option.name, "--reactions");
  }
  return session.make<mmsm_model>(mmsm_model_from_reactions, arguments.text("--reactions").c_str(),
                                  arguments.positive("--frame-time", 0), &building.options);
}

void build(Session& session, const Arguments& arguments) {
  const bool imported = arguments.has("--matrix");
  const bool given = arguments.has("--reactions");
  if (!given && (imported ? !arguments.has("--states") : !arguments.has("INPUT"))) {
    throw UsageError("give INPUT, --reactions, or --states with one --matrix per bin");
  }
  const Building building(arguments);
  const auto model =
      given      ? from_reactions(session, arguments, building)
      : imported ? import(session, arguments, building)
                 : session.make<mmsm_model>(mmsm_build, Counted(session, arguments).counts.get(),
                                            &building.options);
  session.call(mmsm_model_save, model.get(), arguments.text("--output").c_str());
  Result(session, mmsm_model_summary, model.get()).print();
}

}  // namespace

Command build_command() {
  return {
      "build", "Count transitions, and store a model",
      "A stored model can be an INPUT too: its counts are merged with the rest and binned anew.\n\n"
      "Example: mmsm build histories --bins 0,0.55,0.66,0.82,1 -o capsid.mmm",
      tracking_options(false) + building_options() +
          Options{estimator_option(),
                  setting_option(),
                  {"--reactions", "FILE",
                   "Instead of INPUT: a CSV file of your own reactions and rate constants, as "
                   "'mmsm reactions' prints them"},
                  {"--matrix", "FILE",
                   "Instead of INPUT: a Matrix Market file per bin, lowest bin first. --states "
                   "then names a CSV file with a column 'state'",
                   Option::repeated},
                  {"-o,--output", "MODEL", "The file for the model", Option::single, true}},
      build};
}

}  // namespace cli
