#include "track/histories/history_store.h"

#include <algorithm>
#include <cmath>

#include "core/limits.h"
#include "io/stored/stored_file.h"

namespace mmsm {
namespace {

/// The later stages index by these numbers without looking. Past the first frame, only the clusters
/// that a change touches can have gone wrong.
void check_frames(const Context& context, const Run& run) {
  context.require_memory(32.0 * run.info.subunits, "one frame");
  FrameCursor cursor(run);
  const Partition& partition = cursor.partition();
  // The subunits that have each one as their root.
  std::vector<Id> members(run.info.subunits, 1);
  // A subunit that is no root must have no members, which is the size that place 0 holds.
  std::vector<Id> sizes{0};
  for (Id state = 0; state < run.states.count(); ++state)
    sizes.push_back(run.states.size_of(state));
  const auto check = [&](Id subunit) {
    if (members[subunit] == sizes[std::max(0, -partition.codes[subunit])]) return;
    Decoder::refuse(partition.is_root(subunit) ? "a cluster does not fit its state"
                                               : "a cluster has no root");
  };
  for (Index frame = 0; frame < run.info.frames; ++frame) {
    if (frame % 256 == 0) context.progress("loading", 0);
    cursor.seek(frame);
    for (const auto& [subunit, old_code, code] : cursor.changes()) {
      if (code >= subunit) Decoder::refuse("a cluster has no root");
      if (code < -run.states.count()) Decoder::refuse("a cluster does not fit its state");
      --members[old_code < 0 ? subunit : old_code];
      ++members[code < 0 ? subunit : code];
    }
    for (Id subunit = 0; frame == 0 && subunit < run.info.subunits; ++subunit) check(subunit);
    for (const auto& [subunit, old_code, code] : cursor.changes()) {
      for (const Id touched : {subunit, std::max(0, old_code), std::max(0, code)}) check(touched);
    }
  }
  if (!cursor.done()) Decoder::refuse("a run holds more frames than it says");
}

}  // namespace

void encode(Encoder& encoder, const RunInfo& info) {
  encoder.text(info.name);
  encoder.text(info.group);
  encoder.text(info.rules);
  encoder.natural(info.subunits);
  encoder.natural(info.frames);
  encoder.real(info.volume);
  encoder.real(info.frame_time);
  encoder.natural(info.stride);
  encoder.natural(static_cast<Index>(info.clock));
  encoder.natural(info.spacing);
  encoder.natural(std::ssize(info.segments) - 1);
  for (std::size_t i = 1; i < info.segments.size(); ++i) encoder.natural(info.segments[i]);
  encoder.natural(std::ssize(info.parameters));
  for (const auto& [name, value] : info.parameters) {
    encoder.text(name);
    encoder.real(value);
  }
  encoder.text(info.parent.run);
  encoder.natural(info.parent.frame);
  encoder.natural(info.parent.planted ? 1 : 0);
  encoder.text(info.subunits_are);
  encoder.real(info.units.metres);
  encoder.real(info.units.seconds);
  encoder.natural(info.flat ? 1 : 0);
}

RunInfo decode_run_info(Decoder& decoder) {
  RunInfo info;
  info.name = decoder.text();
  info.group = decoder.text();
  info.rules = decoder.text();
  info.subunits = decoder.below(limits::particles + 1);
  info.frames = decoder.length();
  info.volume = decoder.positive_or_missing();
  info.frame_time = decoder.positive_or_missing();
  info.stride = decoder.natural();
  info.clock = static_cast<Clock>(decoder.below(3));
  info.spacing = decoder.natural();
  if (info.subunits == 0 || info.frames == 0 || info.stride == 0) Decoder::refuse("a run is empty");
  for (Index left = decoder.length(); left > 0; --left) {
    const Index start = decoder.natural();
    if (start <= info.segments.back() || start >= info.frames) {
      Decoder::refuse("a run's segments are out of order");
    }
    info.segments.push_back(start);
  }
  for (Index left = decoder.version() < 2 ? 0 : decoder.length(); left > 0; --left) {
    double& value = info.parameters[decoder.text()];
    value = decoder.real();
    if (!std::isfinite(value)) Decoder::refuse("a run's parameter is not a number");
  }
  if (decoder.version() < 3) return info;
  info.parent = {decoder.text(), decoder.natural(), decoder.below(2) == 1};
  info.subunits_are = decoder.text();
  if (decoder.version() < 4) return info;
  info.units = {decoder.positive_or_missing(), decoder.positive_or_missing()};
  info.flat = decoder.below(2) == 1;
  return info;
}

void encode(Encoder& encoder, const Run& run) {
  encode(encoder, run.info);
  encoder.states(run.states);
  encoder.text(run.changes);
  encoder.text(run.origin);
  const std::span<const Sketch> sketches =
      run.info.sketches ? *run.info.sketches : std::span<const Sketch>();
  encoder.natural(std::ssize(sketches));
  for (const auto& [size, sightings, graph] : sketches) {
    encoder.natural(size);
    encoder.natural(sightings);
    encoder.text(graph);
  }
}

std::shared_ptr<const Run> decode_run(const Context& context, Decoder& decoder) {
  Run run{decode_run_info(decoder), decoder.states(), decoder.text(), decoder.text()};
  check_frames(context, run);
  std::vector<Sketch> sketches;
  for (Index left = decoder.version() < 4 ? 0 : decoder.length(); left > 0; --left) {
    sketches.push_back({decoder.below(limits::shape_size), decoder.natural(), decoder.text()});
    if (sketches.back().size == 0) Decoder::refuse("a sketch is empty");
  }
  if (!sketches.empty())
    run.info.sketches = std::make_shared<const std::vector<Sketch>>(std::move(sketches));
  return std::make_shared<const Run>(std::move(run));
}

void save_history(const History& history, const std::string& path) {
  Encoder encoder;
  encoder.natural(std::ssize(history));
  for (const auto& run : history) encode(encoder, *run);
  write_stored(path, history_magic, encoder);
}

History load_history(const Context& context, const std::string& path) {
  History history;
  read_stored(context, path, history_magic, [&](Decoder& decoder) {
    for (Index left = decoder.length(); left > 0; --left)
      history.push_back(decode_run(context, decoder));
    if (history.empty()) Decoder::refuse("there are no runs");
  });
  return history;
}

}  // namespace mmsm
