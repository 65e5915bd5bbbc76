#include "cli/tracking.h"

namespace cli {

Options tracking_options(bool inputs_required) {
  return {
      {"INPUT", "", "GSD files, LAMMPS dumps, cluster tables, histories, manifests or folders",
       Option::repeated, inputs_required},
      {"--rules", "FILE", "Bond rules, one TYPE TYPE CUTOFF [BREAK] to a line"},
      {"--bond", "TYPE TYPE CUTOFF [BREAK]",
       "A rule: such sites bond below CUTOFF, and part at BREAK. Can be repeated", Option::bond},
      {"--cutoff-scale", "X", "Multiply every cutoff (SAASH's files mean 1.162 times theirs)"},
      {"--first", "N", "The first frame to use, from 0"},
      {"--last", "N", "The last frame to use"},
      {"--stride", "N", "Use every Nth frame"},
      {"--composition", "", "Add the number of subunits of each type to the state", Option::flag},
      {"--dimensions", "2", "Ignore z, for a 2D dump that has a z column"},
      {"--volume", "V", "The volume of runs to which no manifest gives one"},
      {"--frame-time", "T", "The time between frames, likewise (default: times are in frames)"},
      {"--group", "NAME", "The kind of run, likewise"},
  };
}

Tracking::Tracking(Session& session, const Arguments& arguments)
    : rules(session.make<mmsm_rules>(mmsm_rules_create)), group(arguments.text("--group")) {
  if (arguments.has("--rules")) {
    session.call(mmsm_rules_add_file, rules.get(), arguments.text("--rules").c_str());
  }
  for (const std::vector<std::string>& bond : arguments.uses("--bond")) {
    session.call(mmsm_rules_add, rules.get(), bond[0].c_str(), bond[1].c_str(),
                 real_from(bond[2], "--bond"),
                 bond.size() > 3 ? real_from(bond[3], "--bond") : 0.0);
  }
  mmsm_track_options_init(&options, sizeof options);
  options.first_frame = arguments.whole("--first", options.first_frame);
  options.last_frame = arguments.whole("--last", options.last_frame);
  options.stride = arguments.whole("--stride", options.stride);
  options.composition = arguments.has("--composition") ? 1 : 0;
  options.dimensions = arguments.whole("--dimensions", 0);
  options.cutoff_scale = arguments.real("--cutoff-scale", options.cutoff_scale);
  options.volume = arguments.positive("--volume", 0);
  options.frame_time = arguments.positive("--frame-time", 0);
  if (arguments.has("--group")) options.group = group.c_str();
}

Owned<mmsm_history> Tracking::track(Session& session, const std::vector<std::string>& paths) const {
  return session.make<mmsm_history>(mmsm_track, c_strings(paths).data(), std::ssize(paths),
                                    rules.get(), &options);
}

}  // namespace cli
