#include "track/table_tracker.h"

#include <algorithm>
#include <optional>

#include "io/tables/cluster_table.h"
#include "io/tables/wide_table.h"
#include "track/bonds/labels.h"

namespace mmsm {
namespace {

/// Puts each frame's rows in the order of the subunits' ids, and records them.
class TableTracker {
 public:
  /// `table` is null for a wide one.
  TableTracker(const Context& context, const ClusterTable* table, const TrackOptions& options)
      : context_(context), table_(table), options_(options), labels_(options) {
    if (table != nullptr) columns_ = table->descriptor_names();
  }

  void add(const TableFrame& frame) {
    const Index number = seen_++;
    if (!options_.range.holds(number)) return;
    located(fmt::format("frame {}", frame.frame), [&] {
      if (frame.frame < 0) fail(Fault::bad_input, "frame numbers cannot be negative");
      if (!recorder_) start(frame);
      if (!arrange(frame)) return;
      labels_.set_apart(clusters_);
      recorder_->add_clusters({number, frame.frame}, clusters_, counts_);
    });
    context_.require_memory(recorder_->bytes(), "the history");
  }

  [[nodiscard]] Run finish(const std::string& name) const {
    if (!recorder_) refuse_empty_range(seen_, options_.range);
    if (dropped_) context_.warn("the last frame ({}) lacks subunits, so it is dropped", *dropped_);
    labels_.report(context_);
    RunInfo info;
    info.name = name;
    info.clock = Clock::table_frames;
    return recorder_->finish(context_, std::move(info), options_);
  }

 private:
  void start(const TableFrame& frame) {
    ids_ = frame.subunits;
    std::sort(ids_.begin(), ids_.end());
    ids_.erase(std::unique(ids_.begin(), ids_.end()), ids_.end());
    std::vector<std::string> names(frame.types.empty() ? 0 : ids_.size());
    types_.resize(names.size());
    for (std::size_t row = 0; row < frame.types.size(); ++row) {
      const Index place =
          std::lower_bound(ids_.begin(), ids_.end(), frame.subunits[row]) - ids_.begin();
      names[place] = table_->type_names()[types_[place] = frame.types[row]];
    }
    TrackOptions named = options_;
    named.named_labels = true;
    recorder_.emplace(static_cast<Id>(ids_.size()), columns_, SubunitTypes::named(names), named);
    clusters_.resize(ids_.size());
    counts_.resize(ids_.size() * columns_.size());
  }

  /// Returns false for a half-written last frame.
  bool arrange(const TableFrame& frame) {
    const Index width = std::ssize(columns_);
    present_.assign(ids_.size(), false);
    for (Index row = 0; row < std::ssize(frame.subunits); ++row) {
      const Index id = frame.subunits[row];
      const Index place = row < std::ssize(ids_) && ids_[row] == id
                              ? row
                              : std::lower_bound(ids_.begin(), ids_.end(), id) - ids_.begin();
      if (place == std::ssize(ids_) || ids_[place] != id) {
        fail(Fault::bad_input, "the subunits changed: subunit {} is not in the first frame", id);
      }
      if (present_[place]) fail(Fault::bad_input, "subunit {} has two rows", id);
      if (!types_.empty() && types_[place] != frame.types[row]) {
        fail(Fault::bad_input, "the subunits changed: subunit {} was {} and is now {}", id,
             table_->type_names()[types_[place]], table_->type_names()[frame.types[row]]);
      }
      present_[place] = true;
      clusters_[place] = frame.clusters[row];
      std::copy_n(frame.descriptors.begin() + row * width, width, counts_.begin() + place * width);
    }
    const auto absent = std::find(present_.begin(), present_.end(), false);
    if (absent == present_.end()) return true;
    if (!frame.last) {
      fail(Fault::bad_input, "the subunits changed: subunit {} has no row",
           ids_[absent - present_.begin()]);
    }
    dropped_ = frame.frame;
    return false;
  }

  const Context& context_;
  const ClusterTable* table_;
  std::vector<std::string> columns_;
  const TrackOptions& options_;
  ClusterLabels labels_;
  Index seen_ = 0;
  std::optional<Recorder> recorder_;
  std::vector<Index> ids_;
  std::vector<bool> present_;
  std::vector<Index> clusters_;
  std::vector<Index> counts_;
  std::optional<Index> dropped_;
  /// As the table numbers them.
  std::vector<Id> types_;
};

/// Nothing if the rows are not in frame order.
std::optional<Run> track_in_order(const Context& context, ClusterTable& table,
                                  const std::string& path, const TrackOptions& options) {
  TableTracker tracker(context, &table, options);
  // A frame that looks wrong may only have more rows further on, so its error waits for the end.
  std::exception_ptr failure;
  const bool in_order = table.stream(context, [&](const TableFrame& frame) {
    try {
      if (!failure) tracker.add(frame);
    } catch (const Error& error) {
      if (error.fault() != Fault::bad_input) throw;
      failure = std::current_exception();
    }
  });
  if (!in_order) return std::nullopt;
  if (failure) std::rethrow_exception(failure);
  return tracker.finish(path);
}

}  // namespace

Run track_table(const Context& context, const Input& input, const TrackOptions& options) {
  if (options.shapes)
    fail(Fault::bad_argument, "shapes need the bonds, but a cluster table has none");
  const auto warn_of_no_types = [&] {
    if (options.composition)
      context.warn("the table has no column type, so the composition is left out");
  };
  if (input.kind == FileKind::wide_table) {
    warn_of_no_types();
    TableTracker tracker(context, nullptr, options);
    read_wide_table(context, input.source(), [&](const TableFrame& frame) { tracker.add(frame); });
    return tracker.finish(input.path);
  }
  ClusterTable streamed(context, input.source(), options.composition);
  if (!streamed.typed()) warn_of_no_types();
  if (std::optional<Run> run = track_in_order(context, streamed, input.path, options))
    return std::move(*run);
  ClusterTable table(context.quiet(), input.source(), options.composition);
  TableTracker tracker(context, &table, options);
  table.load(context, [&](const TableFrame& frame) { tracker.add(frame); });
  return tracker.finish(input.path);
}

}  // namespace mmsm
