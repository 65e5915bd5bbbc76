#include "adapt/folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "core/error.h"

namespace mmsm {
namespace {

namespace fs = std::filesystem;

void require_done(const std::error_code& problem, const std::string& path, const char* what) {
  if (problem) fail(Fault::io, "{}: cannot {}: {}", path, what, problem.message());
}

std::string failed_try(Index run, Index number) {
  return fmt::format("failed/{:04}-{}", run, number);
}

}  // namespace

SamplerFolder::SamplerFolder(const std::string& path) {
  if (path.empty()) fail(Fault::bad_argument, "the folder's name is empty");
  std::error_code problem;
  fs::create_directories(path, problem);
  require_done(problem, path, "create the folder");
  top_ = fs::canonical(path, problem);
  require_done(problem, path, "open the folder");
  // The system drops the lock when its holder ends, however that happens.
  lock_ = open(prepared("state/lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (lock_ >= 0 && flock(lock_, LOCK_EX | LOCK_NB) == 0) return;
  problem.assign(errno, std::generic_category());
  if (lock_ >= 0) close(lock_);
  if (problem == std::errc::operation_would_block)
    fail(Fault::io, "{} is in use by another sampling loop; wait for that one, or end it", path);
  require_done(problem, path, "lock the folder");
}

SamplerFolder::~SamplerFolder() { close(lock_); }

std::string SamplerFolder::path(const std::string& name) const {
  return name.empty() ? name : (top_ / name).string();
}

std::string SamplerFolder::name(const std::string& path) const {
  const std::string top = top_ / "";
  return path.starts_with(top) ? path.substr(top.size()) : path;
}

bool SamplerFolder::has(const std::string& name) const {
  std::error_code ignored;
  return fs::exists(top_ / name, ignored);
}

std::string SamplerFolder::prepared(const std::string& name) const {
  const fs::path path = top_ / name;
  std::error_code problem;
  fs::create_directories(path.parent_path(), problem);
  require_done(problem, path.parent_path(), "create the folder");
  return path;
}

void SamplerFolder::remove(const std::string& name) const {
  std::error_code problem;
  fs::remove(top_ / name, problem);
  require_done(problem, path(name), "delete it");
}

std::string SamplerFolder::work(Index run) { return fmt::format("runs/{:04}", run); }

std::string SamplerFolder::start(Index run, const char* ending) {
  return fmt::format("starts/{:04}{}", run, ending);
}

std::string SamplerFolder::history(Index run) { return fmt::format("histories/{:04}.mmh", run); }

std::string SamplerFolder::given_up(Index run) { return fmt::format("failed/{:04}-given-up", run); }

Index SamplerFolder::failures(Index run) const {
  Index count = 0;
  while (has(failed_try(run, count + 1))) ++count;
  return count;
}

std::string SamplerFolder::set_aside(Index run) const {
  std::string aside = prepared(failed_try(run, failures(run) + 1));
  std::error_code problem;
  fs::create_directories(top_ / work(run), problem);
  fs::rename(top_ / work(run), aside, problem);
  require_done(problem, path(work(run)), "move it aside");
  return aside;
}

}  // namespace mmsm
