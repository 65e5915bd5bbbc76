#include "io/frame.h"

#include <algorithm>

#include "core/table.h"
#include "core/text.h"

namespace mmsm {

std::vector<Index> Particles::rows_by_id() const {
  std::vector<Index> rows = counting_column(count());
  if (!std::is_sorted(ids.begin(), ids.end())) {
    std::sort(rows.begin(), rows.end(), [&](Index a, Index b) { return ids[a] < ids[b]; });
  }
  return rows;
}

bool Particles::has_rigid_centres() const {
  return grouping == Grouping::bodies && std::all_of(bodies.begin(), bodies.end(), [&](Index body) {
           return body < 0 || (body < count() && bodies[body] == body);
         });
}

bool Particles::lacks_constituents() const {
  Index centres = 0;
  for (Index row = 0; row < count(); ++row) {
    if (bodies[row] >= 0 && bodies[row] != row) return false;
    centres += bodies[row] == row ? 1 : 0;
  }
  return grouping == Grouping::bodies && centres > 0;
}

void Frame::require_positions() const {
  if (std::ssize(positions) == 3 * particles->count()) return;
  fail(Fault::bad_input,
       "the atoms have no x and y (or xu, xs or xsu) columns, only {}; if one holds cluster ids, "
       "name it with `cluster_column`",
       listed({column_names.begin(), column_names.end()}, 20));
}

void Frame::require_orientations() const {
  if (std::ssize(orientations) == 4 * particles->count()) return;
  fail(Fault::bad_input, "sites and patches need each particle's orientation, but there is none{}",
       column_names.empty()
           ? ""
           : fmt::format(
                 "; if four of its columns ({}) hold quaternions, name them with `orientation`",
                 listed({column_names.begin(), column_names.end()}, 20)));
}

bool Frame::planar() const {
  if (box.flat || box.states_dimensions || !box.given) return false;
  for (std::size_t at = 2; at < positions.size(); at += 3) {
    if (positions[at] != 0) return false;
  }
  return !positions.empty();
}

void refuse_empty_range(Index frames, FrameRange range) {
  if (frames == 0) fail(Fault::bad_input, "there are no frames");
  fail(Fault::bad_input, "the first frame asked for is {}, but the frames are 0 to {}", range.first,
       frames - 1);
}

FirstFrame::FirstFrame(Trajectory& trajectory, FrameRange range) : batch_(trajectory.new_batch()) {
  if (batch_->claim(1) == 0) refuse_empty_range(trajectory.frames_seen(), range);
  in_frame(batch_->number(0), [&] { frame_ = &batch_->decode(0); });
}

}  // namespace mmsm
