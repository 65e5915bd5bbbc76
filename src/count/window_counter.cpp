#include "count/window_counter.h"

#include <algorithm>
#include <tuple>

#include "count/place_table.h"
#include "count/window.h"
#include "linalg/disjoint_sets.h"

namespace mmsm {
namespace {

/// Most clusters stay as they are, so only the changed ones are looked at one by one.
class WindowCounter {
 public:
  WindowCounter(const StateSpace& states, std::span<const Id> numbers, RunCounts& counts)
      : states_(states),
        numbers_(numbers),
        counts_(counts),
        place_of_root_(counts.info.subunits, -1),
        changed_in_state_(states.count(), 0) {}

  void add(const Window& window, Index first_frame, Tallied tallied) {
    const std::span<const Census::Entry> census = counts_.census.frame(first_frame);
    monomers_ = 0;
    for (const Census::Entry& entry : census) {
      if (states_.size_of(entry.state) > 1) break;
      monomers_ += entry.clusters;
    }
    link_changed_clusters(window);
    for (const Link& link : links_) tally(changed_[link.before].state, link.to, link.subunits, 1);
    for (const Changed& cluster : changed_) {
      ++changed_in_state_[cluster.state];
      place_of_root_[cluster.root] = -1;
    }
    for (const Census::Entry& entry : census) {
      const Index same = entry.clusters - std::exchange(changed_in_state_[entry.state], 0);
      if (same > 0) tally(entry.state, entry.state, same * states_.size_of(entry.state), same);
    }
    if (tallied == Tallied::all) add_reactions();
  }

 private:
  /// A cluster at the start of the window that is not the same at its end.
  struct Changed {
    Id root;
    Id state;
    /// Its subunits that keep their root.
    Id staying;
    /// The lowest cluster of a reaction heads a list of the others, and a list of their links.
    Id next = -1;
    Id first_link = -1;
  };

  /// Subunits shared by a changed cluster and a cluster at the end of the window.
  struct Link {
    /// A place in changed_.
    Id before;
    /// The later cluster's root and state, and the changed cluster that held that root.
    Id after;
    Id to;
    Id origin;
    Id subunits;
    Id next = -1;
  };

  Id place_of(const Partition& before, Id root) {
    if (place_of_root_[root] < 0) {
      place_of_root_[root] = static_cast<Id>(changed_.size());
      const Id state = numbers_[before.state(root)];
      changed_.push_back({root, state, states_.size_of(state)});
    }
    return place_of_root_[root];
  }

  void link_changed_clusters(const Window& window) {
    const Partition& before = window.before();
    const Partition& after = window.end().partition();
    changed_.clear();
    links_.clear();
    for (const Id subunit : window.differing()) {
      const Id from = place_of(before, before.root(subunit));
      const Id root = after.root(subunit);
      if (root == changed_[from].root) continue;
      --changed_[from].staying;
      if (!links_.empty() && links_.back().before == from && links_.back().after == root) {
        ++links_.back().subunits;
      } else {
        // The root that it joined may have kept its own code.
        const Id origin = place_of(before, before.root(root));
        links_.push_back({from, root, numbers_[after.state(root)], origin, 1});
      }
    }
    combine_links();
    for (Id place = 0; place < std::ssize(changed_); ++place) {
      const Changed& cluster = changed_[place];
      if (cluster.staying == 0) continue;
      links_.push_back(
          {place, cluster.root, numbers_[after.state(cluster.root)], place, cluster.staying});
    }
  }

  void combine_links() {
    if (links_.size() < 2) return;
    const auto key = [](const Link& link) { return (Index{link.before} << 32) + link.after; };
    std::sort(links_.begin(), links_.end(),
              [&](const Link& a, const Link& b) { return key(a) < key(b); });
    std::size_t last = 0;
    for (const Link& link : std::span(links_).subspan(1)) {
      if (key(link) == key(links_[last])) {
        links_[last].subunits += link.subunits;
      } else {
        links_[++last] = link;
      }
    }
    links_.resize(last + 1);
  }

  void tally(Id from, Id to, Index subunits, Index events) {
    std::vector<Transition>& all = counts_.transitions;
    const std::size_t place = transition_places_.find(
        PlaceTable::mix(PlaceTable::mix(PlaceTable::mix(0, monomers_), from), to),
        [&](std::size_t k) {
          return all[k].monomers == monomers_ && all[k].from == from && all[k].to == to;
        });
    if (place == all.size()) all.push_back({monomers_, from, to, 0, 0});
    all[place].subunits += subunits;
    all[place].events += events;
  }

  /// One for each connected group of links.
  void add_reactions() {
    const auto count = static_cast<Id>(changed_.size());
    groups_.reset(count);
    for (const Link& link : links_) groups_.join(link.before, link.origin);
    for (Id k = 0; k < std::ssize(links_); ++k)
      links_[k].next = std::exchange(changed_[groups_.root(links_[k].before)].first_link, k);
    for (Id place = count; place-- > 0;) {
      const Id head = groups_.root(place);
      if (head == place) {
        add_reaction(head);
      } else {
        changed_[place].next = std::exchange(changed_[head].next, place);
      }
    }
  }

  /// Sides are mostly of one or two states, too short for std::sort's set-up to pay.
  static void sort_side(std::vector<Id>& side) {
    if (side.size() == 2) {
      std::tie(side[0], side[1]) =
          std::pair(std::min(side[0], side[1]), std::max(side[0], side[1]));
    } else if (side.size() > 2) {
      std::sort(side.begin(), side.end());
    }
  }

  void add_reaction(Id head) {
    reactants_.clear();
    products_.clear();
    flows_.clear();
    for (Id k = head; k >= 0; k = changed_[k].next) reactants_.push_back(changed_[k].state);
    for (Id k = changed_[head].first_link; k >= 0; k = links_[k].next) {
      const Link& link = links_[k];
      if (link.before == link.origin) products_.push_back(link.to);
      flows_.push_back({changed_[link.before].state, link.to, link.subunits});
    }
    sort_side(reactants_);
    sort_side(products_);
    if (reactants_ == products_) return;

    std::uint64_t hash = reactants_.size();
    for (const Id state : reactants_) hash = PlaceTable::mix(hash, state);
    for (const Id state : products_) hash = PlaceTable::mix(hash, state);
    std::vector<ReactionCount>& all = counts_.reactions;
    const std::size_t place = reaction_places_.find(hash, [&](std::size_t k) {
      return all[k].reactants == reactants_ && all[k].products == products_;
    });
    if (place == all.size()) {
      combine_flows(flows_);
      all.push_back({reactants_, products_, 1, flows_});
      return;
    }
    ++all[place].events;
    for (const Flow& flow : flows_) add_flow(all[place].flows, flow);
  }

  static void add_flow(std::vector<Flow>& sorted, const Flow& flow) {
    const auto key = [](const Flow& one) { return (Index{one.from} << 32) + one.to; };
    const auto at = std::partition_point(sorted.begin(), sorted.end(),
                                         [&](const Flow& one) { return key(one) < key(flow); });
    if (at != sorted.end() && key(*at) == key(flow)) {
      at->subunits += flow.subunits;
    } else {
      sorted.insert(at, flow);
    }
  }

  const StateSpace& states_;
  std::span<const Id> numbers_;
  RunCounts& counts_;
  Id monomers_ = 0;
  std::vector<Changed> changed_;
  /// In changed_, or -1.
  std::vector<Id> place_of_root_;
  std::vector<Id> changed_in_state_;
  std::vector<Link> links_;
  DisjointSets groups_;
  std::vector<Id> reactants_;
  std::vector<Id> products_;
  std::vector<Flow> flows_;
  PlaceTable transition_places_;
  PlaceTable reaction_places_;
};

}  // namespace

RunCounts count_run(const Context& context, const Run& run, Index lag, const StateSpace& states,
                    std::span<const Id> numbers, Tallied tallied) {
  const RunInfo& info = run.info;
  RunCounts counts{info, {}, {}, {}};
  WindowCounter counter(states, numbers, counts);
  Window window(run, lag);
  RunningCensus census(info.subunits, numbers);
  for (Index segment = 0; segment < std::ssize(info.segments); ++segment) {
    for (Index end = info.segments[segment]; end < info.segment_end(segment); ++end) {
      if (end % 64 == 0) {
        context.progress("counting", static_cast<double>(end) / static_cast<double>(info.frames));
        context.require_memory(100.0 * static_cast<double>(counts.transitions.size()),
                               "the counts");
      }
      window.slide();
      counts.census.add_frame(census.after(window.end().changes()));
      if (end - info.segments[segment] >= lag) counter.add(window, end - lag, tallied);
    }
  }
  counts.last_number = window.end().stamp().number;
  return counts;
}

}  // namespace mmsm
