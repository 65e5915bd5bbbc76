#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "core/types.h"

namespace mmsm {

/// A file, open for reading at any offset and from any thread. A pipe is first copied to a nameless
/// temporary file. Its errors do not name the file: callers add that with located().
class InputFile {
 public:
  explicit InputFile(const std::string& path);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  /// The size when it was opened. A running simulation may append more, which is not read.
  [[nodiscard]] Index size() const { return size_; }

  /// Fills `buffer`, or less of it at the end of the file. Returns the bytes read.
  Index read(Index offset, std::span<char> buffer) const;

  /// The first bytes, at most `count`.
  [[nodiscard]] std::string head(Index count) const;

  /// A path that opens the same content for as long as this lives, which a pipe's own does not.
  [[nodiscard]] std::string lasting_path() const;

 private:
  int descriptor_;
  Index size_ = 0;
};

bool is_pipe(const std::string& path);

/// A file's new content, on the disk but not yet under its name. Where the file system allows, it
/// has no name at all, so that a kill leaves nothing behind.
class Draft {
 public:
  Draft(std::string path, std::string_view content);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() { discard(); }

  void remove_earlier() const;
  void publish();

 private:
  void discard();
  /// Calls `create` with new names until it gives no negative number. Returns errno, or 0.
  int take_name(const std::function<int(const char*)>& create);

  std::string path_;
  std::string target_;
  std::string name_;
  int descriptor_ = -1;
};

/// `path` holds either its earlier content or all of the new.
void write_atomically(const std::string& path, std::string_view content);

}  // namespace mmsm
