#include "design/planner/trials.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/parallel.h"
#include "count/families.h"
#include "models/reactions/mass_action_model.h"
#include "models/training.h"
#include "propagate/named_conditions.h"

namespace mmsm {
namespace {

constexpr Index most_further_ends = 4;
constexpr std::size_t most_hosts = 3;
constexpr Index donor_frames = 8;
/// The shares of a box's monomers that are planted. The last leaves too few to grow on, but shows
/// how the largest clusters decay.
constexpr std::array planted_shares{0.2, 0.45, 0.85};
/// Where clusters have contacts, the shares are this much smaller. A crowd of them sticks together
/// loosely, and the fit would take those clumps for ordinary clusters of their size.
constexpr double contact_thinning = 0.2;

/// Of a subunit's cluster, in the last frame.
double last_mean_size(const Counts& counts, const RunCounts& run) {
  double sum = 0;
  for (const auto& [state, clusters] : run.shown().frame(run.info.frames - 1))
    sum += clusters * std::pow(counts.states.size_of(state), 2);
  return sum / run.info.subunits;
}

/// The oldest, and then those that have assembled most. An end that has been gone on from has
/// given its place to the end of that run.
void choose_ends(const ModelBasis& basis, const std::vector<char>& usable, StartSources& sources) {
  const Counts& counts = *basis.counts;
  const std::vector<char> continued = continued_ends(counts);
  const std::vector<Index> ages = run_ages(counts);
  const std::vector<Index> heads = family_heads(counts);
  std::vector<Index> ends = counting_column(std::ssize(counts.runs));
  std::erase_if(ends, [&](Index run) { return usable[run] == 0 || continued[run] != 0; });
  std::vector<double> sizes;
  sizes.reserve(counts.runs.size());
  for (const RunCounts& run : counts.runs) sizes.push_back(last_mean_size(counts, run));
  std::ranges::stable_sort(ends, std::greater(), [&](Index run) { return sizes[run]; });
  const Index wanted = basis.fit && basis.fit->persistence.contact > 0 ? attesting_families : 1;
  for (; sources.old_ends < std::min(wanted, std::ssize(ends)); ++sources.old_ends) {
    const auto next = ends.begin() + sources.old_ends;
    const auto oldest = std::ranges::max_element(next, ends.end(), {}, [&](Index run) {
      return std::pair(!counts.runs[heads[run]].info.parent.known(),
                       ages[run] + counts.runs[run].info.frames);
    });
    std::rotate(next, oldest, oldest + 1);
  }
  // The youngest of these says how far the model is attested.
  std::reverse(ends.begin(), ends.begin() + sources.old_ends);
  ends.resize(std::min(std::ssize(ends), sources.old_ends + most_further_ends));
  sources.ends = std::move(ends);
}

/// A little after its start, a run has forgotten its lattice and has its first small clusters.
std::vector<std::pair<Index, Index>> hosts_of(const ModelBasis& basis,
                                              const std::vector<char>& usable) {
  const Counts& counts = *basis.counts;
  const auto density = [&](Index run) {
    return counts.monomers_in(counts.runs[run], 0) / counts.volume(counts.runs[run]);
  };
  std::vector<Index> runs = counting_column(std::ssize(counts.runs));
  std::erase_if(runs, [&](Index run) { return usable[run] == 0 || !counts.runs[run].frames; });
  std::ranges::stable_sort(runs, std::greater(), density);
  std::vector<std::pair<Index, Index>> hosts;
  for (const Index run : runs) {
    if (hosts.size() == most_hosts || density(run) < 0.9 * density(runs.front())) break;
    const RunCounts& host = counts.runs[run];
    Index frame =
        std::min(host.info.frames / 10, 2 + (basis.fit ? basis.fit->persistence.contact : 0));
    while (counts.monomers_in(host, frame) < 0.75 * counts.monomers_in(host, 0)) --frame;
    hosts.emplace_back(run, frame);
  }
  return hosts;
}

/// A frame's place among those of the counts, from its place in the file.
Index kept_frame(const RunCounts& run, Index number) {
  return std::max<Index>(0, run.info.frames - 1 - (run.last_number - number) / run.info.stride);
}

/// By the model's states. Empty for monomers.
std::vector<double> start_of(const ModelBasis& basis, const Request& request) {
  if (request.start == Request::Start::fresh || request.start == Request::Start::reduced) return {};
  const Counts& counts = *basis.counts;
  const RunCounts& run = counts.runs[request.run];
  std::vector<double> mass(counts.states.count(), 0.0);
  counts.add_mass(run, run.shown().frame(kept_frame(run, request.frame)), 1, mass);
  const double planted = static_cast<double>(request.copies * request.size) / run.info.subunits;
  const Selection monomers{"", counts.states.monomers()};
  const double free = monomers.sum(mass);
  for (const Id state : monomers.states)
    mass[state] *= planted > 0 ? std::max(0.0, 1 - planted / free) : 1;
  for (const Donor& donor : request.donors)
    mass[counts.runs[donor.run].frame_states[donor.state]] +=
        planted / static_cast<double>(request.donors.size());
  return from_shown(basis, mass);
}

/// Each reaction's events in one step of a box.
std::vector<double> event_rates(const MassActionModel& model, const Request& request,
                                std::span<const double> mass) {
  const std::vector<double> terms = model.basis().parameters.relative_terms(request.setting);
  std::vector<double> rates;
  rates.reserve(model.reactions().size());
  for (const Reaction& reaction : model.reactions()) {
    double rate = reaction.constant() * std::exp(reaction.log_factor(terms)) *
                  static_cast<double>(request.subunits) / request.concentration;
    for (const Id state : reaction.reactants)
      rate *= request.concentration * std::max(0.0, mass[state]) / model.states().size_of(state);
    rates.push_back(rate);
  }
  return rates;
}

/// One solve gives all the lengths. The fit leaves out a run's last frames, which cannot show what
/// lasts, and a planted run's first.
std::vector<Trial> solved(const Context& context, const std::shared_ptr<const Model>& model,
                          const Request& request, std::span<const Index> lengths) {
  const ModelBasis& basis = model->basis();
  const Persistence persistence = basis.fit ? basis.fit->persistence : Persistence();
  const Index stride = basis.counts->runs.front().info.stride;
  const Index lag = basis.step_frames();
  const Index first = request.start == Request::Start::planted ? persistence.contact / lag : 0;
  const auto last_of = [&](Index frames) {
    return std::max(first + 1,
                    ((frames - 1) / stride - persistence.contact - persistence.bridge) / lag);
  };
  PropagateOptions options;
  options.horizon = {last_of(lengths.front()),
                     kept_steps({last_of(lengths.front()), {}, 16, true})};
  options.horizon.at.push_back(first);
  for (const Index frames : lengths) options.horizon.at.push_back(last_of(frames));
  options.conditions.concentration_ratio = request.concentration;
  if (!request.setting.empty()) options.conditions.protocol = {{0, request.setting}};
  options.accuracy.tolerance = 1e-3;
  options.start = start_of(basis, request);
  const Solution solution = propagate(context, model, options);

  const MassActionModel& reactions = as_mass_action(*model, "");
  std::vector<Trial> trials;
  std::vector<double> events(reactions.reactions().size(), 0.0);
  std::vector<double> before;
  Index step = first;
  for (const Snapshot& kept : solution.kept) {
    if (kept.step < first) continue;
    const std::vector<double> rates = event_rates(reactions, request, kept.mass);
    for (std::size_t r = 0; r < before.size(); ++r)
      events[r] += static_cast<double>(kept.step - step) * (before[r] + rates[r]) / 2;
    before = rates;
    step = kept.step;
    for (const Index frames : lengths) {
      if (last_of(frames) == step)
        trials.emplace_back(Trial{request, events}).request.frames = frames;
    }
  }
  return trials;
}

}  // namespace

StartSources::StartSources(const Context& context, const ModelBasis& basis,
                           const std::vector<char>& usable, bool planting)
    : typical(comparable_runs(basis).front()) {
  choose_ends(basis, usable, *this);
  if (!basis.counts->has_frames()) return;
  if (planting) hosts = hosts_of(basis, usable);
  donors = find_donors(
      context, basis.counts->history(), basis.fit ? basis.fit->persistence : Persistence(),
      DonorKind::arriving, [&](Index run, Id /*state*/) { return planting && usable[run] != 0; },
      donor_frames);
}

std::vector<Setting> trial_settings(const ModelBasis& basis, const Conditions& conditions) {
  const Index points = basis.parameters.count() > 2 ? 3 : basis.parameters.count() > 1 ? 5 : 7;
  std::vector<Setting> settings{{}};
  for (Index p = 0; p < basis.parameters.count(); ++p) {
    double low = basis.parameters.list[p].low;
    double high = basis.parameters.list[p].high;
    for (const Stage& stage : stages_of(basis, conditions)) {
      low = std::min(low, stage.setting[p]);
      high = std::max(high, stage.setting[p]);
    }
    for (const Setting& shorter : std::exchange(settings, {})) {
      for (Index k = 0; k < points; ++k) {
        settings.emplace_back(shorter).push_back(
            std::lerp(low, high, static_cast<double>(k) / static_cast<double>(points - 1)));
      }
    }
  }
  return settings;
}

Request TrialStarts::of_frame(Request::Start start, Index run, Index frame) const {
  const RunCounts& parent = counts_.runs[run];
  Request request{start,
                  0,
                  {},
                  parent.info.subunits,
                  counts_.concentration(parent) / basis_.reference_concentration(),
                  run};
  request.frame = parent.last_number - (parent.info.frames - 1 - frame) * parent.info.stride;
  return request;
}

Request TrialStarts::fresh() const {
  Request request = of_frame(Request::Start::fresh, sources_.typical, 0);
  request.run = -1;
  return request;
}

Request TrialStarts::continued(Index run) const {
  return of_frame(Request::Start::continued, run, counts_.runs[run].info.frames - 1);
}

std::optional<Request> TrialStarts::reduced(double concentration) const {
  if (sources_.hosts.empty()) return std::nullopt;
  const Index run = sources_.hosts.front().first;
  Request request = of_frame(Request::Start::reduced, run, 0);
  const double box = static_cast<double>(request.subunits) / request.concentration;
  request.subunits = std::llround(box * concentration);
  request.concentration = static_cast<double>(request.subunits) / box;
  if (request.subunits < 2 || request.subunits > 0.9 * counts_.monomers_in(counts_.runs[run], 0))
    return std::nullopt;
  return request;
}

std::vector<Request> TrialStarts::planted(Id largest, Index most_sizes, Index turn) const {
  std::vector<Id> sizes;
  for (const auto& entry : sources_.donors.by_size) {
    if (entry.first > 2 && entry.first <= largest) sizes.insert(sizes.begin(), entry.first);
  }
  // The two largest are always tried. A planted cluster soon shows the sizes next to its own.
  const Index spacing = 1 + (std::ssize(sizes) - 3) / std::max<Index>(1, most_sizes - 2);
  std::vector<Request> requests;
  const double thinning = basis_.fit && basis_.fit->persistence.contact > 0 ? contact_thinning : 1;
  for (Index k = 0; k < std::ssize(sizes) && !sources_.hosts.empty(); ++k) {
    if (k > 1 && (k + turn) % spacing != 0) continue;
    const auto [run, frame] = sources_.hosts[(k + turn) % std::ssize(sources_.hosts)];
    Request request = of_frame(Request::Start::planted, run, frame);
    request.size = sizes[k];
    request.donors = sources_.donors.by_size.at(request.size);
    const double most =
        static_cast<double>(counts_.monomers_in(counts_.runs[run], frame)) / request.size;
    for (const double share : std::span(planted_shares).first(k > 1 ? 2 : 3)) {
      const Index copies = std::min(std::max<Index>(1, std::llround(thinning * share * most)),
                                    static_cast<Index>(most));
      if (copies > std::exchange(request.copies, copies)) requests.push_back(request);
    }
  }
  return requests;
}

std::vector<Trial> trials_of(const Context& context, const std::shared_ptr<const Model>& model,
                             std::span<const Request> starts, std::span<const Setting> settings,
                             std::span<const Index> lengths) {
  std::vector<std::vector<Trial>> parts(starts.size() * settings.size());
  context.require_memory(8.0 * static_cast<double>(parts.size() * lengths.size() *
                                                   as_mass_action(*model, "").reactions().size()),
                         "the runs that could be asked for");
  parallel_for(context.quiet(), "planning", std::ssize(parts), [&](Index k, const Context& inner) {
    Request request = starts[k % starts.size()];
    request.setting = settings[k / starts.size()];
    parts[k] = solved(inner, model, request,
                      request.start == Request::Start::planted ? lengths : lengths.first(1));
  });
  std::vector<Trial> trials;
  for (std::vector<Trial>& part : parts) std::ranges::move(part, std::back_inserter(trials));
  return trials;
}

}  // namespace mmsm
