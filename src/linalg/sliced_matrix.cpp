#include "linalg/sliced_matrix.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <numeric>
#include <string_view>

namespace mmsm {
namespace {

/// Longer rows would pad the other seven of their slice too much.
constexpr Index longest_sliced_row = 32;

Order order_by_length(const SparseMatrix& pattern) {
  std::vector<Index> lengths(pattern.size());
  for (Id i = 0; i < pattern.size(); ++i) {
    lengths[i] = std::ssize(pattern.row(i)) - (pattern.position(i, i) >= 0 ? 1 : 0);
    if (lengths[i] > longest_sliced_row) lengths[i] = 0;
  }
  std::vector<Id> states(pattern.size());
  std::iota(states.begin(), states.end(), 0);
  std::stable_sort(states.begin(), states.end(),
                   [&](Id a, Id b) { return lengths[a] > lengths[b]; });
  auto order = std::make_shared<std::vector<Id>>(pattern.size());
  for (Id place = 0; place < pattern.size(); ++place) (*order)[states[place]] = place;
  return order;
}

}  // namespace

std::span<const NamedKernel> usable_kernels() {
#ifdef MMSM_X86_KERNELS
  static constexpr std::array<NamedKernel, 3> kernels{
      {{"portable", multiply_portable, multiply_lanes_portable},
       {"avx2", multiply_avx2, multiply_lanes_avx2},
       {"avx512", multiply_avx512, multiply_lanes_avx512}}};
  if (!__builtin_cpu_supports("avx2")) return std::span(kernels).first(1);
  if (!__builtin_cpu_supports("avx512dq")) return std::span(kernels).first(2);
#else
  static constexpr std::array<NamedKernel, 1> kernels{
      {{"portable", multiply_portable, multiply_lanes_portable}}};
#endif
  return kernels;
}

NamedKernel chosen_kernel() {
  const std::span<const NamedKernel> kernels = usable_kernels();
  if (const char* const wanted = std::getenv("MMSM_KERNEL")) {
    for (const NamedKernel& kernel : kernels) {
      if (std::string_view(kernel.name) == wanted) return kernel;
    }
  }
  return kernels.back();
}

SlicedMatrix::SlicedMatrix(const SparseMatrix& first, const SparseMatrix* second, Order order,
                           Kernel kernel)
    : order_(std::move(order)), kernel_(kernel), pair_(second != nullptr) {
  const SparseMatrix pattern = blend(first, pair_ ? *second : first, pair_ ? 0.5 : 0);
  if (!order_) order_ = order_by_length(pattern);
  const std::vector<Id>& place_of = *order_;

  const Index slices = (first.size() + lanes - 1) / lanes;
  std::vector<Row> rows(slices * lanes);
  Row diagonal(slices * lanes);
  for (Id i = 0; i < first.size(); ++i) {
    for (const SparseMatrix::Entry& entry : pattern.row(i)) {
      const Id j = entry.column;
      const Element element{place_of[j], first.at(i, j), pair_ ? second->at(i, j) : 0};
      if (i == j) {
        diagonal[place_of[i]] = element;
      } else {
        rows[place_of[i]].push_back(element);
      }
    }
  }

  for (Index slice = 0; slice < slices; ++slice) {
    add_block(std::span(diagonal).subspan(slice * lanes, lanes), false);
    Id width = 0;
    for (;; ++width) {
      std::array<Element, lanes> block{};
      bool any = false;
      for (Index lane = 0; lane < lanes; ++lane) {
        const Row& row = rows[slice * lanes + lane];
        if (width >= std::ssize(row) || std::ssize(row) > longest_sliced_row) continue;
        block[lane] = row[width];
        any = true;
      }
      if (!any) break;
      add_block(block, true);
    }
    widths_.push_back(width);
  }
  for (Id place = 0; place < first.size(); ++place) {
    if (std::ssize(rows[place]) > longest_sliced_row) add_wide_row(place, std::move(rows[place]));
  }
}

void SlicedMatrix::add_block(std::span<const Element> block, bool with_columns) {
  for (const Element& element : block) {
    values_.push_back(element.first);
    if (with_columns) columns_.push_back(element.column);
  }
  if (!pair_) return;
  for (const Element& element : block) values_.push_back(element.second);
}

void SlicedMatrix::add_wide_row(Id place, Row row) {
  const Index padded_size = std::ssize(widths_) * lanes;
  // A gather costs about three plain loads. The monomer's row, which most states feed, is dense.
  const bool dense = 3 * std::ssize(row) > padded_size;
  if (dense) {
    Row full(padded_size);
    for (const Element& element : row) full[element.column] = element;
    row = std::move(full);
  }
  const Index blocks = (std::ssize(row) + lanes - 1) / lanes;
  row.resize(blocks * lanes);
  for (Index block = 0; block < blocks; ++block) {
    add_block(std::span(row).subspan(block * lanes, lanes), !dense);
  }
  wide_.push_back({place, static_cast<Id>(blocks), dense});
}

void SlicedMatrix::multiply(double weight, StateVector& x, StateVector& y) const {
  x.arrange(order_);
  y.relabel(order_);
  const SlicedView view{
      std::ssize(widths_), widths_.data(), std::ssize(wide_), wide_.data(), columns_.data(),
      values_.data(),      pair_};
  kernel_(view, weight, x.raw().data(), y.raw().data());
}

}  // namespace mmsm
