#include "linalg/sparse_lu.h"

#include <slu_ddefs.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <new>

namespace mmsm {
namespace {

/// SuperLU ends the process when one of its work arrays cannot be had. Asking for as much first
/// turns that into an exception.
void probe_memory(double bytes) {
  void* volatile block = ::operator new(static_cast<std::size_t>(bytes));
  ::operator delete(block);
}

}  // namespace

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
  Parts& own = *parts_;
  // Its first guess at the fill is 30 times the entries, counted in an int.
  if (columns.stored() > std::numeric_limits<int>::max() / 32) {
    fail(Fault::limit, "a matrix of {} entries is too large to factorise", columns.stored());
  }
  own.size = columns.size();
  own.work_bytes = 1000.0 * own.size + 750.0 * static_cast<double>(columns.stored());
  context.require_memory(own.work_bytes, "a sparse factorisation");
  for (Id j = 0; j < columns.size(); ++j) {
    if (columns.position(j, j) < 0)
      fail(Fault::internal, "a matrix to factorise lacks a diagonal entry");
    for (const SparseMatrix::Entry& entry : columns.row(j)) own.rows.push_back(entry.column);
    own.starts.push_back(static_cast<int>(own.rows.size()));
  }
  own.values.resize(own.rows.size());
  own.column_order.resize(own.size);
  own.row_order.resize(own.size);
  own.tree.resize(own.size);
  own.store = {own.starts.back(), own.values.data(), own.rows.data(), own.starts.data()};
  own.system = {SLU_NC, SLU_D, SLU_GE, own.size, own.size, &own.store};

  probe_memory(own.work_bytes);
  // The ordering code is translated Fortran, which SuperLU does not promise to be re-entrant.
  static std::mutex ordering;
  const std::lock_guard lock(ordering);
  get_perm_c(MMD_AT_PLUS_A, &own.system, own.column_order.data());
}

SparseLu::~SparseLu() { parts_->release(); }

std::vector<Id> SparseLu::elimination_places() const { return parts_->column_order; }

bool SparseLu::factor(const SparseMatrix& columns) {
  Parts& own = *parts_;
  own.release();
  for (Index k = 0; k < columns.stored(); ++k) {
    own.values[k] = columns.entries()[k].value;
    if (!std::isfinite(own.values[k])) return false;
  }
  probe_memory(own.work_bytes);
  superlu_options_t options;
  set_default_options(&options);
  options.ColPerm = MMD_AT_PLUS_A;
  // Our systems are close to diagonally dominant, and pivots on the diagonal keep the fill low.
  options.SymmetricMode = YES;
  options.DiagPivotThresh = 1e-3;
  SuperMatrix permuted{};
  sp_preorder(&options, &own.system, own.column_order.data(), own.tree.data(), &permuted);
  GlobalLU_t work{};
  int outcome = 0;
  // Rows are short, so padding them into dense blocks would only add work.
  constexpr int relaxation = 1;
  constexpr int panel = 4;
  dgstrf(&options, &permuted, relaxation, panel, own.tree.data(), nullptr, 0,
         own.column_order.data(), own.row_order.data(), &own.lower, &own.upper, &work,
         &own.statistics, &outcome);
  Destroy_CompCol_Permuted(&permuted);
  if (outcome > own.size) throw std::bad_alloc();
  own.factored = true;
  return outcome == 0;
}

void SparseLu::solve(std::span<double> b) {
  Parts& own = *parts_;
  DNformat store{own.size, b.data()};
  SuperMatrix right{SLU_DN, SLU_D, SLU_GE, own.size, 1, &store};
  int outcome = 0;
  dgstrs(NOTRANS, &own.lower, &own.upper, own.column_order.data(), own.row_order.data(), &right,
         &own.statistics, &outcome);
}

}  // namespace mmsm
