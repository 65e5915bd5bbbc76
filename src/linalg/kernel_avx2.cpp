#include <immintrin.h>

#include "linalg/kernel_loop.h"

namespace mmsm {
namespace {

struct Pack {
  __m256d low, high;

  static Pack all(double value) { return {_mm256_set1_pd(value), _mm256_set1_pd(value)}; }
  static Pack load(const double* from) { return {_mm256_load_pd(from), _mm256_load_pd(from + 4)}; }
  static Pack gather(const double* x, const std::int32_t* at) {
    return {_mm256_setr_pd(x[at[0]], x[at[1]], x[at[2]], x[at[3]]),
            _mm256_setr_pd(x[at[4]], x[at[5]], x[at[6]], x[at[7]])};
  }
  static Pack widen(const std::uint16_t* from) {
    const auto four = [](const std::uint16_t* at) {
      return _mm256_cvtepi32_pd(
          _mm_cvtepu16_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(at))));
    };
    return {four(from), four(from + 4)};
  }
  void store(double* to) const {
    _mm256_store_pd(to, low);
    _mm256_store_pd(to + 4, high);
  }
  Pack operator+(const Pack& other) const { return {low + other.low, high + other.high}; }
  Pack operator*(const Pack& other) const { return {low * other.low, high * other.high}; }
};

}  // namespace

void multiply_avx2(const SlicedView& matrix, double weight, const double* x, double* y) {
  multiply_with<Pack>(matrix, weight, x, y);
}

void multiply_lanes_avx2(const LaneView& matrix, bool add, const double* x, double* y) {
  multiply_lanes_with<Pack>(matrix, add, x, y);
}

}  // namespace mmsm
