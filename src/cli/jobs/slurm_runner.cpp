#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "cli/jobs/process.h"
#include "cli/jobs/runner.h"
#include "cli/spelling.h"

namespace cli {
namespace {

using namespace std::chrono_literals;

/// Slurm's default limit.
constexpr std::size_t most_tasks = 1000;
/// A busy controller now and then fails to answer.
constexpr int most_silences = 10;

/// FNV-1a, as it must be the same for every build.
std::uint64_t hash_of(const std::string& text) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const unsigned char letter : text) hash = (hash ^ letter) * 0x100000001B3;
  return hash;
}

/// One array is in the queue at a time. It is found by a name that only this folder has, so no job
/// id is lost if the driver is killed.
class SlurmRunner final : public Runner {
 public:
  SlurmRunner(Session& session, RunnerOptions options, const std::string& folder,
              std::vector<std::string> sbatch_options)
      : session_(session),
        options_(std::move(options)),
        name_(fmt::format("mmsm-{:016x}", hash_of(std::filesystem::canonical(folder)))),
        sbatch_options_(std::move(sbatch_options)) {}

  std::vector<char> running(const std::vector<Job>& jobs) override {
    const Captured queue =
        capture({"squeue", "--me", "--noheader", "--format=task %i", "--name=" + name_});
    silences_ = queue.succeeded ? 0 : silences_ + 1;
    if (silences_ == most_silences) throw std::runtime_error("squeue fails: " + queue.text);
    const bool busy = !queue.succeeded || queue.text.find("task ") != std::string::npos;
    return std::vector<char>(jobs.size(),
                             busy ? 1 : 0);  // NOLINT(modernize-return-braced-init-list)
  }

  [[nodiscard]] bool was_killed(const Job& job) const override {
    return job.has(".submitted") || job.has(".started");
  }

  void start(const std::vector<Job>& waiting, std::size_t /*running*/) override {
    if (waiting.empty()) return;
    const auto jobs = std::span(waiting).first(std::min(waiting.size(), most_tasks));
    std::string script = "#!/bin/sh\ncase $SLURM_ARRAY_TASK_ID in\n";
    for (std::size_t task = 0; task < jobs.size(); ++task) {
      jobs[task].prepare(options_.command);
      script += fmt::format("{}) exec", task);
      for (const std::string& word : jobs[task].words(options_.seconds))
        script += " " + shell_word(word);
      script += fmt::format(" 2>{} ;;\n", shell_word(jobs[task].file("slurm.log")));
    }
    jobs.front().write(".array", script + "esac\n");

    std::vector<std::string> words{"sbatch", "--parsable", "--output=/dev/null"};
    words.insert(words.end(), sbatch_options_.begin(), sbatch_options_.end());
    words.insert(words.end(),
                 {"--job-name=" + name_,
                  fmt::format("--array=0-{}{}", jobs.size() - 1,
                              options_.jobs > 0 ? fmt::format("%{}", options_.jobs) : ""),
                  jobs.front().file(".array")});
    const Captured answer = capture(words);
    if (!answer.succeeded) throw std::runtime_error("sbatch refuses the runs: " + answer.text);
    for (const Job& job : jobs) job.write(".submitted", answer.text + "\n");
    session_.note(fmt::format("round {}: {} runs are in the job array {}", jobs.front().round,
                              jobs.size(), answer.text.substr(answer.text.rfind('\n') + 1)));
  }

  void end(const std::vector<Job>& /*jobs*/, bool /*force*/) override {
    capture({"scancel", "--me", "--name=" + name_});
  }

  [[nodiscard]] std::chrono::milliseconds pause(std::chrono::milliseconds idle) const override {
    return std::clamp(idle / 10, 300ms, 30'000ms);
  }

 private:
  Session& session_;
  RunnerOptions options_;
  std::string name_;
  std::vector<std::string> sbatch_options_;
  int silences_ = 0;
};

}  // namespace

std::unique_ptr<Runner> slurm_runner(Session& session, RunnerOptions options,
                                     const std::string& folder,
                                     std::vector<std::string> sbatch_options) {
  return std::make_unique<SlurmRunner>(session, std::move(options), folder,
                                       std::move(sbatch_options));
}

}  // namespace cli
