#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/context.h"
#include "core/named_values.h"
#include "core/parentage.h"

namespace mmsm {

class InputFile;

/// Where a folder holds one run in several formats, those after `history` give way to earlier ones.
enum class FileKind {
  gsd,
  dump,
  table,
  history,
  xtc,
  dcd,
  trr,
  oxdna,
  xyz,
  gro,
  pdb,
  data,
  wide_table,
  manifest,
  model,
  unknown
};

/// Recognises a file by its content.
FileKind file_kind(const std::string& path);

/// "gsd", "dump", and so on.
const char* kind_name(FileKind kind);

/// Whether it is in a binary format that is known, but not read.
bool is_foreign(const std::string& path);

/// Fails, saying what a file of an unknown kind is if that can be told, and else what was `wanted`.
[[noreturn]] void refuse_unknown_file(const std::string& path, std::string_view wanted);

/// What the user says about a run, beyond what its file holds.
struct RunLabels {
  std::optional<std::string> group;
  std::optional<double> volume;
  /// The time between the file's frames.
  std::optional<double> frame_time;
  NamedValues parameters;
  Parentage parent;

  bool operator==(const RunLabels&) const = default;
};

struct Input {
  /// Takes in a pipe's content, which can be read only once.
  explicit Input(std::string name, RunLabels given = {});

  /// The path to open.
  [[nodiscard]] std::string source() const;
  /// Fails if the file cannot be read.
  [[nodiscard]] FileKind required_kind() const { return kind ? *kind : file_kind(source()); }

  std::string path;
  RunLabels labels;
  /// Nothing for a file that cannot be read.
  std::optional<FileKind> kind;
  /// The same for the files that a manifest calls one run; empty if it does not say.
  std::string run;
  /// The folder that it was found in; empty if it was named.
  std::string folder;
  std::shared_ptr<const InputFile> pipe;
};

/// Replaces manifests and folders by the files that they stand for. A manifest's cells win over
/// `defaults`. A listed file is not checked here, so that the caller can go on past a bad one.
/// @param topology  A file that is no run, though a folder may hold it.
std::vector<Input> expand_inputs(const Context& context, const std::vector<std::string>& paths,
                                 const RunLabels& defaults, const std::string& topology);

}  // namespace mmsm
