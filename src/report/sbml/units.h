#pragma once

#include <set>

#include "models/model.h"

namespace mmsm::sbml {

/// The units of a document: real ones if the model has both kinds, and else none.
class DocumentUnits {
 public:
  explicit DocumentUnits(const ModelBasis& basis);

  [[nodiscard]] bool real() const { return !concentration_name.empty(); }
  /// The id of a unit, which is defined from then on.
  [[nodiscard]] std::string of_time() const { return real() ? "second" : "dimensionless"; }
  [[nodiscard]] std::string of_concentration() const {
    return real() ? "concentration" : "dimensionless";
  }
  [[nodiscard]] std::string of_volume() const { return real() ? "litre" : "dimensionless"; }
  std::string of_constant(Index order);

  /// Those of the model's element.
  [[nodiscard]] std::string attributes() const;
  [[nodiscard]] std::string definitions() const;

  /// c0 and a time of 1, in the document's numbers. A prefix keeps the first far above the absolute
  /// tolerance of a solver.
  double concentration = 1;
  double time = 1;
  std::string concentration_name;

 private:
  int exponent_ = 0;
  std::set<Index> orders_;
};

}  // namespace mmsm::sbml
