#include "linalg/sparse_lu.h"

#include <slu_ddefs.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <new>
#include <numeric>

namespace mmsm {
namespace {

/// SuperLU ends the process when one of its work arrays cannot be had. Asking for as much first
/// turns that into an exception.
void probe_memory(double bytes) {
  void* volatile block = ::operator new(static_cast<std::size_t>(bytes));
  ::operator delete(block);
}

/// The pattern of A + A', without the diagonal.
SparseMatrix symmetric_pattern(const SparseMatrix& matrix) {
  std::vector<Triplet> links;
  for (Id i = 0; i < matrix.size(); ++i) {
    for (const SparseMatrix::Entry& entry : matrix.row(i)) {
      if (entry.column != i)
        links.insert(links.end(), {{i, entry.column, 1}, {entry.column, i, 1}});
    }
  }
  return {matrix.size(), links};
}

std::vector<Id> order_of(const SparseMatrix& graph) {
  // Its arrays are counted in an int, as is the first guess at the fill, 30 times the entries.
  if (graph.stored() + graph.size() > std::numeric_limits<int>::max() / 32) {
    fail(Fault::limit, "a matrix of {} entries is too large to factorise", graph.stored());
  }
  // Dense rows would make the ordering quadratic. The bound is that of AMD (Amestoy and others).
  const double most_links = std::max(16.0, 10 * std::sqrt(graph.size()));
  const auto dense = [&](Id i) { return static_cast<double>(graph.row(i).size()) > most_links; };
  std::vector<int> starts{0};
  std::vector<int> rows;
  for (Id i = 0; i < graph.size(); ++i) {
    rows.push_back(i);
    for (const SparseMatrix::Entry& entry : graph.row(i)) {
      if (!dense(i) && !dense(entry.column)) rows.push_back(entry.column);
    }
    starts.push_back(static_cast<int>(rows.size()));
  }
  std::vector<int> places(graph.size());
  std::iota(places.begin(), places.end(), 0);
  if (std::ssize(rows) > graph.size()) {
    NCformat store{starts.back(), nullptr, rows.data(), starts.data()};
    SuperMatrix system{SLU_NC, SLU_D, SLU_GE, graph.size(), graph.size(), &store};
    probe_memory(100.0 * graph.size() + 32.0 * static_cast<double>(rows.size()));
    // The ordering code is translated Fortran, which SuperLU does not promise to be re-entrant.
    static std::mutex ordering;
    const std::lock_guard lock(ordering);
    get_perm_c(MMD_AT_PLUS_A, &system, places.data());
  }
  std::vector<Id> order(graph.size());
  for (Id i = 0; i < graph.size(); ++i) order[places[i]] = i;
  std::stable_partition(order.begin(), order.end(), [&](Id i) { return !dense(i); });
  return order;
}

/// The entries of both factors if the pivots stay on the diagonal, from the subtree of the
/// elimination tree that each row spans (Liu, 1990). It gives up once they pass `most`.
double count_fill(const SparseMatrix& graph, std::span<const Id> order, std::span<const int> places,
                  double most) {
  std::vector<Id> parents(graph.size(), -1);
  std::vector<Id> last_row(graph.size(), -1);
  double fill = graph.size();
  for (Id row = 0; row < graph.size() && fill <= most; ++row) {
    for (const SparseMatrix::Entry& entry : graph.row(order[row])) {
      for (Id k = places[entry.column]; k < row && last_row[k] != row; k = parents[k]) {
        last_row[k] = row;
        if (parents[k] < 0) parents[k] = row;
        fill += 2;
      }
    }
  }
  return fill;
}

}  // namespace

std::vector<Id> minimum_degree_order(const SparseMatrix& pattern) {
  return order_of(symmetric_pattern(pattern));
}

struct SparseLu::Parts {
  int size = 0;
  double work_bytes = 0;
  std::vector<int> starts{0};
  std::vector<int> rows;
  std::vector<double> values;
  std::vector<int> column_order;
  std::vector<int> row_order;
  std::vector<int> tree;
  NCformat store{};
  SuperMatrix system{};
  SuperMatrix lower{};
  SuperMatrix upper{};
  bool factored = false;

  // What StatInit() would allocate.
  std::array<int, 256> panel_sizes{};
  std::array<double, NPHASES> times{};
  std::array<flops_t, NPHASES> operations{};
  SuperLUStat_t statistics{panel_sizes.data(), times.data(), operations.data(), 0, 0, 0};

  void release() {
    if (!std::exchange(factored, false)) return;
    Destroy_SuperNode_Matrix(&lower);
    Destroy_CompCol_Matrix(&upper);
  }
};

SparseLu::SparseLu(const Context& context, const SparseMatrix& columns)
    : parts_(std::make_unique<Parts>()) {
  Parts& parts = *parts_;
  parts.size = columns.size();
  parts.work_bytes = 1000.0 * parts.size + 750.0 * static_cast<double>(columns.stored());
  context.require_memory(parts.work_bytes, "a sparse factorisation");
  const SparseMatrix graph = symmetric_pattern(columns);
  const std::vector<Id> order = order_of(graph);
  parts.column_order.resize(parts.size);
  for (Id place = 0; place < parts.size; ++place) parts.column_order[order[place]] = place;
  // Where its first guess falls short, SuperLU grows its arrays by half, and copies them.
  constexpr double bytes_per_entry = 30;
  constexpr double most_entries = 1e9;
  const double fill = count_fill(graph, order, parts.column_order, most_entries);
  if (fill > most_entries)
    fail(Fault::limit, "the factors of a matrix would pass {:.0e} entries", most_entries);
  parts.work_bytes = std::max(parts.work_bytes, 1000.0 * parts.size + bytes_per_entry * fill);
  context.require_memory(parts.work_bytes, "a sparse factorisation");
  for (Id j = 0; j < columns.size(); ++j) {
    if (columns.position(j, j) < 0)
      fail(Fault::internal, "a matrix to factorise lacks a diagonal entry");
    for (const SparseMatrix::Entry& entry : columns.row(j)) parts.rows.push_back(entry.column);
    parts.starts.push_back(static_cast<int>(parts.rows.size()));
  }
  parts.values.resize(parts.rows.size());
  parts.row_order.resize(parts.size);
  parts.tree.resize(parts.size);
  parts.store = {parts.starts.back(), parts.values.data(), parts.rows.data(), parts.starts.data()};
  parts.system = {SLU_NC, SLU_D, SLU_GE, parts.size, parts.size, &parts.store};
}

SparseLu::~SparseLu() { parts_->release(); }

bool SparseLu::factor(const SparseMatrix& columns) {
  Parts& parts = *parts_;
  parts.release();
  for (Index k = 0; k < columns.stored(); ++k) {
    parts.values[k] = columns.entries()[k].value;
    if (!std::isfinite(parts.values[k])) return false;
  }
  probe_memory(parts.work_bytes);
  superlu_options_t options;
  set_default_options(&options);
  options.ColPerm = MMD_AT_PLUS_A;
  // Our systems are close to diagonally dominant, and pivots on the diagonal keep the fill low.
  options.SymmetricMode = YES;
  options.DiagPivotThresh = 1e-3;
  SuperMatrix permuted{};
  sp_preorder(&options, &parts.system, parts.column_order.data(), parts.tree.data(), &permuted);
  GlobalLU_t work{};
  int outcome = 0;
  // Rows are short, so padding them into dense blocks would only add work.
  constexpr int relaxation = 1;
  constexpr int panel = 4;
  dgstrf(&options, &permuted, relaxation, panel, parts.tree.data(), nullptr, 0,
         parts.column_order.data(), parts.row_order.data(), &parts.lower, &parts.upper, &work,
         &parts.statistics, &outcome);
  Destroy_CompCol_Permuted(&permuted);
  if (outcome > parts.size) throw std::bad_alloc();
  parts.factored = true;
  return outcome == 0;
}

void SparseLu::solve(std::span<double> b) {
  Parts& parts = *parts_;
  DNformat store{parts.size, b.data()};
  SuperMatrix right{SLU_DN, SLU_D, SLU_GE, parts.size, 1, &store};
  int outcome = 0;
  dgstrs(NOTRANS, &parts.lower, &parts.upper, parts.column_order.data(), parts.row_order.data(),
         &right, &parts.statistics, &outcome);
}

}  // namespace mmsm
