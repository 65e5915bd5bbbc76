#include "tpt/direct.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/parallel.h"
#include "core/text.h"
#include "models/binned/bins.h"
#include "models/sampling.h"

namespace mmsm {
namespace {

struct Outcomes {
  Index reached = 0;
  Index returned = 0;
  Index undecided = 0;

  [[nodiscard]] Index samples() const { return reached + returned; }
  [[nodiscard]] double share() const {
    return samples() > 0 ? static_cast<double>(reached) / static_cast<double>(samples()) : missing;
  }
  void operator+=(const Outcomes& other) {
    reached += other.reached;
    returned += other.returned;
    undecided += other.undecided;
  }
};

/// By size.
using Tally = std::map<Id, Outcomes>;

/// For each `changed` root of `before`, the root of the later cluster that got most of its
/// subunits.
std::map<Id, Id> heirs(const Partition& before, const Partition& after, const StateSpace& states,
                       std::span<const char> changed) {
  std::vector<std::pair<Id, Id>> moves;
  for (Id subunit = 0; subunit < before.subunits(); ++subunit) {
    if (changed[before.root(subunit)] != 0)
      moves.emplace_back(before.root(subunit), after.root(subunit));
  }
  std::ranges::sort(moves);
  std::map<Id, Id> result;
  std::pair<Index, Id> best;
  for (auto move = moves.begin(); move != moves.end();) {
    const auto end = std::upper_bound(move, moves.end(), *move);
    const std::pair<Index, Id> claim{end - move, states.size_of(after.state(move->second))};
    if (!result.contains(move->first) || claim > best)
      std::tie(result[move->first], best) = std::pair(move->second, claim);
    move = end;
  }
  return result;
}

/// Follows the clusters of one run, each with the sizes that it has reached since it was last
/// in the source or the target.
class Follower {
 public:
  Follower(const Run& run, std::span<const Id> numbers, const Route& route)
      : states_(run.states), numbers_(numbers), route_(route) {}

  void add(const Partition& now, bool counted) {
    // A root that two frames share stands for a cluster in each, so one mark serves both.
    std::vector<char> changed(now.subunits(), last_.codes.empty() ? 1 : 0);
    for (Id subunit = 0; subunit < last_.subunits(); ++subunit) {
      if (now.codes[subunit] != last_.codes[subunit])
        changed[now.root(subunit)] = changed[last_.root(subunit)] = 1;
    }
    std::map<Id, std::map<Id, Index>> carried;
    std::map<Id, Id> earlier_size;
    for (const auto& [root, heir] : heirs(last_, now, states_, changed)) {
      const auto held = pending_.extract(root);
      if (held.empty()) continue;
      std::map<Id, Index>& visits = carried[heir];
      for (const auto& [size, count] : held.mapped()) visits[size] += count;
      earlier_size[heir] = std::max(earlier_size[heir], states_.size_of(last_.state(root)));
    }
    for (Id root = 0; root < now.subunits(); ++root) {
      if (changed[root] == 0 || !now.is_root(root)) continue;
      const Id state = numbers_[now.state(root)];
      const Id size = states_.size_of(now.state(root));
      std::map<Id, Index>& visits = carried[root];
      const bool free = size == 1 && route_.in_source[state] != 0;
      if (counted && earlier_size[root] != size && !(free && earlier_size[root] == 0))
        ++visits[size];
      if (!route_.between(state)) {
        settle(visits, route_.in_target[state] != 0 ? &Outcomes::reached : &Outcomes::returned);
      }
      if (!free) pending_[root] = std::move(visits);
    }
    last_ = now;
  }

  /// At a gap or at the end, the clusters under way are lost from sight.
  void break_off() {
    for (auto& entry : pending_) settle(entry.second, &Outcomes::undecided);
    pending_.clear();
    last_ = {};
  }

  [[nodiscard]] const Tally& tally() const { return tally_; }

 private:
  void settle(std::map<Id, Index>& visits, Index Outcomes::*outcome) {
    for (const auto& [size, count] : visits) tally_[size].*outcome += count;
    visits.clear();
  }

  const StateSpace& states_;
  std::span<const Id> numbers_;
  const Route& route_;
  Partition last_;
  std::map<Id, std::map<Id, Index>> pending_;
  Tally tally_;
};

Table direct_table(const Context& context, const std::vector<Tally>& runs, Index batch_count) {
  std::map<Id, std::vector<Outcomes>> batches;
  for (Index run = 0; run < std::ssize(runs); ++run) {
    for (const auto& [size, outcomes] : runs[run]) {
      batches.try_emplace(size, batch_count).first->second[run % batch_count] += outcomes;
    }
  }
  Table table{{"size", Table::Integers{}},    {"forward", Table::Reals{}},
              {"batch_sd", Table::Reals{}},   {"error", Table::Reals{}},
              {"samples", Table::Integers{}}, {"undecided", Table::Integers{}}};
  std::vector<std::string> censored;
  for (const auto& [size, parts] : batches) {
    Outcomes all;
    Moments shares;
    for (const Outcomes& part : parts) {
      all += part;
      if (part.samples() > 0) shares.add(part.share());
    }
    table.add_row(
        {size, all.share(), shares.deviation(), shares.error(), all.samples(), all.undecided});
    if (5 * all.undecided > all.samples()) censored.push_back(std::to_string(size));
  }
  if (!censored.empty()) {
    context.warn(
        "the runs ended before many clusters of these sizes were decided: {}. Those are left "
        "out, so the direct committor favours whichever outcome comes sooner",
        listed(censored));
  }
  return table;
}

}  // namespace

Table direct_committor(const Context& context, const History& history, const RouteOptions& route,
                       const DirectOptions& options) {
  return direct_committor(
      context.part(0.3, 1),
      std::make_shared<const Counts>(count(context.part(0, 0.3), history, 1, Tallied::transitions)),
      route, options);
}

Table direct_committor(const Context& context, const std::shared_ptr<const Counts>& given,
                       const RouteOptions& route_options, const DirectOptions& options) {
  require_positive(options.window, "the window");
  require_between(options.batches, 1, 1'000'000, "the number of batches");
  BuildOptions scale;
  scale.concentration = options.concentration;
  const ModelBasis basis = basis_from(given, scale);
  const Counts& counts = *given;
  const History history = counts.history();
  const Route route = make_route(counts.states, route_options, counts.mean_mass());

  std::vector<Tally> tallies(history.size());
  parallel_for(context, "following", std::ssize(history), [&](Index i, const Context& inner) {
    const RunCounts& run = counts.runs[i];
    Follower follower(*history[i], run.frame_states, route);
    FrameCursor cursor(*history[i]);
    for (Index segment = 0; segment < std::ssize(run.info.segments);
         ++segment, follower.break_off()) {
      for (Index frame = run.info.segments[segment]; frame < run.info.segment_end(segment);
           ++frame) {
        inner.progress("following",
                       static_cast<double>(frame) / static_cast<double>(run.info.frames));
        cursor.seek(frame);
        const double fraction = monomer_fraction(counts, run, counts.monomers_in(run, frame),
                                                 basis.reference_concentration());
        follower.add(cursor.partition(), !(std::abs(fraction - options.monomer_fraction) >
                                           options.window + edge_tolerance));
      }
    }
    tallies[i] = follower.tally();
  });
  Table table = direct_table(context, tallies, options.batches);
  if (table.rows() == 0) {
    context.warn("no cluster formed within {} of monomer fraction {}", options.window,
                 options.monomer_fraction);
  }
  return table;
}

}  // namespace mmsm
