#include "models/binned/user_model.h"

#include <algorithm>
#include <cmath>

#include "core/labels.h"
#include "core/text.h"
#include "io/tables/csv_reader.h"
#include "io/tables/matrix_market.h"
#include "models/binned/binned_estimator.h"
#include "models/binned/bins.h"
#include "models/model_units.h"
#include "models/state_labels.h"

namespace mmsm {
namespace {

StateSpace states_from(const std::vector<std::string>& labels) {
  if (labels.empty()) fail(Fault::bad_argument, "a model needs at least one state");
  StateSpace states(descriptors_of(labels));
  for (const std::string& label : labels) {
    const State state = state_of(label, states);
    if (label.ends_with(fresh_ending) || states.find(state) >= 0)
      fail(Fault::bad_argument, "the state {} is given twice", label);
    states.intern(state);
  }
  if (states.monomers().empty()) fail(Fault::bad_argument, "no state is a monomer (size 1)");
  return states;
}

/// The most digits that any entry was written with, taken as at least three.
struct Precision {
  explicit Precision(const std::vector<Triplet>& entries) {
    for (const Triplet& entry : entries) {
      while (digits < 12 && !is_multiple(entry.value, magnitude(entry.value) - digits)) ++digits;
      while (decimals < 12 && !is_multiple(entry.value, -decimals)) ++decimals;
    }
  }

  /// By how much rounding can have moved a value.
  [[nodiscard]] double error(double value) const {
    return std::pow(10, std::max(magnitude(value) - digits, -decimals)) / 2;
  }

  static double magnitude(double value) { return std::floor(std::log10(value + 1e-200)) + 1; }
  static bool is_multiple(double value, double power) {
    return std::abs(std::remainder(value / std::pow(10, power), 1)) < 1e-3;
  }

  double digits = 3;
  double decimals = 3;
};

SparseMatrix checked_matrix(const StateSpace& states, const std::vector<Triplet>& entries) {
  for (const Triplet& entry : entries) {
    if (!std::isfinite(entry.value) || entry.value < 0) {
      fail(Fault::bad_argument, "the entry from {} to {} is {}, which is not a probability",
           states.label(entry.row), states.label(entry.column), entry.value);
    }
  }
  SparseMatrix matrix(states.count(), entries);
  const Precision precision(entries);
  std::vector<double> rounding(states.count(), 0.0);
  for (const Triplet& entry : entries) rounding[entry.row] += precision.error(entry.value);
  for (Id state = 0; state < states.count(); ++state) {
    const double sum = matrix.row_sum(state);
    if (sum != 0 && std::abs(sum - 1) > std::clamp(rounding[state], 1e-6, 0.01)) {
      fail(Fault::bad_argument,
           "the row of {} sums to {}, but it must sum to 1 or be empty; rows are 'from' and "
           "columns are 'to'",
           states.label(state), sum);
    }
  }
  return matrix;
}

std::vector<std::string> read_labels(const std::string& path) {
  CsvReader csv(path, {"state"});
  if (!csv.found()) fail(Fault::bad_input, "it has no column 'state'");
  std::vector<std::string> labels;
  while (csv.next()) labels.emplace_back(csv.text(csv.column("state")));
  csv.lines().require_complete();
  return labels;
}

}  // namespace

std::shared_ptr<const Model> model_from_matrices(const std::vector<std::string>& labels,
                                                 const std::vector<std::vector<Triplet>>& matrices,
                                                 BuildOptions options, double lag_time) {
  require_positive(lag_time, "the lag time");
  if (options.estimator != Estimator::binned || !options.vary.empty() || !options.set.empty())
    fail(Fault::bad_argument, "matrices make a binned model only, with no parameters");
  settle_units(options, nullptr);
  if (options.edges.empty()) options.edges = {0, 1};
  check_edges(options.edges);
  if (matrices.size() + 1 != options.edges.size()) {
    fail(Fault::bad_argument, "there are {} matrices, but the edges {} make {} bins",
         matrices.size(), edges_text(options.edges), options.edges.size() - 1);
  }
  const auto states = std::make_shared<const StateSpace>(states_from(labels));
  std::vector<SparseMatrix> checked;
  checked.reserve(matrices.size());
  for (std::size_t b = 0; b < matrices.size(); ++b) {
    checked.push_back(located(fmt::format("bin {} to {}", options.edges[b], options.edges[b + 1]),
                              [&] { return checked_matrix(*states, matrices[b]); }));
  }
  std::vector<Bin> bins = normalised_bins(checked, options.empty_rows);
  for (std::size_t b = 0; b < bins.size(); ++b) {
    bins[b].mean_fraction = (options.edges[b] + options.edges[b + 1]) / 2;
  }
  std::vector<double> start(states->count(), 0.0);
  const std::vector<Id> monomers = states->monomers();
  for (const Id monomer : monomers) start[monomer] = 1 / static_cast<double>(monomers.size());
  return std::make_shared<BinnedModel>(
      ModelBasis{states, nullptr, std::move(options), lag_time, std::move(start)}, std::move(bins),
      std::vector<double>{0, 1});
}

std::shared_ptr<const Model> import_model(const std::string& states_path,
                                          const std::vector<std::string>& matrix_paths,
                                          BuildOptions options, double lag_time) {
  const std::vector<std::string> labels =
      located(states_path, [&] { return read_labels(states_path); });
  std::vector<std::vector<Triplet>> matrices;
  matrices.reserve(matrix_paths.size());
  for (const std::string& path : matrix_paths) {
    matrices.push_back(located(path, [&] { return read_matrix_market(path, std::ssize(labels)); }));
  }
  return model_from_matrices(labels, matrices, std::move(options), lag_time);
}

}  // namespace mmsm
