#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <filesystem>

#include "cli/command.h"

namespace cli {

void require_writable_output(const Command& command, const Arguments& arguments) {
  namespace fs = std::filesystem;
  if (!arguments.has("--output")) return;
  const std::string path = arguments.text("--output");
  if (path.empty()) throw UsageError("--output is empty");
  const std::string& kind = std::ranges::find(command.options, "-o,--output", &Option::name)->value;
  std::error_code ignored;
  if (fs::is_other(path, ignored) && kind != "DIR") return;
  if (fs::is_directory(path, ignored) && (kind == "MODEL" || kind == "FILE"))
    throw std::runtime_error(fmt::format("{}: cannot write it: it is a folder", path));
  fs::path folder = fs::absolute(path, ignored);
  if (kind != "DIR") folder = fs::weakly_canonical(folder, ignored).parent_path();
  // A folder is created with its parents.
  while (kind == "DIR" && !fs::exists(folder, ignored) && folder.has_relative_path())
    folder = folder.parent_path();
  // Permissions do not tell of a read-only disk or a quota.
  std::string probe = folder / ".mmsm-XXXXXX";
  const int descriptor = ::mkstemp(probe.data());
  if (descriptor < 0) {
    throw std::runtime_error(fmt::format("{}: cannot {}: {}", path,
                                         kind == "DIR" ? "create the folder" : "write it",
                                         std::generic_category().message(errno)));
  }
  ::unlink(probe.c_str());
  ::close(descriptor);
}

}  // namespace cli
