#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/context.h"

namespace mmsm {

enum class FileKind { gsd, dump, table, manifest, history, model, unknown };

/// Recognises a file by its content.
FileKind file_kind(const std::string& path);

/// "gsd", "dump", and so on.
const char* kind_name(FileKind kind);

/// What the user says about a run, beyond what its file holds.
struct RunLabels {
  std::optional<std::string> group;
  std::optional<double> volume;
  /// The time between the file's frames.
  std::optional<double> frame_time;
};

struct Input {
  std::string path;
  RunLabels labels;
};

/// Replaces manifests and folders by the files that they stand for. A manifest's cells win over
/// `defaults`. A listed file is not checked here, so that the caller can go on past a bad one.
std::vector<Input> expand_inputs(const Context& context, const std::vector<std::string>& paths,
                                 const RunLabels& defaults);

}  // namespace mmsm
