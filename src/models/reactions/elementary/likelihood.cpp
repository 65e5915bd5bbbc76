#include "models/reactions/elementary/likelihood.h"

#include <cmath>

#include "core/moments.h"
#include "linalg/exponential.h"

namespace mmsm {
namespace {

/// A change that no chain of steps explains must not decide the fit.
constexpr double least_chance = 1e-9;
/// Faster steps cannot be told apart, and would only cost squarings.
constexpr double fastest_log_rate = 12;

/// Two Gauss points in each of intervals that halve toward both ends of [0, 1], down to the
/// fastest decay. The rule is symmetric.
std::pair<arma::vec, arma::vec> graded_quadrature(double fastest) {
  std::vector<double> points;
  std::vector<double> weights;
  double low = 0;
  for (int k = static_cast<int>(std::ceil(std::log2(std::max(1.0, fastest / 4)))); k >= 0; --k) {
    const double high = std::ldexp(0.5, -k);
    for (const double side : {-1.0, 1.0}) {
      points.push_back((low + high + side * (high - low) / std::sqrt(3.0)) / 2);
      weights.push_back((high - low) / 2);
    }
    low = high;
  }
  return {arma::join_cols(arma::vec(points), 1 - arma::reverse(arma::vec(points))),
          arma::join_cols(arma::vec(weights), arma::reverse(arma::vec(weights)))};
}

}  // namespace

ElementaryLikelihood::ElementaryLikelihood(const ElementaryNetwork& network, Index lag, Aging aging,
                                           double settled)
    : network_(network),
      moves_(subunit_moves(network)),
      lag_(static_cast<double>(lag)),
      aging_(aging),
      settled_(settled),
      weights_(network.fitted_sizes, network.fitted_sizes) {
  for (Id i = 0; i < network.fitted_sizes; ++i) {
    for (Id j = 0; j < network.fitted_sizes; ++j)
      weights_(i, j) = 1 / (lag_ * network.sizes[std::max(i, j)].size);
  }
}

double ElementaryLikelihood::age_of(const Environment& environment) const {
  return aging_.log_base(environment.time) - aging_.log_base(settled_);
}

arma::vec ElementaryLikelihood::rates(const Environment& environment, const arma::vec& parameters,
                                      const arma::vec& ages) const {
  arma::vec logs = parameters.head(2 * ages.n_elem);
  logs.tail(ages.n_elem) += parameters.back() * ages;
  const arma::vec constants = arma::exp(arma::clamp(logs, -infinity, fastest_log_rate));
  return lag_ * environment.factors % arma::repelem(constants, 2, 1);
}

arma::mat ElementaryLikelihood::generator(const arma::vec& rates) const {
  arma::mat result(arma::size(weights_), arma::fill::zeros);
  for (std::size_t k = 0; k < moves_.size(); ++k) {
    result(moves_[k].from, moves_[k].to) += rates[k];
    result(moves_[k].from, moves_[k].from) -= rates[k];
  }
  return result;
}

ElementaryLikelihood::Value ElementaryLikelihood::at(const Context& context,
                                                     const std::vector<Environment>& environments,
                                                     const arma::vec& parameters) const {
  Value value{0, arma::vec(parameters.n_elem, arma::fill::zeros)};
  for (const Environment& environment : environments) {
    context.progress("fitting", 0);
    const double age = age_of(environment);
    const arma::vec own =
        rates(environment, parameters, arma::vec(network_.fitted_steps, arma::fill::value(age)));
    const MatrixExponential exponential(generator(own));
    const arma::mat chances = arma::clamp(exponential.value(), 0, 1) + least_chance;
    const arma::mat& flows = environment.flows;
    const arma::mat starts = arma::repmat(arma::sum(flows, 1), 1, flows.n_cols);
    // Poisson's, whose score has mean zero for any weighting of the cells.
    value.logarithm +=
        arma::accu(weights_ % (flows % arma::log(chances) + flows - starts % chances));
    const arma::mat by_entry = exponential.gradient(weights_ % (flows / chances - starts));
    for (std::size_t k = 0; k < moves_.size(); ++k) {
      const auto [from, to] = moves_[k];
      const double slope = own[k] * (by_entry(from, to) - by_entry(from, from));
      value.gradient[k / 2] += slope;
      if (2 * k >= moves_.size()) value.gradient.back() += age * slope;
    }
  }
  return value;
}

arma::mat ElementaryLikelihood::information_root(const std::vector<Environment>& environments,
                                                 const Environment& pooled,
                                                 const arma::vec& parameters) const {
  const arma::uword steps = network_.fitted_steps;
  arma::vec ages(steps);
  arma::vec age_spreads(steps);
  for (arma::uword k = 0; k < steps; ++k) {
    Moments age;
    for (const Environment& own : environments)
      age.add(age_of(own), arma::accu(own.flows.row(network_.steps[k].joined)) + 1e-9);
    ages[k] = age.mean();
    age_spreads[k] = age.spread();
  }
  const arma::vec own = rates(pooled, parameters, ages);
  const arma::mat chain = generator(own);
  const arma::mat chances = arma::clamp(MatrixExponential(chain).value(), 0, 1) + least_chance;
  const arma::mat scales = weights_.each_col() % arma::sum(pooled.flows, 1) / chances;
  const arma::uvec cells = arma::find(scales % arma::square(chances) > 1e-4);

  // The derivative of exp(Q) along D is the integral of exp(sQ) D exp((1 - s)Q) over s.
  const auto [points, point_weights] = graded_quadrature(-chain.diag().min());
  const arma::uword size = chain.n_rows;
  arma::mat before(points.n_elem, chain.n_elem);
  for (arma::uword k = 0; k < points.n_elem; ++k)
    before.row(k) = arma::vectorise(MatrixExponential(points[k] * chain).value()).t();
  const arma::mat after = arma::flipud(before).eval().each_col() % point_weights;

  arma::mat root(cells.n_elem + 1, parameters.n_elem, arma::fill::zeros);
  for (std::size_t k = 0; k < moves_.size(); ++k) {
    const auto [from, to] = moves_[k];
    for (arma::uword c = 0; c < cells.n_elem; ++c) {
      const double* const reach = before.colptr(from * size + cells[c] % size);
      const double* const moved = after.colptr(cells[c] / size * size + to);
      const double* const stayed = after.colptr(cells[c] / size * size + from);
      double sum = 0;
      for (arma::uword p = 0; p < points.n_elem; ++p) sum += reach[p] * (moved[p] - stayed[p]);
      root(c, k / 2) += own[k] * std::sqrt(scales[cells[c]]) * sum;
    }
  }
  // Pooling hides how a size's splits change with time, which is what tells the exponent.
  const auto parting = root.cols(steps, 2 * steps - 1);
  const double within = arma::dot(arma::sum(arma::square(parting), 0), arma::square(age_spreads));
  root.col(2 * steps) = arma::vec(parting * ages);
  root(cells.n_elem, 2 * steps) = std::sqrt(within);
  return root;
}

}  // namespace mmsm
