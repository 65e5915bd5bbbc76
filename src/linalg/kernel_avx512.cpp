#include <immintrin.h>

#include "linalg/kernel_loop.h"

namespace mmsm {
namespace {

struct Pack {
  __m512d values;

  static Pack all(double value) { return {_mm512_set1_pd(value)}; }
  static Pack load(const double* from) { return {_mm512_load_pd(from)}; }
  static Pack gather(const double* x, const std::int32_t* at) {
    return {_mm512_setr_pd(x[at[0]], x[at[1]], x[at[2]], x[at[3]], x[at[4]], x[at[5]], x[at[6]],
                           x[at[7]])};
  }
  static Pack widen(const std::uint16_t* from) {
    const __m128i narrow = _mm_load_si128(reinterpret_cast<const __m128i*>(from));
    return {_mm512_cvtepi64_pd(_mm512_maskz_cvtepu16_epi64(0xFF, narrow))};
  }
  void store(double* to) const { _mm512_store_pd(to, values); }
  Pack operator+(const Pack& other) const { return {values + other.values}; }
  Pack operator*(const Pack& other) const { return {values * other.values}; }
};

}  // namespace

void multiply_avx512(const SlicedView& matrix, double weight, const double* x, double* y) {
  multiply_with<Pack>(matrix, weight, x, y);
}

void multiply_lanes_avx512(const LaneView& matrix, bool add, const double* x, double* y) {
  multiply_lanes_with<Pack>(matrix, add, x, y);
}

}  // namespace mmsm
