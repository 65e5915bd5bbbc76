#include "models/reactions/given/reaction_file.h"

#include <cmath>
#include <map>

#include "core/text.h"
#include "io/tables/csv_reader.h"
#include "models/state_labels.h"

namespace mmsm {
namespace {

/// A misspelt column that passed for a remark would change the rates silently.
void require_known_columns(const Context& context, const CsvReader& csv) {
  constexpr std::array<std::string_view, 22> known{
      "",           "reaction",  "rate",       "factor",      "sizes",     "concentration",
      "step_time",  "start",     "name",       "order",       "events",    "exposure",
      "rate_error", "rate_low",  "rate_high",  "windows",     "real_rate", "real_low",
      "real_high",  "real_unit", "unit_molar", "unit_seconds"};
  for (const std::string& name : csv.names()) {
    if (name.starts_with("slope_")) {
      context.warn("the column {} is left out, so the constants hold at one value of {} only", name,
                   name.substr(6));
    } else if (std::ranges::count(known, name) == 0 && !is_remark_column(name)) {
      fail(Fault::bad_input,
           "the column {} is not known; a table of reactions has reaction and rate, and may have "
           "factor, sizes, concentration, step_time, unit_molar, unit_seconds, start, name and "
           "remarks",
           excerpt(name));
    }
  }
}

/// Data-frame libraries write an empty cell in several ways.
std::string_view optional_text(const CsvReader& csv, std::string_view column) {
  const std::string_view text = csv.text(csv.column(column));
  const std::string word = lower_case(text);
  return word == "na" || word == "nan" || word == "missing" ? std::string_view() : text;
}

ReactionFile::Row read_row(const CsvReader& csv, double rate) {
  ReactionFile::Row row{csv.lines().line_number(),
                        {csv.text(csv.column("reaction")), optional_text(csv, "sizes")},
                        rate};
  const Formula factor{std::string(optional_text(csv, "factor"))};
  if (row.reaction.rule) {
    row.reaction.rule->factor = factor;
  } else if (factor.is_constant()) {
    row.rate *= factor(0, 0);
  } else {
    fail(Fault::bad_input,
         "the factor goes by i or j, but the reaction has no cluster such as n(j)");
  }
  if (!(row.rate >= 0 && row.rate < 1e200))
    fail(Fault::bad_input, "the rate is {}, but it must be a number from 0 to 1e200", row.rate);
  return row;
}

std::vector<std::pair<std::string, double>> start_from(std::string_view text) {
  std::vector<std::pair<std::string, double>> start;
  for (const std::string_view word : words(text)) {
    const std::vector<std::string_view> sides = split(word, '=');
    const double share = sides.size() == 2 ? parse_real(sides[1]).value_or(-1) : -1;
    if (share < 0 || pattern_of_label(sides[0]).sizes.low != 1)
      fail(Fault::bad_input, "the start {} is not a monomer with its share, such as n1_A1=0.4",
           excerpt(word));
    start.emplace_back(sides[0], share);
  }
  return start;
}

/// For what holds of the whole table, and may stand in any of its rows.
void take_once(std::optional<double> value, const char* name, double& kept) {
  if (!value) return;
  require_positive(*value, name);
  if (!std::isnan(kept) && kept != *value)
    fail(Fault::bad_input, "{} is {}, but an earlier row has {}", name, *value, kept);
  kept = *value;
}

}  // namespace

ReactionFile::ReactionFile(const Context& context, const std::string& path) {
  CsvReader csv(path, {"reaction", "rate"});
  if (!csv.found())
    fail(Fault::bad_input, "a table of reactions needs the columns 'reaction' and 'rate'");
  require_known_columns(context, csv);
  const auto number = [&](std::string_view name) {
    return csv.column(name) < 0 ? std::nullopt : csv.real(csv.column(name));
  };
  std::map<std::pair<std::array<std::vector<std::string>, 2>, std::string>, Index> lines;
  while (csv.next()) {
    const std::array numbers{number("rate"), number("concentration"), number("step_time"),
                             number("unit_molar"), number("unit_seconds")};
    try {
      if (!numbers[0]) fail(Fault::bad_input, "there is no rate");
      const Row& row = rows.emplace_back(read_row(csv, *numbers[0]));
      const auto& rule = row.reaction.rule;
      const std::string form =
          !rule ? ""
                : fmt::format("{} {} {} {}", static_cast<int>(rule->kind), rule->before,
                              rule->sizes_text(), rule->factor.text());
      if (const auto [first, added] = lines.try_emplace({row.reaction.sides, form}, row.line);
          !added)
        fail(Fault::bad_input, "line {} has the same reaction", first->second);
      take_once(numbers[1], "the concentration", concentration);
      take_once(numbers[2], "the time of a step", step_time);
      take_once(numbers[3], "the unit of concentration", units.molar);
      take_once(numbers[4], "the unit of time", units.seconds);
      const auto given_start = start_from(optional_text(csv, "start"));
      if (!start.empty() && !given_start.empty() && given_start != start)
        fail(Fault::bad_input, "an earlier row has another start");
      if (start.empty()) start = given_start;
    } catch (const Error& error) {
      fail(Fault::bad_input, "line {}: {}", csv.lines().line_number(), error.what());
    }
    context.require_memory(2000.0 * static_cast<double>(rows.size()), "the reactions");
  }
  csv.lines().require_complete();
  if (rows.empty()) fail(Fault::bad_input, "it has a header but no reactions");
}

}  // namespace mmsm
