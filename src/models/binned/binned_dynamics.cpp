#include "models/binned/binned_dynamics.h"

#include "core/text.h"
#include "models/binned/bins.h"

namespace mmsm {

BinnedDynamics::BinnedDynamics(const BinnedModel& model, const Conditions& conditions)
    : model_(model),
      conditions_(conditions),
      edges_(swept_edges(model.edges(), conditions.concentration)),
      law_(model, edges_, conditions),
      monomers_(model.states().monomers()),
      guesses_(edges_.size() - 1),
      forward_orders_(std::make_shared<std::vector<Order>>(2 * guesses_.size())),
      forward_(2 * guesses_.size()),
      backward_(2 * guesses_.size()) {
  for (Id bin = 0; bin < std::ssize(guesses_); ++bin) {
    for (Id state = 0; state < model.states().count(); ++state) {
      const Id source = model.bins()[bin].row_sources[state];
      if (source == Bin::no_source) {
        guesses_[bin].stuck.push_back(state);
      } else if (source != bin) {
        guesses_[bin].borrowed_and_leaving.emplace_back(state, bin_matrix(bin).leaving(state));
      }
    }
  }
}

void BinnedDynamics::read_setting(const StateVector& mass, std::span<double> setting) const {
  setting[0] = mass.sum(monomers_);
}

void BinnedDynamics::select(std::span<const double> setting) {
  fraction_ = setting[0];
  blend_ = blend_at(edges_, conditions_.smoothing, fraction_);
}

void BinnedDynamics::forward(StateVector& x, StateVector& y) {
  std::unique_ptr<SlicedMatrix>& sliced = forward_[piece()];
  if (!sliced) {
    const SparseMatrix upper = bin_matrix(blend_.upper).transposed();
    sliced = std::make_unique<SlicedMatrix>(bin_matrix(blend_.lower).transposed(),
                                            blend_.lower == blend_.upper ? nullptr : &upper,
                                            (*forward_orders_)[piece()]);
    (*forward_orders_)[piece()] = sliced->order();
  }
  sliced->multiply(blend_.weight, x, y);
}

void BinnedDynamics::backward(StateVector& x, StateVector& y) {
  std::unique_ptr<SlicedMatrix>& sliced = backward_[piece()];
  if (!sliced) {
    sliced = std::make_unique<SlicedMatrix>(
        bin_matrix(blend_.lower),
        blend_.lower == blend_.upper ? nullptr : &bin_matrix(blend_.upper));
  }
  sliced->multiply(blend_.weight, x, y);
}

SparseMatrix BinnedDynamics::matrix() const {
  return mmsm::blend(bin_matrix(blend_.lower), bin_matrix(blend_.upper), blend_.weight);
}

Id BinnedDynamics::draw(Id state, double uniform) const {
  // The one number first picks the bin, and what is left of it picks within the row.
  if (uniform < blend_.weight) return bin_matrix(blend_.upper).draw(state, uniform / blend_.weight);
  return bin_matrix(blend_.lower).draw(state, (uniform - blend_.weight) / (1 - blend_.weight));
}

SparseMatrix BinnedDynamics::graph() const {
  SparseMatrix all = bin_matrix(0);
  for (Index bin = 1; bin < std::ssize(guesses_); ++bin) {
    all = mmsm::blend(all, bin_matrix(bin), 1 / static_cast<double>(bin + 1));
  }
  return all;
}

std::unique_ptr<Dynamics> BinnedDynamics::rewritten(const Rewrite& rewrite) const {
  auto copy = std::make_unique<BinnedDynamics>(model_, conditions_);
  copy->forward_orders_ = forward_orders_;
  for (Index bin = 0; bin < std::ssize(guesses_); ++bin) {
    rewrite(copy->rewritten_.emplace_back(bin_matrix(bin).with_diagonal()));
  }
  return copy;
}

void BinnedDynamics::finish_step(Index step, const StateVector& /*before*/,
                                 StateVector& after) const {
  // Rows sum to 1 only to rounding, and a billion steps would add that up.
  if (step % 1024 != 0) return;
  const double scale = 1 / after.sum();
  for (double& value : after.raw()) value *= scale;
}

bool BinnedDynamics::well_sampled() const {
  const std::vector<double>& ranges = model_.sampled();
  const double fraction = fraction_ * conditions_.concentration;
  for (std::size_t i = 0; i < ranges.size(); i += 2) {
    if (fraction >= ranges[i] - edge_tolerance && fraction <= ranges[i + 1] + edge_tolerance) {
      return true;
    }
  }
  return false;
}

Support BinnedDynamics::support(const StateVector& mass) const {
  Support result;
  const auto add = [&](const Guesses& guesses, double weight) {
    if (weight == 0) return;
    for (const auto& [state, leaving] : guesses.borrowed_and_leaving) {
      result.borrowed_mass += weight * mass[state];
      result.borrowed_flow += weight * mass[state] * leaving;
    }
    for (const Id state : guesses.stuck) result.stuck_mass += weight * mass[state];
  };
  add(guesses_[blend_.lower], 1 - blend_.weight);
  add(guesses_[blend_.upper], blend_.weight);
  return result;
}

void BinnedDynamics::warn(const Context& context, const Trust& trust,
                          const Snapshot& /*last*/) const {
  if (trust.left_range_at >= 0) {
    std::vector<std::string> ranges;
    for (std::size_t i = 0; i < model_.sampled().size(); i += 2) {
      ranges.push_back(
          fmt::format("{:.3g} to {:.3g}", model_.sampled()[i], model_.sampled()[i + 1]));
    }
    context.warn(
        "at step {} the monomer fraction ({:.3g} of the model's concentration) leaves the "
        "well-sampled range ({}), so later yields are an extrapolation; add runs there",
        trust.left_range_at, trust.left_range_fraction * conditions_.concentration,
        ranges.empty() ? "none: there are too few frames" : listed(ranges));
  }
  if (trust.borrowed_mass > 0.05 || (trust.borrowed_flow > 0.05 && trust.borrowed_mass > 0.001)) {
    context.warn(
        "mass passes through states that no run showed at that monomer fraction (up to {:.2g} of "
        "it at a time), so their rates are borrowed from other bins; add runs at those fractions, "
        "or widen the bins",
        trust.borrowed_mass);
  }
  if (trust.chatter > 0) {
    context.warn(
        "the solution chatters on a bin edge in jumps of {:.2g}, and with strides it is only "
        "that accurate; raise the smoothing, or take --exact steps",
        trust.chatter);
  }
  if (trust.stuck_mass > 0.01) {
    context.warn(
        "up to {:.2g} of the mass is trapped in states with empty rows, which stay put only "
        "for lack of data; {}",
        trust.stuck_mass,
        model_.options().empty_rows == EmptyRows::stay
            ? "borrow rows with the policy 'nearest', or add runs"
            : "add runs that continue from those states");
  }
}

}  // namespace mmsm
