#include <fmt/core.h>

#include "cli/routing.h"

namespace cli {
namespace {

std::string yield_text(const Result& summary, const std::string& name) {
  return fmt::format("{:.3f} (95% interval: {:.3f} to {:.3f})", summary.real(name),
                     summary.real(name + "_low"), summary.real(name + "_high"));
}

void report(Session& session, const mmsm_optimum* optimum) {
  const Result summary(session, mmsm_optimum_table, optimum, MMSM_OPTIMUM_SUMMARY);
  std::string setting;
  for (const std::string& name :
       Result(session, mmsm_optimum_table, optimum, MMSM_OPTIMUM_PROTOCOL).names()) {
    if (name != "step" && name != "feed" && name != "seconds")
      setting += fmt::format(" {}={:.4g},", name, summary.real("constant_" + name));
  }
  session.note(fmt::format("under this protocol, {} holds {} at step {:.0f}",
                           summary.text("target"), yield_text(summary, "yield"),
                           summary.real("steps")));
  session.note(fmt::format("{} it holds {}",
                           setting.empty()
                               ? "without feeding,"
                               : fmt::format("at the best constant setting,{}", setting),
                           yield_text(summary, "constant")));
}

void optimise(Session& session, const Arguments& arguments) {
  const auto which = arguments.choice("--table", {"protocol", "summary", "yields"});
  if (arguments.has("--timesteps") && !arguments.has("--lammps"))
    throw UsageError("--timesteps needs --lammps");
  const Ranges ranges(arguments, "--range", false);
  const std::vector<const char*> controls = c_strings(ranges.names);
  const Assignments changes(arguments, "--most-change");
  const std::string target = arguments.text("--target");
  mmsm_optimum_options options;
  mmsm_optimum_options_init(&options, sizeof options);
  options.target = target.c_str();
  options.segments = arguments.whole("--segments", options.segments);
  options.controls = controls.data();
  options.lows = ranges.lows.data();
  options.highs = ranges.highs.data();
  options.control_count = std::ssize(controls);
  options.limited_controls = changes.pointers.data();
  options.most_changes = changes.values.data();
  options.limit_count = changes.count();
  options.extrapolate = arguments.has("--extrapolate") ? 1 : 0;
  options.draws = arguments.whole("--draws", options.draws);
  options.seed = arguments.whole("--seed", options.seed);
  const auto model = load_model(session, arguments);
  const Solving solving(session, arguments, model.get());
  solving.require_one_concentration();
  const auto optimum =
      session.make<mmsm_optimum>(mmsm_optimum_create, model.get(), &solving.options, &options);
  // The result comes first, so that a file that cannot be written does not lose it.
  Result(session, mmsm_optimum_table, optimum.get(), which).print();
  report(session, optimum.get());
  if (arguments.has("--output"))
    session.call(mmsm_optimum_save, optimum.get(), arguments.text("--output").c_str());
  if (arguments.has("--lammps")) {
    session.call(mmsm_optimum_save_lammps, optimum.get(), arguments.text("--lammps").c_str(),
                 arguments.whole("--timesteps", 0));
  }
}

}  // namespace

Command optimise_command() {
  Options conditions = condition_options();
  std::erase_if(conditions, [](const Option& option) { return option.name == "--protocol"; });
  return {
      "optimise", "Find the protocol that gives the highest yield at a deadline",
      "It prints a table that --protocol takes. The yield is averaged over the rates that the data "
      "allows.\n\nExample: mmsm optimise shell.mmm --target n12 --steps 2000 --range energy=5:6.5 "
      "-o best",
      Options{model_option(),
              target_option(),
              {"--steps", "N", "The deadline", Option::single, true},
              {"--range", "NAME=LOW:HIGH",
               "A control: a parameter, or feed, the share of the subunits that a later segment "
               "adds. Can be "
               "repeated (default: each parameter, over the runs' range)",
               Option::repeated},
              {"--segments", "K", "Of equal length, in which the controls are held (default: 8)"},
              {"--most-change", "NAME=X", "The most that a control may change between segments",
               Option::repeated},
              {"--extrapolate", "", "Let a range go past that of the runs", Option::flag},
              {"--draws", "D", "Of the rates, to average the yield over (default: 24)"},
              {"--seed", "S", "The random seed (default: 0)"},
              {"--table", "NAME", "protocol (the default), summary or yields"},
              {"-o,--output", "DIR", "Write those three tables, and the figure protocol.svg"},
              {"--lammps", "FILE", "Write the protocol as LAMMPS variables"},
              {"--timesteps", "N", "In one step of the model, if the runs do not say"}} +
          conditions,
      optimise};
}

}  // namespace cli
