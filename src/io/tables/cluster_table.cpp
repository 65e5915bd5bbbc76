#include "io/tables/cluster_table.h"

#include <algorithm>
#include <bit>
#include <map>

#include "core/limits.h"
#include "core/text.h"

namespace mmsm {
namespace {

/// Whether each column holds remarks: in the first rows, fewer numbers than words, or nothing. A
/// spreadsheet's way to say that a number is missing counts as a number, so that it is refused.
std::vector<bool> columns_of_remarks(const std::string& path) {
  CsvReader csv(path, ClusterTable::required_columns());
  std::vector<Index> numbers(csv.names().size(), 0);
  std::vector<Index> others = numbers;
  for (Index row = 0; row < 1000 && csv.next(); ++row) {
    for (Index column = 0; column < std::ssize(numbers); ++column) {
      std::string cell = lower_case(csv.text(column));
      if (cell.empty()) continue;
      std::replace(cell.begin(), cell.end(), ',', '.');
      const bool numeric = parse_real(cell) || cell.starts_with('#') || cell == "na" ||
                           cell == "nan" || cell == "inf" || cell == "true" || cell == "false";
      ++(numeric ? numbers : others)[column];
    }
  }
  std::vector<bool> remarks;
  for (std::size_t i = 0; i < numbers.size(); ++i)
    remarks.push_back(numbers[i] == 0 || others[i] > numbers[i]);
  return remarks;
}

/// Each time that a frame has doubled, so that a file of repeats is refused before it fills memory.
void refuse_repeats(const TableFrame& frame) {
  if (!std::has_single_bit(frame.subunits.size())) return;
  const auto& ids = frame.subunits;
  if (std::adjacent_find(ids.begin(), ids.end(), std::greater_equal()) == ids.end()) return;
  std::vector<Index> sorted = ids;
  std::sort(sorted.begin(), sorted.end());
  if (const auto repeat = std::adjacent_find(sorted.begin(), sorted.end()); repeat != sorted.end())
    fail(Fault::bad_input, "frame {}: subunit {} has two rows", frame.frame, *repeat);
}

}  // namespace

const std::vector<std::string>& ClusterTable::required_columns() {
  static const std::vector<std::string> names{"frame", "subunit", "cluster"};
  return names;
}

ClusterTable::ClusterTable(const Context& context, const std::string& path, bool with_types)
    : csv_(path, required_columns()),
      frame_column_(csv_.column("frame")),
      subunit_column_(csv_.column("subunit")),
      cluster_column_(csv_.column("cluster")),
      type_column_(with_types ? csv_.column("type") : -1) {
  std::vector<bool> remarks;
  for (Index i = 0; i < std::ssize(csv_.names()); ++i) {
    const std::string& name = csv_.names()[i];
    if (name.empty() || i == frame_column_ || i == subunit_column_ || i == cluster_column_ ||
        i == type_column_) {
      continue;
    }
    if (remarks.empty()) remarks = columns_of_remarks(path);
    if (remarks.at(i)) {
      context.note("the column {} holds no numbers, and is ignored{}", excerpt(name),
                   name == "type" ? " without `composition`" : "");
      continue;
    }
    descriptor_columns_.push_back(i);
    names_.push_back(name);
  }
}

bool ClusterTable::next_row(const Context& context) {
  const LineReader& lines = csv_.lines();
  bool more = csv_.next();
  if (more && !lines.terminated()) {
    const Index last = std::max({frame_column_, subunit_column_, cluster_column_, type_column_,
                                 descriptor_columns_.empty() ? 0 : descriptor_columns_.back()});
    const bool lacks_last_value = csv_.text(last).empty();
    if (lines.stream().cut() || csv_.short_row() || lacks_last_value) {
      context.warn("line {} is half-written, so it is dropped", lines.line_number());
      more = false;
    }
  } else if (!more && lines.stream().cut()) {
    context.warn("its {} data is cut short after line {}", lines.stream().packing(),
                 lines.line_number());
  }
  if (!more && rows_ == 0) fail(Fault::bad_input, "the table has a header but no rows");
  if (++rows_ % 65536 == 0) context.progress("tracking", lines.fraction_read());
  return more;
}

void ClusterTable::add_row(TableFrame& frame) {
  frame.subunits.push_back(csv_.whole(subunit_column_));
  frame.clusters.push_back(csv_.whole(cluster_column_));
  refuse_repeats(frame);
  if (typed()) {
    // A data-frame library may have turned type 4 into 4.0.
    const std::string_view cell = csv_.text(type_column_);
    const std::optional<Index> number = parse_whole(cell);
    const std::string name = number ? std::to_string(*number) : std::string(cell);
    auto found = std::find(type_names_.begin(), type_names_.end(), name);
    if (found == type_names_.end()) {
      const Index line = csv_.lines().line_number();
      if (name.empty() || !is_utf8(name))
        fail(Fault::bad_input, "line {}: the type is empty or not UTF-8", line);
      if (std::ssize(type_names_) == limits::descriptors)
        fail(Fault::limit, "line {}: there are over {} types", line, limits::descriptors);
      found = type_names_.insert(found, name);
    }
    frame.types.push_back(static_cast<Id>(found - type_names_.begin()));
  }
  try {
    for (const Index column : descriptor_columns_) frame.descriptors.push_back(csv_.whole(column));
  } catch (const Error& error) {
    fail(error.fault(), "{}; every further column joins the state, so remove any that should not",
         error.what());
  }
}

bool ClusterTable::stream(const Context& context,
                          const std::function<void(const TableFrame&)>& use) {
  TableFrame frame;
  while (next_row(context)) {
    const Index number = csv_.whole(frame_column_);
    if (!frame.subunits.empty() && number != frame.frame) {
      if (number < frame.frame) return false;
      use(frame);
      frame.subunits.clear();
      frame.clusters.clear();
      frame.descriptors.clear();
      frame.types.clear();
    }
    frame.frame = number;
    add_row(frame);
  }
  frame.last = true;
  use(frame);
  return true;
}

void ClusterTable::load(const Context& context, const std::function<void(const TableFrame&)>& use) {
  std::map<Index, TableFrame> frames;
  const double row_bytes = 16.0 * static_cast<double>(3 + names_.size());
  while (next_row(context)) {
    const Index number = csv_.whole(frame_column_);
    TableFrame& frame = frames[number];
    frame.frame = number;
    add_row(frame);
    context.require_memory(row_bytes * static_cast<double>(rows_),
                           "a table that is not sorted by frame");
  }
  frames.rbegin()->second.last = true;
  for (const auto& entry : frames) use(entry.second);
}

}  // namespace mmsm
