#include "track/runs/stored_runs.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "track/runs/linking.h"

namespace mmsm {
namespace {

Index first_step_of(const Run& run) {
  FrameCursor cursor(run);
  cursor.seek(0);
  return cursor.stamp().step;
}

Partition renumbered(Partition partition, const std::vector<Id>& numbers) {
  for (Id& code : partition.codes) code = code < 0 ? -1 - numbers[-1 - code] : code;
  return partition;
}

Stretch stretch_of(const Run& run, Index family) {
  Stretch stretch;
  stretch.name = run.info.name;
  stretch.family = family;
  stretch.single_frame = run.info.frames == 1;
  stretch.spacing = static_cast<double>(run.info.spacing);
  FrameCursor cursor(run);
  cursor.seek(0);
  stretch.first = static_cast<double>(cursor.stamp().step);
  stretch.start = Landmarks(cursor.partition());
  // Clusters change in jumps, so one pair of frames would say little of their motion.
  for (Index frame = std::max<Index>(0, run.info.frames - 8); frame < run.info.frames; ++frame) {
    cursor.seek(frame);
    Landmarks now(cursor.partition());
    if (!stretch.end.roots.empty())
      stretch.motion = std::max(stretch.motion, Separation(stretch.end, now).mean);
    stretch.end = std::move(now);
  }
  stretch.last = static_cast<double>(cursor.stamp().step);
  return stretch;
}

/// Calls `visit` with each frame's place and landmarks, if `wanted` accepts its step.
template <class Wanted, class Visit>
void visit_frames(const Run& run, const Wanted& wanted, const Visit& visit) {
  FrameCursor cursor(run);
  for (Index frame = 0; frame < run.info.frames; ++frame) {
    cursor.seek(frame);
    const auto step = static_cast<double>(cursor.stamp().step);
    if (wanted(step)) visit(frame, step, Landmarks(cursor.partition()));
  }
}

/// Finds the runs of one family that start inside another. Monomers alone are no evidence.
void find_overlaps(const History& history, const std::vector<Index>& members,
                   std::span<Stretch> stretches, Index offset) {
  std::multimap<double, Index> starts;
  for (Index k = 0; k < std::ssize(members); ++k) {
    const auto bound = [](Id root) { return root >= 0; };
    if (!stretches[k].single_frame && std::ranges::any_of(stretches[k].start.roots, bound))
      starts.emplace(stretches[k].first, k);
  }
  for (Index k = 0; k < std::ssize(members); ++k) {
    const Stretch& earlier = stretches[k];
    const auto inside = [&](double step) {
      return step > earlier.first && step < earlier.last && starts.contains(step);
    };
    visit_frames(*history[members[k]], inside,
                 [&](Index /*frame*/, double step, const Landmarks& landmarks) {
                   for (auto [at, end] = starts.equal_range(step); at != end; ++at) {
                     Stretch& later = stretches[at->second];
                     if (!resembles(Separation(landmarks, later.start), 0)) continue;
                     later.overlaps.push_back({offset + k, 0});
                     visit_frames(
                         *history[members[at->second]],
                         [&](double other) { return other == earlier.last; },
                         [&](Index frame, double /*step*/, const Landmarks& again) {
                           if (Separation(earlier.end, again).same())
                             later.overlaps.back().frames = frame + 1;
                         });
                   }
                 });
  }
}

bool same_system(const Run& a, const Run& b) {
  const auto agree = [](double x, double y) {
    return std::isnan(x) == std::isnan(y) && !(std::abs(x / y - 1) > 0.05);
  };
  return a.info.subunits == b.info.subunits && a.info.group == b.info.group &&
         a.info.rules == b.info.rules && a.info.parameters == b.info.parameters &&
         a.states.descriptors() == b.states.descriptors() && agree(a.info.volume, b.info.volume);
}

/// Appends runs frame by frame. Nothing is counted across a seam that is not one spacing wide.
class RunJoiner {
 public:
  explicit RunJoiner(const History& pieces)
      : united_(united_states(pieces)), info_(pieces.front()->info) {
    std::map<Index, Index> rises;
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      const RunInfo& info = pieces[i]->info;
      if (info.subunits != info_.subunits) {
        fail(Fault::bad_input, "{} has {} subunits, but {} has {}, so they cannot be one run",
             info.name, info.subunits, info_.name, info_.subunits);
      }
      if (info_.spacing == 0 && info.frames > 1) take_clock(info);
      if (info.frames > 1 && info.spacing != info_.spacing) {
        fail(Fault::bad_input,
             "frames are {} steps apart in {}, but {} in the other pieces of its run", info.spacing,
             info.name, info_.spacing);
      }
      if (i > 0)
        ++rises[std::max<Index>(0, first_step_of(*pieces[i])) -
                std::max<Index>(0, first_step_of(*pieces[i - 1]))];
    }
    const auto usual =
        std::max_element(rises.begin(), rises.end(),
                         [](const auto& a, const auto& b) { return a.second < b.second; });
    if (info_.spacing == 0 && usual->first > 0) {
      info_.spacing = usual->first;
      info_.clock = info_.rules.empty() ? Clock::table_frames : Clock::simulation_steps;
    }
    info_.frames = 0;
    info_.volume = 0;
    for (std::size_t i = 0; i < pieces.size(); ++i) append(*pieces[i], united_.renumbering[i]);
    info_.volume = pieces.front()->info.volume + info_.volume / static_cast<double>(info_.frames);
  }

  Run finish() { return {std::move(info_), std::move(united_.states), writer_.changes()}; }

 private:
  void take_clock(const RunInfo& info) {
    info_.spacing = info.spacing;
    info_.clock = info.clock;
    info_.frame_time = info.frame_time;
  }

  void append(const Run& run, const std::vector<Id>& numbers) {
    FrameCursor cursor(run);
    const Index before = info_.frames;
    bool broken = false;
    double shift = 0;
    for (Index frame = 0; frame < run.info.frames; ++frame) {
      cursor.seek(frame);
      Partition partition = renumbered(cursor.partition(), numbers);
      const auto step = static_cast<double>(cursor.stamp().step);
      const bool same = partition.codes == last_.codes;
      if (frame == 0) {
        // A clock that starts anew goes on from the piece before.
        const bool anew = before > 0 && step <= piece_start_;
        if (anew)
          shift = last_step_ +
                  (same && run.info.frames > 1 ? 0 : static_cast<double>(info_.spacing)) - step;
        piece_start_ = step;
        if (before == 0) first_volume_ = run.info.volume;
      }
      if (info_.frames == before && before > 0 && info_.spacing > 0) {
        const double rise = step + shift - last_step_;
        if (rise <= 0) {
          broken = rise < 0 || !same;
          continue;
        }
        broken = broken || rise != static_cast<double>(info_.spacing);
      } else {
        broken = frame > 0 &&
                 std::binary_search(run.info.segments.begin(), run.info.segments.end(), frame);
      }
      if (broken) info_.segments.push_back(info_.frames);
      last_step_ = std::clamp(step + shift, 0.0, 0x1p62);
      writer_.add({info_.frames++, static_cast<Index>(last_step_)}, partition);
      info_.volume += run.info.volume - first_volume_;
      last_ = std::move(partition);
    }
  }

  UnitedStates united_;
  RunInfo info_;
  FrameWriter writer_;
  Partition last_;
  double last_step_ = 0;
  double piece_start_ = 0;
  double first_volume_ = missing;
};

Run joined_run(const Context& context, const History& pieces) {
  Run run = RunJoiner(pieces).finish();
  std::size_t segments = 1;
  for (const auto& piece : pieces) segments += piece->info.segments.size() - 1;
  if (run.info.segments.size() > segments) {
    context.warn(
        "{}: nothing is counted across {} seams between its files, where frames do not follow",
        run.info.name, run.info.segments.size() - segments);
  }
  return run;
}

}  // namespace

History join_stored(const Context& context, const History& history, const std::vector<char>& open,
                    bool whole) {
  std::vector<std::vector<Index>> families;
  for (Index i = 0; i < std::ssize(history); ++i) {
    if (open[i] == 0 || history[i]->origin.ends_with(stated_run_mark) ||
        history[i]->info.parent.known())
      continue;
    auto family =
        std::find_if(families.begin(), families.end(), [&](const std::vector<Index>& members) {
          return same_system(*history[members.front()], *history[i]);
        });
    if (family == families.end()) family = families.emplace(family);
    family->push_back(i);
  }
  std::vector<Stretch> stretches;
  std::vector<Index> places;
  for (const std::vector<Index>& members : families) {
    const Run& first = *history[members.front()];
    const auto later = std::find_if(
        members.begin(), members.end(),
        [&, step = first_step_of(first)](Index i) { return first_step_of(*history[i]) != step; });
    if (later == members.end()) continue;
    if (!whole) {
      context.warn(
          "{} and {} start at different steps, but with a range of frames they are not checked for "
          "being one run; {}",
          first.info.name, history[*later]->info.name, run_column_advice);
      continue;
    }
    for (const Index i : members) stretches.push_back(stretch_of(*history[i], members.front()));
    find_overlaps(history, members, std::span(stretches).last(members.size()), std::ssize(places));
    places.insert(places.end(), members.begin(), members.end());
  }
  History result = history;
  std::vector<std::vector<std::string>> names;
  for (const std::vector<Link>& links : link_stretches(context, stretches)) {
    if (links.size() == 1) continue;
    History pieces;
    names.emplace_back();
    for (const Link& link : links) {
      pieces.push_back(std::exchange(result[places[link.stretch]], nullptr));
      names.back().push_back(pieces.back()->info.name);
    }
    result[places[links.front().stretch]] =
        std::make_shared<const Run>(joined_run(context, pieces));
  }
  note_joined(context, names);
  std::erase(result, nullptr);
  return result;
}

Run without_shapes(const Run& run) {
  Descriptors descriptors = run.states.descriptors();
  const Index place = descriptors.shape_place();
  descriptors.counts.resize(place - 1);
  StateSpace states(descriptors);
  std::vector<Id> numbers;
  for (Id id = 0; id < run.states.count(); ++id) {
    State state = run.states[id];
    state.erase(state.begin() + place, state.begin() + place + std::ssize(shape_count_names));
    numbers.push_back(states.intern(state));
  }
  FrameWriter writer;
  FrameCursor cursor(run);
  for (Index frame = 0; frame < run.info.frames; ++frame) {
    cursor.seek(frame);
    writer.add(cursor.stamp(), renumbered(cursor.partition(), numbers));
  }
  return {run.info, std::move(states), writer.changes(), run.origin};
}

Run join_stated(const Context& context, History pieces) {
  std::set<Index> steps;
  for (const auto& piece : pieces) steps.insert(first_step_of(*piece));
  if (steps.size() == pieces.size()) {
    std::sort(pieces.begin(), pieces.end(),
              [](const auto& a, const auto& b) { return first_step_of(*a) < first_step_of(*b); });
  }
  return joined_run(context, pieces);
}

}  // namespace mmsm
