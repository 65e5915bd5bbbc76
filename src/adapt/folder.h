#pragma once

#include <filesystem>

#include "core/types.h"

namespace mmsm {

/// The files of a sampling loop. Only one object, of any process, can hold a folder at a time.
class SamplerFolder {
 public:
  /// Creates it if need be.
  explicit SamplerFolder(const std::string& path);
  SamplerFolder(const SamplerFolder&) = delete;
  SamplerFolder& operator=(const SamplerFolder&) = delete;
  ~SamplerFolder();

  /// The absolute path of a name in the folder. An absolute or empty one stays as it is.
  [[nodiscard]] std::string path(const std::string& name) const;
  /// The reverse.
  [[nodiscard]] std::string name(const std::string& path) const;
  [[nodiscard]] bool has(const std::string& name) const;
  /// Returns its path, once its folder is there.
  [[nodiscard]] std::string prepared(const std::string& name) const;
  void remove(const std::string& name) const;

  /// The history of the runs that the user gave.
  static constexpr const char* inputs = "histories/inputs.mmh";

  /// Names of a run's files. It is finished once it has a history.
  static std::string work(Index run);
  static std::string output(Index run) { return work(run) + "/trajectory"; }
  static std::string start(Index run, const char* ending);
  static std::string history(Index run);
  static std::string given_up(Index run);

  /// How many tries of a run have failed.
  [[nodiscard]] Index failures(Index run) const;
  /// Moves a run's folder to those of its failed tries, and returns the path that it has there.
  [[nodiscard]] std::string set_aside(Index run) const;

 private:
  std::filesystem::path top_;
  int lock_ = -1;
};

}  // namespace mmsm
