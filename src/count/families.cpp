#include "count/families.h"

#include <algorithm>
#include <map>

namespace mmsm {
namespace {

/// Fewer bound subunits could be in the same clusters by chance.
constexpr Index telling_subunits = 4;

/// By run, the run that it continues, or -1.
std::vector<Index> continued_runs(const Counts& counts) {
  std::map<std::string_view, Index> places;
  for (Index run = 0; run < std::ssize(counts.runs); ++run)
    places.try_emplace(counts.runs[run].info.name, run);
  std::vector<Index> parents;
  for (const RunCounts& run : counts.runs) {
    const Parentage& parent = run.info.parent;
    const auto found = places.find(parent.run);
    parents.push_back(!parent.known() || parent.planted || found == places.end() ? -1
                                                                                 : found->second);
    // A manifest could make a run its own ancestor.
    const Index last = std::ssize(parents) - 1;
    Index above = parents.back();
    while (above >= 0 && above < last) above = parents[above];
    if (above == last) parents.back() = -1;
  }
  return parents;
}

Partition frame_of(const Run& run, Index frame) {
  FrameCursor cursor(run);
  cursor.seek(frame);
  return cursor.partition();
}

/// Whether most bound subunits have the same partners, as they do a frame later.
bool looks_alike(const Partition& first, const Partition& second) {
  if (first.subunits() != second.subunits()) return false;
  Index bound = 0;
  Index same = 0;
  for (Id subunit = 0; subunit < first.subunits(); ++subunit) {
    if (first.is_root(subunit)) continue;
    ++bound;
    same += second.root(subunit) == second.root(first.root(subunit)) ? 1 : 0;
  }
  return same >= telling_subunits && 2 * same > bound;
}

}  // namespace

std::vector<Index> family_heads(const Counts& counts) {
  const std::vector<Index> parents = continued_runs(counts);
  std::vector<Index> heads = counting_column(std::ssize(parents));
  // Runs that go on from one parent are of a family even if that parent is not among them.
  std::map<std::string_view, Index> orphans;
  for (Index& head : heads) {
    while (parents[head] >= 0) head = parents[head];
    if (const Parentage& parent = counts.runs[head].info.parent; parent.known() && !parent.planted)
      head = orphans.try_emplace(parent.run, head).first->second;
  }
  return heads;
}

std::vector<Index> run_ages(const Counts& counts) {
  const std::vector<Index> parents = continued_runs(counts);
  std::vector<Index> ages(parents.size(), 0);
  for (Index run = 0; run < std::ssize(parents); ++run) {
    for (Index child = run; parents[child] >= 0; child = parents[child]) {
      const RunCounts& parent = counts.runs[parents[child]];
      const Index after = parent.last_number - counts.runs[child].info.parent.frame;
      ages[run] += std::max<Index>(
          0, parent.info.frames - 1 - std::max<Index>(0, after) / parent.info.stride);
    }
  }
  return ages;
}

std::vector<char> continued_ends(const Counts& counts) {
  const std::vector<Index> parents = continued_runs(counts);
  std::vector<char> continued(parents.size(), 0);
  std::vector<std::pair<std::size_t, Partition>> starts;
  for (std::size_t run = 0; run < parents.size(); ++run) {
    const RunCounts& child = counts.runs[run];
    if (parents[run] >= 0 && child.info.parent.frame == counts.runs[parents[run]].last_number)
      continued[parents[run]] = 1;
    if (child.frames && !child.info.parent.known() &&
        child.info.subunits - counts.monomers_in(child, 0) > telling_subunits)
      starts.emplace_back(run, frame_of(*child.frames, 0));
  }
  for (std::size_t run = 0; run < parents.size() && !starts.empty(); ++run) {
    const std::shared_ptr<const Run>& frames = counts.runs[run].frames;
    if (!frames || continued[run] != 0) continue;
    const Partition first = frame_of(*frames, 0);
    const Partition last = frame_of(*frames, frames->info.frames - 1);
    // Runs from one start all look like the end of one in which little has happened.
    continued[run] = std::ranges::any_of(starts,
                                         [&](const auto& start) {
                                           return start.first != run &&
                                                  looks_alike(last, start.second) &&
                                                  !looks_alike(start.second, first);
                                         })
                         ? 1
                         : 0;
  }
  return continued;
}

}  // namespace mmsm
