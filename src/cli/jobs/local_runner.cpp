#include <fcntl.h>
#include <sys/file.h>
#include <sys/wait.h>

#include <algorithm>
#include <csignal>
#include <span>

#include "cli/jobs/process.h"
#include "cli/jobs/runner.h"

namespace cli {
namespace {

using namespace std::chrono_literals;

/// A job's processes inherit a lock, which the system drops when the last of them ends. Unlike a
/// process id, that cannot pass to a stranger.
bool holds_lock(const Job& job) {
  const Descriptor lock(open(job.file(".lock").c_str(), O_RDWR | O_CLOEXEC));
  return lock.get() >= 0 && flock(lock.get(), LOCK_EX | LOCK_NB) != 0;
}

class LocalRunner final : public Runner {
 public:
  explicit LocalRunner(RunnerOptions options) : options_(std::move(options)) {}

  std::vector<char> running(const std::vector<Job>& jobs) override {
    while (waitpid(-1, nullptr, WNOHANG) > 0) continue;
    std::vector<char> all;
    all.reserve(jobs.size());
    for (const Job& job : jobs) all.push_back(holds_lock(job) ? 1 : 0);
    return all;
  }

  [[nodiscard]] bool was_killed(const Job& job) const override {
    return groups_.contains(job.run) && job.has(".lock");
  }

  void start(const std::vector<Job>& jobs, std::size_t running) override {
    const auto most = static_cast<std::size_t>(std::max<mmsm_index>(1, options_.jobs));
    const std::size_t count = std::min(jobs.size(), most - std::min(most, running));
    for (const Job& job : std::span(jobs).first(count)) {
      job.prepare(options_.command);
      const std::string path = job.file(".lock");
      const Descriptor lock(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
      if (lock.get() < 0 || flock(lock.get(), LOCK_EX) != 0)
        throw std::system_error(errno, std::generic_category(), "cannot lock " + path);
      groups_[job.run] = spawn(job.words(options_.seconds), -1, lock.get());
    }
  }

  void end(const std::vector<Job>& jobs, bool force) override {
    for (const Job& job : jobs) {
      const pid_t group =
          groups_.contains(job.run) ? groups_[job.run] : job.number_in(".group").value_or(0);
      if (group > 1 && holds_lock(job)) kill(-group, force ? SIGKILL : SIGTERM);
    }
  }

  [[nodiscard]] std::chrono::milliseconds pause(std::chrono::milliseconds idle) const override {
    return std::clamp(idle / 20, 2ms, 500ms);
  }

 private:
  RunnerOptions options_;
  /// By run, of those that this driver has started.
  std::map<mmsm_index, pid_t> groups_;
};

}  // namespace

std::unique_ptr<Runner> local_runner(RunnerOptions options) {
  return std::make_unique<LocalRunner>(std::move(options));
}

}  // namespace cli
