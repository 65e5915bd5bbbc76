#include "models/reactions/reaction_table.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mmsm {
namespace {

/// The mean of a Poisson count's gamma distribution, `z` standard deviations out (Wilson and
/// Hilferty's cube-root rule).
double gamma_quantile(double shape, double z) {
  return shape * std::pow(std::max(0.0, 1 - 1 / (9 * shape) + z / (3 * std::sqrt(shape))), 3);
}

void add_reaction_row(const ModelBasis& basis, const std::string& text, Index order,
                      const Reaction& reaction, Table& table) {
  const double c0 = std::isnan(basis.options.concentration) ? 1 : basis.options.concentration;
  const double events = reaction.events;
  const double exposure = reaction.exposure * std::pow(c0, order - 1);
  const double per_event = exposure / reaction.overlap;
  const double rate = reaction.windows() / exposure;
  if (!basis.counts)
    return table.add_row({text, order, 0, missing, rate, missing, missing, missing, 0});
  // A fit's posterior is normal in the logarithm.
  const double reach = std::exp(1.96 / std::sqrt(events));
  table.add_row({text, order, Index{std::llround(events)}, exposure, rate,
                 std::sqrt(events) / per_event,
                 basis.fit ? rate / reach : gamma_quantile(events, -1.96) / per_event,
                 basis.fit ? rate * reach : gamma_quantile(events + 1, 1.96) / per_event,
                 Index{std::llround(reaction.windows())}});
}

/// Empty if there is one kind of monomer.
std::string start_text(const ModelBasis& basis) {
  const std::vector<Id> monomers = basis.states->monomers();
  std::string text;
  for (const Id state : monomers.size() > 1 && !basis.start.empty() ? monomers : std::vector<Id>())
    text += fmt::format("{}{}={}", text.empty() ? "" : " ", basis.states->label(state),
                        basis.start[state]);
  return text;
}

void add_real_rates(const ModelBasis& basis, Table& table) {
  const Units units = basis.options.units;
  if (!std::isnan(units.molar * units.seconds)) {
    const Table::Integers orders = table.integers("order");
    for (const auto& [bare, real] :
         {std::pair("rate", "real_rate"), {"rate_low", "real_low"}, {"rate_high", "real_high"}}) {
      Table::Reals rates = table.reals(bare);
      for (std::size_t row = 0; row < rates.size(); ++row)
        rates[row] = real_rate(basis, rates[row], orders[row]);
      table.add_column(real, std::move(rates));
    }
    Table::Texts names;
    for (const Index order : orders) names.push_back(rate_unit(order));
    table.add_column("real_unit", std::move(names));
  }
  for (const auto& [name, unit] :
       {std::pair("unit_molar", units.molar), {"unit_seconds", units.seconds}}) {
    if (!std::isnan(unit)) table.add_column(name, Table::Reals(table.rows(), unit));
  }
}

}  // namespace

double real_rate(const ModelBasis& basis, double rate, Index order) {
  return rate / basis.step_seconds() / std::pow(basis.options.units.molar, order - 1);
}

std::string rate_unit(Index order) {
  return order == 1 ? "/s" : order == 2 ? "/M/s" : fmt::format("/M^{}/s", order - 1);
}

Table reaction_table(const MassActionModel& model) {
  const ModelBasis& basis = model.basis();
  std::vector<const Reaction*> sorted;
  for (const Reaction& reaction : model.single_reactions()) sorted.push_back(&reaction);
  std::ranges::stable_sort(sorted, std::greater(), &Reaction::windows);
  Table table{
      {"reaction", Table::Texts{}}, {"order", Table::Integers{}},  {"events", Table::Integers{}},
      {"exposure", Table::Reals{}}, {"rate", Table::Reals{}},      {"rate_error", Table::Reals{}},
      {"rate_low", Table::Reals{}}, {"rate_high", Table::Reals{}}, {"windows", Table::Integers{}}};
  std::vector<const std::vector<double>*> slopes;
  for (const Reaction* reaction : sorted) {
    add_reaction_row(basis, reaction->text(model.states()), std::ssize(reaction->reactants),
                     *reaction, table);
    slopes.push_back(&reaction->slopes);
  }
  Table::Texts factors(sorted.size());
  Table::Texts sizes(sorted.size());
  for (const SizeRule& rule : model.rules()) {
    Reaction like{{}, {}, rule.error > 0 ? 1 / (rule.error * rule.error) : 1, 0, {}};
    like.set_constant(rule.rate);
    add_reaction_row(basis, rule.text(model.states()), rule.order(), like, table);
    slopes.push_back(&rule.slopes);
    factors.push_back(rule.factor.text());
    sizes.push_back(rule.sizes_text());
  }
  const Parameters& parameters = basis.parameters;
  for (Index p = 0; p < parameters.count(); ++p) {
    const std::vector<double> terms = parameters.term_slopes(parameters.setting(), p);
    Table::Reals column;
    for (const std::vector<double>* slope : slopes)
      column.push_back(std::inner_product(terms.begin(), terms.end(), slope->begin(), 0.0));
    table.add_column(fmt::format("slope_{}", parameters.list[p].name), std::move(column));
  }
  if (!model.rules().empty()) {
    table.add_column("factor", std::move(factors));
    table.add_column("sizes", std::move(sizes));
  }
  table.add_column("concentration", Table::Reals(slopes.size(), basis.options.concentration));
  table.add_column("step_time", Table::Reals(slopes.size(), basis.lag_time));
  if (const std::string start = start_text(basis); !start.empty())
    table.add_column("start", Table::Texts(slopes.size(), start));
  add_real_rates(basis, table);
  return table;
}

}  // namespace mmsm
