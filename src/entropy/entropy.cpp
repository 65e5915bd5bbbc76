#include "entropy/entropy.h"

#include <algorithm>
#include <cmath>

#include "tpt/traps.h"

namespace mmsm {
namespace {

struct Term {
  Id from;
  Id to;
  double value;
  double net_flux;
};

struct Production {
  std::vector<Term> two_way;
  std::vector<Term> one_way;
};

/// Among the first `count` states.
Production production(MatrixSource& matrices, Id count, const Snapshot& snapshot, double floor) {
  matrices.select(static_cast<double>(snapshot.step), snapshot.mass);
  const SparseMatrix& matrix = matrices.matrix();
  Production result;
  // The rows are visited in order, so each row's search for the way back only moves on.
  std::vector<std::size_t> passed(matrix.size(), 0);
  const auto reverse_of = [&](Id from, Id to) {
    const auto row = matrix.row(to);
    std::size_t& next = passed[to];
    while (next < row.size() && row[next].column < from) ++next;
    return next < row.size() && row[next].column == from ? row[next].value : 0;
  };
  for (Id from = 0; from < count; ++from) {
    for (const auto& [to, chance] : matrix.row(from)) {
      if (to >= count) break;
      const double there = snapshot.mass[from] * chance;
      if (there <= floor) continue;
      const double back = snapshot.mass[to] * reverse_of(from, to);
      if (there <= back) continue;
      if (back <= floor) {
        result.one_way.push_back({from, to, there, there});
        continue;
      }
      // The ratio itself can overflow when `back` is tiny.
      const double log_ratio =
          there < 2 * back ? std::log1p((there - back) / back) : std::log(there) - std::log(back);
      result.two_way.push_back({from, to, (there - back) * log_ratio, there - back});
    }
  }
  return result;
}

double total(const std::vector<Term>& terms) {
  double sum = 0;
  for (const Term& term : terms) sum += term.value;
  return sum;
}

Table largest(const StateSpace& states, std::vector<Term> terms, Index count, bool two_way) {
  require_between(count, 1, std::numeric_limits<Index>::max(), "the number of transitions");
  const double sum = total(terms);
  std::stable_sort(terms.begin(), terms.end(),
                   [](const Term& a, const Term& b) { return a.value > b.value; });
  terms.resize(std::min(count, std::ssize(terms)));
  Table table{{"from", Table::Texts{}},
              {"to", Table::Texts{}},
              {two_way ? "rate" : "flux", Table::Reals{}},
              {"share", Table::Reals{}}};
  Table::Reals net_fluxes;
  for (const Term& term : terms) {
    table.add_row({states.label(term.from), states.label(term.to), term.value, term.value / sum});
    net_fluxes.push_back(term.net_flux);
  }
  if (two_way) table.add_column("net_flux", net_fluxes);
  return table;
}

}  // namespace

Entropy::Entropy(std::shared_ptr<const Solution> solution, double floor)
    : solution_(std::move(solution)), floor_(floor) {
  if (floor != 0) require_positive(floor, "the floor");
}

Table Entropy::rates(const Context& context) const {
  Table table{
      {"step", Table::Integers{}}, {"rate", Table::Reals{}}, {"one_way_flux", Table::Reals{}}};
  const StateSpace& states = solution_->model->states();
  if (states.has_classes() &&
      share_above(states, solution_->last.mass, states.largest_size()) > 0.01) {
    context.warn(
        "the entropy production leaves out clusters of over {} subunits, whose size classes "
        "do not show single steps",
        states.largest_size());
  }
  const std::unique_ptr<MatrixSource> matrices = solution_->matrices();
  for (const Snapshot& kept : solution_->kept) {
    context.progress(
        "entropy", static_cast<double>(table.rows()) / static_cast<double>(solution_->kept.size()));
    const Production now = production(*matrices, states.first_class(), kept, floor_);
    table.add_row({kept.step, total(now.two_way), total(now.one_way)});
  }
  return table;
}

Table Entropy::leading_transitions(const Context& context, Index step, Index count) const {
  const StateSpace& states = solution_->model->states();
  return largest(
      states,
      production(*solution_->matrices(), states.first_class(), solution_->at(context, step), floor_)
          .two_way,
      count, true);
}

Table Entropy::one_way(const Context& context, Index step, Index count) const {
  const StateSpace& states = solution_->model->states();
  return largest(
      states,
      production(*solution_->matrices(), states.first_class(), solution_->at(context, step), floor_)
          .one_way,
      count, false);
}

Table Entropy::traps(const Context& context, const std::string& target) const {
  const StateSpace& states = solution_->model->states();
  const std::vector<double>& mass = solution_->last.mass;
  const auto [trapped, escape] = Traps(
      context, *solution_, select_set(states, target_or_default(states, target, mass), "target"));
  Table table{{"state", Table::Texts{}},
              {"size", Table::Integers{}},
              {"mass", Table::Reals{}},
              {"escape_chance", Table::Reals{}},
              {"escape_time", Table::Reals{}}};
  for (const Id state : trapped) {
    table.add_row({states.label(state), states.size_of(state), mass[state], escape.chance[state],
                   escape.steps[state] * solution_->model->basis().lag_time});
  }
  return table;
}

}  // namespace mmsm
