#include "track/runs/survey.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/parallel.h"

namespace mmsm {
namespace {

Glimpse glimpse_of(const Frame& frame) { return {frame.step, frame.time, Landmarks(frame)}; }

double motion_in(const std::vector<Glimpse>& pair) {
  const double apart = pair.size() < 2 ? 0 : Separation(pair[0].landmarks, pair[1].landmarks).mean;
  return std::isfinite(apart) ? apart : 0;
}

/// A damaged file is left alone here, and named when it is tracked.
template <class Work>
void unless_damaged(const Work& work) {
  try {
    work();
  } catch (const Error& error) {
    if (error.fault() == Fault::cancelled) throw;
  }
}

/// The frames of `later` up to one that is `frame` again, or 0.
Index frames_up_to(const Context& context, Survey later, const Glimpse& frame) {
  Index frames = 0;
  later.read_end(
      context, [&](Index step) { return step == frame.step; },
      [&](Index number, const Glimpse& glimpse) {
        if (Separation(frame.landmarks, glimpse.landmarks).same()) frames = number + 1;
      });
  return frames;
}

/// Reads a survey to its end, and finds which of `starts` may begin with one of its inner frames.
std::vector<std::pair<Index, Index>> scan(const Context& context, Survey& survey,
                                          const std::vector<Survey>& all,
                                          const std::multimap<Index, Index>& starts) {
  std::vector<std::pair<Index, Index>> found;
  const Index first = survey.head.front().step;
  const double motion = motion_in(survey.head);
  survey.read_end(
      context, [&](Index step) { return step > first && starts.contains(step); },
      [&](Index /*number*/, const Glimpse& glimpse) {
        for (auto [at, end] = starts.equal_range(glimpse.step); at != end; ++at) {
          if (resembles(Separation(glimpse.landmarks, all[at->second].head.front().landmarks),
                        motion))
            found.emplace_back(at->second, 0);
        }
      });
  const Glimpse& last = survey.tail.back();
  std::erase_if(found,
                [&](const auto& entry) { return all[entry.first].head.front().step >= last.step; });
  for (auto& [later, frames] : found) frames = frames_up_to(context, all[later], last);
  return found;
}

}  // namespace

Survey::Survey(const Context& context, std::vector<Input> ranks) : files(std::move(ranks)) {
  const std::unique_ptr<Trajectory> trajectory = open_ranks(context, files, {});
  const std::unique_ptr<FrameBatch> batch = trajectory->new_batch();
  while (head.size() < 2 && batch->claim(1) > 0) {
    const Frame& frame = batch->decode(0);
    const std::vector<Index>& ids = frame.particles->ids;
    if (head.empty() && !ids.empty()) least_id = *std::min_element(ids.begin(), ids.end());
    head.push_back(glimpse_of(frame));
  }
  if (head.empty()) refuse_empty_range(0, {});
}

void Survey::read_end(const Context& context, const std::function<bool(Index)>& wanted,
                      const std::function<void(Index, const Glimpse&)>& show) {
  const std::unique_ptr<Trajectory> trajectory = open_ranks(context, files, {});
  // The last two frames stay claimed while the third batch finds the end.
  std::array<std::unique_ptr<FrameBatch>, 3> batches{
      trajectory->new_batch(), trajectory->new_batch(), trajectory->new_batch()};
  Index count = 0;
  for (; batches[count % 3]->claim(1) > 0; ++count) {
    FrameBatch& batch = *batches[count % 3];
    if (wanted && wanted(batch.step(0))) show(count, glimpse_of(batch.decode(0)));
    if (count % 64 == 0) context.progress("tracking", trajectory->fraction_read());
  }
  if (count == 0) refuse_empty_range(0, {});
  std::vector<Glimpse> found;
  for (Index frame = std::max<Index>(0, count - 2); frame < count; ++frame)
    found.push_back(glimpse_of(batches[frame % 3]->decode(0)));
  tail = std::move(found);
}

std::vector<Stretch> stretches_of(const Context& context, std::vector<Survey>& surveys) {
  struct Family {
    const Input* first;
    bool stepped = false;
    double latest = -infinity;
    std::multimap<Index, Index> starts = {};
  };
  std::vector<Family> families;
  std::vector<Stretch> stretches(surveys.size());
  for (Index i = 0; i < std::ssize(surveys); ++i) {
    const Input& file = surveys[i].files.front();
    auto family = std::find_if(families.begin(), families.end(), [&](const Family& other) {
      return other.first->kind == file.kind && other.first->labels == file.labels;
    });
    if (family == families.end()) family = families.insert(family, {&file});
    stretches[i].family = family - families.begin();
    family->stepped = family->stepped || surveys[i].head.back().step != 0 ||
                      std::isnan(surveys[i].head.front().time);
    if (surveys[i].head.size() > 1) family->starts.emplace(surveys[i].head.front().step, i);
  }
  const auto moment = [&](Index i, const Glimpse& frame) {
    return families[stretches[i].family].stepped ? static_cast<double>(frame.step) : frame.time;
  };
  for (Index i = 0; i < std::ssize(surveys); ++i) {
    Stretch& stretch = stretches[i];
    stretch.name = surveys[i].files.front().path;
    stretch.single_frame = surveys[i].head.size() == 1;
    stretch.first = moment(i, surveys[i].head.front());
    stretch.start = surveys[i].head.front().landmarks;
    stretch.motion = motion_in(surveys[i].head);
    double& latest = families[stretch.family].latest;
    latest = std::max(latest, stretch.first);
  }

  const std::vector<Survey> heads = surveys;
  std::vector<std::vector<std::pair<Index, Index>>> inside(surveys.size());
  parallel_for(context, "tracking", std::ssize(surveys), [&](Index i, const Context& inner) {
    Stretch& stretch = stretches[i];
    const Family& family = families[stretch.family];
    if (stretch.single_frame || stretch.first >= family.latest) return;
    unless_damaged([&] {
      inside[i] = scan(inner, surveys[i], heads, family.starts);
      const std::vector<Glimpse>& tail = surveys[i].tail;
      stretch.last = moment(i, tail.back());
      stretch.spacing = std::max(stretch.last - moment(i, tail.front()),
                                 moment(i, surveys[i].head.back()) - stretch.first);
      stretch.end = tail.back().landmarks;
      stretch.motion = std::max(stretch.motion, motion_in(tail));
    });
  });
  for (Index i = 0; i < std::ssize(surveys); ++i) {
    for (const auto& [later, frames] : inside[i]) stretches[later].overlaps.push_back({i, frames});
  }
  return stretches;
}

}  // namespace mmsm
