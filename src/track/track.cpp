#include "track/track.h"

#include <filesystem>
#include <set>

#include "core/parallel.h"
#include "core/text.h"
#include "io/readers.h"
#include "io/text/line_reader.h"
#include "track/history_store.h"
#include "track/position_tracker.h"
#include "track/table_tracker.h"
#include "track/timeline.h"

namespace mmsm {
namespace {

namespace fs = std::filesystem;

History reopen(const Context& context, const std::string& path, const TrackOptions& options) {
  History history;
  for (const auto& stored : load_history(context, path)) {
    Run run = options.range.everything() ? *stored : cut_to_range(*stored, options.range);
    apply_labels(context, options.labels, run.info);
    if (options.composition && run.states.descriptors().types.empty()) {
      context.warn("it was stored without the composition; track its trajectory again to add it");
    }
    history.push_back(std::make_shared<const Run>(std::move(run)));
  }
  return history;
}

[[noreturn]] void refuse_kind(const std::string& path, FileKind kind) {
  if (kind == FileKind::model) fail(Fault::bad_input, "it is a stored model, but runs are needed");
  if (kind == FileKind::manifest) fail(Fault::bad_input, "a manifest cannot list a manifest");
  LineReader lines(path);
  const std::optional<std::string_view> first = lines.next();
  if (!first)
    fail(Fault::bad_input, "the file is empty{}", lines.gzip_cut() ? " or cut short" : "");
  fail(Fault::bad_input,
       "it is not a GSD file, a LAMMPS text dump, a stored history, a cluster table (columns "
       "frame, subunit, cluster) or a manifest (column path); it starts with {}",
       excerpt(*first));
}

History track_input(const Context& outer, const Input& input, const Rules& rules,
                    TrackOptions options) {
  const std::string& path = input.path;
  const Context context = outer.within(path);
  options.labels = input.labels;
  return located(path, [&]() -> History {
    const FileKind kind = file_kind(path);
    if (kind == FileKind::history) return reopen(context, path, options);
    if (kind == FileKind::table) {
      return {std::make_shared<const Run>(track_table(context, path, options))};
    }
    const TrajectoryReader* const reader = reader_of(kind);
    if (reader == nullptr) refuse_kind(path, kind);
    const std::unique_ptr<Trajectory> trajectory = reader->open(context, path, options.range);
    if (rules.empty()) {
      fail(Fault::bad_argument,
           "a trajectory needs bond rules; give --rules FILE or --bond TYPE TYPE CUTOFF");
    }
    return {
        std::make_shared<const Run>(track_trajectory(context, *trajectory, path, rules, options))};
  });
}

/// A file name per input, from its own. Inputs of one name get -2, -3 and so on.
std::vector<std::string> history_paths(const std::vector<Input>& inputs, const fs::path& folder) {
  std::set<std::string> taken;
  std::vector<std::string> paths;
  for (const Input& input : inputs) {
    fs::path name = fs::path(input.path).filename();
    if (name.extension() == ".gz") name = name.stem();
    // In run.1, run.2 and dump.base, the extension is what tells the runs apart.
    const std::set<std::string> plain{".gsd", ".dump", ".lammpstrj", ".csv",
                                      ".tsv", ".txt",  ".mmh"};
    const std::string stem = plain.contains(name.extension()) ? name.stem() : name;
    std::string unique = stem;
    for (int copy = 2; !taken.insert(lower_case(unique)).second; ++copy) {
      unique = fmt::format("{}-{}", stem, copy);
    }
    paths.push_back(folder / (unique + ".mmh"));
  }
  return paths;
}

/// Everything that decides a history, but for the file's content, for which its size stands.
std::string origin_of(const Input& input, const Rules& rules, const TrackOptions& options) {
  std::error_code ignored;
  std::string text =
      fmt::format("{}|{} bytes|frames {} {} {}|{} {} {}|{}|{}|{}", input.path,
                  fs::file_size(input.path, ignored), options.range.first, options.range.last,
                  options.range.stride, options.composition, options.flat, options.cutoff_scale,
                  input.labels.group.value_or(""), input.labels.volume.value_or(0),
                  input.labels.frame_time.value_or(0));
  for (const Rule& rule : rules)
    text += fmt::format("|{} {} {}", rule.name(), rule.cutoff, rule.break_cutoff);
  return text;
}

bool up_to_date(const Context& context, const Input& input, const std::string& output,
                const std::string& origin) {
  std::error_code problem;
  const auto stored = fs::last_write_time(output, problem);
  if (problem || stored <= fs::last_write_time(input.path, problem) || problem) return false;
  try {
    return load_history(context, output).front()->origin == origin;
  } catch (const Error& error) {
    if (error.fault() == Fault::cancelled) throw;
    return false;
  }
}

/// Returns false if the work was done already.
bool track_to_file(const Context& context, const Input& input, const Rules& rules,
                   const TrackOptions& options, const std::string& output) {
  const std::string origin = origin_of(input, rules, options);
  if (up_to_date(context, input, output, origin)) return false;
  History history = track_input(context, input, rules, options);
  Run first = *history.front();
  first.origin = origin;
  history.front() = std::make_shared<const Run>(std::move(first));
  std::error_code ignored;  // Saving says what is wrong with the folder.
  fs::create_directories(fs::path(output).parent_path(), ignored);
  save_history(history, output);
  return true;
}

void refuse_overwriting(const std::vector<Input>& inputs, const std::vector<std::string>& outputs) {
  std::set<fs::path> sources;
  std::error_code ignored;
  for (const Input& input : inputs) sources.insert(fs::weakly_canonical(input.path, ignored));
  for (const std::string& output : outputs) {
    if (sources.contains(fs::weakly_canonical(output, ignored))) {
      fail(Fault::bad_argument, "{} is an input and would be overwritten; choose another folder",
           output);
    }
  }
}

}  // namespace

History track(const Context& context, const std::vector<std::string>& paths, const Rules& rules,
              const TrackOptions& options) {
  const std::vector<Input> inputs = expand_inputs(context, paths, options.labels);
  std::vector<History> parts(inputs.size());
  parallel_for(context, "tracking", std::ssize(inputs), [&](Index i, const Context& inner) {
    parts[i] = track_input(inner, inputs[i], rules, options);
  });
  History history;
  for (const History& part : parts) history.insert(history.end(), part.begin(), part.end());
  return history;
}

Table track_to_folder(const Context& context, const std::vector<std::string>& paths,
                      const Rules& rules, const TrackOptions& options, const std::string& folder,
                      Shard shard) {
  const std::vector<Input> inputs = expand_inputs(context, paths, options.labels);
  const std::vector<std::string> outputs = history_paths(inputs, folder);
  refuse_overwriting(inputs, outputs);
  std::vector<std::optional<Error>> failures(inputs.size());
  std::vector<Index> tracked(inputs.size(), 0);
  const std::vector<Index> own = shard.share_of(std::ssize(inputs));
  parallel_for(context, "tracking", std::ssize(own), [&](Index k, const Context& inner) {
    const Index i = own[k];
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
  for (const Index i : own) {
    if (failures[i]) {
      if (messages.empty()) fault = failures[i]->fault();
      messages.append(messages.empty() ? "" : "\n").append(failures[i]->what());
    } else {
      table.add_row({inputs[i].path, outputs[i], tracked[i]});
    }
  }
  if (messages.empty()) return table;
  if (table.rows() > 0) {
    messages += fmt::format("\nthe other {} of {} inputs are stored in {}", table.rows(),
                            own.size(), folder);
  }
  throw Error(fault, messages);
}

}  // namespace mmsm
