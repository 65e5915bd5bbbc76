#include "models/state_store.h"

namespace mmsm {

void encode_numbers(Encoder& encoder, const State& state) {
  for (const Id number : state) encoder.integer(number);
}

State decode_numbers(Decoder& decoder, const Descriptors& descriptors) {
  State state(1 + descriptors.width());
  for (Id& number : state) {
    const Index value = decoder.integer();
    number = static_cast<Id>(value);
    if (number != value) Decoder::refuse("a state holds a number out of range");
  }
  if (state[0] < 1 || state[0] > 1'000'000) Decoder::refuse("a state is empty or too large");
  return state;
}

void encode_states(Encoder& encoder, const StateSpace& states) {
  encoder.texts(states.descriptors().types);
  encoder.natural(states.first_class());
  for (Id state = 0; state < states.first_class(); ++state) {
    encode_numbers(encoder, states[state]);
    encoder.natural(states.is_fresh(state) ? 1 : 0);
    encoder.text(states.graph(state));
  }
  encoder.natural(states.has_classes() ? 1 : 0);
  if (!states.has_classes()) return;
  encoder.real(states.classes().widening);
  encoder.natural(states.classes().box);
}

StateSpace decode_states(Decoder& decoder, const std::vector<std::string>& counts) {
  StateSpace states({counts, decoder.texts()});
  for (Index left = decoder.length(); left > 0; --left) {
    const State state = decode_numbers(decoder, states.descriptors());
    const Id place = states.count();
    if ((decoder.below(2) == 1 ? states.add_fresh(state) : states.intern(state)) != place ||
        (place > 0 && state[0] < states.size_of(place - 1)))
      Decoder::refuse("the states are repeated or out of order");
    states.set_graph(place, decoder.text());
  }
  if (states.count() == 0) Decoder::refuse("there are no states");
  if (decoder.version() >= 4 && decoder.below(2) == 1) {
    const SizeClasses classes{states.largest_size() + 1, decoder.real(),
                              decoder.below(std::numeric_limits<Id>::max())};
    if (!(classes.widening >= 0.01 && classes.widening <= 0.5) || !states.type_names().empty())
      Decoder::refuse("the size classes are out of range");
    states.add_classes(classes);
  }
  return states;
}

}  // namespace mmsm
