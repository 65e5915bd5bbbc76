#include "models/reactions/elementary/posterior.h"

#include <algorithm>
#include <cmath>

#include "core/moments.h"
#include "models/reactions/elementary/fit.h"

namespace mmsm {
namespace {

/// Whether the frame number tells how old the clusters can be.
bool start_unassembled(const Counts& counts) {
  return std::all_of(counts.runs.begin(), counts.runs.end(), [&](const RunCounts& run) {
    double squares = 0;
    for (const Census::Entry& entry : run.census.frame(0))
      squares += std::pow(counts.states.size_of(entry.state), 2) * entry.clusters;
    return squares <= 3.0 * run.info.subunits;
  });
}

/// Where the runs show no split, the likelihood is flat on one side and steep on the other, and a
/// normal distribution reaches far up the steep one. This pulls such constants of a draw toward
/// the mode, until together they would have given only the few splits that can go unseen.
void bound_unseen_splits(const ElementaryFit& fit, ElementaryConstants& drawn) {
  const ElementaryConstants mode = fit.mode(Context(), {});
  std::vector<Id> raised;
  double allowed = 3;
  for (Id k = 0; k < std::ssize(mode.log_parting); ++k) {
    const double expected = fit.splits(mode, k);
    // Sizes past the runs have no splits to go by, and follow the last one that has.
    const bool higher =
        expected > 0 ? fit.splits(drawn, k) > expected : drawn.log_parting[k] > mode.log_parting[k];
    if (!higher || expected > 0.5) continue;
    raised.push_back(k);
    allowed += 3 * expected;
  }
  for (int round = 0; round < 100; ++round) {
    double total = 0;
    for (const Id k : raised) total += fit.splits(drawn, k);
    if (total <= allowed) return;
    for (const Id k : raised) {
      drawn.log_parting[k] = std::lerp(mode.log_parting[k], drawn.log_parting[k], 0.95);
      for (std::size_t term = 0; term < mode.parting_slopes.size(); ++term) {
        double& own = drawn.parting_slopes[term][k];
        own = std::lerp(mode.parting_slopes[term][k], own, 0.95);
      }
    }
  }
}

}  // namespace

ElementaryPosterior::ElementaryPosterior(const Context& context, const Counts& counts,
                                         double reference, const Parameters& parameters)
    : network_(counts, reference) {
  const double side =
      2.0 * network_.fitted_steps + 200 +
      static_cast<double>((1 + 3 * parameters.term_count()) * network_.fitted_sizes);
  context.require_memory(8 * side * (4 * side + static_cast<double>(network_.steps.size())),
                         "fitting the elementary steps");
  if (counts.bridge > 1 && start_unassembled(counts)) {
    fit_ = std::make_unique<const ElementaryFit>(context, counts, network_, reference, parameters,
                                                 true);
    if (!fit_->shows_aging()) fit_.reset();
  }
  if (!fit_)
    fit_ = std::make_unique<const ElementaryFit>(context, counts, network_, reference, parameters,
                                                 false);
  joining_variances_ = fit_->variances(true);
  parting_variances_ = fit_->variances(false);
}

ElementaryPosterior::~ElementaryPosterior() = default;

ElementaryConstants ElementaryPosterior::mode(const Context& context, RunWeights weights) const {
  return fit_->mode(context, weights);
}

ElementaryConstants ElementaryPosterior::draw(Random& random) const {
  ElementaryConstants drawn = fit_->draw(random);
  bound_unseen_splits(*fit_, drawn);
  return drawn;
}

std::vector<double> ElementaryPosterior::free_energy_errors() const {
  constexpr Index draws = 100;
  std::vector<Moments> energies(network_.sizes.size());
  for (Index number = 0; number < draws; ++number) {
    Random random(0, number);
    const ElementaryConstants own = fit_->draw(random);
    std::vector<double> energy(energies.size(), 0.0);
    for (std::size_t k = 0; k < network_.steps.size(); ++k) {
      const ElementaryStep& step = network_.steps[k];
      energy[step.joined] =
          energy[step.small] + energy[step.large] + own.log_parting[k] - own.log_joining[k];
    }
    for (std::size_t place = 0; place < energy.size(); ++place) energies[place].add(energy[place]);
  }
  std::vector<double> errors(network_.sizes.back().size + 1, 0.0);
  for (std::size_t place = 0; place < energies.size(); ++place)
    errors[network_.sizes[place].size] = energies[place].deviation();
  return errors;
}

}  // namespace mmsm
