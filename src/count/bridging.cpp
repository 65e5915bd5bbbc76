#include "count/bridging.h"

#include <algorithm>
#include <map>

#include "core/parallel.h"
#include "count/bond_holder.h"
#include "count/gap_bridger.h"
#include "count/renumbering.h"

namespace mmsm {
namespace {

/// A state without its bond counts.
State makeup_of(State state, const Descriptors& descriptors) {
  std::fill_n(state.begin() + 1, descriptors.counts.size(), 0);
  return state;
}

/// The states of each makeup, commonest first, in the united numbers.
using StatesByMakeup = std::map<State, std::vector<Id>>;

StatesByMakeup states_by_makeup(const StateSpace& states, const std::vector<Census>& frames) {
  std::vector<Index> clusters(states.count(), 0);
  for (const Census& census : frames) {
    for (Index frame = 0; frame < census.frames(); ++frame) {
      for (const Census::Entry& entry : census.frame(frame))
        clusters[entry.state] += entry.clusters;
    }
  }
  StatesByMakeup seen;
  for (Id state = 0; state < states.count(); ++state)
    seen[makeup_of(states[state], states.descriptors())].push_back(state);
  for (auto& [makeup, ids] : seen)
    std::ranges::stable_sort(ids, [&](Id a, Id b) { return clusters[a] > clusters[b]; });
  return seen;
}

/// Bridges one run. Its states start as the united ones, so that both kinds of frame share them.
class RunBridger {
 public:
  RunBridger(const Run& source, Index bridge, const StateSpace& states, std::span<const Id> numbers,
             const StatesByMakeup& seen)
      : source_(source),
        bridge_(bridge),
        numbers_(numbers),
        seen_(seen),
        run_{source.info, states, {}},
        holder_(run_.states, bridge) {}

  void bridge_all(const Context& context) {
    const RunInfo& info = source_.info;
    FrameCursor cursor(source_);
    run_.info.segments.clear();
    for (Index segment = 0; segment < std::ssize(info.segments); ++segment) {
      run_.info.segments.push_back(std::ssize(kept_));
      holder_.forget();
      GapBridger gaps(cursor, info.segments[segment], info.segment_end(segment), bridge_);
      while (!gaps.done()) {
        context.progress("bridging",
                         static_cast<double>(gaps.frame()) / static_cast<double>(info.frames));
        kept_.push_back(gaps.frame());
        write(gaps.next());
      }
    }
    run_.info.frames = std::ssize(kept_);
    run_.changes = writer_.changes();
  }

  [[nodiscard]] const Run& run() const { return run_; }
  /// The source's frames that are left.
  [[nodiscard]] const std::vector<Index>& kept() const { return kept_; }
  [[nodiscard]] std::vector<Flow> appearances() const {
    std::vector<Flow> flows;
    for (const auto& [link, subunits] : appearances_)
      flows.push_back({link.first, link.second, subunits});
    return flows;
  }

 private:
  [[nodiscard]] Id subunits() const { return source_.info.subunits; }

  /// Bonds between pieces cannot be known. They are those that the cluster had a frame before, or
  /// else as near to one for each further piece as any frame shows. The usual number for its size
  /// would turn malformed clusters into sound ones.
  Id joined_state(std::span<const Id> pieces, Id root) {
    const Descriptors& descriptors = run_.states.descriptors();
    const Id links = static_cast<Id>(pieces.size()) - 1;
    State sum(run_.states[pieces.front()].size(), 0);
    Index fewest_bonds = links;
    for (const Id piece : pieces) {
      std::ranges::transform(sum, run_.states[piece], sum.begin(), std::plus());
      fewest_bonds += run_.states.bonds_of(piece);
    }
    const State makeup = makeup_of(sum, descriptors);
    if (!written_.codes.empty()) {
      const Id before = written_.state(written_.root(root));
      if (makeup_of(run_.states[before], descriptors) == makeup) return before;
    }
    if (const auto alike = seen_.find(makeup); alike != seen_.end()) {
      return std::ranges::min(alike->second, {}, [&](Id state) {
        return std::abs(run_.states.bonds_of(state) - fewest_bonds);
      });
    }
    descriptors.forget_shape(sum);
    if (!descriptors.counts.empty()) sum[1] += links;
    return run_.states.intern(sum);
  }

  void write(GapBridger::Frame frame) {
    Partition bridged{std::vector<Id>(subunits())};
    std::map<Id, std::vector<Id>> pieces;
    for (Id subunit = 0; subunit < subunits(); ++subunit) {
      const Id root = bridged.codes[subunit] = frame.joined.root(subunit);
      if (!frame.shown.is_root(subunit)) continue;
      const Id state = numbers_[frame.shown.state(subunit)];
      if (root == subunit) {
        bridged.codes[subunit] = -1 - state;
      } else {
        pieces.try_emplace(root, 1, bridged.state(root)).first->second.push_back(state);
      }
    }
    for (const auto& [root, states] : pieces) bridged.codes[root] = -1 - joined_state(states, root);
    bridged = holder_.held(bridged);
    for (Id piece = 0; piece < subunits(); ++piece) {
      if (!frame.shown.is_root(piece)) continue;
      const Id whole = bridged.state(bridged.root(piece));
      const Id shown = numbers_[frame.shown.state(piece)];
      if (whole != shown) appearances_[{whole, shown}] += run_.states.size_of(shown);
    }
    writer_.add(frame.stamp, bridged);
    written_ = std::move(bridged);
  }

  const Run& source_;
  Index bridge_;
  std::span<const Id> numbers_;
  const StatesByMakeup& seen_;
  Run run_;
  BondHolder holder_;
  Partition written_;
  FrameWriter writer_;
  std::vector<Index> kept_;
  std::map<std::pair<Id, Id>, Index> appearances_;
};

}  // namespace

Counts count_bridged(const Context& context, const History& history, Index lag, Index bridge) {
  require_between(bridge, 0, 1'000'000, "the frames to bridge");
  if (bridge < 2) return count(context, history, lag);
  Index longest = 0;
  double subunits = 0;
  for (const auto& run : history) {
    longest = std::max(longest, run->info.longest_segment());
    subunits = std::max<double>(subunits, run->info.subunits);
  }
  if (lag < longest && longest - bridge < lag) {
    fail(Fault::bad_argument,
         "bridging {} frames leaves no window of {}: the longest run has {} evenly spaced frames",
         bridge, lag, longest);
  }
  context.require_memory(8 * subunits * static_cast<double>(bridge * context.threads), "bridging");
  const UnitedStates shown = united_states(history);
  const Index runs = std::ssize(history);
  std::vector<Census> censuses(runs);
  parallel_for(context.part(0, 0.1), "bridging", runs, [&](Index i, const Context& inner) {
    censuses[i] = Census(inner, *history[i], shown.renumbering[i]);
  });
  const StatesByMakeup seen = states_by_makeup(shown.states, censuses);

  History bridged(runs);
  std::vector<std::vector<Flow>> appearances(runs);
  parallel_for(context.part(0.1, 0.7), "bridging", runs, [&](Index i, const Context& inner) {
    RunBridger bridger(*history[i], bridge, shown.states, shown.renumbering[i], seen);
    bridger.bridge_all(inner);
    bridged[i] = std::make_shared<const Run>(bridger.run());
    appearances[i] = bridger.appearances();
    Census kept;
    for (const Index frame : bridger.kept()) kept.add_frame(censuses[i].frame(frame));
    censuses[i] = std::move(kept);
  });

  Counts counts = count(context.part(0.7, 1), bridged, lag);
  counts.bridge = bridge;
  const UnitedStates united = united_states(bridged);
  for (Index i = 0; i < runs; ++i) {
    RunCounts& run = counts.runs[i];
    run.appearances = std::move(appearances[i]);
    renumber(run.appearances, united.renumbering[i]);
    run.unbridged = std::move(censuses[i]);
    run.unbridged.renumber(united.renumbering[i]);
    run.frames = history[i];
    run.frame_states = shown.renumbering[i];
    for (Id& state : run.frame_states) state = united.renumbering[i][state];
  }
  return counts;
}

}  // namespace mmsm
