#include "io/tables/cluster_table.h"

#include <map>

namespace mmsm {

const std::vector<std::string>& ClusterTable::required_columns() {
  static const std::vector<std::string> names{"frame", "subunit", "cluster"};
  return names;
}

ClusterTable::ClusterTable(const std::string& path)
    : csv_(path, required_columns()),
      frame_column_(csv_.column("frame")),
      subunit_column_(csv_.column("subunit")),
      cluster_column_(csv_.column("cluster")) {
  for (Index i = 0; i < std::ssize(csv_.names()); ++i) {
    if (csv_.names()[i].empty() || i == frame_column_ || i == subunit_column_ ||
        i == cluster_column_) {
      continue;
    }
    descriptor_columns_.push_back(i);
    names_.push_back(csv_.names()[i]);
  }
}

bool ClusterTable::next_row(const Context& context) {
  const LineReader& lines = csv_.lines();
  bool more = csv_.next();
  if (more && !lines.terminated()) {
    const bool lacks_last_value =
        !csv_.names().back().empty() && csv_.text(std::ssize(csv_.names()) - 1).empty();
    if (lines.gzip_cut() || csv_.short_row() || lacks_last_value) {
      context.warn("line {} is half-written, so it is dropped", lines.line_number());
      more = false;
    }
  } else if (!more && lines.gzip_cut()) {
    context.warn("its gzip data is cut short after line {}", lines.line_number());
  }
  if (!more && rows_ == 0) fail(Fault::bad_input, "the table has a header but no rows");
  if (++rows_ % 65536 == 0) context.progress("tracking", lines.fraction_read());
  return more;
}

void ClusterTable::add_row(TableFrame& frame) const {
  frame.subunits.push_back(csv_.whole(subunit_column_));
  frame.clusters.push_back(csv_.whole(cluster_column_));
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
  const double row_bytes = 16.0 * static_cast<double>(2 + names_.size());
  while (next_row(context)) {
    add_row(frames[csv_.whole(frame_column_)]);
    context.require_memory(row_bytes * static_cast<double>(rows_),
                           "a table that is not sorted by frame");
  }
  frames.rbegin()->second.last = true;
  for (auto& [number, frame] : frames) {
    frame.frame = number;
    use(frame);
  }
}

}  // namespace mmsm
