#include "track/runs/copies.h"

#include <cmath>
#include <map>

#include "core/text.h"

namespace mmsm {
namespace {

/// Two runs do not share changes of cluster by chance, if it takes this many bits to name them.
constexpr double telling_bits = 100;

/// A hash of a run's first changes of cluster. 0 if it has too few.
std::uint64_t opening_of(const Run& run) {
  FrameCursor cursor(run);
  cursor.seek(0);
  std::vector<Id> changes{run.info.subunits};
  for (Index frame = 1; frame < run.info.frames; ++frame) {
    cursor.seek(frame);
    for (const auto& [subunit, old_code, code] : cursor.changes()) {
      if (std::max(old_code, code) >= 0)
        changes.insert(changes.end(), {subunit, std::max(-1, code)});
    }
    if (static_cast<double>(changes.size() - 1) / 2 * std::log2(run.info.subunits) > telling_bits)
      return IdsHash()(changes) | 1U;
  }
  return 0;
}

bool same_frames(const Run& first, const Run& second) {
  const RunInfo& a = first.info;
  const RunInfo& b = second.info;
  if (a.subunits != b.subunits || a.frames != b.frames || a.group != b.group ||
      a.parameters != b.parameters ||
      !(first.states.descriptors() == second.states.descriptors()) ||
      std::abs(a.volume / b.volume - 1) > 1e-6)
    return false;
  std::array cursors{FrameCursor(first), FrameCursor(second)};
  for (Index frame = 0; frame < a.frames; ++frame) {
    for (FrameCursor& cursor : cursors) cursor.seek(frame);
    for (const FrameCursor& cursor : cursors) {
      for (const Change& change : cursor.changes()) {
        if (cursors[0].partition().root(change.subunit) !=
            cursors[1].partition().root(change.subunit))
          return false;
      }
    }
  }
  return true;
}

}  // namespace

std::vector<Index> first_copies(const Context& context, const History& history) {
  std::map<std::uint64_t, std::vector<Index>> by_opening;
  std::vector<Index> kept;
  std::vector<std::string> copies;
  for (Index i = 0; i < std::ssize(history); ++i) {
    if (const std::uint64_t opening = history[i] ? opening_of(*history[i]) : 0; opening != 0) {
      std::vector<Index>& alike = by_opening[opening];
      const auto same = std::ranges::find_if(
          alike, [&](Index k) { return same_frames(*history[k], *history[i]); });
      if (same != alike.end()) {
        const std::string& name = history[i]->info.name;
        const std::string& original = history[*same]->info.name;
        copies.push_back(name == original ? name + " is there twice"
                                          : fmt::format("{} is {}", name, original));
        continue;
      }
      alike.push_back(i);
    }
    kept.push_back(i);
  }
  if (!copies.empty()) {
    context.warn("{} of the {} runs are identical copies of others, and are counted once: {}",
                 copies.size(), history.size(), listed(copies, 3));
  }
  return kept;
}

History without_copies(const Context& context, const History& history) {
  History distinct;
  for (const Index i : first_copies(context, history)) distinct.push_back(history[i]);
  return distinct;
}

}  // namespace mmsm
