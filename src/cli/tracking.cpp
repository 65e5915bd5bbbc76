#include "cli/tracking.h"

namespace cli {

Options tracking_options(bool inputs_required) {
  return {
      {"INPUT", "", "Trajectories, cluster tables, histories, manifests or folders",
       Option::repeated, inputs_required},
      {"--rules", "FILE",
       "Bond rules, one TYPE TYPE CUTOFF [BREAK] to a line, and TYPE RADIUS for a nanoparticle"},
      {"--bond", "TYPE TYPE CUTOFF [BREAK]",
       "A rule: such sites bond below CUTOFF, and part at BREAK. Can be repeated", Option::phrase},
      {"--site", "TYPE NAME X Y Z",
       "Each particle of TYPE carries a site NAME there, in its own frame. Can be repeated",
       Option::phrase},
      {"--patch", "TYPE NAME X Y Z DEGREES [BREAK] [twist X Y Z DEGREES [BREAK]]",
       "A patch that faces that way, with that half-angle. Can be repeated", Option::phrase},
      {"--orientation", "W,X,Y,Z",
       "The columns that hold quaternions (default: quatw,quati,quatj,quatk)"},
      {"--cutoff-scale", "X", "Multiply every cutoff (SAASH's files mean 1.162 times theirs)"},
      {"--template", "TYPE=RADIUS", "A nanoparticle that subunits adsorb on. Can be repeated",
       Option::repeated},
      {"--file-bonds", "all|TYPES",
       "In place of rules: the bonds that each frame of a GSD file lists"},
      {"--cluster-column", "NAME", "In place of rules: a dump's column of cluster labels"},
      {"--free-label", "LIST|none", "The cluster labels that mean unbound, such as 0 or -1"},
      {"--topology", "FILE",
       "Types and molecules, from a LAMMPS data, GRO, PDB, PSF, GSD or oxDNA file"},
      {"--molecules", "bonds|chains|K",
       "Join particles into molecules by the file's bonds or chains, or K at a time"},
      {"--subunit-types", "LIST", "Types that make a subunit, beside those that the rules name"},
      {"--box", "L|A,B,C|none",
       "A cell in place of the files' own. Three angles may follow the lengths"},
      {"--first", "N", "The first frame to use, from 0"},
      {"--last", "N", "The last frame to use"},
      {"--stride", "N", "Use every Nth frame"},
      {"--composition", "", "Add the number of subunits of each type to the state", Option::flag},
      {"--named-labels", "", "As --composition, with a trajectory's types named in the labels",
       Option::flag},
      {"--dimensions", "2|3", "Ignore z, or keep it though it is always 0"},
      {"--volume", "V", "The volume of runs to which no manifest gives one"},
      {"--frame-time", "T", "The time between frames, likewise (default: times are in frames)"},
      {"--group", "NAME", "The kind of run, likewise"},
      {"--parameter", "NAME=X", "Their conditions, such as energy=5.5, likewise", Option::repeated},
  };
}

Option shape_option() {
  return {"--states", "KIND",
          "bonds, for a cluster's size with its bond counts, or shape, for its bond graph too"};
}

const char* Tracking::kept(const Arguments& arguments, const std::string& option) {
  return arguments.has(option) ? texts.emplace_back(arguments.text(option)).c_str() : nullptr;
}

Tracking::Tracking(Session& session, const Arguments& arguments)
    : rules(session.make<mmsm_rules>(mmsm_rules_create)), parameters(arguments, "--parameter") {
  if (arguments.has("--rules")) {
    session.call(mmsm_rules_add_file, rules.get(), arguments.text("--rules").c_str());
  }
  for (const std::vector<std::string>& bond : arguments.uses("--bond")) {
    session.call(mmsm_rules_add, rules.get(), bond[0].c_str(), bond[1].c_str(),
                 real_from(bond[2], "--bond"),
                 bond.size() > 3 ? real_from(bond[3], "--bond") : 0.0);
  }
  for (const std::string kind : {"site", "patch"}) {
    for (const std::vector<std::string>& use : arguments.uses("--" + kind)) {
      std::string line = kind;
      for (const std::string& word : use) line += " " + word;
      session.call(mmsm_rules_add_lines, rules.get(), line.c_str());
    }
  }
  for (const std::string& item : arguments.items("--template")) {
    const std::size_t equals = item.rfind('=');
    if (equals == std::string::npos) throw UsageError("--template needs TYPE=RADIUS, as in N=3.5");
    session.call(mmsm_rules_add_template, rules.get(), item.substr(0, equals).c_str(),
                 real_from(item.substr(equals + 1), "--template"));
  }
  mmsm_track_options_init(&options, sizeof options);
  options.first_frame = arguments.whole("--first", options.first_frame);
  options.last_frame = arguments.whole("--last", options.last_frame);
  options.stride = arguments.whole("--stride", options.stride);
  options.named_labels = arguments.has("--named-labels") ? 1 : 0;
  options.composition = arguments.has("--composition") ? 1 : options.named_labels;
  options.dimensions = arguments.whole("--dimensions", 0);
  options.cutoff_scale = arguments.real("--cutoff-scale", options.cutoff_scale);
  options.volume = arguments.positive("--volume", 0);
  options.frame_time = arguments.positive("--frame-time", 0);
  options.group = kept(arguments, "--group");
  options.topology = kept(arguments, "--topology");
  options.subunit_types = kept(arguments, "--subunit-types");
  options.file_bonds =
      arguments.text("--file-bonds") == "all" ? "*" : kept(arguments, "--file-bonds");
  options.cluster_column = kept(arguments, "--cluster-column");
  options.orientation = kept(arguments, "--orientation");
  options.free_labels = kept(arguments, "--free-label");
  if (arguments.text("--molecules") == "bonds") {
    options.molecules = MMSM_MOLECULES_BY_BONDS;
  } else if (arguments.text("--molecules") == "chains") {
    options.molecules = MMSM_MOLECULES_BY_CHAINS;
  } else if (arguments.positive("--molecules", 0) > 0) {
    options.molecules = arguments.whole("--molecules", 0);
  }
  box = arguments.text("--box") == "none" ? std::vector{0.0} : arguments.reals("--box");
  options.box = box.data();
  options.box_count = std::ssize(box);
  if (arguments.has("--states")) {
    options.shapes = arguments.choice("--states", {"shape", "bonds", "size"}) == 0 ? 1 : -1;
  }
  options.parameter_names = parameters.pointers.data();
  options.parameter_values = parameters.values.data();
  options.parameter_count = parameters.count();
}

Owned<mmsm_history> Tracking::track(Session& session, const std::vector<std::string>& paths) const {
  return session.make<mmsm_history>(mmsm_track, c_strings(paths).data(), std::ssize(paths),
                                    rules.get(), &options);
}

}  // namespace cli
