#include "count/counts_store.h"

#include <algorithm>
#include <cmath>

#include "track/history_store.h"

namespace mmsm {
namespace {

void encode_run(Encoder& encoder, const RunCounts& run) {
  encode(encoder, run.info);
  encoder.integer(run.last_number);
  encoder.natural(std::ssize(run.transitions));
  for (const Transition& t : run.transitions) {
    for (const Index value :
         {Index{t.monomers}, Index{t.from}, Index{t.to}, t.subunits, t.events}) {
      encoder.natural(value);
    }
  }
  encoder.natural(std::ssize(run.reactions));
  for (const ReactionCount& reaction : run.reactions) {
    encode_sides(encoder, reaction.reactants, reaction.products);
    encoder.natural(reaction.events);
    encoder.natural(std::ssize(reaction.flows));
    for (const Flow& flow : reaction.flows) {
      for (const Index value : {Index{flow.from}, Index{flow.to}, flow.subunits}) {
        encoder.natural(value);
      }
    }
  }
  for (Index frame = 0; frame < run.info.frames; ++frame) {
    encoder.natural(std::ssize(run.census.frame(frame)));
    for (const Census::Entry& entry : run.census.frame(frame)) {
      encoder.natural(entry.state);
      encoder.natural(entry.clusters);
    }
  }
}

/// A tally of at least one, small enough that sums of them cannot overflow.
Index decode_tally(Decoder& decoder) {
  const Index value = decoder.natural();
  if (value < 1 || value > Index{1} << 48) Decoder::refuse("a count is out of range");
  return value;
}

ReactionCount decode_reaction(Decoder& decoder, const StateSpace& states) {
  ReactionCount reaction;
  decode_sides(decoder, states, reaction.reactants, reaction.products);
  reaction.events = decode_tally(decoder);
  for (Index left = decoder.length(); left > 0; --left) {
    const Flow flow{decoder.below(states.count()), decoder.below(states.count()),
                    decode_tally(decoder)};
    check_flow(reaction.reactants, reaction.products, flow.from, flow.to);
    reaction.flows.push_back(flow);
  }
  return reaction;
}

RunCounts decode_run(Decoder& decoder, const StateSpace& states) {
  RunCounts run{decode_run_info(decoder), {}, {}, {}, decoder.integer()};
  const Id subunits = run.info.subunits;
  for (Index left = decoder.length(); left > 0; --left) {
    run.transitions.push_back({decoder.below(subunits + 1), decoder.below(states.count()),
                               decoder.below(states.count()), decode_tally(decoder),
                               decode_tally(decoder)});
  }
  for (Index left = decoder.length(); left > 0; --left) {
    run.reactions.push_back(decode_reaction(decoder, states));
  }
  std::vector<Census::Entry> entries;
  for (Index frame = 0; frame < run.info.frames; ++frame) {
    entries.clear();
    Index held = 0;
    for (Index left = decoder.length(); left > 0 && held <= subunits; --left) {
      entries.push_back({decoder.below(states.count()), decoder.below(subunits + 1)});
      held += Index{entries.back().clusters} * states.size_of(entries.back().state);
    }
    if (held != subunits) Decoder::refuse("a frame does not hold its run's subunits");
    run.census.add_frame(entries);
  }
  return run;
}

}  // namespace

void encode_sides(Encoder& encoder, const std::vector<Id>& reactants,
                  const std::vector<Id>& products) {
  for (const std::vector<Id>* side : {&reactants, &products}) {
    encoder.natural(std::ssize(*side));
    for (const Id state : *side) encoder.natural(state);
  }
}

void decode_sides(Decoder& decoder, const StateSpace& states, std::vector<Id>& reactants,
                  std::vector<Id>& products) {
  Index imbalance = 0;
  for (std::vector<Id>* side : {&reactants, &products}) {
    for (Index left = decoder.length(); left > 0; --left) {
      side->push_back(decoder.below(states.count()));
      imbalance += states.size_of(side->back());
    }
    if (side->empty() || !std::is_sorted(side->begin(), side->end())) {
      Decoder::refuse("a reaction's states are out of order");
    }
    imbalance = -imbalance;
  }
  if (imbalance != 0) Decoder::refuse("a reaction does not conserve subunits");
}

void check_flow(const std::vector<Id>& reactants, const std::vector<Id>& products, Id from, Id to) {
  if (!std::binary_search(reactants.begin(), reactants.end(), from) ||
      !std::binary_search(products.begin(), products.end(), to)) {
    Decoder::refuse("a flow is not part of its reaction");
  }
}

void encode(Encoder& encoder, const Counts& counts) {
  encoder.natural(counts.lag);
  encoder.real(counts.lag_time);
  encoder.states(counts.states);
  encoder.natural(std::ssize(counts.runs));
  for (const RunCounts& run : counts.runs) encode_run(encoder, run);
}

Counts decode_counts(Decoder& decoder) {
  Counts counts{decoder.natural(), decoder.amount(), decoder.states(), {}};
  for (Id id = 1; id < counts.states.count(); ++id) {
    if (counts.states[id] < counts.states[id - 1]) Decoder::refuse("the states are out of order");
  }
  for (Index left = decoder.length(); left > 0; --left) {
    counts.runs.push_back(decode_run(decoder, counts.states));
    if (std::isnan(counts.runs.back().info.volume) == counts.has_volumes()) {
      Decoder::refuse("only some runs have a volume");
    }
  }
  if (counts.lag < 1 || counts.runs.empty() || counts.windows() == 0) {
    Decoder::refuse("the counts are empty");
  }
  return counts;
}

}  // namespace mmsm
