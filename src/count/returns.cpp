#include "count/returns.h"

#include <algorithm>
#include <cmath>

#include "core/moments.h"
#include "core/parallel.h"

namespace mmsm {
namespace {

constexpr Index longest_delay = 128;
/// More would not change the verdict, only the time that it takes.
constexpr double enough_departures = 20'000;

/// The returns of one run.
class ReturnWatcher {
 public:
  ReturnWatcher(const Run& run, Index longest)
      : returns(longest + 1, 0.0), by_chance(longest + 1, 0.0), run_(run), longest_(longest) {}

  void watch(const Context& context, double enough) {
    FrameCursor cursor(run_);
    for (Index segment = 0; segment < std::ssize(run_.info.segments); ++segment) {
      const Index end = run_.info.segment_end(segment);
      Partition before;
      for (Index frame = run_.info.segments[segment]; frame < end; ++frame) {
        context.progress("returns", static_cast<double>(frame) / static_cast<double>(end));
        if (departures >= enough && away_.empty()) return;
        cursor.seek(frame);
        follow(cursor.partition(), frame);
        if (!before.codes.empty() && frame - 1 + longest_ < end && departures < enough)
          add_departures(before, cursor.partition(), frame - 1);
        before = cursor.partition();
      }
    }
  }

  double departures = 0;
  std::vector<double> returns;
  std::vector<double> by_chance;

 private:
  struct Departure {
    /// A subunit of the piece, and one of what was left.
    Id piece;
    Id rest;
    Index frame;
  };

  [[nodiscard]] Id size_at(const Partition& partition, Id subunit) const {
    return run_.states.size_of(partition.state(partition.root(subunit)));
  }

  void add_departures(const Partition& before, const Partition& after, Index frame) {
    // By earlier root: the largest later cluster whose root it held.
    std::vector<Id> heir(after.subunits(), -1);
    for (Id root = 0; root < after.subunits(); ++root) {
      if (!after.is_root(root)) continue;
      Id& best = heir[before.root(root)];
      if (best < 0 || size_at(after, root) > size_at(after, best)) best = root;
    }
    for (Id root = 0; root < after.subunits(); ++root) {
      const Id rest = heir[before.root(root)];
      if (!after.is_root(root) || rest == root || size_at(after, rest) < 2) continue;
      if (size_at(after, rest) > size_at(before, root) + 1) continue;
      away_.push_back({root, rest, frame});
      ++departures;
    }
  }

  /// A piece is followed until it joins any cluster like the one that it left. In a well-mixed
  /// system, each of those is as likely as the others.
  void follow(const Partition& now, Index frame) {
    std::erase_if(away_, [&](const Departure& departure) {
      const Index delay = frame - departure.frame;
      const Id left = size_at(now, departure.rest);
      const auto alike = [&](Id subunit) {
        const Id size = size_at(now, subunit);
        return size > 2 && 4 * size >= 3 * left && 3 * size <= 4 * left + 3;
      };
      const bool back = now.root(departure.piece) == now.root(departure.rest);
      if (!back && (left < 2 || !alike(departure.piece))) return left < 2 || delay == longest_;
      double clusters = 0;
      for (Id root = 0; root < now.subunits(); ++root)
        clusters += now.is_root(root) && alike(root) ? 1 : 0;
      returns[delay] += back ? 1 : 0;
      // With no other to choose, a return says nothing either way.
      by_chance[delay] += 1 / std::max(1.0, clusters);
      return true;
    });
  }

  const Run& run_;
  Index longest_;
  std::vector<Departure> away_;
};

}  // namespace

Returns::Returns(const Context& context, const History& history) {
  Index frames = 0;
  for (const auto& run : history) frames = std::max(frames, run->info.longest_segment());
  const Index longest = std::clamp<Index>(frames / 5, 2, longest_delay);
  std::vector<ReturnWatcher> watchers;
  for (const auto& run : history) watchers.emplace_back(*run, longest);
  parallel_for(context, "returns", std::ssize(history), [&](Index i, const Context& inner) {
    watchers[i].watch(inner, enough_departures / static_cast<double>(history.size()));
  });
  returns_.assign(longest + 1, 0.0);
  by_chance_ = returns_;
  for (const ReturnWatcher& return_watcher : watchers) {
    departures_ += return_watcher.departures;
    for (Index delay = 0; delay <= longest; ++delay) {
      returns_[delay] += return_watcher.returns[delay];
      by_chance_[delay] += return_watcher.by_chance[delay];
    }
  }
}

Returns::Excess Returns::excess(Index first, Index last) const {
  // Where some clusters take pieces more readily than others like them, returns pass the chance at
  // every delay. The later half of the delays shows by how much.
  const Index longest = std::ssize(returns_) - 1;
  Moments background;
  for (Index delay = longest / 2 + 1; delay <= longest; ++delay)
    background.add(returns_[delay] - by_chance_[delay]);
  const double level = std::max(0.0, background.mean());
  double beyond = 0;
  double expected = 1;
  for (Index delay = first; delay <= std::min(last, longest); ++delay) {
    beyond += returns_[delay] - by_chance_[delay] - level;
    expected += by_chance_[delay] + level;
  }
  return {beyond, std::sqrt(expected)};
}

Index Returns::bridge() const {
  const Excess first = excess(2, 3);
  if (first.returns < std::max(5 * first.error, 0.02 * departures_)) return 0;
  Index delay = 3;
  for (; 2 * delay < std::ssize(returns_); delay = 2 * delay + 1) {
    const Excess next = excess(delay + 1, 2 * delay + 1);
    const double still_away = departures_ - excess(2, delay).returns;
    if (next.returns < std::max(2.5 * next.error, 0.01 * still_away)) break;
  }
  return delay;
}

double Returns::excess_share() const {
  return excess(2, bridge()).returns / std::max(1.0, departures_);
}

Table Returns::table() const {
  Table table{
      {"delay", Table::Integers{}}, {"returns", Table::Integers{}}, {"chance", Table::Reals{}}};
  for (Index delay = 2; delay < std::ssize(returns_); ++delay)
    table.add_row({delay, Index{std::llround(returns_[delay])}, by_chance_[delay]});
  table.add_column("bridge", Table::Integers(table.rows(), bridge()));
  return table;
}

}  // namespace mmsm
