#include "models/binned/binned_model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/text.h"
#include "models/binned/binned_estimator.h"
#include "models/binned/binned_judge.h"
#include "models/binned/binned_law.h"
#include "models/binned/binned_matrices.h"
#include "models/binned/bins.h"

namespace mmsm {

Table BinnedModel::bin_table() const {
  Table table{{"bin", Table::Integers{}},
              {"low", Table::Reals{}},
              {"high", Table::Reals{}},
              {"windows", Table::Integers{}},
              {"mean_fraction", Table::Reals{}},
              {"own_rows", Table::Integers{}},
              {"borrowed_rows", Table::Integers{}},
              {"empty_rows", Table::Integers{}},
              {"nonzeros", Table::Integers{}}};
  for (Index b = 0; b < std::ssize(bins_); ++b) {
    const std::vector<Id>& sources = bins_[b].row_sources;
    const Index rows = std::count(sources.begin(), sources.end(), b);
    const Index empty = std::count(sources.begin(), sources.end(), Bin::no_source);
    table.add_row({b, edges()[b], edges()[b + 1], Index{std::llround(bins_[b].windows)},
                   bins_[b].mean_fraction, rows, states().count() - rows - empty, empty,
                   bins_[b].matrix.stored()});
  }
  return table;
}

Table BinnedModel::own_summary() const {
  return Table::record({
      {"bins", std::ssize(bins_)},
      {"edges", edges_text(edges())},
      {"empty_rows", std::string(options().empty_rows == EmptyRows::stay ? "stay" : "nearest")},
      {"sampled_low", sampled_.empty() ? missing : sampled_.front()},
      {"sampled_high", sampled_.empty() ? missing : sampled_.back()},
  });
}

void BinnedModel::check(const Context& context, const Conditions& conditions) const {
  const double ratio = conditions.concentration_ratio;
  if (conditions.open()) {
    fail(Fault::bad_argument,
         "holding the monomer, adding subunits and diluting need a mass-action model; build one "
         "with `estimator = reactions`");
  }
  if (states().is_mixture()) {
    context.warn(
        "the binned model sees only the total of free subunits, not how much there is of {}, so it "
        "holds only for the mixture of its runs; use `estimator = reactions` for any other",
        listed(states().type_names()));
  }
  if (ratio > 1) {
    fail(Fault::bad_argument,
         "the concentration is {} times the model's, but a binned model has no data above 1; a "
         "mass-action model can go there",
         ratio);
  }
  if (ratio < 1 && basis().counts && context.on_message) {
    const double share =
        intermediate_share(*basis().counts, basis().reference_concentration(), ratio);
    if (share > 0.2) {
      context.warn(
          "intermediates held {:.0f}% of the mass in the runs at monomer fraction {}; above "
          "20%, a sweep to that concentration makes assembly look faster than it is",
          100 * share, ratio);
    }
  }
}

std::unique_ptr<RateLaw> BinnedModel::rate_law(const Conditions& conditions) const {
  return std::make_unique<BinnedLaw>(*this, conditions);
}

std::unique_ptr<MatrixSource> BinnedModel::matrices(const Conditions& conditions) const {
  return std::make_unique<BinnedMatrices>(*this, conditions);
}

std::unique_ptr<SamplingJudge> BinnedModel::judge(const Conditions& conditions) const {
  return std::make_unique<BinnedJudge>(*this, conditions);
}

std::vector<Regime> BinnedModel::regimes(const Context& /*context*/, Regime::Use use) const {
  std::vector<BinCounts> counted;
  if (basis().counts)
    counted =
        bin_counts(*basis().counts, edges(), basis().reference_concentration(), basis().weights);
  std::vector<Regime> result;
  for (Index b = 0; b < std::ssize(bins_); ++b) {
    const Bin& bin = bins_[b];
    if (std::isnan(bin.mean_fraction)) continue;
    Regime& regime = result.emplace_back(Regime{b, bin.mean_fraction, 1, bin.matrix, {}});
    if (use == Regime::Use::equilibrium) {
      std::vector<Triplet> entries = bin.matrix.triplets();
      std::erase_if(entries, [&](const Triplet& entry) { return bin.row_sources[entry.row] != b; });
      regime.matrix = SparseMatrix(states().count(), entries);
    }
    if (counted.empty()) continue;
    for (Id state = 0; state < states().count(); ++state)
      regime.mass.push_back(counted[b].subunits.row_sum(state));
    regime.weight = std::accumulate(regime.mass.begin(), regime.mass.end(), 0.0);
    for (double& share : regime.mass) share /= regime.weight;
  }
  return result;
}

void BinnedModel::encode_own(Encoder& encoder) const {
  encoder.reals(sampled_);
  for (const Bin& bin : bins_) {
    encoder.real(bin.windows);
    encoder.real(bin.mean_fraction);
    for (const Id source : bin.row_sources) encoder.natural(source + 1);
    encoder.matrix(bin.matrix);
  }
}

std::shared_ptr<const Model> BinnedModel::decode_own(Decoder& decoder, ModelBasis basis) {
  check_edges(basis.options.edges);
  std::vector<double> sampled = decoder.reals();
  if (sampled.size() % 2 != 0) Decoder::refuse("a sampled range has no end");
  const Id size = basis.states->count();
  std::vector<Bin> bins(basis.options.edges.size() - 1);
  for (Bin& bin : bins) {
    bin.windows = decoder.amount();
    bin.mean_fraction = decoder.real();
    for (Id i = 0; i < size; ++i)
      bin.row_sources.push_back(decoder.below(std::ssize(bins) + 1) - 1);
    bin.matrix = decoder.matrix(size);
    for (Id i = 0; i < size; ++i) {
      if (std::abs(bin.matrix.row_sum(i) - 1) > 1e-9) Decoder::refuse("a row does not sum to 1");
    }
  }
  return std::make_shared<BinnedModel>(std::move(basis), std::move(bins), std::move(sampled));
}

const BinnedModel& as_binned(const Model& model, std::string_view purpose) {
  const auto* const binned = dynamic_cast<const BinnedModel*>(&model);
  if (binned == nullptr) {
    fail(Fault::bad_argument, "{} needs a binned model, but this one has no bins", purpose);
  }
  return *binned;
}

}  // namespace mmsm
