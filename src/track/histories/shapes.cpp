#include "track/histories/shapes.h"

#include <algorithm>

#include "core/limits.h"

namespace mmsm {
namespace {

/// FNV-1a, mixed so that its low bits are as good as its high ones. Never 0, which is no shape.
Shape hash_of_graph(std::string_view graph) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const char letter : graph)
    hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001B3;
  hash = (hash ^ hash >> 32U) * 0x9E3779B97F4A7C15;
  return std::max<Shape>(1, static_cast<Shape>(hash >> (64U - shape_bits)));
}

}  // namespace

Index ShapeTracker::open_changed(std::span<const Id> roots, std::span<const Bond> bonds) {
  slots_.assign(roots.size(), -1);
  Id count = 0;
  const auto open = [&](Id subunit) {
    const Id root = roots[subunit];
    if (slots_[root] >= 0) return;
    if (count == std::ssize(changed_)) changed_.emplace_back();
    changed_[count].root = root;
    changed_[count].types.clear();
    changed_[count].bonds.clear();
    slots_[root] = count++;
  };
  auto old = last_bonds_.begin();
  const auto open_both = [&](const Bond& bond) {
    open(bond.first);
    open(bond.second);
  };
  for (const Bond& bond : bonds) {
    for (; old != last_bonds_.end() && *old < bond; ++old) open_both(*old);
    if (old != last_bonds_.end() && *old == bond) {
      ++old;
    } else {
      open_both(bond);
    }
  }
  std::for_each(old, last_bonds_.end(), open_both);
  // A template gains and loses subunits without any bond.
  for (Id subunit = 0; subunit < std::ssize(roots); ++subunit) {
    const Id before = last_roots_.empty() ? subunit : last_roots_[subunit];
    if (before == roots[subunit]) continue;
    open(subunit);
    open(before);
  }
  return count;
}

void ShapeTracker::advance(std::span<const Id> roots, std::span<const Bond> bonds) {
  shapes_.resize(roots.size(), 0);
  places_.resize(roots.size());
  const Index count = open_changed(roots, bonds);
  last_bonds_.assign(bonds.begin(), bonds.end());
  last_roots_.assign(roots.begin(), roots.end());
  if (count == 0) return;
  for (Id subunit = 0; subunit < std::ssize(roots); ++subunit) {
    if (slots_[roots[subunit]] < 0) continue;
    std::vector<Id>& types = changed_[slots_[roots[subunit]]].types;
    places_[subunit] = static_cast<Id>(types.size());
    types.push_back(types_.places.empty() ? 0 : types_.places[subunit]);
  }
  for (const Bond& bond : bonds) {
    if (const Id slot = slots_[roots[bond.first]]; slot >= 0)
      changed_[slot].bonds.push_back({places_[bond.first], places_[bond.second], bond.rule});
  }
  for (const Cluster& cluster : std::span(changed_).first(count))
    shapes_[cluster.root] = shape_of(cluster);
}

Shape ShapeTracker::shape_of(const Cluster& cluster) {
  if (cluster.bonds.empty()) return 0;
  if (std::ssize(cluster.types) > limits::shape_size) {
    fail(Fault::limit,
         "a cluster has {} subunits, but shapes are told apart up to {}; use `states = bonds`",
         cluster.types.size(), limits::shape_size);
  }
  key_ = cluster.types;
  key_.push_back(-1);
  for (const Bond& bond : cluster.bonds)
    key_.push_back((bond.first * 1024 + bond.second) * 64 + bond.rule);
  static_assert(limits::shape_size <= 1024 && limits::descriptors <= 64);
  if (const auto known = recent_.find(key_); known != recent_.end()) return known->second;

  std::string graph = canonical_graph(cluster.types, cluster.bonds, types_.names);
  const Shape shape = hash_of_graph(graph);
  const auto size = static_cast<double>(graph.size());
  if (graphs_.try_emplace(shape, std::move(graph)).second) bytes_ += 200 + 4 * size;
  if ((recent_size_ += key_.size() + 24) > std::size_t{1} << 21U) {
    recent_.clear();
    recent_size_ = 0;
  }
  recent_.emplace(key_, shape);
  return shape;
}

}  // namespace mmsm
