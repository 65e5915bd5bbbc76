#pragma once

#include <chrono>

#include "cli/jobs/job.h"

namespace cli {

struct RunnerOptions {
  std::string command;
  /// At a time. 0 leaves it to Slurm.
  mmsm_index jobs = 0;
  /// 0 for no limit.
  double seconds = 0;
};

/// Where jobs run. It also knows those that an earlier driver of the folder left running.
class Runner {
 public:
  Runner() = default;
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;
  virtual ~Runner() = default;

  /// By job: whether it may still write its status.
  virtual std::vector<char> running(const std::vector<Job>& jobs) = 0;
  /// Of a job that is not running and has no status: whether it was killed. One that is not has
  /// never started, or went down with its machine.
  [[nodiscard]] virtual bool was_killed(const Job& job) const = 0;
  /// Starts as many of them as there is room for beside those that run.
  virtual void start(const std::vector<Job>& jobs, std::size_t running) = 0;
  /// Asks the running ones to end, or with `force` makes them.
  virtual void end(const std::vector<Job>& jobs, bool force) = 0;
  /// Before it is asked again, if nothing has happened for `idle`.
  [[nodiscard]] virtual std::chrono::milliseconds pause(std::chrono::milliseconds idle) const = 0;
};

std::unique_ptr<Runner> local_runner(RunnerOptions options);
/// `folder` is the loop's. `sbatch_options` are the user's own, each one word.
std::unique_ptr<Runner> slurm_runner(Session& session, RunnerOptions options,
                                     const std::string& folder,
                                     std::vector<std::string> sbatch_options);

}  // namespace cli
