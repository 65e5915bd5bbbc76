#include "cli/solving.h"

#include <fmt/format.h>

#include <algorithm>

namespace cli {

double Converter::number(const std::string& text, const std::string& option,
                         mmsm_index quantity) const {
  if (!has_unit(text)) {
    return quantity == MMSM_QUANTITY_STEPS ? static_cast<double>(whole_from(text, option))
                                           : real_from(text, option);
  }
  double value = 1;
  try {
    if (model != nullptr) session->call(mmsm_model_convert, model, text.c_str(), quantity, &value);
  } catch (const Failure& failure) {
    throw Failure(failure.status, fmt::format("{}: {}", option, failure.what()));
  }
  return value;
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
    std::vector<double> indices = named.reals("index");
    // A label names a fresh state too, but a start is settled unless it says otherwise.
    const std::vector<std::string> labels = named.texts("state");
    if (single_states && labels.size() == 2 && labels[1].ends_with("_fresh") &&
        !labels[0].ends_with("_fresh"))
      indices.pop_back();
    if (single_states && indices.size() > 1) {
      throw std::runtime_error(fmt::format("{} needs single states such as {}, but '{}' names {}",
                                           option, named.text("state"), item, named.rows()));
    }
    for (const double index : indices) values[static_cast<std::size_t>(index)] += weights.values[i];
  }
  return values;
}

Options solving_options() {
  return Options{{"--steps", "N",
                  "The horizon in lags, such as 4000 or 1e6, or such as 2h (default: until the "
                  "yields settle)"}} +
         condition_options();
}

Options condition_options() {
  return {
      {"--smoothing", "X",
       "The share of a bin blended with each neighbour, 0 to 0.5 (default: 0.25)"},
      {"--concentration", "R",
       "The total concentration, as a ratio to the model's or such as 5uM (default: 1)"},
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
      {"--at", "STEPS", "The steps to print, such as 0,100,1e4 or 10s,2min"},
      {"--points", "M", "Or print M evenly spread steps (default: 101)"},
      {"--log", "", "Spread the points evenly in log time", Option::flag},
  };
}

Solving::Solving(Session& session, const Arguments& arguments, const mmsm_model* model)
    : Solving(arguments, {&session, model}) {
  if (arguments.has("--start")) start = values_by_state(session, model, arguments, "--start", true);
  options.start = start.data();
  options.start_count = std::ssize(start);
}

Solving::Solving(const Arguments& arguments, Converter converter)
    : mix(arguments, "--mix",
          [&](const std::string& text, const std::string& option) {
            return converter.number(text, option, MMSM_QUANTITY_RATIO);
          }),
      protocol(arguments.text("--protocol")) {
  arguments.exclude("--at", "--points");
  mmsm_propagate_options_init(&options, sizeof options);
  if (arguments.has("--steps"))
    options.steps = converter.steps(arguments.text("--steps"), "--steps");
  for (const std::string& item : arguments.items("--at"))
    at.push_back(converter.steps(item, "--at"));
  for (const std::string& item : arguments.items("--concentration"))
    concentrations.push_back(converter.number(item, "--concentration", MMSM_QUANTITY_RATIO));
  options.at = at.data();
  options.at_count = std::ssize(at);
  options.points = arguments.whole("--points", options.points);
  options.logarithmic = arguments.has("--log") ? 1 : 0;
  options.smoothing = arguments.real("--smoothing", options.smoothing);
  if (!concentrations.empty()) options.concentration = concentrations.front();
  options.exact = arguments.has("--exact") ? 1 : 0;
  options.tolerance = arguments.real("--tolerance", options.tolerance);
  options.hold_monomers = arguments.has("--hold-monomers") ? 1 : 0;
  read_changes(arguments, converter);
  options.mix_types = mix.pointers.data();
  options.mix_shares = mix.values.data();
  options.mix_count = mix.count();
  if (arguments.has("--protocol") && protocol.empty()) throw UsageError("--protocol needs a file");
  options.protocol = protocol.c_str();

  if (converter.model != nullptr) return;
  for (const std::string field : {"steps", "concentration"})
    defer(field, arguments.items("--" + field));
  for (const std::string& item : arguments.items("--mix")) {
    const auto [type, amount] = sides_of(item, "--mix");
    defer("mix " + type, {amount});
  }
  quantity_pointers = c_strings(quantities);
  options.quantities = quantity_pointers.data();
  options.quantity_count = std::ssize(quantities);
}

void Solving::read_changes(const Arguments& arguments, Converter converter) {
  std::vector<std::string> times;
  std::vector<std::string> amounts;
  for (const std::string option : {"--dilute", "--add"}) {
    const bool adds = option == "--add";
    for (const std::string& item : arguments.items(option)) {
      const std::size_t colon = item.find(':');
      if (colon == std::string::npos)
        throw UsageError(fmt::format("{} needs STEP:VALUE, not '{}'", option, item));
      std::pair<std::string, std::string> sides("", item.substr(colon + 1));
      if (adds && sides.second.find('=') != std::string::npos)
        sides = sides_of(sides.second, option);
      added_types.push_back(sides.first);
      dilutions.push_back(adds ? 1 : real_from(sides.second, option));
      additions.push_back(converter.number(amounts.emplace_back(adds ? sides.second : "0"), option,
                                           MMSM_QUANTITY_RATIO));
      change_steps.push_back(converter.steps(times.emplace_back(item.substr(0, colon)), option));
    }
  }
  defer("change_steps", times);
  defer("additions", amounts);
  options.change_steps = change_steps.data();
  options.dilutions = dilutions.data();
  options.additions = additions.data();
  options.change_count = std::ssize(change_steps);
  added_type_pointers = c_strings(added_types);
  options.added_types = added_type_pointers.data();
  options.added_type_count = options.change_count;
}

void Solving::defer(const std::string& field, const std::vector<std::string>& texts) {
  if (std::ranges::any_of(texts, has_unit))
    quantities.push_back(fmt::format("{}={}", field, fmt::join(texts, ",")));
}

void Solving::require_one_concentration() const {
  if (concentrations.size() > 1) throw UsageError("--concentration takes one value here");
}

Owned<mmsm_solution> Solving::solve(Session& session, const mmsm_model* model) const {
  require_one_concentration();
  return session.make<mmsm_solution>(mmsm_propagate, model, &options);
}

Ranges::Ranges(const Arguments& arguments, const std::string& option, bool with_points,
               Converter converter) {
  for (const std::string& item : arguments.items(option)) {
    const auto [name, text] = sides_of(item, option);
    const std::size_t first = text.find(':');
    if (first == std::string::npos)
      throw UsageError(fmt::format("{} needs NAME=LOW:HIGH, not '{}'", option, item));
    const std::size_t second = with_points ? text.find(':', first + 1) : std::string::npos;
    names.push_back(name);
    const bool amounts =
        converter.model != nullptr &&
        std::ranges::count(
            Result(*converter.session, mmsm_model_parameters, converter.model).texts("name"),
            name) == 0;
    const auto end = [&](const std::string& word) {
      return amounts ? converter.number(word, option, MMSM_QUANTITY_RATIO)
                     : real_from(word, option);
    };
    lows.push_back(end(text.substr(0, first)));
    highs.push_back(end(text.substr(0, second).substr(first + 1)));
    points.push_back(second == std::string::npos ? 9 : whole_from(text.substr(second + 1), option));
  }
}

}  // namespace cli
