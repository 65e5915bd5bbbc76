#include "propagate/walker.h"

#include <algorithm>

#include "core/float_mode.h"

namespace mmsm {

Walker::Walker(Dynamics& dynamics, const Snapshot& start)
    : dynamics_(dynamics),
      step_(start.step),
      mass_(start.mass),
      next_(start.mass),
      setting_(dynamics.setting_size()) {
  select_matrix();
}

void Walker::select_matrix() {
  dynamics_.read_setting(mass_, setting_);
  dynamics_.select(setting_);
}

void Walker::advance() {
  dynamics_.forward(mass_, next_);
  dynamics_.finish_step(++step_, mass_, next_);
  mass_.swap(next_);
  dynamics_.intervene(step_, mass_);
  select_matrix();
}

void Walker::jump(const Snapshot& later) {
  step_ = later.step;
  for (Id state = 0; state < std::ssize(later.mass); ++state) mass_[state] = later.mass[state];
  dynamics_.intervene(step_, mass_);
  select_matrix();
}

void repeat_steps(const Context& context, const char* stage, Index count, Index states,
                  const std::function<void()>& step) {
  const Index stretch = std::max<Index>(1, 4'000'000 / (states + 64));
  for (Index done = 0; done < count;) {
    context.progress(stage, static_cast<double>(done) / static_cast<double>(count));
    const FlushDenormals flush;
    for (const Index end = std::min(count, done + stretch); done < end; ++done) step();
  }
}

}  // namespace mmsm
