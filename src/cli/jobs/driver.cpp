#include "cli/jobs/driver.h"

#include <fmt/core.h>

#include <algorithm>
#include <thread>
#include <utility>

namespace cli {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

constexpr int not_found = 127;
constexpr auto grace = 3s;

std::string exit_problem(int status) {
  return fmt::format(
      "the command ended with status {}{}", status,
      status == not_found
          ? " (it runs in a new folder, so give its files by absolute paths, or from $MMSM_HOME)"
          : "");
}

class Driver {
 public:
  Driver(Session& session, mmsm_sampler* sampler, Runner& runner)
      : session_(session), sampler_(sampler), runner_(runner) {}

  bool run(Extent extent) {
    std::optional<mmsm_index> first_round;
    while (true) {
      jobs_ = Job::of_requests(Result(session_, mmsm_sampler_requests, sampler_));
      if (jobs_.empty()) return true;
      const mmsm_index round = jobs_.front().round;
      if (extent == Extent::one_round && round != first_round.value_or(round)) return false;
      first_round = round;
      most_jobs_ = round == std::exchange(round_, round) ? most_jobs_ : jobs_.size();
      for (const Clock::time_point since = Clock::now(); !attend();) {
        if (extent == Extent::no_waiting) return false;
        wait(runner_.pause(
            std::chrono::duration_cast<std::chrono::milliseconds>(Clock::now() - since)));
      }
    }
  }

  /// Those that have finished are left for the next call to take in.
  void end_jobs() {
    const std::vector<char> before = runner_.running(jobs_);
    const auto any = [](const std::vector<char>& running) {
      return std::ranges::count(running, 1) > 0;
    };
    if (!any(before)) return;
    for (const bool force : {false, true}) {
      runner_.end(jobs_, force);
      for (const Clock::time_point end = Clock::now() + grace;
           Clock::now() < end && any(runner_.running(jobs_));)
        std::this_thread::sleep_for(10 * runner_.pause(0ms) / 3);
    }
    for (std::size_t k = 0; k < jobs_.size(); ++k) {
      if (before[k] != 0 && jobs_[k].status() != 0) jobs_[k].discard();
    }
  }

 private:
  /// Takes in the jobs that have ended, or else starts others. Returns whether any has ended.
  bool attend() {
    // Asked first, as a job that is not running then has written all that it ever will.
    const std::vector<char> running = runner_.running(jobs_);
    std::vector<Job> waiting;
    std::size_t busy = 0;
    bool ended = false;
    for (std::size_t k = 0; k < jobs_.size(); ++k) {
      const Job& job = jobs_[k];
      if (const std::optional<int> status = job.status()) {
        *status == 0 ? collect(job) : retry(job, exit_problem(*status));
      } else if (running[k] != 0) {
        ++busy;
        continue;
      } else if (job.was_stopped() || runner_.was_killed(job)) {
        retry(job, job.was_stopped() ? "it was stopped, by a time limit or from outside"
                                     : "it was killed");
      } else {
        waiting.push_back(job);
        continue;
      }
      ended = true;
    }
    if (!ended) runner_.start(waiting, busy);
    return ended;
  }

  void collect(const Job& job) {
    try {
      session_.call(mmsm_sampler_collect, sampler_, job.run);
    } catch (const Failure& failure) {
      if (failure.status != MMSM_BAD_INPUT) throw;
      retry(job, fmt::format("its output is of no use: {}", failure.what()));
    }
  }

  void retry(const Job& job, const std::string& problem) {
    session_.call(mmsm_sampler_retry, sampler_, job.run, (problem + "\n" + job.log_end()).c_str());
  }

  void wait(std::chrono::milliseconds pause) {
    const std::string stage = fmt::format("round {}", round_);
    for (; pause > 0ms; pause -= 100ms) {
      session_.progress(stage.c_str(),
                        1 - static_cast<double>(jobs_.size()) / static_cast<double>(most_jobs_));
      std::this_thread::sleep_for(std::min(pause, 100ms));
    }
  }

  Session& session_;
  mmsm_sampler* sampler_;
  Runner& runner_;
  std::vector<Job> jobs_;
  /// For the progress bar.
  mmsm_index round_ = -1;
  std::size_t most_jobs_ = 1;
};

}  // namespace

bool drive(Session& session, mmsm_sampler* sampler, Runner& runner, Extent extent) {
  Driver driver(session, sampler, runner);
  try {
    return driver.run(extent);
  } catch (...) {
    try {
      driver.end_jobs();
    } catch (const std::exception& error) {
      session.warn(fmt::format("some jobs may still be running: {}", error.what()));
    }
    throw;
  }
}

}  // namespace cli
