#include "models/binned/binned_law.h"

#include <algorithm>
#include <cmath>

#include "linalg/sparse_lu.h"
#include "models/binned/binned_estimator.h"
#include "models/binned/bins.h"

namespace mmsm {
namespace {

/// Adds `factor` times `row` to `sum`, which has all of its columns.
void add_row(std::span<SparseMatrix::Entry> sum, double factor,
             std::span<const SparseMatrix::Entry> row) {
  auto place = sum.begin();
  for (const auto& [column, value] : row) {
    while (place->column != column) ++place;
    place->value += factor * value;
  }
}

}  // namespace

BinnedLaw::BinnedLaw(const BinnedModel& model, const Conditions& conditions)
    : model_(model),
      monomers_{"", model.states().monomers()},
      edges_(swept_edges(model.edges(), conditions.concentration_ratio)),
      ramps_(edges_.size(), {-infinity, -infinity}),
      generators_(edges_.size() - 1),
      response_(model.states().count()),
      scratch_(model.states().count()) {
  ramps_.back() = {infinity, infinity};
  for (std::size_t k = 1; k + 1 < edges_.size(); ++k) {
    if (conditions.smoothing == 0) edges_[k] -= edge_tolerance;
    ramps_[k] = {edges_[k] - conditions.smoothing * (edges_[k] - edges_[k - 1]),
                 edges_[k] + conditions.smoothing * (edges_[k + 1] - edges_[k])};
  }
}

const SparseMatrix& BinnedLaw::generator(Index bin) {
  SparseMatrix& sparse_matrix = generators_[bin];
  if (sparse_matrix.size() > 0) return sparse_matrix;
  sparse_matrix = model_.bins()[bin].matrix.with_diagonal();
  // The diagonal comes from the other entries, which keeps slow rates exact.
  for (Id state = 0; state < sparse_matrix.size(); ++state)
    sparse_matrix.entries()[sparse_matrix.position(state, state)].value =
        -sparse_matrix.leaving(state);
  return sparse_matrix;
}

std::span<const Id> BinnedLaw::elimination_order() {
  if (!order_.empty()) return order_;
  std::vector<Triplet> links;
  for (std::size_t bin = 0; bin < generators_.size(); ++bin) {
    const std::vector<Triplet> entries = model_.bins()[bin].matrix.triplets();
    links.insert(links.end(), entries.begin(), entries.end());
  }
  for (const Id monomer : monomers_.states) {
    for (Id state = 0; state < model_.states().count(); ++state)
      links.push_back({monomer, state, 1});
  }
  return order_ = minimum_degree_order({model_.states().count(), links});
}

RateLaw::Piece BinnedLaw::enter(std::span<const double> mass) {
  const double fraction = monomers_.sum(mass);
  const Index bin =
      std::upper_bound(edges_.begin() + 1, edges_.end() - 1, fraction) - edges_.begin() - 1;
  Piece piece{ramps_[bin].to, ramps_[bin + 1].from};
  lower_ = upper_ = bin;
  if (fraction < piece.low) {
    piece = {edges_[bin], piece.low};
    --lower_;
  } else if (fraction > piece.high) {
    piece = {piece.high, edges_[bin + 1]};
    ++upper_;
  }
  slope_ = lower_ == upper_ ? 0 : 0.5 / (piece.high - piece.low);
  return piece;
}

double BinnedLaw::upper_weight(std::span<const double> mass) const {
  return lower_ == upper_ ? 0 : 0.5 + slope_ * (monomers_.sum(mass) - edges_[upper_]);
}

void BinnedLaw::compare_bins(Index lower, std::span<const double> mass, std::span<double> change) {
  generator(lower).multiply_left(mass, change);
  generator(lower + 1).multiply_left(mass, response_);
  for (std::size_t i = 0; i < change.size(); ++i) response_[i] -= change[i];
}

void BinnedLaw::rate(double /*time*/, std::span<const double> mass, std::span<double> change) {
  if (lower_ == upper_) return generator(lower_).multiply_left(mass, change);
  compare_bins(lower_, mass, change);
  const double weight = upper_weight(mass);
  for (std::size_t i = 0; i < change.size(); ++i) change[i] += weight * response_[i];
}

void BinnedLaw::lay_out_jacobian() {
  const Id size = model_.states().count();
  std::vector<Triplet> links;
  for (Id state = 0; state < size; ++state) {
    for (const Index bin : {lower_, upper_}) {
      for (const auto& entry : generator(bin).row(state)) links.push_back({state, entry.column, 0});
    }
    for (const Id monomer : monomers_.states) links.push_back({monomer, state, 0});
  }
  jacobian_ = {size, links};
  jacobian_bin_ = lower_;
}

const SparseMatrix& BinnedLaw::jacobian(double /*time*/, std::span<const double> mass) {
  if (lower_ == upper_) return generator(lower_);
  if (jacobian_bin_ != lower_) lay_out_jacobian();
  const double weight = upper_weight(mass);
  for (SparseMatrix::Entry& entry : jacobian_.entries()) entry.value = 0;
  for (Id state = 0; state < jacobian_.size(); ++state) {
    add_row(jacobian_.row(state), 1 - weight, generators_[lower_].row(state));
    add_row(jacobian_.row(state), weight, generators_[upper_].row(state));
  }
  compare_bins(lower_, mass, scratch_);
  for (const Id monomer : monomers_.states) {
    for (auto& [state, value] : jacobian_.row(monomer)) value += slope_ * response_[state];
  }
  return jacobian_;
}

std::vector<Index> BinnedLaw::number_constants() const {
  std::vector<Index> firsts{0};
  for (Id bin = 0; bin < std::ssize(model_.bins()); ++bin) {
    const Bin& held = model_.bins()[bin];
    for (Id from = 0; from < held.matrix.size(); ++from) {
      const Index leaving =
          std::ssize(held.matrix.row(from)) - (held.matrix.position(from, from) < 0 ? 0 : 1);
      firsts.push_back(firsts.back() + (held.row_sources[from] == bin ? leaving : 0));
    }
  }
  return firsts;
}

Index BinnedLaw::constant_count() const { return number_constants().back(); }

std::vector<RateConstant> BinnedLaw::constants() const {
  const StateSpace& states = model_.states();
  const ModelBasis& basis = model_.basis();
  std::vector<BinCounts> counted;
  if (basis.counts)
    counted = bin_counts(*basis.counts, model_.edges(), basis.reference_concentration());
  std::vector<RateConstant> all;
  for (Id bin = 0; bin < std::ssize(model_.bins()); ++bin) {
    const Bin& held = model_.bins()[bin];
    for (Id from = 0; from < states.count(); ++from) {
      for (const auto& [to, chance] : held.matrix.row(from)) {
        if (to == from || held.row_sources[from] != bin) continue;
        all.push_back({fmt::format("{} -> {}", states.label(from), states.label(to)), bin,
                       counted.empty() ? missing
                                       : separate_events(counted[bin].events.at(from, to),
                                                         model_.basis().counts->lag),
                       states.size_of(from)});
      }
    }
  }
  return all;
}

void BinnedLaw::add_gradient(double /*time*/, std::span<const double> mass,
                             std::span<const double> adjoint, double weight,
                             std::span<double> gradient) {
  if (first_constants_.empty()) first_constants_ = number_constants();
  const double upper = upper_weight(mass);
  for (const auto& [bin, share] : {std::pair(lower_, 1 - upper), std::pair(upper_, upper)}) {
    for (Id from = 0; from < std::ssize(mass) && share != 0; ++from) {
      const Id source = model_.bins()[bin].row_sources[from];
      if (source == Bin::no_source) continue;
      Index constant = first_constants_[source * std::ssize(mass) + from];
      const double held = weight * share * mass[from];
      for (const auto& [to, chance] : model_.bins()[source].matrix.row(from)) {
        if (to != from) gradient[constant++] += held * chance * (adjoint[to] - adjoint[from]);
      }
    }
  }
}

double BinnedLaw::chatter(std::span<const double> mass, bool soften) {
  const double fraction = monomers_.sum(mass);
  for (Index k = 1; k + 1 < std::ssize(edges_); ++k) {
    const double distance = std::abs(fraction - edges_[k]);
    if (distance > std::abs(fraction - edges_[k - 1]) && k > 1) continue;
    if (distance > std::abs(fraction - edges_[k + 1]) && k + 2 < std::ssize(edges_)) continue;
    compare_bins(k - 1, mass, scratch_);
    const double rise_below = monomers_.sum(scratch_);
    const double jump = -monomers_.sum(response_);
    // Each bin pushes the fraction into the other, and the ramp is too narrow to settle it.
    const bool caught = rise_below > 0 && rise_below < jump && distance <= 2 * jump;
    if (!caught || std::min(edges_[k] - ramps_[k].from, ramps_[k].to - edges_[k]) > jump / 4)
      continue;
    if (soften) {
      ramps_[k] = {std::max(edges_[k] - jump / 2, ramps_[k - 1].to),
                   std::min(edges_[k] + jump / 2, ramps_[k + 1].from)};
    }
    return jump;
  }
  return 0;
}

}  // namespace mmsm
