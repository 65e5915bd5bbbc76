#include "track/runs/landmarks.h"

#include <algorithm>
#include <cmath>

#include "track/bonds/cell.h"

namespace mmsm {

Landmarks::Landmarks(const Frame& frame) : count(frame.particles->count()), box(frame.box) {
  if (frame.positions.empty()) return;
  const std::vector<Index>& in_file = frame.particles->ids;
  const auto id_of = [&](Index row) { return in_file.empty() ? row : in_file[row]; };
  const auto rank = [&](Index row) {
    return static_cast<std::uint64_t>(id_of(row)) * 0x9E3779B97F4A7C15;
  };
  std::vector<Index> rows = counting_column(count);
  const auto end = rows.begin() + std::min(count, most);
  std::partial_sort(rows.begin(), end, rows.end(),
                    [&](Index a, Index b) { return rank(a) < rank(b); });
  rows.erase(end, rows.end());
  std::sort(rows.begin(), rows.end(), [&](Index a, Index b) { return id_of(a) < id_of(b); });
  for (const Index row : rows) {
    ids.push_back(id_of(row));
    positions.push_back(frame.position(row));
  }
  // A box without volume is refused here, where the file can be named.
  (void)Cell(box, 0);
}

Landmarks::Landmarks(const Partition& partition) : count(partition.subunits()), roots(count, -1) {
  for (Id subunit = 0; subunit < count; ++subunit) {
    if (!partition.is_root(subunit))
      roots[subunit] = roots[partition.root(subunit)] = partition.root(subunit);
  }
}

double Landmarks::spread() const {
  const Cell cell(box, 0);
  const std::size_t size = positions.size();
  double sum = 0;
  for (std::size_t i = 0; i < size; ++i)
    sum += cell.distance(positions[i], positions[(i + size / 2) % size]);
  return sum / static_cast<double>(size);
}

bool Separation::below(const Landmarks& a, const Landmarks& b, double limit) {
  Landmarks few;
  few.box = a.box;
  for (std::size_t i = 0; i < a.ids.size(); i += 1 + a.ids.size() / 8) {
    few.ids.push_back(a.ids[i]);
    few.positions.push_back(a.positions[i]);
  }
  return Separation(few, b).mean < 2 * limit && Separation(a, b).mean < limit;
}

Separation::Separation(const Landmarks& a, const Landmarks& b) {
  if (!a.roots.empty() && a.roots.size() == b.roots.size()) {
    double bound = 0;
    double moved = 0;
    for (std::size_t i = 0; i < a.roots.size(); ++i) {
      bound += a.roots[i] >= 0 || b.roots[i] >= 0 ? 1 : 0;
      moved += a.roots[i] != b.roots[i] ? 1 : 0;
    }
    mean = moved / std::max(1.0, bound);
    most = moved;
  }
  if (a.ids.empty() || b.ids.empty()) return;
  const Cell cell(a.box, 0);
  double sum = 0;
  double farthest = 0;
  std::size_t shared = 0;
  for (std::size_t i = 0, j = 0; i < a.ids.size(); ++i) {
    while (j < b.ids.size() && b.ids[j] < a.ids[i]) ++j;
    if (j == b.ids.size() || b.ids[j] != a.ids[i]) continue;
    const double distance = cell.distance(a.positions[i], b.positions[j]);
    sum += distance;
    farthest = std::max(farthest, distance);
    ++shared;
  }
  if (2 * shared < a.ids.size() || !std::isfinite(sum)) return;
  const double unit = std::max(a.spread(), 1e-300);
  mean = sum / static_cast<double>(shared) / unit;
  most = farthest / unit;
}

}  // namespace mmsm
