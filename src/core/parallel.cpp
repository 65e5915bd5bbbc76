#include "core/parallel.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace mmsm {
namespace {

using Task = std::function<void(Index, const Context&)>;

struct Outcome {
  std::atomic<double> fraction{0};
  std::vector<std::pair<Level, std::string>> messages;
  std::exception_ptr failure;
};

void run_in_turn(const Context& context, const char* stage, Index count, const Task& task) {
  for (Index index = 0; index < count; ++index) {
    Context inner = context;
    inner.on_progress = [&](const char*, double fraction) {
      context.progress(stage, (static_cast<double>(index) + fraction) / static_cast<double>(count));
      return true;
    };
    inner.progress(stage, 0);
    task(index, inner);
  }
}

/// The calling thread takes tasks too. If it only waited, the system would often put two new
/// threads on one core, and short tasks would end before it had moved one.
class Team {
 public:
  Team(const Context& context, const char* stage, Index count, const Task& task)
      : context_(context), stage_(stage), task_(task), outcomes_(count), stop_at_(count) {}

  void run(Index size) {
    report();
    {
      std::vector<std::jthread> helpers;
      try {
        start(helpers, size);
      } catch (...) {
        stop_at_ = 0;
        throw;
      }
      work(context_.threads / size, true);
      wait_for(std::ssize(helpers) + 1);
    }
    if (interruption_) std::rethrow_exception(interruption_);
    for (const Outcome& outcome : outcomes_) {
      for (const auto& [level, message] : outcome.messages) {
        if (context_.on_message) context_.on_message(level, message);
      }
      if (outcome.failure) std::rethrow_exception(outcome.failure);
    }
  }

 private:
  using Clock = std::chrono::steady_clock;

  void start(std::vector<std::jthread>& helpers, Index size) {
    helpers.reserve(size - 1);
    try {
      while (std::ssize(helpers) < size - 1)
        helpers.emplace_back([this, size] { work(context_.threads / size, false); });
    } catch (const std::system_error&) {
      // Fewer threads give the same result.
      return;
    }
  }

  void work(Index threads, bool reports) {
    for (Index index = next_++; index < stop_at_; index = next_++) {
      Outcome& outcome = outcomes_[index];
      try {
        Context inner{threads, context_.memory_limit, {}, {}};
        inner.on_message = [&](Level level, const std::string& message) {
          outcome.messages.emplace_back(level, message);
        };
        inner.on_progress = [&](const char*, double fraction) {
          outcome.fraction = fraction;
          if (reports) report();
          return index < stop_at_;
        };
        task_(index, inner);
        outcome.fraction = 1;
      } catch (...) {
        outcome.failure = std::current_exception();
        stop_at(index);
      }
      if (reports) report();
    }
    const std::lock_guard lock(mutex_);
    ++finished_;
    changed_.notify_one();
  }

  void stop_at(Index index) {
    const std::lock_guard lock(mutex_);
    stop_at_ = std::min(stop_at_.load(), index);
  }

  /// On the calling thread alone. It passes on the progress of all, if that is due.
  void report() noexcept {
    if (Clock::now() < next_report_) return;
    next_report_ = Clock::now() + std::chrono::milliseconds(50);
    if (interruption_) return;
    double sum = 0;
    for (const Outcome& outcome : outcomes_) sum += outcome.fraction;
    try {
      context_.progress(stage_, sum / static_cast<double>(outcomes_.size()));
    } catch (...) {
      interruption_ = std::current_exception();
      stop_at(0);
    }
  }

  void wait_for(Index size) {
    for (;; report()) {
      std::unique_lock lock(mutex_);
      if (changed_.wait_until(lock, next_report_, [&] { return finished_ == size; })) return;
    }
  }

  const Context& context_;
  const char* stage_;
  const Task& task_;
  std::vector<Outcome> outcomes_;
  std::atomic<Index> next_{0};
  /// Tasks from this index on are not wanted any more.
  std::atomic<Index> stop_at_;
  std::mutex mutex_;
  std::condition_variable changed_;
  Index finished_ = 0;
  Clock::time_point next_report_;
  std::exception_ptr interruption_;
};

}  // namespace

void parallel_for(const Context& context, const char* stage, Index count, const Task& task) {
  const Index size = std::min(context.threads, count);
  if (size < 2) {
    run_in_turn(context, stage, count, task);
  } else {
    Team(context, stage, count, task).run(size);
  }
  context.progress(stage, 1);
}

}  // namespace mmsm
