#include "track/timeline.h"

#include <algorithm>
#include <map>

#include "core/text.h"

namespace mmsm {
namespace {

/// The commonest rise in the step, the smallest on a tie, or 0 if the step never rises.
Index usual_spacing(const Run& run) {
  std::map<Index, Index> rises;
  FrameCursor cursor(run);
  cursor.seek(0);
  Index highest = cursor.stamp().step;
  for (Index frame = 1; frame < run.info.frames; ++frame) {
    cursor.seek(frame);
    if (cursor.stamp().step <= highest) continue;
    ++rises[cursor.stamp().step - highest];
    highest = cursor.stamp().step;
  }
  const auto rarer = [](const auto& a, const auto& b) { return a.second < b.second; };
  return rises.empty() ? 0 : std::max_element(rises.begin(), rises.end(), rarer)->first;
}

bool all_steps_equal(const Run& run) {
  FrameCursor cursor(run);
  cursor.seek(0);
  const Index first = cursor.stamp().step;
  for (Index frame = 1; frame < run.info.frames; ++frame) {
    cursor.seek(frame);
    if (cursor.stamp().step != first) return false;
  }
  return true;
}

}  // namespace

Run evenly_spaced(const Context& context, Run run) {
  if (all_steps_equal(run)) {
    run.info.clock = Clock::none;
    return run;
  }
  RunInfo info = run.info;
  info.spacing = usual_spacing(run);
  info.frames = 0;
  std::vector<std::string> dropped;
  std::vector<std::string> splits;
  FrameWriter writer;
  FrameCursor cursor(run);
  Partition last;
  Index last_step = 0;
  // After a restart, the next frame continues the kept ones only if the restart passed through
  // the very clusters that were kept last.
  bool continuous = true;
  for (Index frame = 0; frame < run.info.frames; ++frame) {
    cursor.seek(frame);
    const Stamp stamp = cursor.stamp();
    if (frame > 0 && stamp.step <= last_step) {
      dropped.push_back(std::to_string(stamp.number));
      continuous = stamp.step == last_step && cursor.partition().codes == last.codes;
      continue;
    }
    if (frame > 0 && (!continuous || stamp.step - last_step != info.spacing)) {
      info.segments.push_back(info.frames);
      splits.push_back(fmt::format("{} (step {} to {}{})", stamp.number, last_step, stamp.step,
                                   continuous ? "" : ", where a restart took another course"));
    }
    writer.add(stamp, cursor.partition());
    ++info.frames;
    last = cursor.partition();
    last_step = stamp.step;
    continuous = true;
  }
  if (!dropped.empty()) {
    context.warn("dropped {} frames that repeat earlier steps, as after a restart: frame {}",
                 dropped.size(), listed(dropped, 4));
  }
  if (!splits.empty()) {
    context.warn("frames are {} steps apart, but nothing is counted across the gap before frame {}",
                 info.spacing, listed(splits, 3));
  }
  return {std::move(info), std::move(run.states), writer.changes()};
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

void refuse_empty_range(Index frames, FrameRange range) {
  if (frames == 0) fail(Fault::bad_input, "there are no frames");
  fail(Fault::bad_input, "the first frame asked for is {}, but the frames are 0 to {}", range.first,
       frames - 1);
}

}  // namespace mmsm
