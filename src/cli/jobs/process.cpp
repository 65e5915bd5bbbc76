#include "cli/jobs/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <system_error>

namespace cli {

pid_t spawn(const std::vector<std::string>& words, int output, int kept) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDWR, 0);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_adddup2(&actions, output < 0 ? STDIN_FILENO : output, stream);
  // A descriptor that is copied onto itself stays open in the new program.
  if (kept >= 0) posix_spawn_file_actions_adddup2(&actions, kept, kept);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t all;
  sigfillset(&all);
  posix_spawnattr_setsigdefault(&attributes, &all);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGDEF);

  std::vector<std::string> copies = words;
  std::vector<char*> pointers;
  pointers.reserve(copies.size() + 1);
  for (std::string& word : copies) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  pid_t child = 0;
  const int problem =
      posix_spawnp(&child, pointers[0], &actions, &attributes, pointers.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (problem != 0)
    throw std::system_error(problem, std::generic_category(), "cannot run " + words[0]);
  return child;
}

Captured capture(const std::vector<std::string>& words) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot run " + words[0]);
  const Descriptor reading(ends[0]);
  const pid_t child = spawn(words, Descriptor(ends[1]).get());
  std::string text;
  std::array<char, 4096> buffer{};
  for (ssize_t count = 0; (count = read(reading.get(), buffer.data(), buffer.size())) > 0;)
    text.append(buffer.data(), count);
  int status = 1;
  waitpid(child, &status, 0);
  if (text.ends_with('\n')) text.pop_back();
  return {status == 0, text};
}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

}  // namespace cli
