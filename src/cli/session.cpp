#include "cli/session.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <system_error>

#include "cli/spelling.h"

namespace cli {
namespace {

using namespace std::chrono_literals;

volatile std::sig_atomic_t interrupted = 0;

/// The first Ctrl-C cancels at the next progress report, which leaves no draft file behind.
void on_interrupt(int signal) {
  interrupted = signal;
  std::signal(signal, SIG_DFL);
}

void print_error(const std::string& text) { std::fputs(text.c_str(), stderr); }

}  // namespace

Options Session::options() {
  return {{"--threads", "N", "Threads to use (default: all cores). Results do not depend on it"},
          {"--memory", "MB", "Refuse work that needs more memory (default: the machine's)"},
          {"--no-progress", "", "Draw no progress bar", Option::flag}};
}

Session::Session(const Arguments& arguments)
    : show_bar_(isatty(STDERR_FILENO) != 0 && !arguments.has("--no-progress")),
      next_drawing_(std::chrono::steady_clock::now() + 100ms) {
  mmsm_context* context = nullptr;
  if (mmsm_context_create(&context) != MMSM_OK) throw std::bad_alloc();
  context_.reset(context);
  call(mmsm_context_set_threads, arguments.whole("--threads", 0));
  call(mmsm_context_set_memory_limit,
       std::min<mmsm_index>(arguments.whole("--memory", 0), 1'000'000'000'000) * 1'000'000);
  call(mmsm_context_set_log, on_log, this);
  call(mmsm_context_set_progress, on_progress, this);
  std::signal(SIGINT, on_interrupt);
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit then gives an error, as a full disk does.
}

void Session::progress(const char* stage, double fraction) {
  if (on_progress(this, stage, fraction) != 0) throw Failure(MMSM_CANCELLED, "cancelled");
}

void Session::cancel_on_termination() { std::signal(SIGTERM, on_interrupt); }

int Session::signal_received() { return interrupted; }

void Session::warn(const std::string& message) {
  if (std::find(warnings_.begin(), warnings_.end(), message) != warnings_.end()) return;
  warnings_.push_back(message);
  if (warnings_.size() <= most_warnings) note("warning: " + message);
}

void Session::note(const std::string& message) {
  erase_bar();
  print_error(fmt::format("mmsm: {}\n", with_flags(message)));
}

void Session::on_log(void* self, mmsm_index level, const char* message) {
  Session& session = *static_cast<Session*>(self);
  level == MMSM_WARNING ? session.warn(message) : session.note(message);
}

mmsm_index Session::on_progress(void* self, const char* stage, double fraction) {
  Session& session = *static_cast<Session*>(self);
  if (session.show_bar_ && std::chrono::steady_clock::now() >= session.next_drawing_) {
    session.next_drawing_ = std::chrono::steady_clock::now() + 100ms;
    session.bar_drawn_ = true;
    const std::string done(static_cast<std::size_t>(30 * fraction), '#');
    print_error(fmt::format("\r{:<14} [{:<30}] {:3.0f}%\x1b[K", stage, done, 100 * fraction));
  }
  return interrupted != 0 ? 1 : 0;
}

void Session::erase_bar() {
  if (bar_drawn_) std::fputs("\r\x1b[K", stderr);
  bar_drawn_ = false;
}

void print(const std::string& text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
  }
}

std::vector<const char*> c_strings(const std::vector<std::string>& strings) {
  std::vector<const char*> pointers;
  pointers.reserve(strings.size());
  for (const std::string& string : strings) pointers.push_back(string.c_str());
  return pointers;
}

std::pair<std::string, std::string> sides_of(const std::string& item, const std::string& option) {
  const std::size_t equals = item.find('=');
  if (equals == std::string::npos || equals == 0)
    throw UsageError(fmt::format("{} needs NAME=VALUE, not '{}'", option, item));
  return {item.substr(0, equals), item.substr(equals + 1)};
}

Assignments::Assignments(
    const Arguments& arguments, const std::string& option,
    const std::function<double(const std::string&, const std::string&)>& read) {
  for (const std::string& item : arguments.items(option)) {
    const auto [name, value] = sides_of(item, option);
    names.push_back(name);
    values.push_back(read(value, fmt::format("{} {}", option, name)));
  }
  pointers = c_strings(names);
}

}  // namespace cli
