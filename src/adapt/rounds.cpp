#include "adapt/rounds.h"

#include <algorithm>

#include "io/stored/stored_file.h"

namespace mmsm {
namespace {

void encode_order(Encoder& encoder, const RunOrder& order) {
  for (const Index value :
       {static_cast<Index>(order.start), order.frames, order.parent.frame, order.size,
        order.planted, order.subunits, std::ssize(order.parameters)})
    encoder.natural(value);
  for (const auto& [name, value] : order.parameters) {
    encoder.text(name);
    encoder.real(value);
  }
  encoder.text(order.parent.run);
  encoder.text(order.start_file);
}

RunOrder decode_order(Decoder& decoder) {
  RunOrder order{static_cast<Request::Start>(decoder.below(4))};
  for (Index* value :
       {&order.frames, &order.parent.frame, &order.size, &order.planted, &order.subunits})
    *value = decoder.below(std::numeric_limits<Id>::max());
  for (Index left = decoder.length(); left > 0; --left) {
    double& value = order.parameters[decoder.text()];
    value = decoder.real();
  }
  order.parent.run = decoder.text();
  order.parent.planted = order.start > Request::Start::continued;
  order.start_file = decoder.text();
  return order;
}

}  // namespace

Index Rounds::frames_before(Index end) const {
  Index sum = 0;
  for (const RunOrder& order : std::span(orders).first(end)) sum += order.frames;
  return sum;
}

Index Rounds::round_of(Index run) const {
  return std::ranges::upper_bound(list, run, {}, &Round::end) - list.begin();
}

void save_rounds(const Rounds& rounds, const std::string& path) {
  Encoder encoder;
  encoder.texts(rounds.settings);
  encoder.natural(std::ssize(rounds.list));
  Index run = 0;
  for (const auto& [end, estimate] : rounds.list) {
    encoder.natural(end - run);
    for (; run < end; ++run) encode_order(encoder, rounds.orders[run]);
    encoder.natural(estimate ? 1 : 0);
    if (!estimate) continue;
    for (const double value : {estimate->value, estimate->low, estimate->high, estimate->reach})
      encoder.real(value);
    encoder.natural(estimate->frontier);
    encoder.text(estimate->problem);
  }
  encoder.natural(std::ssize(rounds.spare));
  for (const Index spare : rounds.spare) encoder.natural(spare);
  write_stored(path, rounds_magic, encoder);
}

Rounds load_rounds(const Context& context, const std::string& path) {
  Rounds rounds;
  rounds.list.clear();
  located(path, [&] {
    read_stored(context, path, rounds_magic, [&](Decoder& decoder) {
      rounds.settings = decoder.texts();
      for (Index left = decoder.length(); left > 0; --left) {
        for (Index remaining = decoder.length(); remaining > 0; --remaining)
          rounds.orders.push_back(decode_order(decoder));
        Round& round = rounds.list.emplace_back(Round{std::ssize(rounds.orders)});
        if (decoder.below(2) == 1)
          round.estimate = {decoder.real(), decoder.real(),    decoder.real(),
                            decoder.real(), decoder.natural(), decoder.text()};
      }
      if (rounds.list.empty()) Decoder::refuse("there are no rounds");
      for (Index left = decoder.length(); left > 0; --left)
        rounds.spare.push_back(decoder.below(std::ssize(rounds.orders)));
    });
  });
  return rounds;
}

}  // namespace mmsm
