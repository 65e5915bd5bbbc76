#include "cli/stages.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <span>

namespace cli {
namespace {

/// `first` may be null.
Owned<mmsm_counts> joined(Session& session, Owned<mmsm_counts> first, Owned<mmsm_counts> second) {
  if (!first) return second;
  return session.make<mmsm_counts>(mmsm_counts_merge, first.get(), second.get());
}

/// By halves, as a merge copies both sides and one part after another would be quadratic.
Owned<mmsm_counts> all_joined(Session& session, std::span<Owned<mmsm_counts>> parts) {
  if (parts.empty()) return {};
  if (parts.size() == 1) return std::move(parts.front());
  Owned<mmsm_counts> first = all_joined(session, parts.first(parts.size() / 2));
  return joined(session, std::move(first), all_joined(session, parts.subspan(parts.size() / 2)));
}

mmsm_index estimator_from(const Arguments& arguments) {
  // The binned model, which is the default, has no parameters.
  if (arguments.has("--vary") && !arguments.has("--estimator")) return MMSM_ESTIMATOR_REACTIONS;
  return arguments.choice("--estimator", {"binned", "mass-action", "elementary", "reactions"});
}

Owned<mmsm_model> load_at_setting(Session& session, const Arguments& arguments,
                                  const std::string& path) {
  const Assignments set(arguments, "--set");
  const auto stored = session.make<mmsm_model>(mmsm_model_load, path.c_str());
  return session.make<mmsm_model>(mmsm_model_at, stored.get(), set.pointers.data(),
                                  set.values.data(), set.count());
}

}  // namespace

Option show_option() {
  return {"--show", "LIST",
          "Columns: selectors such as n1,n12_30,n56-60; sizes (the default); states; or signals "
          "such as "
          "bound, scattering, number(n5-9) and 2*n2+n4"};
}

bool is_model(Session& session, const std::string& path) {
  // A look into a pipe would use it up.
  if (std::filesystem::is_directory(path) || std::filesystem::is_fifo(path)) return false;
  const char* kind = "";
  session.call(mmsm_file_kind, path.c_str(), &kind);
  return std::string_view(kind) == "model";
}

Option total_concentration_option() {
  return {"--total-concentration", "C",
          "The concentration that fractions refer to (default: the runs' highest)"};
}

Options unit_options() {
  return {
      {"--length-unit", "L", "What a length of 1 stands for, such as 5nm (default: by the format)"},
      {"--time-unit", "T", "What a time of 1 stands for, such as 2ns (default: by the format)"},
      {"--concentration-unit", "C", "Or what one subunit per unit volume stands for, such as 1uM"}};
}

Options building_options() {
  return Options{
             {"--lag", "K", "Frames in one step of the model (default: 1)"},
             {"--bridge", "W",
              "Subunits that share a cluster up to W frames apart count as joined in between; or "
              "auto"},
             {"--contact", "W",
              "Reaction model: a contact of up to W frames is no bond; or auto (the default)"},
             {"--largest", "N",
              "Reaction model: no cluster grows past N subunits (default: by the runs)"},
             {"--all-types", "",
              "Reaction model: tell apart even the types that make no difference", Option::flag},
             {"--states", "KIND",
              "bonds, for a cluster's size with its bond counts; size alone; or shape, for its "
              "bond graph "
              "too"},
             {"--bins", "EDGES", "Monomer fractions such as 0,0.4,0.7,1, or auto (the default)"},
             {"--prune", "N", "Drop a bin's transitions with fewer than N events (default: 1)"},
             {"--empty-rows", "POLICY",
              "A state with no counts in a bin borrows the nearest bin's row (nearest, the "
              "default) or "
              "stays put (stay)"},
             total_concentration_option(),
             {"--vary", "LIST",
              "Manifest columns that rates depend on, such as energy or 1/temperature",
              Option::repeated},
         } +
         unit_options();
}

mmsm_index bridge_from(const Arguments& arguments, mmsm_index otherwise) {
  return arguments.text("--bridge") == "auto" ? mmsm_index{MMSM_AUTOMATIC}
                                              : arguments.whole("--bridge", otherwise);
}

Inputs::Inputs(Session& session, const Arguments& arguments, bool recounts)
    : lag(arguments.whole("--lag", 1)), bridge(bridge_from(arguments, 0)) {
  const bool fits_bridging = estimator_from(arguments) == MMSM_ESTIMATOR_REACTIONS;
  // The reaction model does its own bridging, and leaves its counts as they are.
  if (fits_bridging) bridge = 0;
  const Tracking tracking(session, arguments);
  std::vector<std::string> runs;
  std::vector<Owned<mmsm_counts>> parts;
  for (const std::string& path : arguments.all("INPUT")) {
    if (!is_model(session, path)) {
      runs.push_back(path);
      continue;
    }
    for (const char* name :
         {"--first", "--last", "--stride", "--volume", "--frame-time", "--group", "--parameter"}) {
      if (arguments.has(name))
        throw UsageError(fmt::format("{} cannot change the counts in {}", name, path));
    }
    const auto model = session.make<mmsm_model>(mmsm_model_load, path.c_str());
    const bool shaped = Result(session, mmsm_model_states, model.get()).names().back() == "graph";
    if (arguments.text("--states") == (shaped ? "bonds" : "shape")) {
      throw std::runtime_error(
          fmt::format("{} holds counts {} shapes; build from the runs for other states", path,
                      shaped ? "with" : "without"));
    }
    const Result summary(session, mmsm_model_summary, model.get());
    lag = static_cast<mmsm_index>(summary.real("counted_lag"));
    if (!recounts && lag != arguments.whole("--lag", lag)) {
      throw std::runtime_error(fmt::format(
          "{} holds counts at lag {}; build from the runs' histories for another lag", path, lag));
    }
    const auto counted_bridge = static_cast<mmsm_index>(summary.real("counted_bridge"));
    if (!recounts && !fits_bridging && arguments.has("--bridge") &&
        (bridge < 2 ? std::min<mmsm_index>(bridge, 0) : bridge) != counted_bridge) {
      throw std::runtime_error(fmt::format(
          "{} holds counts bridged over {} frames; build from the runs' histories to change that",
          path, counted_bridge));
    }
    bridge = counted_bridge;
    parts.push_back(session.make<mmsm_counts>(mmsm_model_counts, model.get()));
  }
  stored = all_joined(session, parts);
  if (!runs.empty()) history = tracking.track(session, runs);
}

Counted::Counted(Session& session, const Arguments& arguments) {
  Inputs inputs(session, arguments);
  counts = std::move(inputs.stored);
  if (!inputs.history) return;
  auto bridged = session.make<mmsm_counts>(mmsm_count_bridged, inputs.history.get(), inputs.lag,
                                           inputs.bridge);
  if (!counts) history = std::move(inputs.history);
  counts = joined(session, std::move(counts), std::move(bridged));
}

Building::Building(const Arguments& arguments)
    : vary(arguments.items("--vary")),
      vary_pointers(c_strings(vary)),
      set(arguments, "--set"),
      length_unit(arguments.text("--length-unit")),
      time_unit(arguments.text("--time-unit")),
      concentration_unit(arguments.text("--concentration-unit")),
      molarity(arguments.text("--total-concentration")) {
  mmsm_build_options_init(&options, sizeof options);
  if (arguments.text("--bins", "auto") != "auto") edges = arguments.reals("--bins");
  options.edges = edges.data();
  options.edge_count = std::ssize(edges);
  options.estimator = estimator_from(arguments);
  if (!arguments.has("--matrix"))
    options.states = arguments.choice("--states", {"bonds", "size", "shape"}) == 1
                         ? MMSM_STATES_SIZE
                         : MMSM_STATES_BONDS;
  options.prune = arguments.whole("--prune", options.prune);
  options.empty_rows = arguments.choice("--empty-rows", {"nearest", "stay"});
  if (has_unit(molarity)) {
    options.molarity = molarity.c_str();
  } else {
    options.concentration = arguments.positive("--total-concentration", 0);
  }
  options.length_unit = length_unit.c_str();
  options.time_unit = time_unit.c_str();
  options.concentration_unit = concentration_unit.c_str();
  options.bridge = bridge_from(arguments, options.bridge);
  if (arguments.text("--contact", "auto") != "auto")
    options.contact = arguments.whole("--contact", 0);
  options.largest = arguments.whole("--largest", 0);
  options.all_types = arguments.has("--all-types") ? 1 : 0;
  options.vary = vary_pointers.data();
  options.vary_count = std::ssize(vary);
  options.set_names = set.pointers.data();
  options.set_values = set.values.data();
  options.set_count = set.count();
}

Option estimator_option() {
  return {
      "--estimator", "KIND",
      "binned (the default); reactions, the fitted model that run answers with (the default with "
      "--vary); elementary, the same between sizes alone; or mass-action, of counted reactions"};
}

Modelled::Modelled(Session& session, const Arguments& arguments) {
  const std::vector<std::string> paths = arguments.all("INPUT");
  const Options changes = building_options() + Options{estimator_option()};
  const bool changed = std::any_of(changes.begin(), changes.end(), [&](const Option& option) {
    return arguments.has(option.name);
  });
  if (paths.size() == 1 && !changed && is_model(session, paths[0])) {
    model = load_at_setting(session, arguments, paths[0]);
    return;
  }
  const Building building(arguments);
  Counted counted(session, arguments);
  model = session.make<mmsm_model>(mmsm_build, counted.counts.get(), &building.options);
  history = std::move(counted.history);
}

Option model_option() { return {"MODEL", "", "A model from 'mmsm build'", Option::single, true}; }

Owned<mmsm_model> load_model(Session& session, const Arguments& arguments) {
  return load_at_setting(session, arguments, arguments.text("MODEL"));
}

std::string made_folder(const std::string& path) {
  std::error_code problem;
  std::filesystem::create_directories(path, problem);
  if (problem) throw std::system_error(problem, path + ": cannot create the folder");
  return path.ends_with('/') ? path : path + '/';
}

}  // namespace cli
