#include "linalg/lane_matrix.h"

#include <algorithm>
#include <numeric>

#include "core/counting_sort.h"
#include "linalg/vectorised.h"

namespace mmsm {
namespace {

/// Rows are sorted by length only within stretches of this many (SELL-C-sigma's sigma). States of
/// like size feed each other, so what a stretch reads then stays in the first-level cache.
constexpr Index sorted_stretch = 128;

MMSM_VECTORISED void scale_lanes(const double* __restrict x, const double* __restrict factors,
                                 PerLane weights, Index states, double* __restrict scaled) {
  for (Index i = 0; i < states * lanes; i += lanes) {
    for (Index lane = 0; lane < lanes; ++lane)
      scaled[i + lane] = x[i + lane] * factors[i + lane] * weights[lane];
  }
}

MMSM_VECTORISED void add_wide(std::span<const LaneMatrix::Wide> entries, const double* __restrict x,
                              double* __restrict y) {
  for (const LaneMatrix::Wide& entry : entries) {
    const PerLane values = entry.values;
    for (Index lane = 0; lane < lanes; ++lane)
      y[entry.to * lanes + lane] += values[lane] * x[entry.from * lanes + lane];
  }
}

/// The entry of the row `from` in the column `to`, which is appended if it is new. `places` holds
/// each column's latest entry.
template <class Entry>
Entry& entry_at(Id from, Id to, std::vector<Entry>& entries, std::vector<Index>& places) {
  if (places[to] < 0 || entries[places[to]].from != from) {
    places[to] = std::ssize(entries);
    entries.push_back({from, to, {}});
  }
  return entries[places[to]];
}

}  // namespace

LaneVector zero_lane_vector(Id states) {
  const Index slices = (states + lane_slice_rows - 1) / lane_slice_rows;
  return LaneVector(slices * lane_slice_rows * lanes, 0.0);
}

LaneMatrix::LaneMatrix(Id size, const std::array<Source, lanes>& sources, LaneKernel kernel)
    : kernel_(kernel), inverse_totals_(zero_lane_vector(size)) {
  std::vector<Narrow> narrow;
  std::vector<Index> narrow_places(size, -1);
  std::vector<Index> wide_places(size, -1);
  for (Id from = 0; from < size; ++from) {
    for (Index lane = 0; lane < lanes; ++lane) {
      const auto& [matrix, totals] = sources[lane];
      if (matrix == nullptr) continue;
      const double total = totals.empty() ? 1 : totals[from];
      inverse_totals_[from * lanes + lane] = 1 / total;
      for (const auto& [to, chance] : matrix->row(from)) {
        const auto count = static_cast<std::uint16_t>(std::min(chance * total + 0.5, 65535.0));
        if (count / total == chance) {
          entry_at(from, to, narrow, narrow_places).counts[lane] = count;
        } else {
          entry_at(from, to, wide_, wide_places).values[lane] = chance * total;
        }
      }
    }
  }
  lay_out(sorted_by<Narrow>(&Narrow::to, size, narrow));
}

void LaneMatrix::lay_out(const std::vector<Narrow>& by_destination) {
  const Index size = std::ssize(inverse_totals_) / lanes;
  std::vector<Index> starts(size + 1, 0);
  for (const Narrow& entry : by_destination) ++starts[entry.to + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  const auto length = [&](Id row) { return starts[row + 1] - starts[row]; };
  rows_.resize(size);
  std::iota(rows_.begin(), rows_.end(), 0);
  for (Index first = 0; first < size; first += sorted_stretch) {
    std::stable_sort(rows_.begin() + first, rows_.begin() + std::min(size, first + sorted_stretch),
                     [&](Id a, Id b) { return length(a) > length(b); });
  }
  for (Index first = 0; first < size; first += lane_slice_rows)
    widths_.push_back(static_cast<Id>(length(rows_[first])));
  columns_.resize(lane_slice_rows * std::accumulate(widths_.begin(), widths_.end(), Index{0}), 0);
  counts_.resize(columns_.size() * lanes, 0);
  Index slice_start = 0;
  for (Index slice = 0; slice < std::ssize(widths_); ++slice) {
    for (Index k = 0; k < lane_slice_rows; ++k) {
      const Id row = rows_[slice * lane_slice_rows + k];
      for (Index i = 0; i < length(row); ++i) {
        const Narrow& entry = by_destination[starts[row] + i];
        const Index place = slice_start + i * lane_slice_rows + k;
        columns_[place] = static_cast<Id>(entry.from * lanes);
        std::copy(entry.counts.begin(), entry.counts.end(), &counts_[place * lanes]);
      }
    }
    slice_start += Index{widths_[slice]} * lane_slice_rows;
  }
}

void LaneMatrix::multiply_left(const PerLane& weights, bool add, const LaneVector& x,
                               LaneVector& scratch, LaneVector& y) const {
  scale_lanes(x.data(), inverse_totals_.data(), weights, std::ssize(rows_), scratch.data());
  kernel_({std::ssize(widths_), widths_.data(), rows_.data(), columns_.data(), counts_.data()}, add,
          scratch.data(), y.data());
  add_wide(wide_, scratch.data(), y.data());
}

}  // namespace mmsm
