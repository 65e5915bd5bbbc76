#include "tpt/network/limits.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>

#include "core/parallel.h"
#include "models/reactions/calibrated/log_constants.h"
#include "propagate/adjoint/adjoint.h"

namespace mmsm {
namespace {

/// Such as "2 n1 + n5", or with their compositions.
std::string makeups_text(const StateSpace& states, std::span<const Id> side) {
  std::map<State, Index> counts;
  for (const Id state : side) ++counts[states.makeup(state)];
  std::string text;
  for (const auto& [makeup, count] : counts) {
    text += fmt::format("{}{}n{}", text.empty() ? "" : " + ",
                        count > 1 ? fmt::format("{} ", count) : "", makeup[0]);
    for (std::size_t type = 1; type < makeup.size() && states.is_mixture(); ++type) {
      const std::string& name = states.type_names()[type - 1];
      if (makeup[type] > 0)
        text += fmt::format("_{}{}{}", name,
                            std::isdigit(static_cast<unsigned char>(name.back())) != 0 ? ":" : "",
                            makeup[type]);
    }
  }
  return text;
}

/// Of each row of a Shift.
std::vector<std::string> kinds_of(const MassActionModel& model) {
  std::vector<std::string> kinds;
  for (const Reaction& reaction : model.single_reactions()) {
    const std::string before = makeups_text(model.states(), reaction.reactants);
    const std::string after = makeups_text(model.states(), reaction.products);
    kinds.push_back(before == after ? reaction.text(model.states())
                                    : fmt::format("{} -> {}", before, after));
  }
  for (const SizeRule& rule : model.rules()) kinds.push_back(rule.text(model.states()));
  return kinds;
}

}  // namespace

Table limiting_reactions(const Context& context, const Solution& solution,
                         const std::string& target, Index count) {
  const MassActionModel& model = as_mass_action(*solution.model, "finding the limiting reactions");
  const Yield yield =
      shown_set(model, target_or_default(model.states(), target, solution.last.mass));
  PropagateOptions options{{},
                           solution.conditions,
                           {false, std::max(solution.accuracy.tolerance, 1e-4)},
                           solution.start};
  options.horizon.at = {solution.steps()};
  const auto solved = [&](const Context& inner, const Shift& shift) {
    return propagate(inner.quiet(), shifted(model, model.basis(), shift), options);
  };
  const Solution base = solved(context.part(0, 0.1), no_shift(model));
  const std::vector<double> gradient = yield_gradient(
      context.part(0.1, 0.4), base,
      yield.shares(model.states(), base.last.mass, base.conditions.concentration_ratio),
      base.steps());
  const std::vector<std::string> kinds = kinds_of(model);
  const std::vector<Index> rows = shift_rows(model);
  std::vector<double> by_row(kinds.size());
  for (std::size_t r = 0; r < rows.size(); ++r) by_row[rows[r]] += gradient[r];
  std::map<std::string, double> by_kind;
  for (std::size_t row = 0; row < kinds.size(); ++row) by_kind[kinds[row]] += by_row[row];
  std::vector<std::pair<std::string, double>> leading(by_kind.begin(), by_kind.end());
  std::ranges::stable_sort(leading, std::greater(),
                           [](const auto& kind) { return std::abs(kind.second); });
  leading.resize(std::min(std::ssize(leading), count));

  const auto final_yield = [&](const Solution& changed) {
    return changed.shown(yield, changed.last) / changed.last.total();
  };
  const auto factor = [&](Index k) { return leading[k].second > 0 ? 2 : 0.5; };
  std::vector<double> gains(leading.size());
  parallel_for(context.part(0.4, 1), "solving", std::ssize(leading),
               [&](Index k, const Context& inner) {
                 Shift shift = no_shift(model);
                 for (std::size_t row = 0; row < kinds.size(); ++row)
                   shift[row * shift_width(model)] =
                       kinds[row] == leading[k].first ? std::log(factor(k)) : 0;
                 gains[k] = final_yield(solved(inner, shift)) - final_yield(base);
               });
  std::vector<Index> order = counting_column(std::ssize(gains));
  std::ranges::stable_sort(order, std::greater(), [&](Index k) { return gains[k]; });
  Table table{{"reaction", Table::Texts{}},
              {"gradient", Table::Reals{}},
              {"factor", Table::Reals{}},
              {"gain", Table::Reals{}}};
  for (const Index k : order)
    table.add_row({leading[k].first, leading[k].second, factor(k), gains[k]});
  return table;
}

}  // namespace mmsm
