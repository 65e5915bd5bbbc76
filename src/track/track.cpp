#include "track/track.h"
#include "track/runs/copies.h"

#include <filesystem>
#include <set>

#include "core/parallel.h"
#include "core/text.h"
#include "track/histories/history_store.h"
#include "track/position_tracker.h"
#include "track/runs/linking.h"
#include "track/runs/stored_runs.h"
#include "track/runs/timeline.h"
#include "track/table_tracker.h"

namespace mmsm {
namespace {

namespace fs = std::filesystem;

History reopen(const Context& context, const std::string& path, const TrackOptions& options) {
  History history;
  for (const auto& stored : load_history(context, path)) {
    Run run = options.range.everything() ? *stored : cut_to_range(*stored, options.range);
    apply_labels(context, options.labels, run.info);
    const Descriptors& descriptors = run.states.descriptors();
    if (options.composition && descriptors.types.empty()) {
      context.warn("it was stored without the composition; track its trajectory again to add it");
    }
    if (options.shapes && descriptors.shape_place() == 0) {
      fail(Fault::bad_input,
           "it was stored without shapes; track its trajectory again with `states = shape`");
    }
    if (options.drops_shapes && descriptors.shape_place() > 0) run = without_shapes(run);
    history.push_back(std::make_shared<const Run>(std::move(run)));
  }
  return history;
}

/// Runs `work` with the file's name in front of every message and failure.
template <class Work>
auto about_file(const Context& context, const std::string& path, const Work& work) {
  try {
    return located(path, [&] { return work(context.within(path)); });
  } catch (const std::bad_alloc&) {
    fail(Fault::out_of_memory, "{}: out of memory", path);
  }
}

History read_clusters(const Context& outer, const Input& input, const TrackOptions& options) {
  return about_file(outer, input.path, [&](const Context& context) -> History {
    const FileKind kind = input.required_kind();
    if (kind == FileKind::history) return reopen(context, input.source(), options);
    if (kind == FileKind::table || kind == FileKind::wide_table) {
      return {std::make_shared<const Run>(track_table(context, input, options))};
    }
    if (kind == FileKind::model)
      fail(Fault::bad_input, "it is a stored model, but runs are needed");
    if (kind == FileKind::manifest) fail(Fault::bad_input, "a manifest cannot list a manifest");
    if (kind != FileKind::unknown)
      fail(Fault::bad_input, "a trajectory cannot continue a table or a history");
    refuse_unknown_file(
        input.source(),
        "a trajectory (GSD, LAMMPS dump or data, XTC, TRR, DCD, GRO, PDB, XYZ), a stored history, "
        "a "
        "cluster table (columns frame, subunit, cluster), a wide one (frame, s1, s2...) or a "
        "manifest (column path)");
  });
}

struct Tracked {
  History history;
  /// Empty unless it has positions.
  std::array<Landmarks, 2> ends = {};
};

Tracked track_plan(const Context& context, const RunPlan& plan, const Rules& rules,
                   TrackOptions options) {
  options.labels = plan.first().labels;
  if (plan.has_positions()) {
    TrackedRun tracked_run = about_file(context, plan.first().path, [&](const Context& inner) {
      return track_trajectory(inner, plan, rules, options);
    });
    return {{std::make_shared<const Run>(std::move(tracked_run.run))}, std::move(tracked_run.ends)};
  }
  if (plan.pieces.size() == 1) return {read_clusters(context, plan.first(), options)};
  const FrameRange range = std::exchange(options.range, {});
  History pieces;
  for (const Input* file : plan.files()) {
    const History read = read_clusters(context, *file, options);
    pieces.insert(pieces.end(), read.begin(), read.end());
  }
  const Run run = join_stated(context, pieces);
  return {{std::make_shared<const Run>(range.everything() ? run : cut_to_range(run, range))}};
}

/// Steps that start anew hide a continued run from the planning, and another format hides a copy,
/// but their frames give them away.
void warn_of_related(const Context& context, const std::vector<RunPlan>& plans,
                     const std::vector<Tracked>& parts) {
  std::vector<std::string> continued;
  std::vector<std::string> copies;
  // Beyond this many, comparing all pairs would cost more than the tracking.
  const std::size_t count = std::min<std::size_t>(parts.size(), 1000);
  for (std::size_t a = 0; a < count; ++a) {
    const auto& [start, end] = parts[a].ends;
    const double travel = start.ids.size() < 8 ? 0 : Separation(start, end).mean;
    for (std::size_t b = 0; b < count && travel > 0 && std::isfinite(travel); ++b) {
      const auto& [other_start, other_end] = parts[b].ends;
      const Input& input = plans[a].first();
      const Input& other = plans[b].first();
      if (a == b || (plans[a].stated && plans[b].stated) || other.labels.parent.known() ||
          other_start.count != end.count)
        continue;
      if (input.kind < other.kind && Separation(end, other_end).same())
        copies.push_back(input.path + " and " + other.path);
      if (travel > 0.1 && Separation::below(end, other_start, std::min(0.2, travel / 3)))
        continued.push_back(other.path + " after " + input.path);
    }
  }
  if (!copies.empty())
    context.warn("one run in two formats is counted twice: {}", listed(copies, 3));
  if (continued.empty()) return;
  context.warn("taken as separate runs, though one starts where another ends: {}; {}",
               listed(continued, 3), run_column_advice);
}

/// A manifest names a parent by its file, but a stored history keeps the name that it was given.
void name_parents(const std::vector<RunPlan>& plans, std::vector<Tracked>& parts) {
  std::map<std::string, std::string> names;
  for (std::size_t i = 0; i < plans.size(); ++i)
    names[plans[i].first().path] = parts[i].history.front()->info.name;
  for (std::size_t i = 0; i < plans.size(); ++i) {
    const auto name = names.find(plans[i].first().labels.parent.run);
    if (name == names.end() || name->first == name->second) continue;
    Run run = *parts[i].history.front();
    run.info.parent.run = name->second;
    parts[i].history.front() = std::make_shared<const Run>(std::move(run));
  }
}

/// As a history in `folder` records it, which holds from any working folder and if both are moved.
std::string seen_from(const fs::path& folder, const Input& file) {
  std::error_code ignored;
  return file.pipe ? file.path
                   : fs::proximate(fs::absolute(file.path, ignored), fs::absolute(folder, ignored),
                                   ignored)
                         .string();
}

/// Whether a sound history of another input is there. Earlier releases recorded the path as typed.
bool is_anothers(const Context& context, const fs::path& history, const Input& file) {
  try {
    std::error_code ignored;
    if (!fs::exists(history, ignored) || fs::equivalent(history, file.path, ignored)) return false;
    const std::string origin = load_history(context, history).front()->origin;
    return !origin.starts_with(seen_from(history.parent_path(), file) + "|") &&
           !origin.starts_with(file.path + "|");
  } catch (const Error& error) {
    if (error.fault() == Fault::cancelled) throw;
    return false;
  }
}

/// A file name per run, from its first file's. Those of one name get -2, -3 and so on.
std::vector<std::string> history_paths(const Context& context, const std::vector<RunPlan>& plans,
                                       const fs::path& folder) {
  std::set<std::string> taken;
  std::vector<std::string> paths;
  for (const RunPlan& plan : plans) {
    fs::path name = fs::path(plan.first().path).filename();
    if (name.extension() == ".gz" || name.extension() == ".zst") name = name.stem();
    // In run.1, run.2 and dump.base, the extension is what tells the runs apart.
    const std::set<std::string> plain{".gsd", ".dump", ".lammpstrj", ".csv", ".tsv", ".txt", ".mmh",
                                      ".xtc", ".trr",  ".dcd",       ".gro", ".pdb", ".xyz"};
    const std::string stem = plain.contains(name.extension()) ? name.stem() : name;
    std::string unique = stem;
    for (int copy = 2; is_anothers(context, folder / (unique + ".mmh"), plan.first()) ||
                       !taken.insert(lower_case(unique)).second;
         ++copy) {
      unique = fmt::format("{}-{}", stem, copy);
    }
    paths.push_back(folder / (unique + ".mmh"));
  }
  return paths;
}

/// The files that a history is made from.
std::vector<const Input*> sources_of(const RunPlan& plan, const TrackOptions& options) {
  std::vector<const Input*> files = plan.files();
  if (options.annotations.topology) files.push_back(&options.annotations.topology->file);
  return files;
}

/// Everything that decides a history, but for the files' content, for which their sizes stand.
std::string origin_of(const RunPlan& plan, const Rules& rules, TrackOptions options,
                      const fs::path& folder) {
  std::error_code ignored;
  std::string text;
  for (const Input* file : sources_of(plan, options))
    text +=
        fmt::format("{}|{} bytes|", seen_from(folder, *file), fs::file_size(file->path, ignored));
  options.labels = plan.first().labels;
  return text + tracking_text(rules, options).append(plan.stated ? stated_run_mark : "");
}

bool up_to_date(const Context& context, const std::vector<const Input*>& sources,
                const std::string& output, const std::string& origin) {
  std::error_code problem;
  const auto stored = fs::last_write_time(output, problem);
  for (const Input* file : sources) {
    if (problem || file->pipe || stored <= fs::last_write_time(file->path, problem) || problem)
      return false;
  }
  try {
    return load_history(context, output).front()->origin == origin;
  } catch (const Error& error) {
    if (error.fault() == Fault::cancelled) throw;
    return false;
  }
}

/// Returns false if the work was done already.
bool track_to_file(const Context& context, const RunPlan& plan, const Rules& rules,
                   const TrackOptions& options, const std::string& output) {
  const std::string origin = origin_of(plan, rules, options, fs::path(output).parent_path());
  if (up_to_date(context, sources_of(plan, options), output, origin)) return false;
  History history = track_plan(context, plan, rules, options).history;
  Run first = *history.front();
  first.origin = origin;
  history.front() = std::make_shared<const Run>(std::move(first));
  std::error_code ignored;  // Saving says what is wrong with the folder.
  fs::create_directories(fs::path(output).parent_path(), ignored);
  save_history(history, output);
  return true;
}

void refuse_overwriting(const std::vector<RunPlan>& plans,
                        const std::vector<std::string>& outputs) {
  std::set<fs::path> sources;
  std::error_code ignored;
  for (const RunPlan& plan : plans) {
    for (const Input* file : plan.files())
      sources.insert(fs::weakly_canonical(file->path, ignored));
  }
  for (const std::string& output : outputs) {
    if (sources.contains(fs::weakly_canonical(output, ignored))) {
      fail(Fault::bad_argument, "{} is an input and would be overwritten; choose another folder",
           output);
    }
  }
}

}  // namespace

std::string tracking_text(const Rules& rules, const TrackOptions& options) {
  const RunLabels& labels = options.labels;
  const Annotations& given = options.annotations;
  std::string text = fmt::format(
      "frames {} {} {}|{} {} {}|{}|{}|{}|{} {} {} {}", options.range.first, options.range.last,
      options.range.stride, options.composition, given.dimensions, options.cutoff_scale,
      labels.group.value_or(""), labels.volume.value_or(0), labels.frame_time.value_or(0),
      options.shapes, options.drops_shapes, given.molecules, options.cluster_column);
  if (options.named_labels) text += "|named";
  for (const auto& [name, value] : labels.parameters) text += fmt::format("|{}={}", name, value);
  if (const Parentage& parent = labels.parent; parent.known())
    text += fmt::format("|from {} {} {}", parent.run, parent.frame, parent.planted);
  for (const Rule& rule : rules.list) text.append("|").append(rule.text());
  for (const BodySite& site : rules.sites) text.append("|").append(site.text());
  for (const std::string& name : options.orientation_columns) text += "|orientation " + name;
  for (const std::string& type : options.subunit_types) text += "|type " + type;
  for (const std::string& type : options.file_bonds) text += "|bond " + type;
  for (const Index label : options.free_labels.value_or(std::vector<Index>()))
    text += fmt::format("|free {}", label);
  for (int k = 0; k < 9 && given.box; ++k)
    text += fmt::format("|{}", given.box->given ? given.box->edges[k / 3][k % 3] : 0);
  return text;
}

History track(const Context& context, const std::vector<std::string>& paths, const Rules& rules,
              const TrackOptions& options) {
  return track(context, plan_runs(context, paths, options), rules, options);
}

History track(const Context& context, const std::vector<RunPlan>& plans, const Rules& rules,
              const TrackOptions& options) {
  std::vector<Tracked> parts(plans.size());
  parallel_for(context, "tracking", std::ssize(plans), [&](Index i, const Context& inner) {
    parts[i] = track_plan(inner, plans[i], rules, options);
  });
  warn_of_related(context, plans, parts);
  name_parents(plans, parts);
  History history;
  std::vector<char> open;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    history.insert(history.end(), parts[i].history.begin(), parts[i].history.end());
    // The runs of one stored history have been through this together.
    const bool alone =
        !plans[i].stated && !plans[i].has_positions() && parts[i].history.size() == 1;
    open.resize(history.size(), alone ? 1 : 0);
  }
  return without_copies(context, join_stored(context, history, open, options.range.everything()));
}

Table track_to_folder(const Context& context, const std::vector<std::string>& paths,
                      const Rules& rules, const TrackOptions& options, const std::string& folder,
                      Shard shard) {
  const std::vector<RunPlan> inputs = plan_runs(context, paths, options);
  const std::vector<std::string> outputs = history_paths(context.part(0, 0), inputs, folder);
  refuse_overwriting(inputs, outputs);
  std::vector<std::optional<Error>> failures(inputs.size());
  std::vector<Index> tracked(inputs.size(), 0);
  const std::vector<Index> mine = shard.share_of(std::ssize(inputs));
  parallel_for(context, "tracking", std::ssize(mine), [&](Index k, const Context& inner) {
    const Index i = mine[k];
    try {
      tracked[i] = track_to_file(inner, inputs[i], rules, options, outputs[i]) ? 1 : 0;
    } catch (const Error& error) {
      if (error.fault() == Fault::cancelled) throw;
      failures[i] = error;
    }
  });

  Table table{
      {"input", Table::Texts{}}, {"history", Table::Texts{}}, {"tracked", Table::Integers{}}};
  std::string messages;
  Fault fault = Fault::bad_input;
  for (const Index i : mine) {
    if (failures[i]) {
      if (messages.empty()) fault = failures[i]->fault();
      messages.append(messages.empty() ? "" : "\n").append(failures[i]->what());
    } else {
      table.add_row({inputs[i].first().path, outputs[i], tracked[i]});
    }
  }
  if (messages.empty()) return table;
  if (table.rows() > 0) {
    messages += fmt::format("\nthe other {} of {} inputs are stored in {}", table.rows(),
                            mine.size(), folder);
  }
  throw Error(fault, messages);
}

}  // namespace mmsm
