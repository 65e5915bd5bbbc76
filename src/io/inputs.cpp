#include "io/inputs.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <set>

#include "core/text.h"
#include "io/readers.h"
#include "io/stored/stored_file.h"
#include "io/tables/cluster_table.h"

namespace mmsm {
namespace {

namespace fs = std::filesystem;

FileKind table_kind(const std::string& path) {
  if (CsvReader(path, ClusterTable::required_columns()).found()) return FileKind::table;
  return CsvReader(path, {"path"}).found() ? FileKind::manifest : FileKind::unknown;
}

/// Nothing for a file that cannot be read. Tracking it will say why.
std::optional<FileKind> kind_if_readable(const std::string& path) {
  try {
    return file_kind(path);
  } catch (const Error&) {
    return std::nullopt;
  }
}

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

std::string listed_path(const CsvReader& csv, const fs::path& folder) {
  std::string name(csv.text(csv.column("path")));
  const Index line = csv.lines().line_number();
  if (name.empty()) fail(Fault::bad_input, "line {}: the path is empty", line);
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

std::vector<Input> read_manifest(const Context& context, const std::string& path,
                                 const RunLabels& defaults) {
  CsvReader csv(path, {"path"});
  for (const std::string& name : csv.names()) {
    if (!name.empty() && name != "path" && name != "group" && name != "volume" &&
        name != "frame_time") {
      context.warn(
          "{}: the column {} is ignored; a manifest has path, group, volume and frame_time", path,
          excerpt(name));
    }
  }
  std::vector<Input> inputs;
  while (csv.next()) {
    Input input{listed_path(csv, fs::path(path).parent_path()), defaults};
    const std::string_view group = csv.text(csv.column("group"));
    if (!is_utf8(group)) {
      fail(Fault::bad_input, "line {}: the group {} is not UTF-8; save the manifest as UTF-8",
           csv.lines().line_number(), excerpt(group));
    }
    if (!group.empty()) input.labels.group = group;
    input.labels.volume = positive_cell(csv, "volume", defaults.volume);
    input.labels.frame_time = positive_cell(csv, "frame_time", defaults.frame_time);
    inputs.push_back(std::move(input));
  }
  csv.lines().require_complete();
  if (inputs.empty()) fail(Fault::bad_input, "the manifest lists no runs");
  return inputs;
}

std::vector<Input> read_folder(const Context& context, const std::string& folder,
                               const RunLabels& defaults) {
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
  std::set<std::string> taken;
  std::vector<std::string> plain;
  std::vector<std::string> skipped;
  for (const std::string& file : files) {
    const std::optional<FileKind> kind = kind_if_readable(file);
    if (kind == FileKind::manifest) {
      for (Input& input : located(file, [&] { return read_manifest(context, file, defaults); })) {
        if (taken.insert(identity(input.path)).second) inputs.push_back(std::move(input));
      }
    } else if (kind == FileKind::unknown || kind == FileKind::model) {
      skipped.push_back(fs::path(file).filename());
    } else {
      plain.push_back(file);
    }
  }
  for (const std::string& file : plain) {
    if (taken.insert(identity(file)).second) inputs.push_back({file, defaults});
  }
  if (!skipped.empty()) context.warn("{}: skipped what is not a run: {}", folder, listed(skipped));
  if (inputs.empty()) {
    fail(Fault::bad_input, "{}: the folder holds no trajectory, cluster table or history", folder);
  }
  return inputs;
}

}  // namespace

FileKind file_kind(const std::string& path) {
  const std::string head = InputFile(path).head(8);
  if (head == history_magic) return FileKind::history;
  if (head == model_magic) return FileKind::model;
  try {
    for (const TrajectoryReader& reader : trajectory_readers()) {
      if (reader.recognises(path)) return reader.kind;
    }
    return table_kind(path);
  } catch (const Error& error) {
    if (error.fault() != Fault::limit) throw;
    return FileKind::unknown;  // Binary data, with no line ends.
  }
}

const char* kind_name(FileKind kind) {
  constexpr std::array names{"gsd", "dump", "table", "manifest", "history", "model", "unknown"};
  return names[static_cast<int>(kind)];
}

std::vector<Input> expand_inputs(const Context& context, const std::vector<std::string>& paths,
                                 const RunLabels& defaults) {
  std::vector<Input> inputs;
  for (const std::string& path : paths) {
    std::vector<Input> found{{path, defaults}};
    std::error_code ignored;
    if (fs::is_directory(path, ignored)) {
      found = read_folder(context, path, defaults);
    } else if (kind_if_readable(path) == FileKind::manifest) {
      found = located(path, [&] { return read_manifest(context, path, defaults); });
    }
    inputs.insert(inputs.end(), found.begin(), found.end());
  }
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
