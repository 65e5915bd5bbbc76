#include "io/tables/wide_table.h"

#include <algorithm>

#include "core/table.h"
#include "core/text.h"
#include "io/tables/csv_reader.h"

namespace mmsm {
namespace {

class WideRows {
 public:
  explicit WideRows(const std::string& path) : lines_(path) {}

  /// Moves to the next line that holds anything.
  bool next() {
    while (const std::optional<std::string_view> line = lines_.next()) {
      const std::string_view content = trimmed(*line);
      if (content.starts_with("# ") || content == "#" || content == "\x1A") continue;
      const std::size_t mark = content.find_first_of(";|");
      if (!separator_kept_) separator_ = mark == std::string_view::npos ? ',' : content[mark];
      cells = content.find(separator_) == std::string_view::npos ? words(content)
                                                                 : split(content, separator_);
      if (line->starts_with('\t') && !cells.empty() && !started_) cells.insert(cells.begin(), "");
      for (std::string_view& cell : cells) {
        if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"')
          cell = cell.substr(1, cell.size() - 2);
      }
      while (!cells.empty() && cells.back().empty()) cells.pop_back();
      if (!cells.empty()) return started_ = true;
    }
    return false;
  }

  /// From now on the rows have the separator of this one, whatever their remarks hold.
  void keep_separator() { separator_kept_ = true; }

  /// Takes out the remark in a column, which may be empty or hold separators. `width` cells are
  /// left.
  void drop_remark(Index column, Index width) {
    if (std::ssize(cells) > width)
      cells.erase(cells.begin() + column, cells.end() - (width - column));
  }

  /// Returns the place of the first cell that is no whole number, or -1.
  Index parse(std::vector<Index>& values) const {
    values.clear();
    for (const std::string_view cell : cells) {
      const std::optional<Index> value = parse_whole(cell);
      if (!value) return std::ssize(values);
      values.push_back(*value);
    }
    return -1;
  }

  [[nodiscard]] const LineReader& lines() const { return lines_; }

  std::vector<std::string_view> cells;

 private:
  LineReader lines_;
  bool started_ = false;
  char separator_ = ',';
  bool separator_kept_ = false;
};

struct WideLayout {
  /// The lines with content up to the header's; 0 without one.
  Index header = 0;
  /// The column that numbers the frames, or -1.
  Index frame_column = -1;
  Index width = 0;
  /// The column of remarks, or -1. The two above are without it.
  Index remark_column = -1;
};

/// Subunits are named alike but for a number: s1, s2, or V1, V2, or 0, 1.
bool names_subunits(std::span<const std::string_view> names) {
  const auto stem = [](std::string_view name) {
    return name.substr(0, name.find_last_not_of("0123456789") + 1);
  };
  return names.size() > 1 && std::all_of(names.begin(), names.end(), [&](std::string_view name) {
           return stem(name) != name && stem(name) == stem(names.front());
         });
}

std::optional<WideLayout> layout_of_header(std::vector<std::string_view> names, Index line) {
  const auto remarks = std::ranges::find_if(names, is_remark_column);
  const Index remark_column = remarks == names.end() ? -1 : remarks - names.begin();
  if (remarks != names.end()) names.erase(remarks);
  const auto frames = std::find_if(names.begin(), names.end(), [](std::string_view cell) {
    const std::string name = lower_case(cell);
    return name.empty() || name == "frame" || name == "step" || name == "timestep";
  });
  const WideLayout layout{line, frames == names.end() ? -1 : frames - names.begin(),
                          std::ssize(names), remark_column};
  if (frames != names.end()) names.erase(frames);
  return names_subunits(names) ? std::optional(layout) : std::nullopt;
}

std::optional<WideLayout> wide_layout(const std::string& path) {
  WideRows rows(path);
  std::vector<std::vector<Index>> first;
  std::vector<Index> values;
  for (Index line = 1; line <= 20 && rows.next() && (rows.lines().terminated() || first.size() < 2);
       ++line) {
    if (rows.parse(values) >= 0) {
      // Reading it will name a bad line. Titles may come only before a header.
      if (!first.empty()) break;
      if (const auto layout = layout_of_header(rows.cells, line)) return layout;
    } else if (std::ssize(first) + 1 == line &&
               (first.empty() || values.size() == first.front().size())) {
      first.push_back(values);
    } else {
      break;
    }
  }
  if (first.size() < 2 || first.front().size() < 2) return {};
  WideLayout layout{0, -1, std::ssize(first.front())};
  if (first.size() < 3) return layout;
  // Without its header, a row per subunit per frame has a second column that counts up while the
  // first stands still, or the other way round.
  const auto counts_up = [&](std::size_t column, std::size_t last) {
    for (std::size_t row = 1; row <= last; ++row) {
      if (first[row][column] <= first[row - 1][column]) return false;
    }
    return true;
  };
  const auto still = [&](std::size_t column) {
    return first[0][column] == first[1][column] && first[1][column] == first[2][column];
  };
  if (counts_up(0, first.size() - 1)) layout.frame_column = 0;
  if (layout.width <= 8 && still(0) && counts_up(1, 2)) return {};
  if (layout.width <= 8 && still(1) && counts_up(0, 2) && layout.frame_column < 0) return {};
  return layout;
}

}  // namespace

bool is_wide_table(const std::string& path) { return wide_layout(path).has_value(); }

void read_wide_table(const Context& context, const std::string& path,
                     const std::function<void(const TableFrame&)>& use) {
  const WideLayout layout = wide_layout(path).value_or(WideLayout{});
  const bool numbered = layout.frame_column >= 0;
  TableFrame frame;
  frame.subunits = counting_column(layout.width - (numbered ? 1 : 0));
  context.note(
      "taken as a cluster table with a row per frame, and a column for each of {} subunits",
      frame.subunits.size());
  if (numbered && layout.header == 0) {
    context.warn(
        "the first column rises from row to row, so it is taken as the frame's number; a header "
        "such as frame,s1,s2 or s1,s2 says which it is");
  }
  WideRows rows(path);
  for (Index line = 0; line < layout.header; ++line) rows.next();
  if (layout.remark_column >= 0) rows.keep_separator();
  const LineReader& lines = rows.lines();
  for (Index row = 0; rows.next(); ++row) {
    if (layout.remark_column >= 0) rows.drop_remark(layout.remark_column, layout.width);
    if (!lines.terminated() && (lines.stream().cut() || std::ssize(rows.cells) < layout.width)) {
      return context.warn("line {} is half-written, so it is dropped", lines.line_number());
    }
    if (const Index bad = rows.parse(frame.clusters); bad >= 0) {
      fail(Fault::bad_input, "line {}: {} is not a whole number", lines.line_number(),
           excerpt(rows.cells[bad]));
    }
    if (std::ssize(frame.clusters) != layout.width) {
      fail(Fault::bad_input, "line {} has {} values, but the first has {}", lines.line_number(),
           frame.clusters.size(), layout.width);
    }
    frame.frame = numbered ? frame.clusters[layout.frame_column] : row;
    if (numbered) frame.clusters.erase(frame.clusters.begin() + layout.frame_column);
    use(frame);
    if (row % 256 == 0) context.progress("tracking", lines.fraction_read());
  }
  if (lines.stream().cut()) {
    context.warn("its {} data is cut short after line {}", lines.stream().packing(),
                 lines.line_number());
  }
}

}  // namespace mmsm
