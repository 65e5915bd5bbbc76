#include "models/reactions/elementary/fit.h"

#include <algorithm>
#include <cmath>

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

double longest_run(const Counts& counts) {
  Index frames = 0;
  for (const RunCounts& run : counts.runs) frames = std::max(frames, run.info.frames);
  return static_cast<double>(frames);
}

}  // namespace

ElementaryFit::ElementaryFit(const Context& context, const Counts& counts,
                             const ElementaryNetwork& network, double reference,
                             const Parameters& parameters, bool ages)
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

bool ElementaryFit::shows_aging() const {
  return mode_.back() > std::max(0.3, 3 * arma::norm(factor_.tail_rows(1)));
}

ElementaryConstants ElementaryFit::mode(const Context& context, RunWeights weights) const {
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

ElementaryConstants ElementaryFit::draw(Random& random) const {
  arma::vec noise(mode_.n_elem);
  for (double& value : noise) value = random.normal();
  // Student's t with 8 degrees of freedom, as the spreads of the prior are estimates too.
  noise /= std::sqrt(random.gamma(4) / 4);
  Aging aging = aging_;
  aging.end *= std::pow(aging_lengths, 2 * random.uniform() - 1);
  return constants(mode_ + factor_ * noise, aging);
}

std::vector<double> ElementaryFit::variances(bool of_joining) const {
  const arma::mat spread =
      (of_joining ? prior_.joining() : prior_.parting()) * (factor_.each_col() % own_scales_);
  return arma::conv_to<std::vector<double>>::from(arma::sum(arma::square(spread), 1));
}

double ElementaryFit::splits(const ElementaryConstants& own, Id step) const {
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

ElementaryFit::Environments ElementaryFit::environments_under(RunWeights weights) const {
  Environments all;
  for (const Group& group : groups_) {
    std::vector<double> own = group.members;
    for (Index run = 0; run < std::ssize(own); ++run) own[run] *= weight_of(weights, run);
    all.push_back(ledger_.separate(own));
  }
  return all;
}

ElementaryFit::Point ElementaryFit::point_at(const Context& context,
                                             const Environments& environments,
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

arma::mat ElementaryFit::information_at(const Environments& environments,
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

double ElementaryFit::height(const Point& point) const {
  return point.likelihood.logarithm - arma::dot(precisions_, arma::square(point.coefficients)) / 2;
}

arma::vec ElementaryFit::slope(const Point& point) const {
  return point.likelihood.gradient - precisions_ % point.coefficients;
}

double ElementaryFit::climb(const Context& context, const Environments& environments,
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

arma::vec ElementaryFit::first_guess(const ElementaryNetwork& network) const {
  arma::vec logs(design_.n_rows, arma::fill::zeros);
  arma::vec weights(design_.n_rows, arma::fill::ones);
  for (Id k = 0; k < network.fitted_steps; ++k) {
    const ElementaryStep& step = network.steps[k];
    const Id reverse = network.fitted_steps + k;
    logs[k] = std::log((step.events / 2 + 0.1) / (step.exposure + 1));
    logs[reverse] = std::log((step.events / 2 + 0.1) / (network.sizes[step.joined].occupancy + 1));
    weights[k] = weights[reverse] = std::min(step.events / 2, 10.0) + 0.02;
  }
  const arma::mat plain = design_.each_row() % prior_.of_term(-1).t();
  const arma::mat weighted = plain.each_col() % weights;
  return posterior_covariance(weighted.t() * plain, precisions_) * (weighted.t() * logs);
}

double ElementaryFit::overdispersion(const Context& context, Index runs,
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

ElementaryConstants ElementaryFit::constants(const arma::vec& coefficients, Aging aging) const {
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

}  // namespace mmsm
