#include "selection/bin_search.h"

#include <algorithm>
#include <cmath>

#include "core/parallel.h"
#include "models/binned/binned_model.h"
#include "models/binned/bins.h"
#include "selection/fit.h"
#include "uncertainty/error_bars.h"

namespace mmsm {
namespace {

bool is_among(double edge, const std::vector<double>& edges) {
  return std::any_of(edges.begin(), edges.end(),
                     [&](double other) { return std::abs(other - edge) < 1e-8; });
}

std::vector<double> starting_edges(const Model& model, const BinSearchOptions& options) {
  require_between(options.cycles, 1, 1000, "the number of cycles");
  std::vector<double> edges = as_binned(model, "choosing bins").edges();
  for (const double edge : options.fixed) {
    if (!(edge >= 0 && edge <= 1))
      fail(Fault::bad_argument, "the fixed edge {} is not from 0 to 1", edge);
    if (!is_among(edge, edges))
      edges.insert(std::upper_bound(edges.begin(), edges.end(), edge), edge);
  }
  return edges;
}

std::shared_ptr<const Model> with_edges(const Context& context, ModelBasis basis,
                                        std::vector<double> edges) {
  basis.options.edges = std::move(edges);
  std::vector<double> weights = basis.weights;
  return Builder(context, std::move(basis)).build(context, std::move(weights));
}

Table edge_table(const std::vector<double>& edges, const BinSearchOptions& options,
                 double first_cost, double cost) {
  Table table{{"edge", Table::Reals{}},
              {"fixed", Table::Integers{}},
              {"first_cost", Table::Reals{}},
              {"cost", Table::Reals{}}};
  for (const double edge : edges)
    table.add_row(
        {edge, edge == 0 || edge == 1 || is_among(edge, options.fixed) ? 1 : 0, first_cost, cost});
  return table;
}

/// The distance of a model's yields from the observed ones.
class YieldDistance {
 public:
  YieldDistance(const Context& context, const Model& model, const Counts* observed,
                const BinSearchOptions& options)
      : basis_(model.basis()), options_(options) {
    const Index training = std::ssize(model.counts("choosing bins").runs);
    if (observed != nullptr) {
      // The other runs join with weight 0, which gives their states numbers and nothing more.
      basis_ = basis_from(
          std::make_shared<const Counts>(concatenate(context, *basis_.counts, *observed)),
          basis_.options);
      basis_.weights.assign(basis_.counts->runs.size(), 0);
      std::fill_n(basis_.weights.begin(), training, 1);
    }
    const Counts& counts = *basis_.counts;
    selections_ = options.show.empty() ? headline_selections(counts)
                                       : select_columns(context, counts.states, options.show);
    for (Cohort& cohort : cohorts_of(basis_)) {
      if (observed != nullptr)
        std::erase_if(cohort.runs, [&](Index run) { return run < training; });
      if (!cohort.runs.empty())
        observations_.push_back(observe(context, counts, cohort, selections_));
    }
    if (observations_.empty())
      fail(Fault::bad_input, "no run is long and dilute enough to compare the model with");
  }

  /// For each set of edges. Eight sets at a time fill the lanes, and bound the models held.
  std::vector<double> operator()(const Context& context,
                                 const std::vector<std::vector<double>>& trials) const {
    std::vector<double> distances;
    for (Index first = 0; first < std::ssize(trials); first += lanes) {
      std::vector<std::shared_ptr<const Model>> models(std::min(lanes, std::ssize(trials) - first));
      parallel_for(context, "choosing bins", std::ssize(models),
                   [&](Index k, const Context& inner) {
                     models[k] = with_edges(inner.quiet(), basis_, trials[first + k]);
                   });
      std::vector<YieldCase> cases;
      for (const auto& model : models) {
        for (const Observation& seen : observations_)
          cases.push_back(prediction_case(model, seen, options_.smoothing));
      }
      const std::vector<Yields> predicted = propagate_yields(context, cases, selections_);
      for (std::size_t k = 0; k < predicted.size(); k += observations_.size())
        distances.push_back(norm(std::span(predicted).subspan(k)));
    }
    return distances;
  }

 private:
  /// The p-norm over steps and selections, as a mean in which each run counts once.
  [[nodiscard]] double norm(std::span<const Yields> by_observation) const {
    double sum = 0;
    double weight = 0;
    for (const Observation& seen : observations_) {
      const Yields& predicted = by_observation[&seen - observations_.data()];
      for (std::size_t row = 0; row < predicted.size(); ++row) {
        for (std::size_t k = 0; k < selections_.size(); ++k) {
          const double gap = std::abs(predicted[row][k] - seen.means[row][k]);
          sum = std::isinf(options_.norm)
                    ? std::max(sum, gap)
                    : sum + static_cast<double>(seen.runs) * std::pow(gap, options_.norm);
          weight += static_cast<double>(seen.runs);
        }
      }
    }
    return std::isinf(options_.norm) ? sum : std::pow(sum / weight, 1 / options_.norm);
  }

  ModelBasis basis_;
  const BinSearchOptions& options_;
  std::vector<Selection> selections_;
  std::vector<Observation> observations_;
};

struct ErrorProfile {
  /// The largest standard deviation at any step.
  double worst = 0;
  /// By bin: how much the variance grew while the solution was in it.
  std::vector<double> growth;
};

ErrorProfile error_profile(const Context& context, const std::shared_ptr<const Model>& model,
                           const BootstrapOptions& bootstrap, const PropagateOptions& solving,
                           const std::string& show) {
  const Table yields =
      yields_with_errors(context, Bootstrap(context, model, bootstrap), solving, "n1," + show);
  const std::vector<double>& edges = model->options().edges;
  ErrorProfile profile{0, std::vector<double>(edges.size() - 1, 0.0)};
  for (const Table::Column& column : yields.columns()) {
    if (!column.name.ends_with("_sd")) continue;
    const auto& errors = std::get<Table::Reals>(column.values);
    for (std::size_t row = 1; row < errors.size(); ++row) {
      profile.worst = std::max(profile.worst, errors[row]);
      profile.growth[bin_of(edges,
                            yields.reals("n1")[row] * solving.conditions.concentration_ratio)] +=
          std::max(0.0, errors[row] * errors[row] - errors[row - 1] * errors[row - 1]);
    }
  }
  return profile;
}

}  // namespace

Table optimise_bins(const Context& context, const Model& model, const Counts* observed,
                    const BinSearchOptions& options) {
  if (!(options.norm >= 1))
    fail(Fault::bad_argument, "the norm is {}, but it must be at least 1", options.norm);
  if (!(options.smoothing >= 0 && options.smoothing <= 0.5))
    fail(Fault::bad_argument, "the smoothing must be from 0 to 0.5");
  require_between(options.candidates, 1, 1000, "the number of candidates");
  std::vector<double> edges = starting_edges(model, options);
  const YieldDistance distance(context, model, observed, options);
  const Sampling sampling(*model.basis().counts, model.basis().reference_concentration());
  const double first_cost = distance(context.part(0, 0), {edges}).front();
  double cost = first_cost;
  bool moved = true;
  for (Index cycle = 0; cycle < options.cycles && std::exchange(moved, false); ++cycle) {
    for (Index k = std::ssize(edges) - 2; k > 0; --k) {
      // Below the data, every place for an edge is the same.
      const double low = std::max(edges[k - 1], sampling.levels().front().fraction);
      if (is_among(edges[k], options.fixed) ||
          edges[k + 1] - low < 1e-4 * static_cast<double>(options.candidates + 2))
        continue;
      const auto place = [&](Index i) {
        return std::round(1e4 * (low + (edges[k + 1] - low) * static_cast<double>(i + 1) /
                                           static_cast<double>(options.candidates + 1))) /
               1e4;
      };
      std::vector<std::vector<double>> trials(options.candidates, edges);
      for (Index i = 0; i < options.candidates; ++i) trials[i][k] = place(i);
      const std::vector<double> costs = distance(context.part_of(cycle, 0, options.cycles), trials);
      const auto best = std::min_element(costs.begin(), costs.end());
      if (*best >= cost) continue;
      cost = *best;
      edges[k] = place(best - costs.begin());
      moved = true;
    }
  }
  return edge_table(edges, options, first_cost, cost);
}

Table refine_bins(const Context& context, const Model& model, const BootstrapOptions& bootstrap,
                  PropagateOptions solving, const BinSearchOptions& options) {
  std::vector<double> edges = starting_edges(model, options);
  const Counts& counts = model.counts("choosing bins");
  const std::string show =
      options.show.empty() ? headline_selections(counts).back().name : options.show;
  const std::shared_ptr<const Model> first = with_edges(context, model.basis(), edges);
  solving.horizon = {propagate(context.part(0, 0), first, solving).steps(), {}, 101, true};
  ErrorProfile profile =
      error_profile(context.part_of(0, 1, options.cycles + 1), first, bootstrap, solving, show);
  const double first_cost = profile.worst;
  const Sampling sampling(counts, model.basis().reference_concentration());
  const std::vector<double> places = sampling.balanced_edges(64);

  for (Index cycle = 1; cycle <= options.cycles; ++cycle) {
    const auto fastest = std::max_element(profile.growth.begin(), profile.growth.end());
    if (*fastest <= 0) break;
    *fastest = 0;  // If this split does not help, the next bin is tried.
    const Index bin = fastest - profile.growth.begin();
    const auto begin = std::upper_bound(places.begin(), places.end(), edges[bin] + 1e-6);
    const auto end = std::lower_bound(places.begin(), places.end(), edges[bin + 1] - 1e-6);
    if (begin >= end) continue;
    std::vector<double> trial = edges;
    trial.insert(trial.begin() + bin + 1, begin[(end - begin) / 2]);
    const Context quiet = context.quiet();
    ErrorProfile refined =
        error_profile(quiet.part_of(cycle, 1, options.cycles + 1),
                      with_edges(quiet, model.basis(), trial), bootstrap, solving, show);
    if (refined.worst >= profile.worst) continue;
    edges = std::move(trial);
    profile = std::move(refined);
  }
  return edge_table(edges, options, first_cost, profile.worst);
}

}  // namespace mmsm
