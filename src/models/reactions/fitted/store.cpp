#include "models/reactions/fitted/store.h"

#include <algorithm>
#include <cmath>

#include "models/state_store.h"

namespace mmsm {
namespace {

constexpr Index any_length = std::numeric_limits<Id>::max();

void encode_appearance(Encoder& encoder, const Appearance& appearance, Id counted) {
  encoder.natural(appearance.labels->first_class() - counted);
  for (Id label = counted; label < appearance.labels->first_class(); ++label)
    encode_numbers(encoder, (*appearance.labels)[label]);
  encoder.natural(std::ssize(appearance.shares));
  for (const auto& [label, state, apart, touching] : appearance.shares) {
    encoder.natural(label);
    encoder.natural(state);
    encoder.amount(apart);
    encoder.amount(touching);
  }
  encoder.reals(appearance.mass);
  encoder.reals(appearance.stickiness);
  encoder.amount(appearance.meeting);
  encoder.reals(appearance.parting);
  encoder.amount(appearance.onset);
}

Appearance decode_appearance(Decoder& decoder, const ModelBasis& basis) {
  StateSpace labels = basis.counts->states;
  for (Index left = decoder.length(); left > 0; --left)
    labels.intern(decode_numbers(decoder, labels.descriptors()));
  if (basis.states->has_classes()) labels.add_classes(basis.states->classes());
  Appearance appearance;
  for (Index left = decoder.length(); left > 0; --left) {
    appearance.shares.push_back({decoder.below(labels.count()),
                                 decoder.below(basis.states->count()), decoder.amount(),
                                 decoder.amount()});
  }
  appearance.labels = std::make_shared<const StateSpace>(std::move(labels));
  appearance.mass = decoder.reals();
  appearance.stickiness = decoder.reals();
  appearance.meeting = decoder.amount();
  appearance.parting = decoder.reals();
  appearance.onset = decoder.amount();
  if (!std::ranges::is_sorted(appearance.shares, {}, &Appearance::Share::label) ||
      std::ssize(appearance.mass) != basis.states->count() ||
      appearance.stickiness.size() != appearance.mass.size() ||
      appearance.parting.size() != appearance.mass.size() || appearance.onset == 0)
    Decoder::refuse("the appearance does not fit the states");
  return appearance;
}

}  // namespace

void encode_fit(Encoder& encoder, const ModelBasis& basis) {
  encode_states(encoder, *basis.states);
  encode_appearance(encoder, *basis.appearance, basis.counts->states.count());
  const FitRecord& fit = basis.fit.value();
  for (const Index value :
       {fit.persistence.bridge, fit.persistence.contact, static_cast<Index>(fit.size_limit),
        static_cast<Index>(fit.termination), fit.rounds})
    encoder.natural(value);
  for (const double value : {fit.returning, fit.touching, fit.imbalance}) encoder.real(value);
  for (const Misfit& misfit : {fit.join_drift, fit.split_drift}) {
    encoder.real(misfit.value);
    encoder.real(misfit.error);
  }
  encoder.reals(std::span(fit.makeup_errors).first(basis.states->first_class()));
}

void decode_fit(Decoder& decoder, ModelBasis& basis) {
  basis.states = std::make_shared<const StateSpace>(
      decode_states(decoder, basis.counts->states.descriptors().counts));
  if (basis.states->type_names().size() > basis.counts->states.type_names().size())
    Decoder::refuse("the model has more types than its runs");
  basis.appearance = std::make_shared<const Appearance>(decode_appearance(decoder, basis));
  FitRecord& fit = basis.fit.emplace();
  fit.persistence = {decoder.below(any_length), decoder.below(any_length)};
  fit.size_limit = static_cast<SizeLimit>(decoder.below(4));
  fit.termination = static_cast<Termination>(decoder.below(3));
  fit.rounds = decoder.natural();
  for (double* value : {&fit.returning, &fit.touching, &fit.imbalance}) *value = decoder.real();
  for (Misfit* misfit : {&fit.join_drift, &fit.split_drift})
    *misfit = {decoder.real(), decoder.real()};
  fit.makeup_errors = decoder.reals();
  if (std::ssize(fit.makeup_errors) != basis.states->first_class())
    Decoder::refuse("the errors do not fit the states");
  fit.makeup_errors.resize(basis.states->count(), missing);
}

}  // namespace mmsm
