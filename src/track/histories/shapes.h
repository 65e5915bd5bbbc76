#pragma once

#include <unordered_map>

#include "core/states.h"
#include "track/bonds/bonds.h"

namespace mmsm {

/// Such as "0-1 1-2:1", and then "|A" for each of `types`, which may be empty.
std::string graph_text(std::span<const Bond> bonds, std::span<const Id> types,
                       const std::vector<std::string>& type_names);

/// A bond graph in canonical form: the same text for any numbering of its subunits.
/// @param bonds  Between places in `types`.
/// @param type_names  Left out of the text if all the subunits are of one type.
std::string canonical_graph(std::span<const Id> types, std::span<const Bond> bonds,
                            const std::vector<std::string>& type_names);

/// The shapes of a run's clusters, frame after frame. Only a cluster whose bonds have changed is
/// looked at, and nauty only sees one that has not been met lately with the same numbering.
class ShapeTracker {
 public:
  explicit ShapeTracker(SubunitTypes types) : types_(std::move(types)) {}

  /// @param roots  Each subunit's cluster.
  /// @param bonds  Sorted by their subunits.
  void advance(std::span<const Id> roots, std::span<const Bond> bonds);

  /// Of the cluster that has this root.
  [[nodiscard]] Shape shape(Id root) const { return shapes_[root]; }
  [[nodiscard]] const std::string& graph(Shape shape) const { return graphs_.at(shape); }
  [[nodiscard]] double bytes() const { return bytes_; }

 private:
  struct Cluster {
    Id root = 0;
    std::vector<Id> types;
    std::vector<Bond> bonds;
  };

  Index open_changed(std::span<const Id> roots, std::span<const Bond> bonds);
  Shape shape_of(const Cluster& cluster);

  SubunitTypes types_;
  std::vector<Id> last_roots_;
  std::vector<Bond> last_bonds_;
  std::vector<Shape> shapes_;
  std::vector<Cluster> changed_;
  /// By root, its place in `changed_` or -1; and by subunit, its place in its cluster.
  std::vector<Id> slots_;
  std::vector<Id> places_;
  std::vector<Id> key_;
  std::unordered_map<std::vector<Id>, Shape, IdsHash> recent_;
  std::size_t recent_size_ = 0;
  std::unordered_map<Shape, std::string> graphs_{{0, ""}};
  double bytes_ = 0;
};

}  // namespace mmsm
