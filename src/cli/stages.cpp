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

/// The binned model, which is the default, has no parameters.
bool chooses_estimator(const Arguments& arguments) {
  return arguments.has("--vary") && !arguments.has("--estimator");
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
          "Columns: selectors such as n1,n12_30,n56-60, or sizes (the default), or states"};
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

Options building_options() {
  return {
      {"--lag", "K", "Frames in one step of the model (default: 1)"},
      {"--bridge", "W",
       "Subunits that share a cluster up to W frames apart count as joined in between; or auto"},
      {"--states", "KIND",
       "bonds, for a cluster's size with its bond counts; size alone; or shape, for its bond graph "
       "too"},
      {"--bins", "EDGES", "Monomer fractions such as 0,0.4,0.7,1, or auto (the default)"},
      {"--prune", "N", "Drop a bin's transitions with fewer than N events (default: 1)"},
      {"--empty-rows", "POLICY",
       "A state with no counts in a bin borrows the nearest bin's row (nearest, the default) or "
       "stays put (stay)"},
      total_concentration_option(),
      {"--vary", "LIST", "Manifest columns that rates depend on, such as energy or 1/temperature",
       Option::repeated},
  };
}

mmsm_index bridge_from(const Arguments& arguments, mmsm_index otherwise) {
  return arguments.text("--bridge") == "auto" ? mmsm_index{MMSM_AUTOMATIC}
                                              : arguments.whole("--bridge", otherwise);
}

Inputs::Inputs(Session& session, const Arguments& arguments)
    : lag(arguments.whole("--lag", 1)),
      bridge(bridge_from(arguments, chooses_estimator(arguments) ? MMSM_AUTOMATIC : 0)) {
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
    if (lag != arguments.whole("--lag", lag)) {
      throw std::runtime_error(fmt::format(
          "{} holds counts at lag {}; build from the runs' histories for another lag", path, lag));
    }
    const auto own = static_cast<mmsm_index>(summary.real("bridge"));
    if (arguments.has("--bridge") &&
        (bridge < 2 ? std::min<mmsm_index>(bridge, 0) : bridge) != own) {
      throw std::runtime_error(fmt::format(
          "{} holds counts bridged over {} frames; build from the runs' histories to change that",
          path, own));
    }
    bridge = own;
    parts.push_back(session.make<mmsm_counts>(mmsm_model_counts, model.get()));
  }
  stored = all_joined(session, parts);
  if (!runs.empty()) history = tracking.track(session, runs);
}

Counted::Counted(Session& session, const Arguments& arguments) {
  Inputs inputs(session, arguments);
  counts = std::move(inputs.stored);
  if (!inputs.history) return;
  auto own = session.make<mmsm_counts>(mmsm_count_bridged, inputs.history.get(), inputs.lag,
                                       inputs.bridge);
  if (!counts) history = std::move(inputs.history);
  counts = joined(session, std::move(counts), std::move(own));
}

Building::Building(const Arguments& arguments)
    : vary(arguments.items("--vary")), vary_pointers(c_strings(vary)), set(arguments, "--set") {
  mmsm_build_options_init(&options, sizeof options);
  if (arguments.text("--bins", "auto") != "auto") edges = arguments.reals("--bins");
  options.edges = edges.data();
  options.edge_count = std::ssize(edges);
  options.estimator = arguments.choice("--estimator", {"binned", "mass-action", "elementary"});
  if (!arguments.has("--matrix"))
    options.states = arguments.choice("--states", {"bonds", "size", "shape"}) == 1
                         ? MMSM_STATES_SIZE
                         : MMSM_STATES_BONDS;
  options.prune = arguments.whole("--prune", options.prune);
  options.empty_rows = arguments.choice("--empty-rows", {"nearest", "stay"});
  options.concentration = arguments.positive("--total-concentration", 0);
  if (chooses_estimator(arguments)) options.estimator = MMSM_AUTOMATIC;
  options.vary = vary_pointers.data();
  options.vary_count = std::ssize(vary);
  options.set_names = set.pointers.data();
  options.set_values = set.values.data();
  options.set_count = set.count();
}

Option estimator_option() {
  return {"--estimator", "KIND",
          "binned (the default); mass-action, which needs no bins; or elementary, which fits "
          "single joins and splits. With --vary, the better of the last two"};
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

Option setting_option() {
  return {"--set", "NAME=X", "The value of a parameter that rates depend on, such as energy=6",
          Option::repeated};
}

Weights::Weights(const Arguments& arguments, const std::string& option) {
  for (const std::string& item : arguments.items(option)) {
    const std::size_t equals = item.find('=');
    selectors.push_back(item.substr(0, equals));
    values.push_back(equals == std::string::npos ? 1 : real_from(item.substr(equals + 1), option));
  }
}

std::vector<double> values_by_state(Session& session, const mmsm_model* model,
                                    const Arguments& arguments, const std::string& option,
                                    bool single_states) {
  std::vector<double> values(Result(session, mmsm_model_states, model).rows(), 0.0);
  const Weights weights(arguments, option);
  for (std::size_t i = 0; i < weights.values.size(); ++i) {
    const std::string& item = weights.selectors[i];
    const Result named(session, mmsm_model_select, model, item.c_str());
    if (single_states && named.rows() > 1) {
      throw std::runtime_error(fmt::format("{} needs single states such as {}, but '{}' names {}",
                                           option, named.text("state"), item, named.rows()));
    }
    for (const double index : named.reals("index"))
      values[static_cast<std::size_t>(index)] += weights.values[i];
  }
  return values;
}

Options solving_options() {
  return Options{{"--steps", "N",
                  "The horizon in lags, such as 4000 or 1e6 (default: until the yields settle)"}} +
         condition_options();
}

Options condition_options() {
  return {
      {"--smoothing", "X",
       "The share of a bin blended with each neighbour, 0 to 0.5 (default: 0.25)"},
      {"--concentration", "R", "The total concentration, as a ratio to the model's (default: 1)"},
      {"--start", "LIST",
       "Mass fractions at step 0, such as n1_0=0.9,n12_30=0.1 (default: monomers)"},
      {"--mix", "LIST", "Or each type's total, as a ratio to the model's, such as A=0.3,B=0.7"},
      setting_option(),
      {"--protocol", "FILE", "A CSV of step and parameters, each value held until the next row"},
      {"--exact", "", "Take every step one by one", Option::flag},
      {"--tolerance", "X", "The error allowed in the mass fractions (default: 1e-6)"},
      {"--hold-monomers", "", "Mass action: keep the monomer concentration fixed", Option::flag},
      {"--dilute", "STEP:FACTOR", "Mass action: dilute at a step. Can be repeated",
       Option::repeated},
      {"--add", "STEP:R",
       "Mass action: add R times the model's concentration in monomers, after any dilution. "
       "STEP:TYPE=R adds one type",
       Option::repeated},
  };
}

Options keeping_options() {
  return {
      {"--at", "STEPS", "The steps to print, such as 0,100,1e4"},
      {"--points", "M", "Or print M evenly spread steps (default: 101)"},
      {"--log", "", "Spread the points evenly in log time", Option::flag},
  };
}

Solving::Solving(Session& session, const Arguments& arguments, const mmsm_model* model)
    : Solving(arguments) {
  if (arguments.has("--start")) start = values_by_state(session, model, arguments, "--start", true);
  options.start = start.data();
  options.start_count = std::ssize(start);
}

Solving::Solving(const Arguments& arguments)
    : at(arguments.wholes("--at")),
      concentrations(arguments.reals("--concentration")),
      mix(arguments, "--mix"),
      protocol(arguments.text("--protocol")) {
  arguments.exclude("--at", "--points");
  mmsm_propagate_options_init(&options, sizeof options);
  options.steps = arguments.whole("--steps", options.steps);
  options.at = at.data();
  options.at_count = std::ssize(at);
  options.points = arguments.whole("--points", options.points);
  options.logarithmic = arguments.has("--log") ? 1 : 0;
  options.smoothing = arguments.real("--smoothing", options.smoothing);
  if (!concentrations.empty()) options.concentration = concentrations.front();
  options.exact = arguments.has("--exact") ? 1 : 0;
  options.tolerance = arguments.real("--tolerance", options.tolerance);
  options.hold_monomers = arguments.has("--hold-monomers") ? 1 : 0;
  for (const std::string option : {"--dilute", "--add"}) {
    for (const std::string& item : arguments.items(option)) {
      const std::size_t colon = item.find(':');
      if (colon == std::string::npos)
        throw UsageError(fmt::format("{} needs STEP:VALUE, not '{}'", option, item));
      std::pair<std::string, std::string> sides("", item.substr(colon + 1));
      if (option == "--add" && sides.second.find('=') != std::string::npos)
        sides = sides_of(sides.second, option);
      const double value = real_from(sides.second, option);
      added_types.push_back(sides.first);
      change_steps.push_back(whole_from(item.substr(0, colon), option));
      dilutions.push_back(option == "--dilute" ? value : 1);
      additions.push_back(option == "--add" ? value : 0);
    }
  }
  options.change_steps = change_steps.data();
  options.dilutions = dilutions.data();
  options.additions = additions.data();
  options.change_count = std::ssize(change_steps);
  added_type_pointers = c_strings(added_types);
  options.added_types = added_type_pointers.data();
  options.added_type_count = options.change_count;
  options.mix_types = mix.pointers.data();
  options.mix_shares = mix.values.data();
  options.mix_count = mix.count();
  if (arguments.has("--protocol") && protocol.empty()) throw UsageError("--protocol needs a file");
  options.protocol = protocol.c_str();
}

void Solving::require_one_concentration() const {
  if (concentrations.size() > 1) throw UsageError("--concentration takes one value here");
}

Owned<mmsm_solution> Solving::solve(Session& session, const mmsm_model* model) const {
  require_one_concentration();
  return session.make<mmsm_solution>(mmsm_propagate, model, &options);
}

Ranges::Ranges(const Arguments& arguments, const std::string& option, bool with_points) {
  for (const std::string& item : arguments.items(option)) {
    const auto [name, text] = sides_of(item, option);
    const std::size_t first = text.find(':');
    if (first == std::string::npos)
      throw UsageError(fmt::format("{} needs NAME=LOW:HIGH, not '{}'", option, item));
    const std::size_t second = with_points ? text.find(':', first + 1) : std::string::npos;
    names.push_back(name);
    lows.push_back(real_from(text.substr(0, first), option));
    highs.push_back(real_from(text.substr(0, second).substr(first + 1), option));
    points.push_back(second == std::string::npos ? 9 : whole_from(text.substr(second + 1), option));
  }
}

std::string made_folder(const std::string& path) {
  std::error_code problem;
  std::filesystem::create_directories(path, problem);
  if (problem) throw std::system_error(problem, path + ": cannot create the folder");
  return path.ends_with('/') ? path : path + '/';
}

}  // namespace cli
