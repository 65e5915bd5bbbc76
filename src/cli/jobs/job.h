#pragma once

#include <filesystem>
#include <optional>

#include "cli/result.h"

namespace cli {

/// One try of a run. It tells how it went by files in its folder, so a later driver can tell too.
class Job {
 public:
  /// One for each row of the sampler's requests.
  static std::vector<Job> of_requests(const Result& requests);

  mmsm_index run = 0;
  mmsm_index round = 0;

  /// Empties the folder, and writes the script that runs `command` there.
  void prepare(const std::string& command) const;
  /// The words that run that script, in a process group of its own, for at most `seconds` if those
  /// are above 0.
  [[nodiscard]] std::vector<std::string> words(double seconds) const;
  /// Forgets a try that the driver itself has ended, so that it does not count as a failure.
  void discard() const;

  /// The command's exit status, once it has ended by itself.
  [[nodiscard]] std::optional<int> status() const;
  /// Whether it was told to terminate, as at the time limit.
  [[nodiscard]] bool was_stopped() const { return has(".stopped"); }
  /// The last lines of what the command printed.
  [[nodiscard]] std::string log_end() const;

  [[nodiscard]] std::string file(const char* name) const { return folder_ / name; }
  [[nodiscard]] bool has(const char* name) const;
  void write(const char* name, const std::string& text) const;
  [[nodiscard]] std::optional<int> number_in(const char* name) const;

 private:
  std::filesystem::path folder_;
  std::vector<std::pair<std::string, std::string>> variables_;
};

}  // namespace cli
