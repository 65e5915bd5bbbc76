#include "models/model_store.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "count/counts_store.h"
#include "io/stored/stored_file.h"
#include "models/binned/binned_model.h"
#include "models/reactions/mass_action_model.h"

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

ModelBasis decode_basis(Decoder& decoder) {
  ModelBasis basis;
  BuildOptions& options = basis.options;
  options.estimator = static_cast<Estimator>(decoder.below(decoder.version() < 2 ? 2 : 3));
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
  if (decoder.below(2) == 1) {
    basis.counts = std::make_shared<const Counts>(decode_counts(decoder));
    basis.states = {basis.counts, &basis.counts->states};
  } else {
    basis.states = std::make_shared<const StateSpace>(decoder.states());
  }
  if (!options.vary.empty()) decode_parameters(basis);
  if (options.concentration <= 0 || std::isinf(options.concentration)) {
    Decoder::refuse("the concentration is not above 0");
  }
  if (options.estimator == Estimator::elementary &&
      !(basis.counts && basis.counts->has_size_changes && basis.states->one_per_makeup() &&
        !basis.states->is_mixture() &&
        std::ssize(basis.free_energy_errors) > basis.states->largest_size()))
    Decoder::refuse("the counts do not suit elementary steps");
  const double total = std::accumulate(basis.start.begin(), basis.start.end(), 0.0);
  if (!basis.start.empty() &&
      (std::ssize(basis.start) != basis.states->count() || std::abs(total - 1) > 1e-9)) {
    Decoder::refuse("the start is not a distribution over the states");
  }
  return basis;
}

}  // namespace

void save_model(const Model& model, const std::string& path) {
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
  encoder.natural(basis.counts ? 1 : 0);
  if (basis.counts) {
    encode(encoder, *basis.counts);
  } else {
    encoder.states(*basis.states);
  }
  model.encode_own(encoder);
  write_stored(path, model_magic, encoder);
}

std::shared_ptr<const Model> load_model(const Context& context, const std::string& path) {
  std::shared_ptr<const Model> model;
  located(path, [&] {
    read_stored(context, path, model_magic, [&](Decoder& decoder) {
      ModelBasis basis = decode_basis(decoder);
      const auto decode = basis.options.estimator == Estimator::binned
                              ? BinnedModel::decode_own
                              : MassActionModel::decode_own;
      model = decode(decoder, std::move(basis));
    });
  });
  return model;
}

}  // namespace mmsm
