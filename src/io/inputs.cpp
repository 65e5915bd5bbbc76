#include "io/inputs.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "core/text.h"
#include "io/file.h"
#include "io/gsd/gsd_trajectory.h"
#include "io/tables/csv_reader.h"

namespace mmsm {
namespace {

namespace fs = std::filesystem;

std::string identity(const std::string& path) {
  std::error_code problem;
  const fs::path canonical = fs::canonical(path, problem);
  return problem ? path : canonical.string();
}

std::optional<double> positive_cell(const CsvReader& csv, std::string_view name,
                                    std::optional<double> otherwise) {
  const std::optional<double> value = csv.real(csv.column(name));
  if (value && *value <= 0) {
    fail(Fault::bad_input, "line {}: {} is {}, but it must be above 0", csv.lines().line_number(),
         name, *value);
  }
  return value ? value : otherwise;
}

std::string listed_path(const CsvReader& csv, const fs::path& folder, std::string_view column) {
  std::string name(csv.text(csv.column(column)));
  const Index line = csv.lines().line_number();
  if (name.empty()) fail(Fault::bad_input, "line {}: the path is empty", line);
  // The system would end the path there, and open another file.
  if (name.find('\0') != std::string::npos)
    fail(Fault::bad_input, "line {}: the path {} holds a zero byte", line, excerpt(name));
  std::error_code ignored;
  if (!fs::exists(folder / name, ignored)) {
    if (!is_utf8(name)) {
      fail(Fault::bad_input, "line {}: the path {} is not UTF-8; save the manifest as UTF-8", line,
           excerpt(name));
    }
    std::replace(name.begin(), name.end(), '\\', '/');  // Written on Windows.
  }
  return folder / name;
}

bool names_parents(const CsvReader& csv) {
  return csv.column("parent") >= 0 && csv.column("parent_frame") >= 0;
}

bool is_own_column(const CsvReader& csv, const std::string& name) {
  const auto among = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::count(names, name) > 0;
  };
  return among({"", "path", "run", "group", "volume", "frame_time"}) ||
         (names_parents(csv) &&
          among({"parent", "parent_frame", "start", "planted", "size", "round", "frames", "seed"}));
}

Parentage parent_in(const CsvReader& csv, const fs::path& folder) {
  const std::string_view parent = csv.text(csv.column("parent"));
  if (!names_parents(csv) || parent.empty() || parent == "NA") return {};
  const Index line = csv.lines().line_number();
  const Index frame = csv.whole(csv.column("parent_frame"));
  if (frame < 0)
    fail(Fault::bad_input, "line {}: parent_frame is {}, but frames count from 0", line, frame);
  const std::string start = lower_case(csv.text(csv.column("start")));
  if (!start.empty() && start != "continued" && start != "planted" && start != "reduced") {
    fail(Fault::bad_input,
         "line {}: the start is {}, but a run with a parent is continued, planted or reduced", line,
         excerpt(start));
  }
  return {listed_path(csv, folder, "parent"), frame, !start.empty() && start != "continued"};
}

/// A misspelt `volume` or `frame_time` must not pass for a parameter.
bool is_near_own_column(const std::string& name) {
  return name.starts_with("vol") || name.starts_with("frame") || name.starts_with("gro");
}

/// Every further cell that holds a number.
void add_parameters(const CsvReader& csv, NamedValues& parameters) {
  for (Index column = 0; column < std::ssize(csv.names()); ++column) {
    const std::string& name = csv.names()[column];
    if (is_own_column(csv, name) || !is_utf8(name)) continue;
    try {
      if (const std::optional<double> value = csv.real(column)) parameters[name] = *value;
    } catch (const Error&) {
      continue;  // It is a remark, unless --vary asks for it, which then names the run.
    }
  }
}

void warn_of_unused_columns(const Context& context, const CsvReader& csv,
                            const std::vector<Input>& inputs) {
  for (const std::string& name : csv.names()) {
    const auto has_it = [&](const Input& input) { return input.labels.parameters.contains(name); };
    if (is_own_column(csv, name) ||
        (std::ranges::any_of(inputs, has_it) && !is_near_own_column(name)))
      continue;
    context.warn(
        "the column {} is ignored; a manifest has path, run, group, volume, frame_time, parent "
        "with parent_frame, and numbers for `vary`",
        excerpt(name));
  }
}

std::vector<Input> read_manifest(const Context& context, const Input& manifest) {
  const std::string& path = manifest.path;
  const RunLabels& defaults = manifest.labels;
  CsvReader csv(manifest.source(), {"path"});
  std::vector<Input> inputs;
  const fs::path folder = manifest.pipe ? "" : fs::path(path).parent_path();
  while (csv.next()) {
    Input input(listed_path(csv, folder, "path"), defaults);
    input.labels.parent = parent_in(csv, folder);
    // A run that has a parent is no further piece of that run, even if its steps go on from there.
    if (input.labels.parent.known()) input.run = input.path;
    if (const std::string_view run = csv.text(csv.column("run")); !run.empty())
      input.run = fmt::format("{} of {}", run, path);
    const std::string_view group = csv.text(csv.column("group"));
    if (!is_utf8(group)) {
      fail(Fault::bad_input, "line {}: the group {} is not UTF-8; save the manifest as UTF-8",
           csv.lines().line_number(), excerpt(group));
    }
    if (!group.empty()) input.labels.group = group;
    input.labels.volume = positive_cell(csv, "volume", defaults.volume);
    input.labels.frame_time = positive_cell(csv, "frame_time", defaults.frame_time);
    add_parameters(csv, input.labels.parameters);
    inputs.push_back(std::move(input));
  }
  csv.lines().require_complete();
  warn_of_unused_columns(context.within(path), csv, inputs);
  if (inputs.empty()) fail(Fault::bad_input, "the manifest lists no runs");
  return inputs;
}

/// A damaged file may be one, and tracking it will name the damage.
bool may_be_run(const Input& input) {
  if (input.kind != FileKind::gsd)
    return input.kind != FileKind::unknown && input.kind != FileKind::model;
  try {
    return is_gsd_without_frames(input.path) || !is_gsd_log(input.path);
  } catch (const Error&) {
    return true;
  }
}

/// Only beside others. By itself, tracking it says what is wrong.
void skip_unflushed(const Context& context, std::vector<Input>& inputs) {
  std::vector<std::string> names;
  std::vector<Input> kept;
  for (const Input& input : inputs) {
    try {
      if (inputs.size() > 1 && input.kind == FileKind::gsd &&
          is_gsd_without_frames(input.source())) {
        names.push_back(input.path);
        continue;
      }
    } catch (const Error&) {  // Tracking it will name the damage.
    }
    kept.push_back(input);
  }
  if (names.empty() || kept.empty()) return;
  context.warn("skipped what has no frames yet: {}", listed(names));
  inputs = std::move(kept);
}

std::vector<Input> read_folder(const Context& context, const std::string& folder,
                               const RunLabels& defaults, const std::string& topology) {
  std::set<std::string> files;
  std::error_code problem;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, problem)) {
    std::error_code ignored;
    if (!entry.path().filename().string().starts_with('.') && !entry.is_directory(ignored)) {
      files.insert(entry.path());
    }
  }
  if (problem) fail(Fault::io, "{}: cannot list it: {}", folder, problem.message());

  // A run that a manifest describes is taken once, with that description.
  std::vector<Input> inputs;
  std::set<std::string> taken{identity(topology)};
  std::vector<Input> plain;
  std::vector<std::string> skipped;
  for (const std::string& file : files) {
    // Nothing may ever write to a pipe that was not asked for.
    std::optional<Input> found;
    if (!is_pipe(file)) found.emplace(file, defaults);
    if (found && found->kind == FileKind::manifest) {
      for (Input& input : located(file, [&] { return read_manifest(context, *found); })) {
        if (taken.insert(identity(input.path)).second) inputs.push_back(std::move(input));
      }
    } else if (found && may_be_run(*found)) {
      found->folder = folder;
      plain.push_back(std::move(*found));
    } else {
      skipped.push_back(fs::path(file).filename());
    }
  }
  for (Input& input : plain) {
    if (taken.insert(identity(input.path)).second) inputs.push_back(std::move(input));
  }
  if (!skipped.empty()) context.warn("{}: skipped what is not a run: {}", folder, listed(skipped));
  if (inputs.empty()) {
    fail(Fault::bad_input, "{}: the folder holds no trajectory, cluster table or history", folder);
  }
  return inputs;
}

}  // namespace

Input::Input(std::string name, RunLabels given) : path(std::move(name)), labels(std::move(given)) {
  if (is_pipe(path)) pipe = located(path, [&] { return std::make_shared<const InputFile>(path); });
  try {
    kind = file_kind(source());
  } catch (const Error&) {
    kind = std::nullopt;  // Tracking it will say why.
  }
}

std::string Input::source() const { return pipe ? pipe->lasting_path() : path; }

std::vector<Input> expand_inputs(const Context& context, const std::vector<std::string>& paths,
                                 const RunLabels& defaults, const std::string& topology) {
  std::vector<Input> inputs;
  for (const std::string& path : paths) {
    std::vector<Input> found{Input(path, defaults)};
    std::error_code ignored;
    if (fs::is_directory(path, ignored)) {
      found = read_folder(context, path, defaults, topology);
    } else if (found.front().kind == FileKind::manifest) {
      found = located(path, [&] { return read_manifest(context, found.front()); });
    }
    inputs.insert(inputs.end(), found.begin(), found.end());
  }
  skip_unflushed(context, inputs);
  std::set<std::string> seen;
  std::vector<std::string> repeated;
  for (const Input& input : inputs) {
    if (!seen.insert(identity(input.path)).second) repeated.push_back(input.path);
  }
  if (!repeated.empty()) {
    context.warn("given more than once, and counted each time: {}", listed(repeated));
  }
  return inputs;
}

}  // namespace mmsm
