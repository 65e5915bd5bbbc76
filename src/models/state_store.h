#pragma once

#include "io/stored/encoding.h"

/// The states of a model that has its own, with those that are fresh and the size classes.
namespace mmsm {

void encode_numbers(Encoder& encoder, const State& state);
State decode_numbers(Decoder& decoder, const Descriptors& descriptors);

/// All but the names of the counts.
void encode_states(Encoder& encoder, const StateSpace& states);
StateSpace decode_states(Decoder& decoder, const std::vector<std::string>& counts);

}  // namespace mmsm
