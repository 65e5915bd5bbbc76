#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/context.h"
#include "io/tables/csv_reader.h"

namespace mmsm {

/// The rows of one frame of a cluster table, in the file's order.
struct TableFrame {
  Index frame = 0;
  std::vector<Index> subunits;
  std::vector<Index> clusters;
  /// Row after row, one value per further column.
  std::vector<Index> descriptors;
  /// Places in ClusterTable::type_names(), if types are read.
  std::vector<Id> types;
  bool last = false;
};

class ClusterTable {
 public:
  static const std::vector<std::string>& required_columns();

  /// @param with_types  Whether a column `type` names each subunit's type.
  ClusterTable(const Context& context, const std::string& path, bool with_types);

  /// The further columns, in the file's order.
  [[nodiscard]] const std::vector<std::string>& descriptor_names() const { return names_; }
  [[nodiscard]] bool typed() const { return type_column_ >= 0; }
  /// Those met so far.
  [[nodiscard]] const std::vector<std::string>& type_names() const { return type_names_; }

  /// Passes on each frame as soon as the next one starts, so it holds one frame at a time.
  /// Returns false, part of the way through, if the rows turn out not to be in frame order.
  bool stream(const Context& context, const std::function<void(const TableFrame&)>& use);

  /// Reads all rows, in any order, and then passes on the frames in order.
  void load(const Context& context, const std::function<void(const TableFrame&)>& use);

 private:
  bool next_row(const Context& context);
  void add_row(TableFrame& frame);

  CsvReader csv_;
  Index frame_column_;
  Index subunit_column_;
  Index cluster_column_;
  Index type_column_;
  std::vector<std::string> type_names_;
  std::vector<Index> descriptor_columns_;
  std::vector<std::string> names_;
  Index rows_ = 0;
};

}  // namespace mmsm
