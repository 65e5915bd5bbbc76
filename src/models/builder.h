#pragma once

#include "models/estimation.h"

namespace mmsm {

/// Estimates models from one set of counts. Threads can share it, and a copy is cheap.
class Builder {
 public:
  Builder(const Context& context, ModelBasis basis);
  /// The one that built a model. For a stored model, it does that work again.
  Builder(const Context& context, const Model& model);

  /// As Estimation has them.
  [[nodiscard]] std::shared_ptr<Model> build(const Context& context,
                                             std::vector<double> weights = {}) const;
  /// The model that it was made from, unless that was fitted by an earlier release. The draws then
  /// belong to a new fit, which this gives with a warning.
  [[nodiscard]] std::shared_ptr<const Model> matching(
      const Context& context, const std::shared_ptr<const Model>& model) const;
  [[nodiscard]] const Estimation& estimation() const { return *estimation_; }

 private:
  std::shared_ptr<const Estimation> estimation_;
};

/// The same model with its constants at other values of some parameters.
std::shared_ptr<const Model> model_at(const Context& context,
                                      const std::shared_ptr<const Model>& model,
                                      const NamedValues& values);

/// The same model, or if it takes some types for alike, one that tells them apart.
std::shared_ptr<const Model> with_all_types(const Context& context,
                                            const std::shared_ptr<const Model>& model);

/// The same model, or if it was fitted to experiments, that of its runs alone. `purpose` is what
/// needs the latter.
std::shared_ptr<const Model> of_runs_alone(const Context& context,
                                           const std::shared_ptr<const Model>& model,
                                           std::string_view purpose);

/// The basis for a new model of these counts, which are pooled by size if the options say so.
ModelBasis prepared_basis(std::shared_ptr<const Counts> counts, BuildOptions options);

/// Of those that the model ignores, or may take in another sense than was meant.
void warn_of_options(const Context& context, const BuildOptions& options, const Counts& counts);

}  // namespace mmsm
