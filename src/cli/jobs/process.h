#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

namespace cli {

/// Starts a program in a session of its own, which Ctrl-C at the terminal does not reach. It gets
/// no input, writes to the descriptor `output` unless that is -1, and inherits `kept`.
pid_t spawn(const std::vector<std::string>& words, int output, int kept = -1);

struct Captured {
  bool succeeded;
  /// Both streams, without the last line end.
  std::string text;
};

Captured capture(const std::vector<std::string>& words);

/// Closes a descriptor when it goes.
class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  [[nodiscard]] int get() const { return number_; }

 private:
  int number_;
};

}  // namespace cli
