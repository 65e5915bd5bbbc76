#pragma once

#include <span>
#include <string_view>

#include "core/types.h"

namespace mmsm {

/// The precision, the least and greatest of each integer coordinate, and the first small size.
inline constexpr Index xtc_packing_bytes = 32;

/// Unpacks XTC's compressed coordinates (Frans van Hoesel's xdr3dfcoord) into x, y and z of each
/// atom. 64 readable bytes must follow `bits`.
void unpack_xtc(const char* packing, std::string_view bits, std::span<double> positions);

}  // namespace mmsm
