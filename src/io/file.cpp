#include "io/file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <system_error>

#include "core/error.h"

namespace mmsm {
namespace {

std::string reason(int code) { return std::generic_category().message(code); }

[[noreturn]] void refuse_writing(const std::string& path, int problem) {
  fail(Fault::io, "{}: cannot write it: {}", path, reason(problem));
}

/// Returns errno, or 0.
int write_all(int descriptor, std::string_view content) {
  while (!content.empty()) {
    const ssize_t written = ::write(descriptor, content.data(), content.size());
    if (written < 0 && errno != EINTR) return errno;
    if (written > 0) content.remove_prefix(written);
  }
  return 0;
}

/// A device or pipe has no earlier content to protect, and a rename would replace the node itself.
int write_in_place(const std::string& path, std::string_view content) {
  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (descriptor < 0) return errno;
  const int problem = write_all(descriptor, content);
  ::close(descriptor);
  return problem;
}

/// Takes over `pipe`, and returns the descriptor of a file with its content.
int copy_of_pipe(int pipe) {
  const char* const chosen = std::getenv("TMPDIR");
  const char* const folder = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
  std::array<char, 4096> name{};
  std::snprintf(name.data(), name.size(), "%s/mmsm-XXXXXX", folder);
  const int copy = ::mkostemp(name.data(), O_CLOEXEC);
  int problem = copy < 0 ? errno : 0;
  if (copy >= 0) ::unlink(name.data());
  std::array<char, std::size_t{1} << 15U> piece{};
  while (problem == 0) {
    const ssize_t got = ::read(pipe, piece.data(), piece.size());
    if (got == 0) break;
    if (got < 0 && errno != EINTR) problem = errno;
    if (got > 0) problem = write_all(copy, {piece.data(), static_cast<std::size_t>(got)});
  }
  ::close(pipe);
  if (problem == 0) return copy;
  if (copy >= 0) ::close(copy);
  fail(Fault::io, "cannot copy the pipe to {}: {}; set TMPDIR to a folder with room for it", folder,
       reason(problem));
}

}  // namespace

bool is_pipe(const std::string& path) {
  struct stat status {};
  return ::stat(path.c_str(), &status) == 0 && S_ISFIFO(status.st_mode);
}

InputFile::InputFile(const std::string& path) {
  const bool pipe = is_pipe(path);
  descriptor_ = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | (pipe ? 0 : O_NONBLOCK));
  if (descriptor_ < 0) {
    const int problem = errno;
    // The lead bytes of combining accents, in which macOS spells file names.
    const bool decomposed =
        problem == ENOENT && path.find_first_of("\xCC\xCD") != std::string::npos;
    fail(Fault::io, "cannot open it: {}{}", reason(problem),
         decomposed
             ? " (the name has accents as separate characters, as macOS writes them; retype it)"
             : "");
  }
  if (pipe) descriptor_ = copy_of_pipe(descriptor_);
  struct stat status {};
  if (::fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) {
    ::close(descriptor_);
    fail(Fault::io, "it is {}, but a file or a pipe is needed",
         S_ISDIR(status.st_mode) ? "a folder" : "a device or a socket");
  }
  size_ = status.st_size;
}

InputFile::~InputFile() { ::close(descriptor_); }

Index InputFile::read(Index offset, std::span<char> buffer) const {
  const Index wanted = std::clamp<Index>(size_ - offset, 0, std::ssize(buffer));
  Index done = 0;
  while (done < wanted) {
    const ssize_t got = ::pread(descriptor_, buffer.data() + done, wanted - done, offset + done);
    if (got == 0) break;
    if (got < 0 && errno != EINTR) fail(Fault::io, "cannot read it: {}", reason(errno));
    if (got > 0) done += got;
  }
  return done;
}

std::string InputFile::head(Index count) const {
  std::string bytes(std::min(count, size_), '\0');
  bytes.resize(read(0, bytes));
  return bytes;
}

std::string InputFile::lasting_path() const { return fmt::format("/proc/self/fd/{}", descriptor_); }

Draft::Draft(std::string path, std::string_view content) : path_(std::move(path)) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  // Through a link, the file that it points to is replaced.
  target_ = fs::exists(path_, ignored) ? fs::canonical(path_, ignored).string() : path_;
  const fs::path folder = fs::path(target_).parent_path();
  if (::access("/proc/self/fd", X_OK) == 0)
    descriptor_ =
        ::open(folder.empty() ? "." : folder.c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
  // A network file system has no nameless files.
  int problem = descriptor_ >= 0 ? 0 : take_name([&](const char* name) {
    return descriptor_ = ::open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  });
  if (problem == 0) problem = write_all(descriptor_, content);
  if (problem == 0 && ::fsync(descriptor_) != 0 && errno != EINVAL) problem = errno;
  if (problem == 0) return;
  discard();
  refuse_writing(path_, problem);
}

void Draft::discard() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!name_.empty()) ::unlink(name_.c_str());
}

int Draft::take_name(const std::function<int(const char*)>& create) {
  for (int attempt = 0;; ++attempt) {
    std::string name = std::filesystem::path(target_).parent_path() /
                       fmt::format(".mmsm-{}-{}.part", ::getpid(), attempt);
    if (create(name.c_str()) >= 0) {
      name_ = std::move(name);
      return 0;
    }
    if (errno != EEXIST) return errno;
  }
}

void Draft::remove_earlier() const { ::unlink(target_.c_str()); }

void Draft::publish() {
  const std::string nameless = fmt::format("/proc/self/fd/{}", descriptor_);
  const auto link = [&](const char* name) {
    return ::linkat(AT_FDCWD, nameless.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW);
  };
  if (name_.empty() && link(target_.c_str()) == 0) return;
  int problem = name_.empty() ? take_name(link) : 0;
  if (problem == 0 && ::rename(name_.c_str(), target_.c_str()) != 0) problem = errno;
  if (problem != 0) refuse_writing(path_, problem);
  name_.clear();
}

void write_atomically(const std::string& path, std::string_view content) {
  std::error_code ignored;
  if (!std::filesystem::is_other(path, ignored)) return Draft(path, content).publish();
  if (const int problem = write_in_place(path, content); problem != 0)
    refuse_writing(path, problem);
}

}  // namespace mmsm
