#include "models/reactions/fitted/bond_trend.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "linalg/armadillo.h"

namespace mmsm {
namespace {

arma::rowvec terms_at(double size, double shell) {
  return {size, 1, std::sqrt(size * std::max(0.0, 1 - size / shell))};
}

/// The weighted least-squares coefficients, and the sum of squares that they leave.
std::pair<arma::vec, double> fitted_trend(std::span<const Group> groups, double shell) {
  std::map<Id, double> windows;
  for (const Group& group : groups) windows[group.size()] += group.windows + 1;
  arma::mat terms(groups.size(), 3, arma::fill::zeros);
  arma::vec bonds(groups.size(), arma::fill::zeros);
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (groups[g].bonds.empty()) continue;
    // Each size counts once, unless it was hardly seen.
    const double weight = std::sqrt((groups[g].windows + 1) / (windows[groups[g].size()] + 20));
    terms.row(g) = weight * terms_at(groups[g].size(), shell);
    bonds[g] = weight * groups[g].total_bonds();
  }
  // With under three sizes, the ridge leaves a straight line.
  const arma::mat normal = terms.t() * terms + arma::diagmat(arma::vec{1e-9, 1e-9, 1e-4});
  arma::vec coefficients;
  if (!arma::solve(coefficients, normal, terms.t() * bonds, arma::solve_opts::no_approx))
    coefficients = {1, -1, 0};
  return {coefficients, arma::accu(arma::square(bonds - terms * coefficients))};
}

}  // namespace

BondTrend::BondTrend(std::span<const Group> groups, Id shell) {
  for (const Group& group : groups) {
    if (!group.bonds.empty()) largest_ = group;
  }
  if (largest_.bonds.empty()) return;
  auto [coefficients, squares] = fitted_trend(groups, infinity);
  // Before its rim has begun to shrink, a cap cannot be told from a sheet.
  if (shell >= groups.back().size() - 1 && shell < 2 * groups.back().size()) {
    const auto [closing, left] = fitted_trend(groups, shell);
    if (left < 0.95 * squares && closing[2] < -0.3) {
      shell_ = shell;
      coefficients = closing;
    }
  }
  std::ranges::copy(coefficients, coefficients_.begin());
}

void BondTrend::fill(const Descriptors& descriptors, std::vector<Group>& groups) const {
  const Index counts = std::ssize(descriptors.counts);
  for (Group& group : groups) {
    if (!group.label.empty() && (counts == 0 || group.label[1] >= 0) &&
        group.bonds.size() == largest_.bonds.size())
      continue;
    const double total =
        arma::dot(terms_at(group.size(), shell_), arma::vec(coefficients_.data(), 3));
    const double scale =
        group.size() > 1 ? std::max(0.0, total) / std::max(1e-9, largest_.total_bonds()) : 0;
    group.bonds = largest_.bonds;
    for (double& bonds : group.bonds) bonds *= scale;
    group.label = group.makeup;
    group.label.insert(group.label.begin() + 1, counts, 0);
    for (Index k = 0; k < descriptors.shown_counts() && !largest_.label.empty(); ++k) {
      const double count =
          k < descriptors.bond_counts() ? group.bonds[k] : scale * largest_.label[1 + k];
      group.label[1 + k] = static_cast<Id>(std::clamp(std::round(count), -1e9, 1e9));
    }
    // One that never closed must not pass for the closed one of its makeup.
    for (const Group& other : groups) {
      if (!other.closed || other.makeup != group.makeup ||
          group.total_bonds() < other.total_bonds() - 1.5)
        continue;
      group.label = other.label;
      group.bonds = other.bonds;
      const auto most = std::ranges::max_element(group.bonds) - group.bonds.begin();
      --group.label[1 + most];
      --group.bonds[most];
    }
  }
}

}  // namespace mmsm
