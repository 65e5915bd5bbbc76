#include "track/runs/timeline.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/text.h"

namespace mmsm {
namespace {

/// Where the frames are on a clock: the step, or the time in thousandths of its usual interval.
struct Ticks {
  explicit Ticks(std::vector<Index> all) : values(std::move(all)) {
    std::map<Index, Index> rises;
    for (std::size_t i = 1; i < values.size(); ++i) {
      if (values[i] > values[i - 1]) ++rises[values[i] - values[i - 1]];
    }
    if (rises.empty()) return;
    const auto rarer = [](const auto& a, const auto& b) { return a.second < b.second; };
    spacing = std::max_element(rises.begin(), rises.end(), rarer)->first;
    // Frames that are due at even times fall on the next whole step.
    if (spacing >= 10 && spacing < std::numeric_limits<Index>::max() &&
        rises[spacing - 1] + rises[spacing + 1] >= 3)
      slack = 1;
  }

  [[nodiscard]] bool even(Index rise) const {
    return rise > 0 && std::abs(rise - spacing) <= slack;
  }

  [[nodiscard]] Index uneven_count() const {
    Index count = 0;
    for (std::size_t i = 1; i < values.size(); ++i)
      count += even(values[i] - values[i - 1]) ? 0 : 1;
    return count;
  }

  std::vector<Index> values;
  /// The commonest rise, the smallest on a tie, or 0 if there is none.
  Index spacing = 0;
  Index slack = 0;
};

/// XTC and DCD keep times in single precision.
double time_rounding(double time) { return 2.5e-7 * std::abs(time); }

std::optional<Ticks> ticks_of_times(std::span<const double> times, Index steps_apart) {
  std::vector<double> rises;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (!std::isfinite(times[i] - times[i - 1])) return std::nullopt;
    if (times[i] > times[i - 1]) rises.push_back(times[i] - times[i - 1]);
  }
  if (rises.empty()) return std::nullopt;
  const auto middle = rises.begin() + (std::ssize(rises) - 1) / 2;
  std::nth_element(rises.begin(), middle, rises.end());
  const double jitter = std::max(0.02, steps_apart > 1 ? 2 / static_cast<double>(steps_apart) : 0);
  std::vector<Index> ticks{0};
  for (std::size_t i = 1; i < times.size(); ++i) {
    const double rise = std::clamp((times[i] - times[i - 1]) / *middle, -1e6, 1e6);
    const bool whole = std::abs(rise - std::round(rise)) <=
                       std::min(0.25, jitter + time_rounding(times[i]) / *middle);
    ticks.push_back(ticks.back() + std::llround(1000 * (whole ? std::round(rise) : rise)));
  }
  return Ticks(std::move(ticks));
}

/// Equal for frames with the same clusters, and 0 if there are only monomers.
std::vector<std::uint64_t> frame_digests(const Run& run) {
  const auto mixed = [](Id subunit, Id code) {
    std::uint64_t bits =
        (static_cast<std::uint64_t>(subunit) << 32U | static_cast<std::uint32_t>(code)) *
        0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 32U) * 0xD6E8FEB86659FD93;
    return bits ^ bits >> 32U;
  };
  std::vector<std::uint64_t> digests;
  std::uint64_t digest = 0;
  Index bound = 0;
  FrameCursor cursor(run);
  for (Index frame = 0; frame < run.info.frames; ++frame) {
    cursor.seek(frame);
    for (const auto& [subunit, old_code, code] : cursor.changes()) {
      digest += mixed(subunit, code) - mixed(subunit, old_code);
      bound += (code >= 0 ? 1 : 0) - (old_code >= 0 ? 1 : 0);
    }
    digests.push_back(bound > 0 ? digest | 1U : 0);
  }
  return digests;
}

/// Whether the frames from `again` show the very clusters of those from `start`. Monomers alone
/// prove nothing.
bool replays(const Ticks& ticks, const std::vector<std::uint64_t>& digests, Index start,
             Index again) {
  bool any_cluster = false;
  for (Index k = 0; start + k < again && again + k < std::ssize(digests) &&
                    ticks.values[start + k] == ticks.values[again + k];
       ++k) {
    if (digests[start + k] != digests[again + k]) return false;
    any_cluster = any_cluster || digests[start + k] != 0;
  }
  return any_cluster;
}

/// Which frames are kept, and where they do not follow each other.
struct Course {
  Course(const Run& run, const Ticks& ticks, const std::vector<Stamp>& stamps) {
    const std::vector<Index>& at = ticks.values;
    const bool goes_back =
        std::adjacent_find(at.begin(), at.end(), std::greater_equal()) != at.end();
    const std::vector<std::uint64_t> digests =
        goes_back ? frame_digests(run) : std::vector<std::uint64_t>();
    // After a restart, the next frame continues the kept ones only if the restart passed through
    // the very clusters that were kept last.
    bool continuous = true;
    Index start = 0;
    for (Index frame = 1; frame < run.info.frames; ++frame) {
      const Index last = kept.back();
      const auto place = [&](const char* remark) {
        return fmt::format("{} (step {} to {}{})", stamps[frame].number, stamps[last].step,
                           stamps[frame].step, remark);
      };
      if (at[frame] < at[last] && at[frame] <= at[start] &&
          !replays(ticks, digests, start, frame)) {
        start = frame;
        resets.push_back(place(""));
        segments.push_back(std::ssize(kept));
      } else if (at[frame] <= at[last]) {
        dropped.push_back(std::to_string(stamps[frame].number));
        continuous = at[frame] == at[last] && digests[frame] == digests[last];
        continue;
      } else if (!continuous || !ticks.even(at[frame] - at[last])) {
        gaps.push_back(place(continuous ? "" : ", where a restart took another course"));
        segments.push_back(std::ssize(kept));
      }
      kept.push_back(frame);
      continuous = true;
    }
  }

  std::vector<Index> kept{0};
  std::vector<Index> segments{0};
  std::vector<std::string> dropped;
  std::vector<std::string> gaps;
  std::vector<std::string> resets;
};

/// The mean interval inside the segments, with no more digits than the times bear out.
double frame_time_of(const Context& context, const Course& course, std::span<const double> times,
                     bool by_steps) {
  std::vector<double> intervals;
  double rounding = 0;
  for (Index k = 1; k < std::ssize(course.kept) && !times.empty(); ++k) {
    const double interval = times[course.kept[k]] - times[course.kept[k - 1]];
    // Late in a run, single precision may give two frames the same time.
    if ((!std::isnormal(interval) && !(interval == 0 && by_steps)) || interval < 0 ||
        std::binary_search(course.segments.begin(), course.segments.end(), k))
      continue;
    intervals.push_back(interval);
    rounding = std::max(rounding, time_rounding(times[course.kept[k]]));
  }
  if (intervals.empty() || std::ranges::max(intervals) == 0) return missing;
  const auto count = static_cast<double>(intervals.size());
  double mean = 0;
  for (const double interval : intervals) mean += interval / count;
  const auto [least, most] = std::minmax_element(intervals.begin(), intervals.end());
  double error = (*most - *least) * static_cast<double>(course.segments.size()) / count;
  if (by_steps && *most - *least > 0.01 * mean + 2 * rounding) {
    context.warn(
        "the time per step changes during the run, so frames are not evenly spaced in time");
    error = 0;
  }
  for (int digits = 1; digits < 12; ++digits) {
    const double round = parse_real(fmt::format("{:.{}g}", mean, digits)).value_or(mean);
    if (std::abs(round - mean) <= error + 1e-10 * mean) return round;
  }
  return mean;
}

}  // namespace

Run evenly_spaced(const Context& context, Run run, std::span<const double> times) {
  std::vector<Stamp> stamps;
  std::vector<Index> steps;
  FrameCursor reader(run);
  for (Index frame = 0; frame < run.info.frames; ++frame) {
    reader.seek(frame);
    stamps.push_back(reader.stamp());
    steps.push_back(reader.stamp().step);
  }
  const bool stepless =
      std::adjacent_find(steps.begin(), steps.end(), std::not_equal_to()) == steps.end();
  const Ticks by_step(std::move(steps));
  std::optional<Ticks> by_time = ticks_of_times(times, by_step.spacing);
  if (by_time && by_time->uneven_count() >= by_step.uneven_count()) by_time.reset();
  if (stepless) run.info.clock = Clock::none;
  if (stepless && !by_time) return run;

  const Course course(run, by_time ? *by_time : by_step, stamps);
  run.info.spacing = by_step.spacing;
  run.info.frame_time = frame_time_of(context, course, times, !by_time && by_step.slack == 0);
  if (!course.dropped.empty()) {
    context.warn("dropped {} frames that repeat earlier steps, as after a restart: frame {}",
                 course.dropped.size(), listed(course.dropped, 4));
  }
  if (!course.gaps.empty()) {
    context.warn("frames are {} apart, but nothing is counted across the gap before frame {}",
                 by_time ? fmt::format("a time of {}", run.info.frame_time)
                         : fmt::format("{} steps", by_step.spacing),
                 listed(course.gaps, 3));
  }
  if (!course.resets.empty()) {
    context.warn(
        "the clock starts anew at frame {}, so nothing is counted across that; if the frames "
        "before "
        "only equilibrate, leave them out with `first`",
        listed(course.resets, 3));
  }
  run.info.segments = course.segments;
  if (course.dropped.empty()) return run;
  FrameWriter writer;
  FrameCursor cursor(run);
  for (const Index frame : course.kept) {
    cursor.seek(frame);
    writer.add(cursor.stamp(), cursor.partition());
  }
  run.info.frames = std::ssize(course.kept);
  run.changes = writer.changes();
  return run;
}

Run cut_to_range(const Run& run, FrameRange range) {
  RunInfo info = run.info;
  info.frames = 0;
  info.segments.clear();
  FrameWriter writer;
  FrameCursor cursor(run);
  for (Index segment = 0; segment < std::ssize(run.info.segments); ++segment) {
    const Index start = info.frames;
    for (Index frame = run.info.segments[segment]; frame < run.info.segment_end(segment); ++frame) {
      if (!range.holds(frame)) continue;
      cursor.seek(frame);
      writer.add(cursor.stamp(), cursor.partition());
      ++info.frames;
    }
    if (info.frames > start) info.segments.push_back(start);
  }
  if (info.frames == 0) refuse_empty_range(run.info.frames, range);
  info.frame_time *= static_cast<double>(range.stride);
  if (__builtin_mul_overflow(info.stride, range.stride, &info.stride) ||
      __builtin_mul_overflow(info.spacing, range.stride, &info.spacing)) {
    fail(Fault::bad_argument, "the stride {} is too large", range.stride);
  }
  return {std::move(info), run.states, writer.changes()};
}

}  // namespace mmsm
