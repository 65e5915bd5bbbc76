#include "report/sbml/units.h"

#include <cmath>

namespace mmsm::sbml {

DocumentUnits::DocumentUnits(const ModelBasis& basis) {
  if (std::isnan(basis.total_molar() * basis.step_seconds())) return;
  const auto [name, size] = unit_for(basis.total_molar(), Dimension::concentration);
  concentration = basis.total_molar() / size;
  time = basis.options.units.seconds;
  concentration_name = name;
  exponent_ = static_cast<int>(std::lround(std::log10(size)));
}

std::string DocumentUnits::of_constant(Index order) {
  if (!real()) return "dimensionless";
  orders_.insert(order);
  return fmt::format("order{}", order);
}

std::string DocumentUnits::attributes() const {
  return fmt::format(R"(substanceUnits="{0}" timeUnits="{1}" volumeUnits="{2}" )"
                     R"(areaUnits="dimensionless" lengthUnits="dimensionless" extentUnits="{0}")",
                     real() ? "amount" : "dimensionless", of_time(), of_volume());
}

std::string DocumentUnits::definitions() const {
  if (!real()) return "";
  const auto definition = [&](const std::string& id, Index moles, Index litres, Index seconds) {
    std::string units;
    for (const auto& [kind, power, scale] :
         {std::tuple("mole", moles, exponent_), {"litre", litres, 0}, {"second", seconds, 0}}) {
      if (power == 0) continue;
      units += fmt::format(R"(<unit kind="{}" exponent="{}" scale="{}" multiplier="1"/>)", kind,
                           power, scale);
    }
    return fmt::format("<unitDefinition id=\"{}\"><listOfUnits>{}</listOfUnits></unitDefinition>\n",
                       id, units);
  };
  std::string all = definition("amount", 1, 0, 0) + definition("concentration", 1, -1, 0);
  for (const Index order : orders_)
    all += definition(fmt::format("order{}", order), 1 - order, order - 1, -1);
  return all;
}

}  // namespace mmsm::sbml
