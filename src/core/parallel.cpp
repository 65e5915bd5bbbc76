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

class Team {
 public:
  Team(const Context& context, Index count, const Task& task)
      : context_(context), task_(task), outcomes_(count), stop_at_(count) {}

  /// Returns false if the system gave no thread at all.
  bool run(const char* stage, Index size) {
    {
      std::vector<std::jthread> threads;
      try {
        start(threads, size);
        if (threads.empty()) return false;
        watch(stage, std::ssize(threads));
      } catch (...) {
        stop_at_ = 0;
        throw;
      }
    }
    for (const Outcome& outcome : outcomes_) {
      for (const auto& [level, message] : outcome.messages) {
        if (context_.on_message) context_.on_message(level, message);
      }
      if (outcome.failure) std::rethrow_exception(outcome.failure);
    }
    return true;
  }

 private:
  void start(std::vector<std::jthread>& threads, Index size) {
    threads.reserve(size);
    try {
      while (std::ssize(threads) < size) {
        threads.emplace_back([this, size] { work(context_.threads / size); });
      }
    } catch (const std::system_error&) {
      // Fewer threads give the same result.
      return;
    }
  }

  void work(Index threads) {
    for (Index index = next_++; index < stop_at_; index = next_++) {
      Outcome& outcome = outcomes_[index];
      try {
        Context inner{threads, context_.memory_limit, {}, {}};
        inner.on_message = [&](Level level, const std::string& message) {
          outcome.messages.emplace_back(level, message);
        };
        inner.on_progress = [&](const char*, double fraction) {
          outcome.fraction = fraction;
          return index < stop_at_;
        };
        task_(index, inner);
        outcome.fraction = 1;
      } catch (...) {
        outcome.failure = std::current_exception();
        const std::lock_guard lock(mutex_);
        stop_at_ = std::min(stop_at_.load(), index);
      }
    }
    const std::lock_guard lock(mutex_);
    ++finished_;
    changed_.notify_one();
  }

  void watch(const char* stage, Index size) {
    for (bool done = false; !done;) {
      double sum = 0;
      for (const Outcome& outcome : outcomes_) sum += outcome.fraction;
      context_.progress(stage, sum / static_cast<double>(outcomes_.size()));
      std::unique_lock lock(mutex_);
      done =
          changed_.wait_for(lock, std::chrono::milliseconds(50), [&] { return finished_ == size; });
    }
  }

  const Context& context_;
  const Task& task_;
  std::vector<Outcome> outcomes_;
  std::atomic<Index> next_{0};
  /// Tasks from this index on are not wanted any more.
  std::atomic<Index> stop_at_;
  std::mutex mutex_;
  std::condition_variable changed_;
  Index finished_ = 0;
};

}  // namespace

void parallel_for(const Context& context, const char* stage, Index count, const Task& task) {
  const Index size = std::min(context.threads, count);
  if (size < 2 || !Team(context, count, task).run(stage, size)) {
    run_in_turn(context, stage, count, task);
  }
  context.progress(stage, 1);
}

}  // namespace mmsm
