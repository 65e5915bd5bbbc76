#include "models/model_store.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "count/counts_store.h"
#include "io/file.h"
#include "io/stored/stored_file.h"
#include "models/binned/binned_model.h"
#include "models/reactions/calibrated/calibration.h"
#include "models/reactions/fitted/store.h"
#include "models/reactions/mass_action_model.h"
#include "models/state_store.h"

namespace mmsm {
namespace {

/// They follow from the runs and the options.
void decode_parameters(ModelBasis& basis) {
  const auto finite = [](const auto& entry) { return std::isfinite(entry.second); };
  if (!basis.counts || basis.options.estimator == Estimator::binned ||
      !std::ranges::all_of(basis.options.set, finite))
    Decoder::refuse("the model cannot have these parameters");
  try {
    basis.parameters = varied_parameters(basis.options.vary, basis.counts->infos());
    basis.parameters.set(basis.options.set);
  } catch (const Error&) {
    Decoder::refuse("the parameters do not fit the runs");
  }
}

/// What format version 3 added to the options. The first two are stored as one more than they are.
void encode_choices(Encoder& encoder, const BuildOptions& options) {
  for (const Index value :
       {options.bridge.value_or(-1) + 1, options.contact.value_or(-1) + 1,
        Index{options.all_types ? 1 : 0}, Index{options.largest}, Index{options.target_size}})
    encoder.natural(value);
}

void decode_choices(Decoder& decoder, BuildOptions& options) {
  constexpr Index end = std::numeric_limits<Id>::max();
  for (std::optional<Index>* length : {&options.bridge, &options.contact}) {
    if (const Index value = decoder.below(end); value > 0) *length = value - 1;
  }
  options.all_types = decoder.below(2) == 1;
  options.largest = decoder.below(end);
  options.target_size = decoder.below(end + 1);
}

ModelBasis decode_basis(const Context& context, Decoder& decoder) {
  ModelBasis basis;
  BuildOptions& options = basis.options;
  options.estimator = static_cast<Estimator>(decoder.below(decoder.version() + 1));
  options.edges = decoder.reals();
  options.prune = decoder.natural();
  options.empty_rows = static_cast<EmptyRows>(decoder.below(2));
  options.concentration = decoder.real();
  basis.lag_time = decoder.amount();
  basis.start = decoder.reals();
  basis.caveats = decoder.texts();
  if (decoder.version() >= 2) {
    options.step_is_frame = decoder.below(options.estimator == Estimator::binned ? 1 : 2) == 1;
    basis.aging = {decoder.amount(), decoder.amount(), decoder.amount()};
    if (!std::isfinite(basis.aging.factor(0))) Decoder::refuse("the aging has no bound");
    basis.free_energy_errors = decoder.reals();
    options.vary = decoder.texts();
    for (const std::string& name : decoder.texts()) options.set[name] = decoder.real();
  }
  if (decoder.version() >= 3) decode_choices(decoder, options);
  if (decoder.below(2) == 1) {
    basis.counts = std::make_shared<const Counts>(decode_counts(context, decoder));
    basis.states = {basis.counts, &basis.counts->states};
    basis.appearance = bridged_appearance(basis.counts);
    if (decoder.version() >= 3 && decoder.below(2) == 1) decode_fit(decoder, basis);
  } else if (options.estimator == Estimator::given) {
    basis.states = std::make_shared<const StateSpace>(decode_states(decoder, decoder.texts()));
    if (basis.start.empty()) Decoder::refuse("the model has no start");
  } else {
    basis.states = std::make_shared<const StateSpace>(decoder.states());
  }
  if (!options.vary.empty()) decode_parameters(basis);
  if (decoder.version() >= 4) {
    options.units = {decoder.positive_or_missing(), decoder.positive_or_missing()};
    if (decoder.below(2) == 1)
      basis.calibration =
          std::make_shared<const Calibration>(decode_calibration(decoder, basis.parameters));
  }
  if (options.concentration <= 0 || std::isinf(options.concentration)) {
    Decoder::refuse("the concentration is not above 0");
  }
  const bool fitted =
      options.estimator == Estimator::elementary || options.estimator == Estimator::reactions;
  if (fitted ? !basis.counts || std::ssize(basis.free_energy_errors) <= basis.states->largest_size()
             : basis.fit.has_value())
    Decoder::refuse("the fit does not suit the estimator");
  const double total = std::accumulate(basis.start.begin(), basis.start.end(), 0.0);
  if (!basis.start.empty() &&
      (std::ssize(basis.start) != basis.states->count() || std::abs(total - 1) > 1e-9)) {
    Decoder::refuse("the start is not a distribution over the states");
  }
  return basis;
}

}  // namespace

void save_model(const Model& model, const std::string& path) {
  write_atomically(path, stored_bytes(model));
}

std::string stored_bytes(const Model& model) {
  const ModelBasis& basis = model.basis();
  Encoder encoder;
  encoder.natural(static_cast<Index>(basis.options.estimator));
  encoder.reals(basis.options.edges);
  encoder.natural(basis.options.prune);
  encoder.natural(static_cast<Index>(basis.options.empty_rows));
  encoder.real(basis.options.concentration);
  encoder.real(basis.lag_time);
  encoder.reals(basis.start);
  encoder.texts(basis.caveats);
  encoder.natural(basis.options.step_is_frame ? 1 : 0);
  for (const double value : {basis.aging.exponent, basis.aging.onset, basis.aging.end})
    encoder.real(value);
  encoder.reals(basis.free_energy_errors);
  encoder.texts(basis.options.vary);
  encoder.natural(std::ssize(basis.options.set));
  for (const auto& entry : basis.options.set) encoder.text(entry.first);
  for (const auto& entry : basis.options.set) encoder.real(entry.second);
  encode_choices(encoder, basis.options);
  encoder.natural(basis.counts ? 1 : 0);
  if (basis.counts) {
    encode(encoder, *basis.counts);
    encoder.natural(basis.fit ? 1 : 0);
    if (basis.fit) encode_fit(encoder, basis);
  } else if (basis.options.estimator == Estimator::given) {
    encoder.texts(basis.states->descriptors().counts);
    encode_states(encoder, *basis.states);
  } else {
    encoder.states(*basis.states);
  }
  encoder.real(basis.options.units.molar);
  encoder.real(basis.options.units.seconds);
  encoder.natural(basis.calibration ? 1 : 0);
  if (basis.calibration) encode(encoder, *basis.calibration);
  model.encode_own(encoder);
  return sealed(model_magic, encoder);
}

std::shared_ptr<const Model> load_model(const Context& context, const std::string& path) {
  std::shared_ptr<const Model> model;
  located(path, [&] {
    read_stored(context, path, model_magic, [&](Decoder& decoder) {
      ModelBasis basis = decode_basis(context, decoder);
      model = basis.options.estimator == Estimator::binned
                  ? BinnedModel::decode_own(decoder, std::move(basis))
                  : MassActionModel::decode_own(context, decoder, std::move(basis));
      check_calibration(*model);
    });
  });
  return model;
}

}  // namespace mmsm
