#include "count/window.h"

#include <utility>

namespace mmsm {

Window::Window(const Run& run, Index lag)
    : lag_(lag), end_(run), before_(end_.partition()), listed_(run.info.subunits, 0) {}

void Window::note(Id subunit) {
  if (std::exchange(listed_[subunit], 1) == 0) differing_.push_back(subunit);
}

void Window::slide() {
  end_.seek(++frame_);
  if (frame_ >= lag_) {
    for (Index left = pending_counts_.front(); left > 0; --left, pending_.pop_front()) {
      before_.codes[pending_.front().subunit] = pending_.front().code;
      note(pending_.front().subunit);
    }
    pending_counts_.pop_front();
  }
  pending_counts_.push_back(std::ssize(end_.changes()));
  for (const Change& change : end_.changes()) {
    pending_.push_back(change);
    note(change.subunit);
  }
  std::size_t kept = 0;
  for (const Id subunit : differing_) {
    const bool differs = before_.codes[subunit] != end_.partition().codes[subunit];
    listed_[subunit] = static_cast<char>(differs);
    differing_[kept] = subunit;
    kept += differs ? 1 : 0;
  }
  differing_.resize(kept);
}

}  // namespace mmsm
