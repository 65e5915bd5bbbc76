#pragma once

#include <optional>

#include "core/shard.h"
#include "models/builder.h"

namespace mmsm {

struct BootstrapOptions {
  Index replicates = 200;
  Index seed = 0;
  /// Of the percentile interval.
  double level = 0.95;
  /// Where finished replicates are kept; empty for nowhere.
  std::string folder;
  /// Computes only this share, into the folder.
  std::optional<Shard> shard;
};

/// Replicates of a model: the draws of its Estimation.
class Bootstrap {
 public:
  using Statistic = std::function<Table(const Context&, const std::shared_ptr<const Model>&)>;
  /// One table for each model, none of which may depend on the other models.
  using JointStatistic = std::function<std::vector<Table>(
      const Context&, std::span<const std::shared_ptr<const Model>>)>;

  /// It warns or fails as Estimation::check_draws() does. A stored reaction model is fitted again,
  /// which for one of an earlier release gives another model.
  Bootstrap(const Context& context, std::shared_ptr<const Model> model, BootstrapOptions options);

  [[nodiscard]] const BootstrapOptions& options() const { return options_; }
  [[nodiscard]] const std::shared_ptr<const Model>& model() const { return model_; }
  [[nodiscard]] const Estimation& estimation() const { return builder_.estimation(); }

  /// `estimate`, which is the statistic of the model itself, with `_sd`, `_low`, `_high` and
  /// `_mean` after each of `columns`. If `key` names a column, a replicate's rows are matched by it
  /// and may be missing. A shard gets the table without rows.
  [[nodiscard]] Table with_errors(const Context& context, const Table& estimate,
                                  const std::vector<std::string>& columns,
                                  const Statistic& statistic, const std::string& key = "") const;
  /// The same, for a statistic that is cheaper for `together` models at once.
  [[nodiscard]] Table with_errors(const Context& context, const Table& estimate,
                                  const std::vector<std::string>& columns, Index together,
                                  const JointStatistic& statistic,
                                  const std::string& key = "") const;

 private:
  /// A table for each of these replicates, without rows for those that failed.
  [[nodiscard]] std::vector<Table> tables_of(const Context& context,
                                             std::span<const Index> replicates,
                                             const JointStatistic& statistic) const;

  std::shared_ptr<const Model> model_;
  BootstrapOptions options_;
  Builder builder_;
};

}  // namespace mmsm
