#include "track/runs/run_plan.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <set>

#include "core/parallel.h"
#include "core/text.h"
#include "io/readers.h"
#include "track/runs/survey.h"

namespace mmsm {
namespace {

bool holds_positions(const Input& input) { return input.kind && reader_of(*input.kind) != nullptr; }

struct InputFound {
  Input input;
  /// Its place among the inputs.
  std::size_t place;
  /// Nothing for a table, a history or a damaged file.
  std::optional<Survey> survey = {};

  [[nodiscard]] bool single_frame() const { return survey && survey->head.size() == 1; }
};

using Skipped = std::map<std::string, std::vector<std::string>>;

void skip(const Input& input, Skipped& skipped) {
  skipped[input.folder].push_back(std::filesystem::path(input.path).filename());
}

/// A simulation leaves its run in several formats, beside the files that it started from.
void skip_other_formats(std::vector<InputFound>& candidates, Skipped& skipped) {
  std::map<std::pair<std::string, FileKind>, Index> weights;
  for (const InputFound& input_found : candidates) {
    if (input_found.input.kind)
      weights[{input_found.input.folder, *input_found.input.kind}] +=
          input_found.single_frame() ? 1 : 3;
  }
  std::map<std::string, FileKind> best;
  for (const auto& [key, weight] : weights) {
    if (weight >= 3) best.try_emplace(key.first, key.second);
  }
  std::erase_if(candidates, [&](const InputFound& candidate) {
    const auto found = best.find(candidate.input.folder);
    const bool gives_way = !candidate.input.folder.empty() && found != best.end() &&
                           candidate.input.kind > std::max(found->second, FileKind::history);
    if (gives_way) skip(candidate.input, skipped);
    return gives_way;
  });
}

template <class T>
void adopt_label(std::optional<T>& kept, const std::optional<T>& other, const Input& input,
                 const char* what) {
  if (kept && other && kept != other) {
    fail(Fault::bad_input, "{}: its {} differs from that of the other files of run {}", input.path,
         what, input.run);
  }
  if (!kept) kept = other;
}

void add_stated(RunPlan& plan, const Input& input) {
  plan.stated = true;
  plan.pieces.push_back({{input}});
  Input& first = plan.pieces.front().files.front();
  adopt_label(first.labels.group, input.labels.group, input, "group");
  adopt_label(first.labels.volume, input.labels.volume, input, "volume");
  adopt_label(first.labels.frame_time, input.labels.frame_time, input, "frame_time");
  // A number that differs between the pieces, such as their order, says nothing of the run.
  std::erase_if(first.labels.parameters, [&](const auto& entry) {
    const auto other = input.labels.parameters.find(entry.first);
    return other != input.labels.parameters.end() && other->second != entry.second;
  });
}

/// Orders the files that a manifest calls one run, and makes each one's clock follow the last.
std::vector<RunPiece> arrange_stated(const Context& context, const RunPlan& plan) {
  std::vector<Survey> surveys;
  for (const Input* file : plan.files()) {
    located(file->path, [&] {
      if (reader_of(file->required_kind()) == nullptr)
        fail(Fault::bad_input, "it has no positions, so it cannot continue a trajectory");
      surveys.emplace_back(context, std::vector{*file});
    });
  }
  merge_ranks(context, surveys);
  std::set<Index> first_steps;
  for (const Survey& survey : surveys) first_steps.insert(survey.head.front().step);
  const bool restarts = first_steps.size() < surveys.size();
  if (!restarts) {
    std::sort(surveys.begin(), surveys.end(), [](const Survey& a, const Survey& b) {
      return a.head.front().step < b.head.front().step;
    });
  }
  std::vector<RunPiece> pieces{{surveys.front().files}};
  for (std::size_t i = 1; i < surveys.size(); ++i) {
    Survey& before = surveys[i - 1];
    if (before.head.size() == 1) {
      before.tail = before.head;
    } else {
      located(before.files.front().path, [&] { before.read_end(context); });
    }
    const Glimpse& last = before.tail.back();
    const Glimpse& first = surveys[i].head.front();
    const bool anew = restarts && first.step <= before.head.front().step;
    const bool same = before.head.size() > 1 && Separation(last.landmarks, first.landmarks).same();
    RunPiece piece{surveys[i].files, same && (anew || first.step == last.step) ? 1 : 0,
                   pieces.back().step_shift, pieces.back().time_shift};
    const Glimpse& earlier = piece.repeated > 0 ? last : before.tail.front();
    // In doubles, which a damaged step cannot overflow.
    const double shift = static_cast<double>(piece.step_shift) +
                         2 * static_cast<double>(last.step) - static_cast<double>(earlier.step) -
                         static_cast<double>(first.step);
    if (anew) piece.step_shift = static_cast<Index>(std::clamp(shift, -0x1p62, 0x1p62));
    if (anew && first.time <= before.head.front().time)
      piece.time_shift += 2 * last.time - earlier.time - first.time;
    pieces.push_back(std::move(piece));
  }
  return pieces;
}

/// Adds the runs that the surveyed files make up, each at the place of its first input.
void add_linked(const Context& context, std::vector<InputFound>& candidates,
                std::multimap<std::size_t, RunPlan>& plans, Skipped& skipped) {
  std::vector<Survey> surveys;
  std::map<std::string, std::vector<std::size_t>> places;
  std::set<std::string> folders_with_runs;
  for (InputFound& input_found : candidates) {
    if (!input_found.survey) continue;
    places[input_found.input.path].insert(places[input_found.input.path].begin(),
                                          input_found.place);
    surveys.push_back(std::move(*input_found.survey));
  }
  merge_ranks(context, surveys);
  // A folder's single frames are start and restart files, unless they make a run of their own.
  std::map<std::pair<std::string, FileKind>, std::set<std::pair<Index, double>>> moments;
  for (const Survey& survey : surveys) {
    const Input& file = survey.files.front();
    const Glimpse& first = survey.head.front();
    if (survey.head.size() > 1) folders_with_runs.insert(file.folder);
    if (survey.head.size() == 1)
      moments[{file.folder, file.required_kind()}].emplace(first.step,
                                                           std::isnan(first.time) ? 0 : first.time);
  }
  std::erase_if(surveys, [&](const Survey& survey) {
    const Input& file = survey.files.front();
    const bool lone = survey.head.size() == 1 && !file.folder.empty() &&
                      folders_with_runs.contains(file.folder) &&
                      moments[{file.folder, file.required_kind()}].size() < 4;
    for (std::size_t k = 0; lone && k < survey.files.size(); ++k) skip(survey.files[k], skipped);
    return lone;
  });
  for (const std::vector<Link>& links : link_stretches(context, stretches_of(context, surveys))) {
    RunPlan plan;
    for (const Link& link : links)
      plan.pieces.push_back({surveys[link.stretch].files, link.repeated});
    std::vector<std::size_t>& known = places[plan.first().path];
    plans.emplace(known.back(), std::move(plan));
    known.pop_back();
  }
}

}  // namespace

std::vector<const Input*> RunPlan::files() const {
  std::vector<const Input*> all;
  for (const RunPiece& piece : pieces) {
    for (const Input& file : piece.files) all.push_back(&file);
  }
  return all;
}

bool RunPlan::has_positions() const { return holds_positions(first()); }

std::vector<RunPlan> plan_runs(const Context& context, const std::vector<std::string>& paths,
                               const TrackOptions& options) {
  const auto& topology = options.annotations.topology;
  const std::vector<Input> inputs =
      expand_inputs(context, paths, options.labels, topology ? topology->file.path : "");
  std::multimap<std::size_t, RunPlan> plans;
  std::map<std::string, RunPlan*> stated;
  std::vector<InputFound> candidates;
  for (std::size_t place = 0; place < inputs.size(); ++place) {
    const Input& input = inputs[place];
    if (input.run.empty()) {
      candidates.push_back({input, place});
      continue;
    }
    RunPlan*& plan = stated[input.run];
    if (plan == nullptr) plan = &plans.emplace(place, RunPlan())->second;
    add_stated(*plan, input);
  }
  const bool any =
      std::any_of(candidates.begin(), candidates.end(),
                  [](const InputFound& input_found) { return holds_positions(input_found.input); });
  if (any && candidates.size() > 1) {
    parallel_for(context, "tracking", std::ssize(candidates), [&](Index i, const Context& inner) {
      try {
        if (holds_positions(candidates[i].input))
          candidates[i].survey.emplace(inner, std::vector{candidates[i].input});
      } catch (const Error& error) {
        if (error.fault() == Fault::cancelled) throw;  // Tracking it will name any other cause.
      }
    });
  }
  Skipped skipped;
  skip_other_formats(candidates, skipped);
  for (const InputFound& candidate : candidates) {
    if (!candidate.survey) plans.emplace(candidate.place, RunPlan{{{{candidate.input}}}});
  }
  add_linked(context, candidates, plans, skipped);
  for (const auto& [folder, names] : skipped) {
    context.warn(
        "{}: skipped single frames and other formats beside its runs: {}; name a file to use it",
        folder, listed(names));
  }
  std::vector<RunPlan> result;
  std::vector<std::vector<std::string>> names;
  for (auto& entry : plans) {
    const RunPlan& plan = result.emplace_back(std::move(entry.second));
    names.emplace_back();
    for (const Input* file : plan.files()) names.back().push_back(file->path);
  }
  note_joined(context, names);
  return result;
}

std::vector<RunPiece> arranged_pieces(const Context& context, const RunPlan& plan) {
  return plan.stated && plan.pieces.size() > 1 ? arrange_stated(context, plan) : plan.pieces;
}

std::unique_ptr<Trajectory> open_run(const Context& context, const RunPlan& plan,
                                     const Annotations& annotations, const ReadOptions& reading) {
  return annotated(context, open_pieces(context, arranged_pieces(context, plan), reading),
                   plan.first(), annotations);
}

}  // namespace mmsm
