// The free energies of a mixture, in which each type has a chemical potential of its own.
#include <cmath>

#include "free_energy/free_energy.h"

namespace mmsm {

Table FreeEnergy::by_makeup(const char* name,
                            const std::function<double(const State&, double)>& energy) const {
  const StateSpace& states = model_->states();
  if (states.type_names().empty())
    fail(Fault::bad_argument,
         "free energies by type need runs that were tracked with `composition`");
  std::map<State, double> log_constants;
  for (Id state = 0; state < states.count(); ++state) {
    const Moments average = state_average(state);
    if (average.count() == 0) continue;
    double& sum = log_constants.try_emplace(states.makeup(state), -infinity).first->second;
    sum = log_sum(sum, average.mean());
  }
  std::vector<Table::Integers> numbers(1 + states.type_names().size());
  Table energies{{name, Table::Reals{}},
                 {"trusted", Table::Integers{}},
                 {"log_constant", Table::Reals{}},
                 {"error", Table::Reals{}}};
  for (const auto& [makeup, log_constant] : log_constants) {
    for (std::size_t k = 0; k < makeup.size(); ++k) numbers[k].push_back(makeup[k]);
    const bool has_error = makeup_errors_.contains(makeup);
    const double error = has_error ? makeup_errors_.at(makeup) : errors_[makeup.front()];
    const bool trusted =
        makeup.front() <= trusted_up_to_ && (!has_error || error <= tolerated_noise);
    energies.add_row({energy(makeup, log_constant), trusted ? 1 : 0, log_constant, error});
  }
  Table table{{"size", std::move(numbers.front())}};
  for (std::size_t type = 0; type + 1 < numbers.size(); ++type)
    table.add_column(states.type_names()[type], std::move(numbers[type + 1]));
  table.add_columns(energies);
  return table;
}

Table FreeEnergy::compositions() const {
  return by_makeup("helmholtz", [&](const State& makeup, double log_constant) {
    return helmholtz(makeup.front(), log_constant);
  });
}

Table FreeEnergy::grand(const NamedValues& free_concentrations) const {
  const StateSpace& states = model_->states();
  std::vector<double> logs(states.type_names().size(), missing);
  double total = 0;
  for (const auto& [name, concentration] : free_concentrations) {
    require_positive(concentration, fmt::format("the free concentration of {}", name));
    logs[states.type_named(name)] = std::log(concentration);
    total += concentration;
  }
  for (std::size_t type = 0; type < logs.size(); ++type) {
    if (std::isnan(logs[type]))
      fail(Fault::bad_argument, "give the free concentration of {} too", states.type_names()[type]);
  }
  return by_makeup("grand", [&](const State& makeup, double log_constant) {
    double grand = std::log(total) - log_constant;
    for (std::size_t type = 0; type < logs.size(); ++type) grand -= makeup[1 + type] * logs[type];
    return grand;
  });
}

}  // namespace mmsm
