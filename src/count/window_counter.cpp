#include "count/window_counter.h"

#include <algorithm>
#include <tuple>
#include <unordered_map>

#include "linalg/disjoint_sets.h"

namespace mmsm {
namespace {

/// Subunits shared by a cluster at the start of a window and one at its end, each by its root.
struct Link {
  Id before;
  Id after;
  Id subunits;
  /// The connected group of links that it belongs to.
  Id group = 0;
};

struct TransitionKey {
  Id monomers;
  Id from;
  Id to;
  bool operator==(const TransitionKey&) const = default;
};

struct TransitionHash {
  std::size_t operator()(const TransitionKey& key) const noexcept {
    return (static_cast<std::size_t>(key.monomers) * 1'000'003 + key.from) * 1'000'033 + key.to;
  }
};

class WindowCounter {
 public:
  WindowCounter(const Run& run, RunCounts& counts)
      : states_(run.states),
        counts_(counts),
        changed_(run.info.subunits, 0),
        changed_clusters_(run.states.count(), 0) {}

  /// Most clusters stay as they are, so only the changed ones are looked at one by one.
  void add(const Partition& before, const Partition& after, std::span<const Census::Entry> census) {
    monomers_ = 0;
    for (const Census::Entry& entry : census) {
      if (states_.size_of(entry.state) == 1) monomers_ += entry.clusters;
    }
    link_changed_clusters(before, after);
    Id last_root = -1;
    for (const Link& link : links_) {
      tally(before.state(link.before), after.state(link.after), link.subunits, 1);
      if (link.before != std::exchange(last_root, link.before)) {
        ++changed_clusters_[before.state(link.before)];
      }
    }
    for (const Census::Entry& entry : census) {
      const Index same = entry.clusters - std::exchange(changed_clusters_[entry.state], 0);
      if (same > 0) tally(entry.state, entry.state, same * states_.size_of(entry.state), same);
    }
    add_reactions(before, after);
  }

 private:
  void link_changed_clusters(const Partition& before, const Partition& after) {
    links_.clear();
    if (before.codes == after.codes) return;
    const Id subunits = before.subunits();
    for (Id subunit = 0; subunit < subunits; ++subunit) {
      if (before.codes[subunit] == after.codes[subunit]) continue;
      changed_[before.root(subunit)] = 1;
      // The root that it joined may have kept its own code.
      changed_[before.root(after.root(subunit))] = 1;
    }
    for (Id subunit = 0; subunit < subunits; ++subunit) {
      if (changed_[before.root(subunit)] != 0) {
        links_.push_back({before.root(subunit), after.root(subunit), 1});
      }
    }
    std::sort(links_.begin(), links_.end(), [](const Link& a, const Link& b) {
      return std::tie(a.before, a.after) < std::tie(b.before, b.after);
    });
    std::size_t kept = 0;
    for (const Link& link : links_) {
      changed_[link.before] = 0;
      if (kept > 0 && links_[kept - 1].before == link.before &&
          links_[kept - 1].after == link.after) {
        ++links_[kept - 1].subunits;
      } else {
        links_[kept++] = link;
      }
    }
    links_.resize(kept);
  }

  void tally(Id from, Id to, Index subunits, Index events) {
    const auto [entry, added] =
        transition_places_.try_emplace({monomers_, from, to}, counts_.transitions.size());
    if (added) counts_.transitions.push_back({monomers_, from, to, 0, 0});
    counts_.transitions[entry->second].subunits += subunits;
    counts_.transitions[entry->second].events += events;
  }

  void add_reactions(const Partition& before, const Partition& after) {
    if (links_.empty()) return;
    // The root of a later cluster belongs to one of the earlier clusters that feed it.
    groups_.reset(before.subunits());
    for (const Link& link : links_) groups_.join(link.before, before.root(link.after));
    for (Link& link : links_) link.group = groups_.root(link.before);
    std::sort(links_.begin(), links_.end(), [](const Link& a, const Link& b) {
      return std::tie(a.group, a.before) < std::tie(b.group, b.before);
    });
    for (auto begin = links_.begin(); begin != links_.end();) {
      const auto end = std::find_if(begin, links_.end(),
                                    [&](const Link& link) { return link.group != begin->group; });
      add_reaction(before, after, {begin, end});
      begin = end;
    }
  }

  void add_reaction(const Partition& before, const Partition& after, std::span<const Link> links) {
    reactants_.clear();
    products_.clear();
    Id last_root = -1;
    for (const Link& link : links) {
      if (link.before != std::exchange(last_root, link.before)) {
        reactants_.push_back(before.state(link.before));
      }
      if (link.before == before.root(link.after)) products_.push_back(after.state(link.after));
    }
    std::sort(reactants_.begin(), reactants_.end());
    std::sort(products_.begin(), products_.end());
    if (reactants_ == products_) return;

    key_ = reactants_;
    key_.push_back(-1);
    key_.insert(key_.end(), products_.begin(), products_.end());
    const auto [entry, added] = reaction_places_.try_emplace(key_, counts_.reactions.size());
    if (added) counts_.reactions.push_back({reactants_, products_, 0, {}});
    ReactionCount& reaction = counts_.reactions[entry->second];
    ++reaction.events;
    for (const Link& link : links) {
      reaction.flows.push_back({before.state(link.before), after.state(link.after), link.subunits});
    }
    if (reaction.events % 16 == 0) combine_flows(reaction.flows);
  }

  const StateSpace& states_;
  RunCounts& counts_;
  Id monomers_ = 0;
  /// By root at the start of the window.
  std::vector<char> changed_;
  /// By state at the start of the window.
  std::vector<Id> changed_clusters_;
  std::vector<Link> links_;
  DisjointSets groups_;
  std::vector<Id> reactants_;
  std::vector<Id> products_;
  std::vector<Id> key_;
  std::unordered_map<TransitionKey, std::size_t, TransitionHash> transition_places_;
  std::unordered_map<std::vector<Id>, std::size_t, IdsHash> reaction_places_;
};

}  // namespace

RunCounts count_run(const Context& context, const Run& run, Index lag) {
  RunCounts counts{run.info, {}, {}, Census(context, run)};
  WindowCounter counter(run, counts);
  FrameCursor before(run);
  FrameCursor after(run);
  counts.for_each_window(lag, [&](Index frame) {
    if (frame % 64 == 0) {
      context.progress("counting",
                       static_cast<double>(frame) / static_cast<double>(run.info.frames));
      context.require_memory(100.0 * static_cast<double>(counts.transitions.size()), "the counts");
    }
    before.seek(frame);
    after.seek(frame + lag);
    counter.add(before.partition(), after.partition(), counts.census.frame(frame));
  });
  after.seek(run.info.frames - 1);
  counts.last_number = after.stamp().number;
  return counts;
}

}  // namespace mmsm
