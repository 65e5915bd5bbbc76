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

}  // namespace

/// Fisher scoring of the coefficients, in turn with updates of the prior's spreads.
class ElementaryPosterior::Fit {
 public:
  Fit(const Context& context, const Counts& counts, const ElementaryNetwork& network,
      double reference, const Parameters& parameters, bool ages)
      : network_(network),
        parameters_(parameters),
        ages_(ages),
        aging_{0, static_cast<double>(std::max<Index>(1, counts.bridge)),
               aging_lengths * longest_run(counts)},
        settled_(0.75 * longest_run(counts)),
        ledger_(counts, network, reference, ages),
        likelihood_(network, counts.lag, aging_, settled_),
        prior_(network, parameters, ages),
        own_scales_(prior_.scales(parameters.terms(parameters.setting()))),
        design_(arma::join_cols(prior_.joining().head_rows(network.fitted_steps),
                                prior_.parting().head_rows(network.fitted_steps),
                                arma::zeros<arma::rowvec>(prior_.joining().n_cols))) {
    if (ages) design_.back() = 1;
    for (SettingGroup& group : setting_groups(parameters, counts.infos())) {
      Environment pooled = ledger_.pooled(group.members);
      if (pooled.flows.empty()) continue;
      groups_.push_back({std::move(group.members), parameters.relative_terms(group.setting),
                         prior_.scales(parameters.terms(group.setting)), std::move(pooled)});
    }
    ElementaryPrior::Spreads spreads = prior_.first_spreads();
    precisions_ = prior_.precisions(spreads);
    const Environments environments = environments_under({});
    Point point = point_at(context, environments, first_guess(network));
    arma::mat covariance;
    for (int round = 0; round < 60; ++round) {
      if (round % 3 == 0) information_ = information_at(environments, point.coefficients);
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
    const Environments environments = environments_under(weights);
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
    const arma::mat spread =
        (of_joining ? prior_.joining() : prior_.parting()) * (factor_.each_col() % own_scales_);
    return arma::conv_to<std::vector<double>>::from(arma::sum(arma::square(spread), 1));
  }

  /// Where the runs show no split, the likelihood is flat on one side and steep on the other, and a
  /// normal distribution reaches far up the steep one. This pulls such constants of a draw toward
  /// the mode, until together they would have given only the few splits that can go unseen.
  void bound_unseen_splits(ElementaryConstants& drawn) const {
    const ElementaryConstants mode = constants(mode_, aging_);
    std::vector<Id> raised;
    double allowed = 3;
    for (Id k = 0; k < std::ssize(mode.log_parting); ++k) {
      const double expected = splits(mode, k);
      // Sizes past the runs have no splits to go by, and follow the last one that has.
      const bool higher =
          expected > 0 ? splits(drawn, k) > expected : drawn.log_parting[k] > mode.log_parting[k];
      if (!higher || expected > 0.5) continue;
      raised.push_back(k);
      allowed += 3 * expected;
    }
    for (int round = 0; round < 100; ++round) {
      double total = 0;
      for (const Id k : raised) total += splits(drawn, k);
      if (total <= allowed) return;
      for (const Id k : raised) {
        drawn.log_parting[k] = std::lerp(mode.log_parting[k], drawn.log_parting[k], 0.95);
        for (std::size_t term = 0; term < mode.parting_slopes.size(); ++term) {
          double& own = drawn.parting_slopes[term][k];
          own = std::lerp(mode.parting_slopes[term][k], own, 0.95);
        }
      }
    }
  }

 private:
  /// The runs of one setting.
  struct Group {  // NOLINT(bugprone-exception-escape): Armadillo's moves may allocate
    std::vector<double> members;
    std::vector<double> relative_terms;
    arma::vec scales;
    Environment pooled;
  };
  /// By group.
  using Environments = std::vector<std::vector<Environment>>;

  struct Point {  // NOLINT(bugprone-exception-escape): Armadillo's moves may allocate
    arma::vec coefficients;
    ElementaryLikelihood::Value likelihood;
  };

  [[nodiscard]] Environments environments_under(RunWeights weights) const {
    Environments all;
    for (const Group& group : groups_) {
      std::vector<double> own = group.members;
      for (Index run = 0; run < std::ssize(own); ++run) own[run] *= weight_of(weights, run);
      all.push_back(ledger_.separate(own));
    }
    return all;
  }

  /// That one step's constants would have given in the runs.
  [[nodiscard]] double splits(const ElementaryConstants& own, Id step) const {
    const Id joined = network_.steps[step].joined;
    double total = 0;
    for (std::size_t g = 0; joined < network_.fitted_sizes && g < groups_.size(); ++g) {
      double logarithm = own.log_parting[step];
      for (std::size_t term = 0; term < own.parting_slopes.size(); ++term)
        logarithm += own.parting_slopes[term][step] * groups_[g].relative_terms[term];
      total += std::exp(logarithm) * arma::accu(groups_[g].pooled.flows.row(joined));
    }
    return total / network_.sizes[joined].size;
  }

  [[nodiscard]] Point point_at(const Context& context, const Environments& environments,
                               const arma::vec& coefficients) const {
    Point point{coefficients, {0, arma::vec(coefficients.n_elem, arma::fill::zeros)}};
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      const arma::vec& scales = groups_[g].scales;
      const ElementaryLikelihood::Value own =
          likelihood_.at(context, environments[g], design_ * (scales % coefficients));
      point.likelihood.logarithm += own.logarithm;
      point.likelihood.gradient += scales % (design_.t() * own.gradient);
    }
    return point;
  }

  [[nodiscard]] arma::mat information_at(const Environments& environments,
                                         const arma::vec& coefficients) const {
    arma::mat information(coefficients.n_elem, coefficients.n_elem, arma::fill::zeros);
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      const Group& group = groups_[g];
      arma::mat root = likelihood_.information_root(environments[g], group.pooled,
                                                    design_ * (group.scales % coefficients)) *
                       design_;
      root.each_row() %= group.scales.t();
      information += root.t() * root;
    }
    return information;
  }

  [[nodiscard]] double height(const Point& point) const {
    return point.likelihood.logarithm -
           arma::dot(precisions_, arma::square(point.coefficients)) / 2;
  }
  [[nodiscard]] arma::vec slope(const Point& point) const {
    return point.likelihood.gradient - precisions_ % point.coefficients;
  }

  /// Takes one step, and returns about twice what it gained.
  double climb(const Context& context, const Environments& environments,
               const arma::mat& covariance, Point& point) const {
    const arma::vec direction = covariance * slope(point);
    const double decrement = arma::dot(direction, slope(point));
    double length = 1;
    for (const Group& group : groups_)
      length = std::min(length, 2 / arma::abs(design_ * (group.scales % direction)).max());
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
    const arma::mat plain = design_.each_row() % prior_.of_term(-1).t();
    const arma::mat weighted = plain.each_col() % weights;
    return posterior_covariance(weighted.t() * plain, precisions_) * (weighted.t() * logs);
  }

  /// How much more the scores of separate runs scatter than the likelihood expects, or 1.
  [[nodiscard]] double overdispersion(const Context& context, Index runs,
                                      const arma::mat& covariance) const {
    // Each part has its share of every setting, or their scores would differ for that alone.
    Index parts = 8;
    for (const Group& group : groups_)
      parts = std::min<Index>(parts, std::ranges::count(group.members, 1.0));
    if (parts < 3) return 1;
    std::vector<std::vector<double>> weights(parts, std::vector<double>(runs, 0.0));
    Index dealt = 0;
    for (const Group& group : groups_) {
      for (Index run = 0; run < runs; ++run) {
        if (group.members[run] > 0) weights[dealt++ % parts][run] = 1;
      }
    }
    arma::mat scores(mode_.n_elem, parts);
    for (Index part = 0; part < parts; ++part) {
      scores.col(part) =
          point_at(context, environments_under(weights[part]), mode_).likelihood.gradient;
    }
    scores.each_col() -= arma::mean(scores, 1);
    const double expected =
        arma::accu(covariance % information_) * (1 - 1 / static_cast<double>(parts));
    return std::max(1.0, arma::accu(scores % (covariance * scores)) / expected);
  }

  [[nodiscard]] ElementaryConstants constants(const arma::vec& coefficients, Aging aging) const {
    aging.exponent = ages_ ? std::max(0.0, coefficients.back()) : 0;
    const auto bounded = [](const arma::vec& logs) {
      return arma::conv_to<std::vector<double>>::from(arma::clamp(logs, -200, 14));
    };
    const arma::vec own = own_scales_ % coefficients;
    ElementaryConstants result{bounded(prior_.joining() * own),
                               bounded(prior_.parting() * own + prior_.saturation(coefficients) -
                                       std::log(aging.factor(settled_))),
                               aging};
    for (Index term = 0; term < parameters_.term_count(); ++term) {
      const arma::vec slopes = prior_.of_term(term) % coefficients;
      result.joining_slopes.push_back(
          arma::conv_to<std::vector<double>>::from(prior_.joining() * slopes));
      result.parting_slopes.push_back(
          arma::conv_to<std::vector<double>>::from(prior_.parting() * slopes));
    }
    return result;
  }

  const ElementaryNetwork& network_;
  Parameters parameters_;
  bool ages_;
  Aging aging_;
  double settled_;
  EnvironmentLedger ledger_;
  ElementaryLikelihood likelihood_;
  ElementaryPrior prior_;
  /// The prior's scales at the model's own setting.
  arma::vec own_scales_;
  std::vector<Group> groups_;
  /// The likelihood's parameters, as a column per coefficient.
  arma::mat design_;
  arma::vec precisions_;
  arma::mat information_;
  arma::vec mode_;
  /// Cholesky's factor of the covariance.
  arma::mat factor_;
};

ElementaryPosterior::ElementaryPosterior(const Context& context, const Counts& counts,
                                         double reference, const Parameters& parameters)
    : network_(counts, reference) {
  const double side =
      2.0 * network_.fitted_steps + 200 +
      static_cast<double>((1 + 3 * parameters.term_count()) * network_.fitted_sizes);
  context.require_memory(8 * side * (4 * side + static_cast<double>(network_.steps.size())),
                         "fitting the elementary steps");
  if (counts.bridge > 1 && start_unassembled(counts)) {
    fit_ = std::make_unique<const Fit>(context, counts, network_, reference, parameters, true);
    if (!fit_->shows_aging()) fit_.reset();
  }
  if (!fit_)
    fit_ = std::make_unique<const Fit>(context, counts, network_, reference, parameters, false);
  joining_variances_ = fit_->variances(true);
  parting_variances_ = fit_->variances(false);
}

ElementaryPosterior::~ElementaryPosterior() = default;

ElementaryConstants ElementaryPosterior::mode(const Context& context, RunWeights weights) const {
  return fit_->mode(context, weights);
}

ElementaryConstants ElementaryPosterior::draw(Random& random) const {
  ElementaryConstants drawn = fit_->draw(random);
  fit_->bound_unseen_splits(drawn);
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
