#pragma once

#include "count/counts.h"

namespace mmsm {

void encode(Encoder& encoder, const Counts& counts);
Counts decode_counts(const Context& context, Decoder& decoder);

/// The reactants and products of a reaction.
void encode_sides(Encoder& encoder, const std::vector<Id>& reactants,
                  const std::vector<Id>& products);
void decode_sides(Decoder& decoder, const StateSpace& states, std::vector<Id>& reactants,
                  std::vector<Id>& products);
void check_flow(const std::vector<Id>& reactants, const std::vector<Id>& products, Id from, Id to);

}  // namespace mmsm
