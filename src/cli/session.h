#pragma once

#include <chrono>
#include <functional>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "cli/command.h"
#include "multimsm/multimsm.h"

namespace cli {

/// A failed library call.
struct Failure : std::runtime_error {
  Failure(mmsm_status code, const std::string& message)
      : std::runtime_error(message), status(code) {}
  mmsm_status status;
};

struct Free {
  void operator()(mmsm_context* handle) const { mmsm_context_free(handle); }
  void operator()(mmsm_table* handle) const { mmsm_table_free(handle); }
  void operator()(mmsm_matrix* handle) const { mmsm_matrix_free(handle); }
  void operator()(mmsm_rules* handle) const { mmsm_rules_free(handle); }
  void operator()(mmsm_history* handle) const { mmsm_history_free(handle); }
  void operator()(mmsm_counts* handle) const { mmsm_counts_free(handle); }
  void operator()(mmsm_model* handle) const { mmsm_model_free(handle); }
  void operator()(mmsm_simulation* handle) const { mmsm_simulation_free(handle); }
  void operator()(mmsm_solution* handle) const { mmsm_solution_free(handle); }
  void operator()(mmsm_tpt* handle) const { mmsm_tpt_free(handle); }
  void operator()(mmsm_bootstrap* handle) const { mmsm_bootstrap_free(handle); }
  void operator()(mmsm_validation* handle) const { mmsm_validation_free(handle); }
  void operator()(mmsm_study* handle) const { mmsm_study_free(handle); }
  void operator()(mmsm_sampler* handle) const { mmsm_sampler_free(handle); }
  void operator()(mmsm_optimum* handle) const { mmsm_optimum_free(handle); }
  void operator()(mmsm_fit* handle) const { mmsm_fit_free(handle); }
  void operator()(mmsm_entropy* handle) const { mmsm_entropy_free(handle); }
  void operator()(mmsm_free_energy* handle) const { mmsm_free_energy_free(handle); }
};

template <class Handle>
using Owned = std::unique_ptr<Handle, Free>;

/// The library's context for one command, with warnings and progress going to standard error.
class Session {
 public:
  explicit Session(const Arguments& arguments);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() { erase_bar(); }

  /// The options that every command takes.
  static Options options();

  /// Calls a library function with the context in front, and throws if it fails.
  template <class Function, class... Args>
  void call(Function function, Args... args) {
    const mmsm_status status = function(context_.get(), args...);
    erase_bar();
    if (status != MMSM_OK) throw Failure(status, mmsm_context_error(context_.get()));
  }

  /// The same for a function whose last argument receives a new handle.
  template <class Handle, class Function, class... Args>
  Owned<Handle> make(Function function, Args... args) {
    Handle* handle = nullptr;
    call(function, args..., &handle);
    return Owned<Handle>(handle);
  }

  /// Later ones are kept, but not printed.
  std::size_t most_warnings = std::numeric_limits<std::size_t>::max();

  /// Draws the bar for work of the command's own. Throws as a call would after Ctrl-C.
  void progress(const char* stage, double fraction);
  /// Has a request to terminate act as Ctrl-C does.
  static void cancel_on_termination();
  /// The one that has cancelled the work, or 0.
  static int signal_received();

  void note(const std::string& message);
  /// A warning is printed once, however often it comes.
  void warn(const std::string& message);
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  static void on_log(void* self, mmsm_index level, const char* message);
  static mmsm_index on_progress(void* self, const char* stage, double fraction);
  void erase_bar();

  Owned<mmsm_context> context_;
  std::vector<std::string> warnings_;
  bool show_bar_;
  bool bar_drawn_ = false;
  std::chrono::steady_clock::time_point next_drawing_;
};

/// Writes to standard output, and fails if that does.
void print(const std::string& text);

std::vector<const char*> c_strings(const std::vector<std::string>& strings);

/// A list such as "A=0.3,B=0.7", as the library takes it. It points into itself.
struct Assignments {
  /// `read` takes a value's text, and what to call it.
  Assignments(
      const Arguments& arguments, const std::string& option,
      const std::function<double(const std::string&, const std::string&)>& read = real_from);
  Assignments(const Assignments&) = delete;
  Assignments& operator=(const Assignments&) = delete;

  [[nodiscard]] mmsm_index count() const { return std::ssize(values); }

  std::vector<std::string> names;
  std::vector<const char*> pointers;
  std::vector<double> values;
};

/// The two sides of "NAME=TEXT".
std::pair<std::string, std::string> sides_of(const std::string& item, const std::string& option);

}  // namespace cli
