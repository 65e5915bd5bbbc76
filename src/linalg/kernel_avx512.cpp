#include <immintrin.h>

#include "linalg/kernel_loop.h"

namespace mmsm {
namespace {

struct Pack {
  __m512d values;

  static Pack all(double value) { return {_mm512_set1_pd(value)}; }
  static Pack load(const double* from) { return {_mm512_load_pd(from)}; }
  static Pack gather(const double* x, const std::int32_t* at) {
    const __m256i columns = _mm256_load_si256(reinterpret_cast<const __m256i*>(at));
    return {_mm512_mask_i32gather_pd(_mm512_setzero_pd(), 0xFF, columns, x, sizeof(double))};
  }
  void store(double* to) const { _mm512_store_pd(to, values); }
  Pack operator+(const Pack& other) const { return {values + other.values}; }
  Pack operator*(const Pack& other) const { return {values * other.values}; }
};

}  // namespace

void multiply_avx512(const SlicedView& matrix, double weight, const double* x, double* y) {
  multiply_with<Pack>(matrix, weight, x, y);
}

}  // namespace mmsm
