#include "linalg/kernel_loop.h"

namespace mmsm {
namespace {

/// Two doubles, which the compiler maps to SSE2, NEON or plain arithmetic.
using Two = double __attribute__((vector_size(16), may_alias));

struct Pack {
  Two a, b, c, d;

  static Pack all(double v) { return {Two{v, v}, Two{v, v}, Two{v, v}, Two{v, v}}; }
  static Pack load(const double* from) {
    const auto* twos = reinterpret_cast<const Two*>(from);
    return {twos[0], twos[1], twos[2], twos[3]};
  }
  static Pack gather(const double* x, const std::int32_t* at) {
    return {Two{x[at[0]], x[at[1]]}, Two{x[at[2]], x[at[3]]}, Two{x[at[4]], x[at[5]]},
            Two{x[at[6]], x[at[7]]}};
  }
  static Pack widen(const std::uint16_t* from) {
    const auto two = [](double low, double high) { return Two{low, high}; };
    return {two(from[0], from[1]), two(from[2], from[3]), two(from[4], from[5]),
            two(from[6], from[7])};
  }
  void store(double* to) const {
    auto* twos = reinterpret_cast<Two*>(to);
    twos[0] = a;
    twos[1] = b;
    twos[2] = c;
    twos[3] = d;
  }
  Pack operator+(const Pack& o) const { return {a + o.a, b + o.b, c + o.c, d + o.d}; }
  Pack operator*(const Pack& o) const { return {a * o.a, b * o.b, c * o.c, d * o.d}; }
};

}  // namespace

void multiply_portable(const SlicedView& matrix, double weight, const double* x, double* y) {
  multiply_with<Pack>(matrix, weight, x, y);
}

void multiply_lanes_portable(const LaneView& matrix, bool add, const double* x, double* y) {
  multiply_lanes_with<Pack>(matrix, add, x, y);
}

}  // namespace mmsm
