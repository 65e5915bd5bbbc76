#pragma once

#include "linalg/kernel.h"

namespace mmsm {

/// The one loop behind every kernel. `Pack` holds eight doubles, and must have internal linkage so
/// that each instruction set gets a copy of its own. Packs gather with single loads: under Intel's
/// microcode against Downfall, the gather instruction makes a step three times slower.
template <class Pack, bool pair>
void multiply_packs(const SlicedView& matrix, double weight, const double* x, double* y) {
  const double* values = matrix.values;
  const std::int32_t* columns = matrix.columns;
  const Pack first_weight = Pack::all(1 - weight);
  const Pack second_weight = Pack::all(weight);

  const auto next_values = [&] {
    Pack block = Pack::load(values);
    if constexpr (pair) block = block * first_weight + Pack::load(values + 8) * second_weight;
    values += pair ? 16 : 8;
    return block;
  };
  const auto add_gathered = [&](Pack sum, std::int32_t blocks) {
    for (; blocks > 0; --blocks, columns += 8) sum = sum + next_values() * Pack::gather(x, columns);
    return sum;
  };

  const std::int64_t slices = matrix.slices;
  const std::int32_t* widths = matrix.widths;
  for (std::int64_t slice = 0; slice < slices; ++slice) {
    const Pack diagonal = next_values() * Pack::load(x + 8 * slice);
    add_gathered(diagonal, widths[slice]).store(y + 8 * slice);
  }

  for (std::int64_t i = 0; i < matrix.wide_count; ++i) {
    const WideRow& wide = matrix.wide[i];
    Pack sum = Pack::all(0);
    if (wide.dense) {
      // Two sums hide the latency of the additions.
      Pack other = Pack::all(0);
      std::int64_t block = 0;
      for (; block + 1 < wide.blocks; block += 2) {
        sum = sum + next_values() * Pack::load(x + 8 * block);
        other = other + next_values() * Pack::load(x + 8 * block + 8);
      }
      if (block < wide.blocks) sum = sum + next_values() * Pack::load(x + 8 * block);
      sum = sum + other;
    } else {
      sum = add_gathered(sum, wide.blocks);
    }
    alignas(64) double part[8];
    sum.store(part);
    y[wide.row] +=
        ((part[0] + part[1]) + (part[2] + part[3])) + ((part[4] + part[5]) + (part[6] + part[7]));
  }
}

template <class Pack>
void multiply_with(const SlicedView& matrix, double weight, const double* x, double* y) {
  if (matrix.pair) {
    multiply_packs<Pack, true>(matrix, weight, x, y);
  } else {
    multiply_packs<Pack, false>(matrix, weight, x, y);
  }
}

/// The one loop behind every lane kernel.
template <class Pack>
void multiply_lanes_with(const LaneView& matrix, bool add, const double* x, double* y) {
  static_assert(lane_slice_rows == 4);
  const std::int32_t* columns = matrix.columns;
  const std::uint16_t* counts = matrix.counts;
  const auto term = [&](std::int64_t k) {
    return Pack::widen(counts + 8 * k) * Pack::load(x + columns[k]);
  };
  for (std::int64_t slice = 0; slice < matrix.slices; ++slice) {
    const auto row = [&](int k) { return y + 8 * std::int64_t{matrix.rows[4 * slice + k]}; };
    const auto start = [&](int k) { return add ? Pack::load(row(k)) : Pack::all(0); };
    Pack first = start(0);
    Pack second = start(1);
    Pack third = start(2);
    Pack fourth = start(3);
    for (std::int32_t left = matrix.widths[slice]; left > 0; --left, columns += 4, counts += 32) {
      first = first + term(0);
      second = second + term(1);
      third = third + term(2);
      fourth = fourth + term(3);
    }
    first.store(row(0));
    second.store(row(1));
    third.store(row(2));
    fourth.store(row(3));
  }
}

}  // namespace mmsm
