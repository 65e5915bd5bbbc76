#pragma once

#include "models/model.h"
#include "models/sampling.h"

namespace mmsm {

struct Bin {
  /// Stands in row_sources for a row that no bin could give, which is a self-loop.
  static constexpr Id no_source = -1;

  SparseMatrix matrix;
  /// For each row, the bin whose counts it comes from.
  std::vector<Id> row_sources;
  double windows = 0;
  double mean_fraction = missing;
  /// For each row, the counts that it was divided by. Empty in a model that was loaded.
  std::vector<double> row_totals = {};
};

/// The paper's model: one transition matrix per range of monomer fraction.
class BinnedModel final : public Model {
 public:
  /// `sampled` is as Sampling::well_sampled() gives it.
  BinnedModel(ModelBasis basis, std::vector<Bin> bins, std::vector<double> sampled)
      : Model(std::move(basis)), bins_(std::move(bins)), sampled_(std::move(sampled)) {}

  [[nodiscard]] const std::vector<double>& edges() const { return options().edges; }
  [[nodiscard]] const std::vector<Bin>& bins() const { return bins_; }
  [[nodiscard]] const std::vector<double>& sampled() const { return sampled_; }

  /// One row per bin.
  [[nodiscard]] Table bin_table() const;

  void check(const Context& context, const Conditions& conditions) const override;
  [[nodiscard]] bool discrete() const override { return true; }
  [[nodiscard]] std::unique_ptr<RateLaw> rate_law(const Conditions& conditions) const override;
  [[nodiscard]] std::unique_ptr<MatrixSource> matrices(const Conditions& conditions) const override;
  [[nodiscard]] std::unique_ptr<SamplingJudge> judge(const Conditions& conditions) const override;
  [[nodiscard]] std::vector<Regime> regimes(const Context& context, Regime::Use use) const override;
  void encode_own(Encoder& encoder) const override;
  static std::shared_ptr<const Model> decode_own(Decoder& decoder, ModelBasis basis);

 private:
  [[nodiscard]] Table own_summary() const override;

  std::vector<Bin> bins_;
  std::vector<double> sampled_;
};

/// Fails, saying that `purpose` needs bins, for any other kind of model.
const BinnedModel& as_binned(const Model& model, std::string_view purpose);

}  // namespace mmsm
