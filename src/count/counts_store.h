#pragma once

#include "count/counts.h"

namespace mmsm {

void encode(Encoder& encoder, const Counts& counts);
Counts decode_counts(Decoder& decoder);

}  // namespace mmsm
