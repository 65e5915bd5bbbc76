#include "count/lineages.h"

#include <algorithm>
#include <map>

#include "core/parallel.h"
#include "count/lineage_tracer.h"

namespace mmsm {
namespace {

Lineages united(const std::vector<StateSpace>& spaces, std::vector<RunLineages> runs) {
  std::vector<const StateSpace*> parts;
  parts.reserve(spaces.size());
  for (const StateSpace& space : spaces) parts.push_back(&space);
  UnitedStates all = unite(parts, std::vector<std::string>(parts.size()));
  for (std::size_t run = 0; run < runs.size(); ++run) {
    for (Visit& visit : runs[run].visits) visit.state = all.renumbering[run][visit.state];
  }
  return {std::move(all.states), std::move(runs)};
}

}  // namespace

std::vector<Id> RunLineages::firsts() const {
  std::vector<char> follows(visits.size(), 0);
  std::vector<Id> found;
  for (Id place = 0; place < std::ssize(visits); ++place) {
    if (follows[place] == 0) found.push_back(place);
    if (visits[place].next >= 0) follows[visits[place].next] = 1;
  }
  return found;
}

Lineages trace_lineages(const Context& context, const Counts& counts, const TypeClasses& classes,
                        Persistence persistence, Index most_frames) {
  const Index count = std::ssize(counts.runs);
  std::vector<StateSpace> spaces(count);
  std::vector<RunLineages> runs(count);
  parallel_for(context, "following clusters", count, [&](Index i, const Context& inner) {
    const RunCounts& run = counts.runs[i];
    const RunInfo& info = run.frames->info;
    inner.require_memory(
        16.0 * info.subunits * static_cast<double>(persistence.bridge + persistence.contact + 8),
        "following the clusters");
    LineageTracer tracer(counts, run, classes);
    FrameCursor cursor(*run.frames);
    const Index last = std::min(info.frames, std::max<Index>(200, most_frames / count));
    for (Index segment = 0; segment < std::ssize(info.segments); ++segment) {
      Index first = info.segments[segment];
      // A planted cluster has no neighbours at first, and so nothing to meet.
      if (segment == 0 && info.parent.planted && 4 * persistence.contact < info.segment_end(0))
        first = persistence.contact / counts.lag * counts.lag;
      if (first >= last) break;
      LastingClusters clusters(cursor, first, std::min(last, info.segment_end(segment)),
                               persistence);
      for (LastingClusters::Frame frame; clusters.next(frame);) {
        if (frame.number % 64 == 0)
          inner.progress("following clusters",
                         static_cast<double>(frame.number) / static_cast<double>(last));
        if ((frame.number - first) % counts.lag == 0) tracer.add(frame, frame.number == first);
      }
    }
    std::tie(spaces[i], runs[i]) = std::move(tracer).finish();
  });
  return united(spaces, std::move(runs));
}

Lineages lineages_of_reactions(const Counts& counts, const TypeClasses& classes) {
  StateSpace states(classes.descriptors);
  std::vector<Id> numbers;
  numbers.reserve(counts.states.count());
  for (Id state = 0; state < counts.states.count(); ++state)
    numbers.push_back(states.intern(classes.pooled(counts.states[state])));

  const double share = 1 / static_cast<double>(counts.lag);
  std::vector<RunLineages> runs;
  for (const RunCounts& run : counts.runs) {
    RunLineages& run_lineages = runs.emplace_back();
    const auto add = [&](Id state, Index frame, Id next, double copies) {
      run_lineages.sightings.push_back({state, counts.states.size_of(state)});
      run_lineages.visits.push_back({numbers[state], static_cast<Id>(frame / counts.lag), 1, next,
                                     static_cast<Id>(run_lineages.sightings.size()), copies});
      return static_cast<Id>(run_lineages.visits.size() - 1);
    };
    run.for_each_window(counts.lag, [&](Index frame) {
      for (const Census::Entry& entry : run.census.frame(frame))
        add(entry.state, frame, Visit::absorbed, share * entry.clusters);
    });
    for (const ReactionCount& reaction : run.reactions) {
      const double copies = share * static_cast<double>(reaction.events);
      const std::size_t pairs = std::min(reaction.reactants.size(), reaction.products.size());
      Id host = 0;
      for (std::size_t k = pairs; k > 0; --k) {
        // These windows were listed as unchanged above.
        add(reaction.reactants.end()[-k], 0, Visit::absorbed, -copies);
        host = add(reaction.reactants.end()[-k], 0, static_cast<Id>(run_lineages.visits.size() + 1),
                   copies);
        add(reaction.products.end()[-k], 1, Visit::ends, copies);
      }
      for (const bool joins : {true, false}) {
        const std::vector<Id>& side = joins ? reaction.reactants : reaction.products;
        for (std::size_t k = 0; k + pairs < side.size(); ++k)
          run_lineages.meetings.push_back(
              {add(side[k], 0, Visit::ends, copies), host + !joins, joins});
      }
    }
  }
  Lineages all = united(std::vector(runs.size(), states), std::vector(runs));
  all.timed = false;
  return all;
}

Lineages first_halves(Lineages lineages) {
  for (RunLineages& run : lineages.runs) {
    Id end = 0;
    for (const Visit& visit : run.visits) end = std::max(end, (visit.start + visit.frames + 1) / 2);
    std::erase_if(run.meetings, [&](const Meeting& meeting) {
      const Visit& guest = run.visits[meeting.guest];
      return guest.start + (meeting.joins ? guest.frames : 0) >= end;
    });
    // They are listed as they begin, so no place changes.
    while (!run.visits.empty() && run.visits.back().start >= end) run.visits.pop_back();
    for (Visit& visit : run.visits) {
      if (visit.start + visit.frames < end) continue;
      visit.frames = end - visit.start;
      visit.next = Visit::ends;
    }
  }
  return lineages;
}

}  // namespace mmsm
