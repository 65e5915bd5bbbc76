#include "propagate/replay.h"

#include <algorithm>

namespace mmsm {

void replay_fractions(const Context& context, std::span<const double> fractions, Index states,
                      const std::function<void(double)>& use) {
  Index left = std::ssize(fractions);
  repeat_steps(context, "going back", left, states, [&] { use(fractions[--left]); });
}

void replay_backwards(const Context& context, StepMatrices& matrices, const Snapshot& start,
                      Index end, const std::function<void(double)>& use) {
  constexpr Index most_values = Index{1} << 21;
  constexpr Index most_pieces = 64;
  const Index states = std::ssize(start.mass);
  const Index length = end - start.step;
  ExactStepper stepper(matrices, start);
  if (length <= most_values) {
    std::vector<double> fractions;
    fractions.reserve(length);
    repeat_steps(context.part(0, 0.5), "going back", length, states, [&] {
      fractions.push_back(stepper.monomer_fraction());
      stepper.advance();
    });
    return replay_fractions(context.part(0.5, 1), fractions, states, use);
  }
  const Index piece = (length + most_pieces - 1) / most_pieces;
  std::vector<Snapshot> starts{start};
  while (stepper.step() + piece < end) {
    repeat_steps(context.part(0, 0), "going back", piece, states, [&] { stepper.advance(); });
    starts.push_back(stepper.snapshot());
  }
  for (; !starts.empty(); starts.pop_back()) {
    replay_backwards(context.part_of(start.step + length - end, piece, length), matrices,
                     starts.back(), end, use);
    end = starts.back().step;
  }
}

}  // namespace mmsm
