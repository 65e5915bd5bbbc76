#include "models/appearance.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/size_classes.h"
#include "models/model.h"

namespace mmsm {
namespace {

/// Long after the start.
double crowding_of(const Appearance& appearance, const StateSpace& states,
                   std::span<const double> mass, double concentration) {
  double clusters = 0;
  double parting = 0;
  for (Id state = 0; state < states.count(); ++state) {
    clusters += mass[state] / states.size_of(state);
    parting += mass[state] / states.size_of(state) * appearance.parting[state];
  }
  return clusters > 0 ? appearance.meeting * concentration * clusters + parting / clusters : 0;
}

/// Calls `add(state, share)` with what each state adds to a yield by touching others.
template <class Add>
void for_each_gain(const Yield& yield, const StateSpace& states, std::span<const double> mass,
                   double concentration, double step, const Add& add) {
  if (yield.gains.empty()) return;
  const Appearance& appearance = *yield.appearance;
  const double crowding =
      -std::expm1(-step / appearance.onset) * crowding_of(appearance, states, mass, concentration);
  for (const auto& [state, gain] : yield.gains) {
    const double odds = appearance.stickiness[state] * crowding;
    add(state, gain * odds / (1 + odds));
  }
}

std::span<const Appearance::Share> shares_of(const Appearance& appearance, Id label) {
  return {std::ranges::lower_bound(appearance.shares, label, {}, &Appearance::Share::label),
          std::ranges::upper_bound(appearance.shares, label, {}, &Appearance::Share::label)};
}

}  // namespace

std::shared_ptr<const Appearance> bridged_appearance(const std::shared_ptr<const Counts>& counts) {
  if (counts->bridge == 0) return nullptr;
  const Id count = counts->states.count();
  Appearance appearance{
      {counts, &counts->states}, {}, counts->mean_mass(), std::vector<double>(count)};
  double subunit_frames = 0;
  for (const RunCounts& run : counts->runs)
    subunit_frames += static_cast<double>(run.info.frames) * run.info.subunits;

  std::vector<Triplet> entries;
  entries.reserve(count);
  for (Id state = 0; state < count; ++state) entries.push_back({state, state, 1});
  for (const RunCounts& run : counts->runs) {
    for (const Flow& flow : run.appearances) {
      const double share =
          static_cast<double>(flow.subunits) / subunit_frames / appearance.mass[flow.from];
      entries.insert(entries.end(), {{flow.to, flow.from, share}, {flow.from, flow.from, -share}});
    }
  }
  for (const auto& [label, state, share] : SparseMatrix(count, entries).triplets())
    appearance.shares.push_back({label, state, std::clamp(share, 0.0, 1.0)});
  return std::make_shared<const Appearance>(std::move(appearance));
}

double Yield::of(const StateSpace& states, std::span<const double> mass, double concentration,
                 Index step) const {
  double total = apart.sum(mass);
  for_each_gain(*this, states, mass, concentration, static_cast<double>(step),
                [&](Id state, double share) { total += mass[state] * share; });
  return total;
}

std::vector<double> Yield::shares(const StateSpace& states, std::span<const double> mass,
                                  double concentration) const {
  std::vector<double> all(states.count(), 0.0);
  for (std::size_t k = 0; k < apart.states.size(); ++k)
    all[apart.states[k]] = apart.shares.empty() ? 1 : apart.shares[k];
  for_each_gain(*this, states, mass, concentration, infinity,
                [&](Id state, double share) { all[state] += share; });
  return all;
}

std::vector<Yield> as_shown(const ModelBasis& basis, std::vector<Selection> selections) {
  std::vector<Yield> yields;
  for (Selection& selection : selections) {
    if (!basis.appearance) {
      yields.push_back({std::move(selection)});
      continue;
    }
    std::map<Id, std::pair<double, double>> sums;
    for (std::size_t k = 0; k < selection.states.size(); ++k) {
      const double weight = selection.shares.empty() ? 1 : selection.shares[k];
      for (const Appearance::Share& share : shares_of(*basis.appearance, selection.states[k])) {
        sums[share.state].first += weight * share.apart;
        sums[share.state].second += weight * share.touching;
      }
    }
    Yield& yield =
        yields.emplace_back(Yield{{std::move(selection.name), {}}, {}, basis.appearance});
    for (const auto& [state, sum] : sums) {
      if (sum.first != 0) {
        yield.apart.states.push_back(state);
        yield.apart.shares.push_back(sum.first);
      }
      if (basis.appearance->stickiness[state] > 0 && sum.second != sum.first)
        yield.gains.emplace_back(state, sum.second - sum.first);
    }
  }
  return yields;
}

std::vector<Yield> shown_columns(const Context& context, const Model& model,
                                 std::string_view show) {
  return as_shown(model.basis(), select_columns(context, model.labels(), show));
}

Yield shown_set(const Model& model, const std::string& selectors) {
  return as_shown(model.basis(), {select_union(model.labels(), selectors, "target")}).front();
}

std::vector<double> from_shown(const ModelBasis& basis, std::span<const double> mass) {
  if (basis.has_counted_states()) return {mass.begin(), mass.end()};
  const Appearance& appearance = *basis.appearance;
  std::vector<double> carried(basis.states->count(), 0.0);
  for (Id label = 0; label < std::ssize(mass); ++label) {
    if (mass[label] == 0) continue;
    if (const Id size = appearance.labels->size_of(label); basis.states->is_in_classes(size)) {
      for (const auto& [state, share] : between_pivots(*basis.states, size))
        carried[state] += mass[label] * share;
      continue;
    }
    // A cluster is taken for what it seems, unless it never was that.
    const auto weight = [&](const Appearance::Share& share) {
      const bool whole = basis.states->size_of(share.state) == appearance.labels->size_of(label);
      return (appearance.mass[share.state] + 1e-12) * (whole ? share.apart + 1e-9 : 1e-30);
    };
    double total = 0;
    for (const Appearance::Share& share : shares_of(appearance, label)) total += weight(share);
    for (const Appearance::Share& share : shares_of(appearance, label))
      carried[share.state] += mass[label] * weight(share) / total;
    if (total > 0) continue;
    for (std::size_t state = 0; state < basis.start.size(); ++state)
      carried[state] += mass[label] * basis.start[state];
  }
  return carried;
}

// By Richardson and Lucy's deconvolution.
std::vector<double> from_frame(const ModelBasis& basis, std::span<const double> mass,
                               double concentration) {
  constexpr int rounds = 20;
  std::vector<double> lasting = from_shown(basis, mass);
  if (!basis.fit || basis.fit->persistence.contact == 0) return lasting;
  const Appearance& appearance = *basis.appearance;
  for (int round = 0; round < rounds; ++round) {
    const double crowding = crowding_of(appearance, *basis.states, lasting, concentration);
    const auto shown = [&](const Appearance::Share& share) {
      const double odds = appearance.stickiness[share.state] * crowding;
      return (lasting[share.state] + 1e-3 * appearance.mass[share.state]) *
             (share.apart + odds * share.touching) / (1 + odds);
    };
    std::vector<double> unexplained(mass.begin(), mass.end());
    std::vector<double> next(lasting.size(), 0.0);
    for (Id label = 0; label < std::ssize(mass); ++label) {
      double total = 0;
      for (const Appearance::Share& share : shares_of(appearance, label)) total += shown(share);
      if (!(total > 0)) continue;
      unexplained[label] = 0;
      for (const Appearance::Share& share : shares_of(appearance, label))
        next[share.state] += mass[label] * shown(share) / total;
    }
    std::ranges::transform(from_shown(basis, unexplained), next, lasting.begin(), std::plus());
  }
  return lasting;
}

std::vector<double> mean_mass(const ModelBasis& basis) {
  return basis.appearance ? basis.appearance->mass : basis.counts->mean_mass();
}

}  // namespace mmsm
