#include "count/counts_store.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "track/histories/history_store.h"

namespace mmsm {
namespace {

void encode_flows(Encoder& encoder, const std::vector<Flow>& flows) {
  encoder.natural(std::ssize(flows));
  for (const Flow& flow : flows) {
    for (const Index value : {Index{flow.from}, Index{flow.to}, flow.subunits})
      encoder.natural(value);
  }
}

void encode_census(Encoder& encoder, const Census& census) {
  for (Index frame = 0; frame < census.frames(); ++frame) {
    encoder.natural(std::ssize(census.frame(frame)));
    for (const Census::Entry& entry : census.frame(frame)) {
      encoder.natural(entry.state);
      encoder.natural(entry.clusters);
    }
  }
}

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
    encode_flows(encoder, reaction.flows);
  }
  encode_census(encoder, run.census);
  encode_flows(encoder, run.appearances);
  encode_census(encoder, run.unbridged);
  encoder.natural(run.frames ? 1 : 0);
  if (!run.frames) return;
  encode(encoder, *run.frames);
  for (const Id state : run.frame_states) encoder.natural(state);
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

Census decode_census(Decoder& decoder, const StateSpace& states, const RunInfo& info) {
  Census census;
  std::vector<Census::Entry> entries;
  for (Index frame = 0; frame < info.frames; ++frame) {
    entries.clear();
    Index held = 0;
    for (Index left = decoder.length(); left > 0 && held <= info.subunits; --left) {
      entries.push_back({decoder.below(states.count()), decoder.below(info.subunits + 1)});
      held += Index{entries.back().clusters} * states.size_of(entries.back().state);
    }
    if (held != info.subunits) Decoder::refuse("a frame does not hold its run's subunits");
    census.add_frame(entries);
  }
  return census;
}

/// What format version 2 added. It may name only states and sizes that the run's frames hold.
void decode_additions(Decoder& decoder, const Counts& counts, RunCounts& run) {
  const StateSpace& states = counts.states;
  std::set<Id> held;
  for (Index frame = 0; frame < run.info.frames; ++frame) {
    for (const Census::Entry& entry : run.census.frame(frame)) {
      if (entry.clusters > 0) held.insert(entry.state);
    }
  }
  // Version 2 lists the changes of size, which the transitions hold too.
  for (Index left = decoder.version() == 2 ? 4 * decoder.length() : 0; left > 0; --left)
    decoder.natural();
  for (Index left = decoder.length(); left > 0; --left) {
    run.appearances.push_back(
        {decoder.below(states.count()), decoder.below(states.count()), decode_tally(decoder)});
    if (!held.contains(run.appearances.back().from))
      Decoder::refuse("a bridged state is one that no frame holds");
  }
  if (counts.bridge > 0) run.unbridged = decode_census(decoder, states, run.info);
}

/// What format version 3 added.
void decode_frames(const Context& context, Decoder& decoder, const Counts& counts, RunCounts& run) {
  if (decoder.below(2) == 0) return;
  run.frames = decode_run(context, decoder);
  const RunInfo& info = run.frames->info;
  // Bridging leaves out the last frames of each segment.
  if (info.subunits != run.info.subunits || info.frames < run.info.frames ||
      (counts.bridge == 0 && info.segments != run.info.segments) ||
      (counts.bridge == 0 && info.frames != run.info.frames))
    Decoder::refuse("a run's frames do not fit its counts");
  for (Id state = 0; state < run.frames->states.count(); ++state) {
    run.frame_states.push_back(decoder.below(counts.states.count()));
    if (counts.states.size_of(run.frame_states.back()) != run.frames->states.size_of(state))
      Decoder::refuse("a run's states do not fit its counts");
  }
}

RunCounts decode_run_counts(const Context& context, Decoder& decoder, const Counts& counts) {
  const StateSpace& states = counts.states;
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
  run.census = decode_census(decoder, states, run.info);
  if (decoder.version() >= 2) decode_additions(decoder, counts, run);
  if (decoder.version() >= 3) decode_frames(context, decoder, counts, run);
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
  encoder.natural(counts.bridge);
  encoder.natural(std::ssize(counts.pooled_bonds));
  for (const double bonds : counts.pooled_bonds) encoder.real(bonds);
  encoder.natural(std::ssize(counts.runs));
  for (const RunCounts& run : counts.runs) encode_run(encoder, run);
}

Counts decode_counts(const Context& context, Decoder& decoder) {
  Counts counts{decoder.natural(), decoder.amount(), decoder.states(), {}};
  if (decoder.version() >= 2) {
    counts.bridge = decoder.natural();
    if (decoder.version() == 2) decoder.below(2);
    for (Index left = decoder.length(); left > 0; --left) {
      counts.pooled_bonds.push_back(decoder.real());
      if (std::abs(counts.pooled_bonds.back()) > 1e15) Decoder::refuse("a size has too many bonds");
    }
  }
  for (Id id = 1; id < counts.states.count(); ++id) {
    if (counts.states[id] < counts.states[id - 1]) Decoder::refuse("the states are out of order");
  }
  for (Index left = decoder.length(); left > 0; --left) {
    counts.runs.push_back(decode_run_counts(context, decoder, counts));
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
