#include "models/binned/binned_judge.h"

#include "core/text.h"
#include "models/binned/bins.h"

namespace mmsm {

BinnedJudge::BinnedJudge(const BinnedModel& model, const Conditions& conditions)
    : model_(model),
      conditions_(conditions),
      edges_(swept_edges(model.edges(), conditions.concentration_ratio)),
      monomers_(model.states().monomers()),
      guesses_(edges_.size() - 1) {
  for (Id bin = 0; bin < std::ssize(guesses_); ++bin) {
    for (Id state = 0; state < model.states().count(); ++state) {
      const Id source = model.bins()[bin].row_sources[state];
      if (source == Bin::no_source) {
        guesses_[bin].stuck.push_back(state);
      } else if (source != bin) {
        guesses_[bin].borrowed_and_leaving.emplace_back(state,
                                                        model.bins()[bin].matrix.leaving(state));
      }
    }
  }
}

bool BinnedJudge::well_sampled(double monomer_fraction) const {
  const std::vector<double>& ranges = model_.sampled();
  const double fraction = monomer_fraction * conditions_.concentration_ratio;
  for (std::size_t i = 0; i < ranges.size(); i += 2) {
    if (fraction >= ranges[i] - edge_tolerance && fraction <= ranges[i + 1] + edge_tolerance) {
      return true;
    }
  }
  return false;
}

Coverage::Step BinnedJudge::support(const StateVector& mass) const {
  Coverage::Step result;
  const auto add = [&](const Guesses& guesses, double weight) {
    if (weight == 0) return;
    for (const auto& [state, leaving] : guesses.borrowed_and_leaving) {
      result.borrowed_mass += weight * mass[state];
      result.borrowed_flow += weight * mass[state] * leaving;
    }
    for (const Id state : guesses.stuck) result.stuck_mass += weight * mass[state];
  };
  const Blend blend = blend_at(edges_, conditions_.smoothing, mass.sum(monomers_));
  add(guesses_[blend.lower], 1 - blend.weight);
  add(guesses_[blend.upper], blend.weight);
  return result;
}

void BinnedJudge::warn(const Context& context, const Coverage& coverage,
                       const Snapshot& /*last*/) const {
  if (coverage.left_range_at >= 0) {
    std::vector<std::string> ranges;
    for (std::size_t i = 0; i < model_.sampled().size(); i += 2) {
      ranges.push_back(
          fmt::format("{:.3g} to {:.3g}", model_.sampled()[i], model_.sampled()[i + 1]));
    }
    context.warn(
        "at step {} the monomer fraction ({:.3g} of the model's concentration) leaves the "
        "well-sampled range ({}), so later yields are an extrapolation; add runs there",
        coverage.left_range_at, coverage.left_range_fraction * conditions_.concentration_ratio,
        ranges.empty() ? "none: there are too few frames" : listed(ranges));
  }
  if (coverage.borrowed_mass > 0.05 ||
      (coverage.borrowed_flow > 0.05 && coverage.borrowed_mass > 0.001)) {
    context.warn(
        "mass passes through states that no run showed at that monomer fraction (up to {:.2g} of "
        "it at a time), so their rates are borrowed from other bins; add runs at those fractions, "
        "or widen the bins",
        coverage.borrowed_mass);
  }
  if (coverage.chatter > 0) {
    context.warn(
        "the solution chatters on a bin edge in jumps of {:.2g}, and with strides it is only "
        "that accurate; raise the smoothing, or take `exact` steps",
        coverage.chatter);
  }
  if (coverage.stuck_mass > 0.01) {
    context.warn(
        "up to {:.2g} of the mass is trapped in states with empty rows, which stay put only "
        "for lack of data; {}",
        coverage.stuck_mass,
        model_.options().empty_rows == EmptyRows::stay
            ? "borrow rows with the policy 'nearest', or add runs"
            : "add runs that continue from those states");
  }
}

}  // namespace mmsm
