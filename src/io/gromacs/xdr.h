#pragma once

#include "core/types.h"
#include "io/binary.h"
#include "io/box.h"

/// What XTC and TRR share. Both are XDR: big-endian, in units of four bytes.
namespace mmsm {

inline std::int32_t xdr_int(const char* at) { return stored_number<std::int32_t>(at, true); }

/// `width` is 4 or 8.
inline double xdr_real(const char* at, Index width) {
  return width == 4 ? stored_number<float>(at, true) : stored_number<double>(at, true);
}

inline double xdr_time(const char* at, Index width) {
  return width == 4 ? shortest_decimal(stored_number<float>(at, true)) : xdr_real(at, width);
}

inline Box xdr_box(const char* at, Index width) {
  std::array<Vector3, 3> edges{};
  for (Index i = 0; i < 9; ++i) edges[i / 3][i % 3] = xdr_real(at + i * width, width);
  return box_from_edges(edges);
}

/// The files keep 32 bits of the step, which a long run outgrows.
inline Index xdr_step(const char* at, Index previous) {
  const auto low = stored_number<std::uint32_t>(at, true);
  const Index step =
      previous + static_cast<std::int32_t>(low - static_cast<std::uint32_t>(previous));
  return step < 0 ? Index{low} : step;
}

}  // namespace mmsm
