#include "propagate/maps/exact_stepper.h"

#include <algorithm>

#include "core/float_mode.h"

namespace mmsm {

ExactStepper::ExactStepper(StepMatrices& matrices, const Snapshot& start)
    : matrices_(matrices),
      step_(start.step),
      mass_(start.mass),
      next_(start.mass),
      fraction_(matrices.fraction_of(mass_)) {
  matrices_.select_fraction(fraction_);
}

void ExactStepper::advance() {
  matrices_.forward(mass_, next_);
  mass_.swap(next_);
  // Rows sum to 1 only to rounding, and a billion steps would add that up.
  if (++step_ % 1024 == 0) {
    const double scale = 1 / mass_.sum();
    for (double& value : mass_.raw()) value *= scale;
  }
  fraction_ = matrices_.fraction_of(mass_);
  matrices_.select_fraction(fraction_);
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
