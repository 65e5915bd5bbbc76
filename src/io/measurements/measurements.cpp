#include "io/measurements/measurements.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/text.h"
#include "io/measurements/cell_reader.h"
#include "io/tables/csv_reader.h"

namespace mmsm {
namespace {

constexpr Index most_samples = 2000;

struct Sheet {
  struct Row {
    Index line;
    std::vector<std::string> cells;
  };

  std::vector<Heading> headings;
  std::vector<Row> rows;
  char separator = ',';
};

[[noreturn]] void refuse_header() {
  fail(Fault::bad_input,
       "no header says when and at which concentration each signal was read. It needs the columns "
       "concentration, time and signal, with 'end' as the time of an end point; or time, and a "
       "column for each sample under its concentration, such as '5 uM'");
}

std::string headings_with(const Sheet& sheet, Heading::Role role) {
  std::vector<std::string> texts;
  for (const Heading& heading : sheet.headings) {
    if (heading.role == role) texts.push_back(excerpt(heading.text));
  }
  return listed(texts);
}

/// Some programs put the units on a line of their own, under the names.
void take_unit_row(Sheet& sheet) {
  const std::vector<std::string>& cells = sheet.rows.front().cells;
  bool named = false;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    const Heading::Role role = sheet.headings[k].role;
    if (role != Heading::ignored && cells[k].find_first_of("0123456789") != std::string::npos)
      return;
    named = named || ((role == Heading::time || role == Heading::concentration) &&
                      unit_named(unbracketed(cells[k])));
  }
  if (!named) return;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    if (!CellReader::is_gap(cells[k])) sheet.headings[k].unit = unbracketed(cells[k]);
  }
  sheet.rows.erase(sheet.rows.begin());
}

void require_distinct_amounts(const Sheet& sheet) {
  std::set<std::string> seen;
  for (const Heading& heading : sheet.headings) {
    if (heading.role != Heading::signal_at || !parse_real(heading.text)) continue;
    if (heading.text.ends_with(".1") &&
        seen.contains(heading.text.substr(0, heading.text.size() - 2)) &&
        count_of(sheet.headings, Heading::time) > 0) {
      fail(Fault::bad_input,
           "the heading {0} may be a concentration, or a second column called {1}; write {0}0 for "
           "the first, or give each a unit",
           heading.text, heading.text.substr(0, heading.text.size() - 2));
    }
    seen.insert(heading.text);
  }
}

/// Decides which columns are the signal, and refuses a header that leaves a doubt.
void settle_roles(const Context& context, Sheet& sheet) {
  const auto count = [&](Heading::Role role) { return count_of(sheet.headings, role); };
  for (const auto& [role, name] : {std::pair(Heading::time, "time"),
                                   {Heading::concentration, "concentration"},
                                   {Heading::error, "error"}}) {
    if (count(role) > 1)
      fail(Fault::bad_input, "the columns {} may each be the {}; keep one",
           headings_with(sheet, role), name);
  }
  if (count(Heading::concentration) > 0 && count(Heading::type) > 0)
    fail(Fault::bad_input, "give the concentration, or that of each type, but not both");
  const bool is_long =
      count(Heading::time) > 0 && count(Heading::concentration) + count(Heading::type) > 0;
  for (Heading& heading : sheet.headings) {
    if (heading.role == (is_long ? Heading::signal_at : Heading::signal))
      heading.role = Heading::unknown;
  }
  const Index signals = count(Heading::signal) + count(Heading::signal_at);
  if (signals == 0 && count(Heading::unknown) != 1) {
    fail(Fault::bad_input, "no column is called signal{}",
         count(Heading::unknown) == 0
             ? ""
             : fmt::format(", and any of {} may be it", headings_with(sheet, Heading::unknown)));
  }
  if (signals > 1 && count(Heading::error) > 0)
    fail(Fault::bad_input, "there are {} columns of signals for the one of errors", signals);
  for (std::size_t k = 0; k < sheet.headings.size(); ++k) {
    Heading& heading = sheet.headings[k];
    if (heading.role != Heading::unknown) continue;
    heading.role = signals == 0 ? Heading::signal : Heading::ignored;
    const auto differs = [&](const Sheet::Row& row) {
      return row.cells[k] != sheet.rows.front().cells[k];
    };
    if (signals > 0 && std::ranges::any_of(sheet.rows, differs)) {
      context.warn(
          "the column {} is left out, as it is no {}", excerpt(heading.text),
          is_long ? "parameter or type of the model" : "sample with a concentration and a time");
    }
  }
  require_distinct_amounts(sheet);
}

class CurveCollector {
 public:
  explicit CurveCollector(const Sheet& sheet) : sheet_(sheet), cells_(sheet.separator) {
    for (const Heading& heading : sheet.headings) cells_.learn(heading.amount);
    for (const Sheet::Row& row : sheet.rows) {
      for (const std::string& cell : row.cells) cells_.learn(cell);
    }
  }

  void add(const Sheet::Row& row) {
    for (std::size_t k = 0; k < row.cells.size(); ++k) {
      const Heading& heading = sheet_.headings[k];
      if (heading.role != Heading::signal && heading.role != Heading::signal_at) continue;
      if (CellReader::is_overflow(row.cells[k])) {
        ++overflows_;
      } else if (!CellReader::is_gap(row.cells[k])) {
        add_reading(row, k);
      }
    }
  }

  Measurements finish(const Context& context) {
    if (overflows_ > 0)
      context.warn("the fit leaves out {} past the instrument's range",
                   counted(overflows_, "reading"));
    if (blanks_ > 0)
      context.note("the fit leaves out {} of blanks, at a concentration of 0",
                   counted(blanks_, "reading"));
    if (readings_.empty()) fail(Fault::bad_input, "it has a header but no readings");
    for (std::size_t k = 0; k < sheet_.headings.size(); ++k) {
      const auto is_empty = [&](const Sheet::Row& row) { return CellReader::is_gap(row.cells[k]); };
      if (sheet_.headings[k].role == Heading::signal_at &&
          std::ranges::all_of(sheet_.rows, is_empty))
        context.warn("the column {} has no readings", excerpt(sheet_.headings[k].text));
    }
    for (auto& [key, readings] : readings_) {
      std::ranges::stable_sort(readings, {}, &Reading::time);
      // A time that comes again is another replicate's.
      const std::size_t first = all_.curves.size();
      for (std::size_t k = 0, place = first; k < readings.size(); ++k) {
        place = k > 0 && readings[k].time == readings[k - 1].time ? place + 1 : first;
        if (place == all_.curves.size()) all_.curves.push_back({key.first, {}});
        all_.curves[place].readings.push_back(readings[k]);
      }
    }
    all_.real_times = cells_.real(Dimension::time);
    all_.real_concentrations = cells_.real(Dimension::concentration);
    return std::move(all_);
  }

 private:
  /// In the unit of the first.
  double signal_in(std::string_view cell, std::string_view unit, std::string_view what) {
    const auto [value, own_unit] = cells_.number(cell, what);
    if (!own_unit.empty()) unit = own_unit;
    const std::optional<Unit> known = unit_named(unit);
    const double molar =
        known && known->dimension == Dimension::concentration ? known->size : missing;
    if (!std::exchange(has_signal_, true))
      std::tie(all_.signal_unit, all_.signal_molar) = std::pair(unit, molar);
    if (unit == all_.signal_unit || value == 0) return value;
    if (std::isnan(molar * all_.signal_molar)) {
      fail(Fault::bad_input, "{} {} is not in the unit of those before it, {}", what, excerpt(cell),
           all_.signal_unit.empty() ? "which have none" : excerpt(all_.signal_unit));
    }
    return value * molar / all_.signal_molar;
  }

  /// Reads what a row's cell says of any signal in that row.
  void describe(const Heading& heading, std::string_view cell, Sample& sample, Reading& reading,
                std::string& replicate) {
    if (heading.role == Heading::time) {
      reading.time = cells_.amount(cell, heading.unit, Dimension::time);
    } else if (heading.role == Heading::concentration || heading.role == Heading::type) {
      (heading.role == Heading::type ? sample.mix[heading.name] : sample.concentration) =
          cells_.amount(cell, heading.unit, Dimension::concentration);
    } else if (heading.role == Heading::parameter) {
      const auto [value, unit] = cells_.number(cell, heading.name);
      if (!unit.empty())
        fail(Fault::bad_input, "{} is {}, but it must be a bare number, as in the runs",
             heading.name, excerpt(cell));
      sample.setting[heading.name] = value;
    } else if (heading.role == Heading::replicate) {
      replicate.append(cell).append("\n");
    } else if (heading.role == Heading::error) {
      reading.error =
          signal_in(cell, heading.unit.empty() ? all_.signal_unit : heading.unit, "the error");
      if (!(reading.error > 0))
        fail(Fault::bad_input, "the error is {}, but it must be above 0", excerpt(cell));
    }
  }

  void add_reading(const Sheet::Row& row, std::size_t column) {
    const Heading& heading = sheet_.headings[column];
    Sample sample;
    Reading reading{missing, signal_in(row.cells[column], heading.unit, "the signal")};
    std::string replicate;
    for (const std::size_t k : describing_)
      describe(sheet_.headings[k], row.cells[k], sample, reading, replicate);
    if (std::isnan(reading.time)) {
      reading.time = cells_.amount(heading.amount, "", Dimension::time);
    } else {
      replicate += fmt::format("{:08}", column);
      if (heading.role == Heading::signal_at)
        sample.concentration = cells_.amount(heading.amount, "", Dimension::concentration);
    }
    if (sample.total() == 0) {
      ++blanks_;
      return;
    }
    const Index place = std::ranges::find(all_.samples, sample) - all_.samples.begin();
    if (place == most_samples)
      fail(Fault::limit, "there are over {} different samples", most_samples);
    if (place == std::ssize(all_.samples)) all_.samples.push_back(std::move(sample));
    readings_[{place, replicate}].push_back(reading);
  }

  [[nodiscard]] std::vector<std::size_t> describing_columns() const {
    std::vector<std::size_t> columns;
    for (std::size_t k = 0; k < sheet_.headings.size(); ++k) {
      const Heading::Role role = sheet_.headings[k].role;
      if (role != Heading::signal && role != Heading::signal_at) columns.push_back(k);
    }
    return columns;
  }

  const Sheet& sheet_;
  std::vector<std::size_t> describing_ = describing_columns();
  CellReader cells_;
  Measurements all_;
  /// By sample and replicate.
  std::map<std::pair<Index, std::string>, std::vector<Reading>> readings_;
  bool has_signal_ = false;
  Index overflows_ = 0;
  Index blanks_ = 0;
};

Measurements measurements_of(const Context& context, Sheet sheet, std::string_view row_word) {
  if (sheet.rows.empty()) fail(Fault::bad_input, "it has a header but no readings");
  take_unit_row(sheet);
  settle_roles(context, sheet);
  CurveCollector collector(sheet);
  for (const Sheet::Row& row : sheet.rows) {
    try {
      collector.add(row);
    } catch (const Error& error) {
      fail(error.fault() == Fault::limit ? Fault::limit : Fault::bad_input, "{} {}: {}", row_word,
           row.line, error.what());
    }
  }
  return collector.finish(context);
}

}  // namespace

double Sample::total() const {
  double sum = mix.empty() ? concentration : 0;
  for (const auto& [type, amount] : mix) sum += amount;
  return sum;
}

bool Sample::operator==(const Sample& other) const {
  // 5 uM and 5000 nM differ in their last digits.
  return !(std::abs(concentration / other.concentration - 1) > 1e-12) && mix == other.mix &&
         setting == other.setting;
}

Measurements read_measurements(const Context& context, const std::string& path,
                               const ConditionNames& names) {
  return located(path, [&] {
    CsvReader csv(path, [&](const CsvReader& line) {
      const std::vector<Heading> headings = headings_of(line.header(), names);
      // Blanks split a title into words, which are no headings.
      return is_header(headings) &&
             (line.separator() != ' ' ||
              count_of(headings, Heading::unknown) + count_of(headings, Heading::signal) <=
                  (count_of(headings, Heading::signal_at) > 0 ? 0 : 1));
    });
    if (!csv.found()) refuse_header();
    Sheet sheet{headings_of(csv.header(), names), {}, csv.separator()};
    for (std::size_t k = 0; k < sheet.headings.size(); ++k) {
      if (csv.names()[k].empty()) sheet.headings[k].role = Heading::ignored;
    }
    while (csv.next()) {
      Sheet::Row& row = sheet.rows.emplace_back(Sheet::Row{csv.lines().line_number(), {}});
      for (Index k = 0; k < std::ssize(sheet.headings); ++k) row.cells.emplace_back(csv.text(k));
      context.require_memory(80.0 * static_cast<double>(sheet.rows.size() * row.cells.size()),
                             "the readings");
    }
    csv.lines().require_complete();
    return measurements_of(context.within(path), std::move(sheet), "line");
  });
}

Measurements measurements_in(const Context& context, const Table& table,
                             const ConditionNames& names) {
  Sheet sheet;
  for (Index row = 0; row < table.rows(); ++row) sheet.rows.push_back({row + 1, {}});
  for (const Table::Column& column : table.columns()) {
    sheet.headings.emplace_back(column.name, names);
    for (Sheet::Row& row : sheet.rows) {
      const Index place = row.line - 1;
      const auto* const texts = std::get_if<Table::Texts>(&column.values);
      const auto* const reals = std::get_if<Table::Reals>(&column.values);
      row.cells.push_back(texts != nullptr ? std::string(trimmed((*texts)[place]))
                          : reals != nullptr
                              ? fmt::format("{}", (*reals)[place])
                              : std::to_string(std::get<Table::Integers>(column.values)[place]));
    }
  }
  if (!is_header(sheet.headings)) refuse_header();
  return measurements_of(context, std::move(sheet), "row");
}

}  // namespace mmsm
