#include "models/reactions/elementary/posterior.h"

#include <algorithm>
#include <cmath>

#include "core/moments.h"
#include "models/reactions/elementary/likelihood.h"
#include "models/reactions/elementary/prior.h"

namespace mmsm {
namespace {

/// No run says when aging ends. It is taken to go on for 1 to 100 run lengths, evenly in the
/// logarithm, and this is the median.
constexpr double aging_lengths = 10;

arma::mat posterior_covariance(const arma::mat& information, const arma::vec& precisions) {
  arma::mat covariance;
  const arma::mat total = arma::symmatu(information + arma::diagmat(precisions));
  if (!total.is_finite() || !arma::inv_sympd(covariance, total))
    fail(Fault::numerical, "the elementary steps could not be fitted; use --estimator mass-action");
  return covariance;
}

/// Whether the frame number tells how old the clusters can be.
bool start_unassembled(const Counts& counts) {
  return std::all_of(counts.runs.begin(), counts.runs.end(), [&](const RunCounts& run) {
    double squares = 0;
    for (const Census::Entry& entry : run.census.frame(0))
      squares += std::pow(counts.states.size_of(entry.state), 2) * entry.clusters;
    return squares <= 3.0 * run.info.subunits;
  });
}

double longest_run(const Counts& counts) {
  Index frames = 0;
  for (const RunCounts& run : counts.runs) frames = std::max(frames, run.info.frames);
  return static_cast<double>(frames);
}

/// Where the runs show no split, the likelihood is flat on one side and steep on the other, and a
/// normal distribution reaches far up the steep one. This pulls such constants of a draw toward the
/// mode, until together they would have given only the few splits that can go unseen.
void bound_unseen_splits(const ElementaryNetwork& network, const std::vector<double>& mode,
                         std::vector<double>& drawn) {
  const auto splits = [&](std::size_t k, double log_constant) {
    return std::exp(log_constant) * network.sizes[network.steps[k].joined].occupancy;
  };
  std::vector<std::size_t> raised;
  double allowed = 3;
  for (std::size_t k = 0; k < mode.size(); ++k) {
    if (drawn[k] <= mode[k] || splits(k, mode[k]) > 0.5) continue;
    raised.push_back(k);
    allowed += 3 * splits(k, mode[k]);
  }
  for (int round = 0; round < 100; ++round) {
    double total = 0;
    for (const std::size_t k : raised) total += splits(k, drawn[k]);
    if (total <= allowed) return;
    for (const std::size_t k : raised) drawn[k] = std::lerp(mode[k], drawn[k], 0.95);
  }
}

}  // namespace

/// Fisher scoring of the coefficients, in turn with updates of the prior's spreads.
class ElementaryPosterior::Fit {
 public:
  Fit(const Context& context, const Counts& counts, const ElementaryNetwork& network,
      double reference, bool ages)
      : ages_(ages),
        aging_{0, static_cast<double>(std::max<Index>(1, counts.bridge)),
               aging_lengths * longest_run(counts)},
        settled_(0.75 * longest_run(counts)),
        ledger_(counts, network, reference, ages),
        likelihood_(network, counts.lag, aging_, settled_),
        prior_(network, ages),
        design_(arma::join_cols(prior_.joining().head_rows(network.fitted_steps),
                                prior_.parting().head_rows(network.fitted_steps),
                                arma::zeros<arma::rowvec>(prior_.joining().n_cols))) {
    if (ages) design_.back() = 1;
    ElementaryPrior::Spreads spreads = prior_.first_spreads();
    precisions_ = prior_.precisions(spreads);
    const std::vector<Environment> environments = ledger_.separate({});
    const Environment pooled = ledger_.pooled();
    Point point = point_at(context, environments, first_guess(network));
    arma::mat covariance;
    for (int round = 0; round < 60; ++round) {
      if (round % 3 == 0) {
        const arma::mat root =
            likelihood_.information_root(environments, pooled, design_ * point.coefficients) *
            design_;
        information_ = root.t() * root;
      }
      covariance = posterior_covariance(information_, precisions_);
      for (int k = 0; k < 2 && round >= 4 && round < 25; ++k) {
        prior_.update(spreads, point.coefficients + (round > 6 ? 1 : 0) * covariance * slope(point),
                      covariance.diag());
        precisions_ = prior_.precisions(spreads);
        covariance = posterior_covariance(information_, precisions_);
      }
      if (climb(context, environments, covariance, point) < 0.02 && round > 10) break;
    }
    mode_ = point.coefficients;
    if (!arma::chol(factor_, arma::symmatu(covariance), "lower"))
      fail(Fault::numerical, "the errors of the elementary steps could not be found");
    factor_ *= std::sqrt(overdispersion(context, std::ssize(counts.runs), covariance));
  }

  [[nodiscard]] bool shows_aging() const {
    return mode_.back() > std::max(0.3, 3 * arma::norm(factor_.tail_rows(1)));
  }

  [[nodiscard]] ElementaryConstants mode(const Context& context, RunWeights weights) const {
    if (weights.empty()) return constants(mode_, aging_);
    const std::vector<Environment> environments = ledger_.separate(weights);
    const double share = arma::mean(arma::vec(weights.data(), weights.size()));
    const arma::mat covariance = posterior_covariance(share * information_, precisions_);
    Point point = point_at(context, environments, mode_);
    for (int round = 0; round < 20; ++round) {
      if (climb(context, environments, covariance, point) < 0.05) break;
    }
    return constants(point.coefficients, aging_);
  }

  [[nodiscard]] ElementaryConstants draw(Random& random) const {
    arma::vec noise(mode_.n_elem);
    for (double& value : noise) value = random.normal();
    // Student's t with 8 degrees of freedom, as the spreads of the prior are estimates too.
    noise /= std::sqrt(random.gamma(4) / 4);
    Aging aging = aging_;
    aging.end *= std::pow(aging_lengths, 2 * random.uniform() - 1);
    return constants(mode_ + factor_ * noise, aging);
  }

  [[nodiscard]] std::vector<double> variances(bool of_joining) const {
    const arma::mat spread = (of_joining ? prior_.joining() : prior_.parting()) * factor_;
    return arma::conv_to<std::vector<double>>::from(arma::sum(arma::square(spread), 1));
  }

 private:
  struct Point {
    arma::vec coefficients;
    ElementaryLikelihood::Value likelihood;
  };

  [[nodiscard]] Point point_at(const Context& context, const std::vector<Environment>& environments,
                               const arma::vec& coefficients) const {
    Point point{coefficients, likelihood_.at(context, environments, design_ * coefficients)};
    point.likelihood.gradient = design_.t() * point.likelihood.gradient;
    return point;
  }
  [[nodiscard]] double height(const Point& point) const {
    return point.likelihood.logarithm -
           arma::dot(precisions_, arma::square(point.coefficients)) / 2;
  }
  [[nodiscard]] arma::vec slope(const Point& point) const {
    return point.likelihood.gradient - precisions_ % point.coefficients;
  }

  /// Takes one step, and returns about twice what it gained.
  double climb(const Context& context, const std::vector<Environment>& environments,
               const arma::mat& covariance, Point& point) const {
    const arma::vec direction = covariance * slope(point);
    const double decrement = arma::dot(direction, slope(point));
    double length = std::min(1.0, 2 / arma::abs(design_ * direction).max());
    for (int attempt = 0; attempt < 8; ++attempt, length /= 2) {
      Point next = point_at(context, environments, point.coefficients + length * direction);
      if (!(height(next) >= height(point))) continue;
      point = std::move(next);
      return decrement;
    }
    return 0;
  }

  /// A regression on the events that were seen as reactions of their own.
  [[nodiscard]] arma::vec first_guess(const ElementaryNetwork& network) const {
    arma::vec logs(design_.n_rows, arma::fill::zeros);
    arma::vec weights(design_.n_rows, arma::fill::ones);
    for (Id k = 0; k < network.fitted_steps; ++k) {
      const ElementaryStep& step = network.steps[k];
      const Id reverse = network.fitted_steps + k;
      logs[k] = std::log((step.events / 2 + 0.1) / (step.exposure + 1));
      logs[reverse] =
          std::log((step.events / 2 + 0.1) / (network.sizes[step.joined].occupancy + 1));
      weights[k] = weights[reverse] = std::min(step.events / 2, 10.0) + 0.02;
    }
    const arma::mat weighted = design_.each_col() % weights;
    return posterior_covariance(weighted.t() * design_, precisions_) * (weighted.t() * logs);
  }

  /// How much more the scores of separate runs scatter than the likelihood expects, or 1.
  [[nodiscard]] double overdispersion(const Context& context, Index runs,
                                      const arma::mat& covariance) const {
    const Index groups = std::min<Index>(runs, 8);
    if (groups < 3) return 1;
    arma::mat scores(mode_.n_elem, groups);
    for (Index group = 0; group < groups; ++group) {
      std::vector<double> weights(runs, 0.0);
      for (Index run = group; run < runs; run += groups) weights[run] = 1;
      scores.col(group) = point_at(context, ledger_.separate(weights), mode_).likelihood.gradient;
    }
    scores.each_col() -= arma::mean(scores, 1);
    const double expected =
        arma::accu(covariance % information_) * (1 - 1 / static_cast<double>(groups));
    return std::max(1.0, arma::accu(scores % (covariance * scores)) / expected);
  }

  [[nodiscard]] ElementaryConstants constants(const arma::vec& coefficients, Aging aging) const {
    aging.exponent = ages_ ? std::max(0.0, coefficients.back()) : 0;
    const auto bounded = [](const arma::vec& logs) {
      return arma::conv_to<std::vector<double>>::from(arma::clamp(logs, -200, 14));
    };
    return {bounded(prior_.joining() * coefficients),
            bounded(prior_.parting() * coefficients + prior_.saturation(coefficients) -
                    std::log(aging.factor(settled_))),
            aging};
  }

  bool ages_;
  Aging aging_;
  double settled_;
  EnvironmentLedger ledger_;
  ElementaryLikelihood likelihood_;
  ElementaryPrior prior_;
  /// The likelihood's parameters, as a column per coefficient.
  arma::mat design_;
  arma::vec precisions_;
  arma::mat information_;
  arma::vec mode_;
  /// Cholesky's factor of the covariance.
  arma::mat factor_;
};

ElementaryPosterior::ElementaryPosterior(const Context& context, const Counts& counts,
                                         double reference)
    : network_(counts, reference) {
  const double side = 2.0 * network_.fitted_steps + network_.fitted_sizes + 200;
  context.require_memory(8 * side * (4 * side + static_cast<double>(network_.steps.size())),
                         "fitting the elementary steps");
  if (counts.bridge > 1 && start_unassembled(counts)) {
    fit_ = std::make_unique<const Fit>(context, counts, network_, reference, true);
    if (!fit_->shows_aging()) fit_.reset();
  }
  if (!fit_) fit_ = std::make_unique<const Fit>(context, counts, network_, reference, false);
  joining_variances_ = fit_->variances(true);
  parting_variances_ = fit_->variances(false);
}

ElementaryPosterior::~ElementaryPosterior() = default;

ElementaryConstants ElementaryPosterior::mode(const Context& context, RunWeights weights) const {
  return fit_->mode(context, weights);
}

ElementaryConstants ElementaryPosterior::draw(Random& random) const {
  ElementaryConstants drawn = fit_->draw(random);
  bound_unseen_splits(network_, fit_->mode(Context(), {}).log_parting, drawn.log_parting);
  return drawn;
}

std::vector<double> ElementaryPosterior::free_energy_errors() const {
  constexpr Index draws = 100;
  std::vector<Moments> energies(network_.sizes.size());
  for (Index number = 0; number < draws; ++number) {
    Random random(0, number);
    const ElementaryConstants own = fit_->draw(random);
    std::vector<double> energy(energies.size(), 0.0);
    for (std::size_t k = 0; k < network_.steps.size(); ++k) {
      const ElementaryStep& step = network_.steps[k];
      energy[step.joined] =
          energy[step.small] + energy[step.large] + own.log_parting[k] - own.log_joining[k];
    }
    for (std::size_t place = 0; place < energy.size(); ++place) energies[place].add(energy[place]);
  }
  std::vector<double> errors(network_.sizes.back().size + 1, 0.0);
  for (std::size_t place = 0; place < energies.size(); ++place)
    errors[network_.sizes[place].size] = energies[place].deviation();
  return errors;
}

}  // namespace mmsm
