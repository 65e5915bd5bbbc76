#pragma once

#include "models/model.h"

namespace mmsm {

/// What the reaction model's basis has of its own: its states, their appearance, and the record of
/// its fit.
void encode_fit(Encoder& encoder, const ModelBasis& basis);
/// The basis has its counts already.
void decode_fit(Decoder& decoder, ModelBasis& basis);

}  // namespace mmsm
