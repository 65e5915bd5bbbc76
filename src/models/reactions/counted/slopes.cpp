#include "models/reactions/counted/slopes.h"

#include <array>
#include <cmath>

#include "linalg/armadillo.h"

namespace mmsm {
namespace {

/// Priors for the logarithm of a constant over half the range of a parameter: of the regression's
/// coefficients, and of a reaction's own departure from it. The second are for curvatures.
constexpr std::array trend_spreads{2.0, 0.2};
constexpr std::array own_spreads{0.25, 0.08};
constexpr int slope_rounds = 20;

/// What a reaction does: it splits, joins or rearranges, and breaks or forms bonds.
arma::vec kind_of(const Counts& counts, const Reaction& reaction) {
  double bonds = 0;
  for (const Id state : reaction.products) bonds += counts.bonds_of(state);
  for (const Id state : reaction.reactants) bonds -= counts.bonds_of(state);
  if (std::isnan(bonds)) bonds = 0;
  const auto pieces =
      static_cast<double>(std::ssize(reaction.products) - std::ssize(reaction.reactants));
  // Within a lag, a cluster that comes apart in many places does not pay for them all at once.
  const auto damped = [](double count) { return 3 * std::log1p(std::max(0.0, count) / 3); };
  return {pieces > 0 ? 1.0 : 0.0, pieces < 0 ? 1.0 : 0.0, pieces == 0 ? 1.0 : 0.0,
          damped(pieces - 1),     damped(-pieces - 1),    damped(-bonds),
          damped(bonds)};
}

arma::vec normal_draws(arma::uword count, Random& random) {
  arma::vec noise(count);
  for (double& value : noise) value = random.normal();
  return noise;
}

arma::mat inverse_of(const arma::mat& matrix) {
  arma::mat inverse;
  if (!matrix.is_finite() || !arma::inv_sympd(inverse, arma::symmatu(matrix)))
    fail(Fault::numerical, "the dependence of the rates on the parameters could not be fitted");
  return inverse;
}

}  // namespace

class CountedSlopes::Fit {
 public:
  /// By setting and reaction.
  struct Data {  // NOLINT(bugprone-exception-escape): Armadillo's moves may allocate
    arma::mat windows;
    arma::mat exposures;
  };

  Fit(const Context& context, const ModelBasis& basis, std::shared_ptr<const ReactionLedger> ledger,
      RunWeights weights)
      : basis_(basis),
        ledger_(std::move(ledger)),
        groups_(setting_groups(basis.parameters, basis.counts->infos())),
        kept_by_(weights.begin(), weights.end()),
        pooled_(ledger_->pooled(weights, basis.options.prune)),
        data_(data_under(weights)),
        terms_(basis.parameters.term_count(), groups_.size()),
        kinds_(kind_of(*basis.counts, {}).n_elem, pooled_.size()),
        slopes_(terms_.n_rows, pooled_.size(), arma::fill::zeros),
        covariances_(terms_.n_rows, terms_.n_rows, pooled_.size()),
        trend_(terms_.n_rows, kinds_.n_rows, arma::fill::zeros),
        precisions_(1 / arma::square(by_term(own_spreads))) {
    for (arma::uword c = 0; c < groups_.size(); ++c)
      terms_.col(c) = arma::vec(basis.parameters.relative_terms(groups_[c].setting));
    // Far outside the runs, relative terms would overflow, and only their differences matter.
    origin_ = arma::mean(terms_, 1);
    terms_.each_col() -= origin_;
    for (arma::uword r = 0; r < pooled_.size(); ++r)
      kinds_.col(r) = kind_of(*basis.counts, pooled_[r]);
    for (int round = 0; round < slope_rounds; ++round) {
      context.progress("fitting", static_cast<double>(round) / slope_rounds);
      improve(round >= 4);
    }
  }

  [[nodiscard]] std::vector<Reaction> reactions() const {
    std::vector<Reaction> all = pooled_;
    for (arma::uword r = 0; r < all.size(); ++r) {
      const arma::vec shares = expected_shares(data_, r, slopes_.col(r));
      const arma::vec reach = terms_ * shares + origin_;
      const arma::mat pull = covariances_.slice(r) * arma::diagmat(precisions_);
      const arma::vec by_trend = arma::kron(kinds_.col(r), pull.t() * reach);
      const double variance = 1 / all[r].events + arma::dot(reach, covariances_.slice(r) * reach) +
                              arma::accu(arma::square(trend_root_.t() * by_trend));
      all[r].events = 1 / variance;
      place(data_, r, slopes_.col(r), all[r]);
    }
    return all;
  }

  [[nodiscard]] arma::vec trend_noise(Random& random) const {
    return trend_root_ * normal_draws(trend_.n_elem, random);
  }

  /// One Newton step from the fit, with both the data and the prior's mean disturbed.
  [[nodiscard]] std::vector<Reaction> draw(const arma::vec& trend_noise, RunWeights weights,
                                           Random& random) const {
    Data data = weights.empty() ? data_ : data_under(weights);
    const arma::mat shift = arma::reshape(trend_noise, arma::size(trend_));
    std::vector<Reaction> all = pooled_;
    for (arma::uword r = 0; r < all.size(); ++r) {
      for (arma::uword c = 0; weights.empty() && c < groups_.size(); ++c) {
        double& windows = data.windows(c, r);
        if (windows > 0)
          windows = all[r].overlap * (random.gamma(windows / all[r].overlap) + 1e-12);
      }
      const arma::vec push = score(data, r) - score(data_, r) +
                             precisions_ % (shift * kinds_.col(r) + own_noise(random));
      place(data, r, slopes_.col(r) + covariances_.slice(r) * push, all[r]);
    }
    return all;
  }

  void draw_unseen(const arma::vec& trend_noise, const arma::vec& exposures, Random& random,
                   Reaction& reaction) const {
    const arma::vec slopes = (trend_ + arma::reshape(trend_noise, arma::size(trend_))) *
                                 kind_of(*basis_.counts, reaction) +
                             own_noise(random);
    reaction.slopes = arma::conv_to<std::vector<double>>::from(slopes);
    reaction.exposure = exposure_of(exposures, slopes);
  }

 private:
  [[nodiscard]] arma::vec by_term(const std::array<double, 2>& spreads) const {
    arma::vec all(basis_.parameters.term_count(), arma::fill::value(spreads[1]));
    all.head(basis_.parameters.count()).fill(spreads[0]);
    return all;
  }

  [[nodiscard]] arma::vec own_noise(Random& random) const {
    return normal_draws(terms_.n_rows, random) / arma::sqrt(precisions_);
  }

  [[nodiscard]] Data data_under(RunWeights weights) const {
    Data data{arma::mat(groups_.size(), pooled_.size()), arma::mat(groups_.size(), pooled_.size())};
    for (arma::uword c = 0; c < groups_.size(); ++c) {
      std::vector<double> members = groups_[c].members;
      for (Index run = 0; run < std::ssize(members); ++run) members[run] *= weight_of(weights, run);
      arma::uword r = 0;
      for (const auto& tally : ledger_->tallies(members, basis_.options.prune, kept_by_)) {
        data.windows(c, r) = tally.windows;
        data.exposures(c, r++) = tally.exposure;
      }
    }
    return data;
  }

  [[nodiscard]] arma::vec expected_shares(const Data& data, arma::uword r,
                                          const arma::vec& slopes) const {
    const arma::vec expected = data.exposures.col(r) % arma::exp(terms_.t() * slopes);
    return expected / arma::accu(expected);
  }

  /// The derivative of the logarithm of the likelihood, at the present slopes.
  [[nodiscard]] arma::vec score(const Data& data, arma::uword r) const {
    const arma::vec events = data.windows.col(r) / pooled_[r].overlap;
    return terms_ * (events - arma::accu(events) * expected_shares(data, r, slopes_.col(r)));
  }

  /// Per step, and at the model's own setting.
  [[nodiscard]] double exposure_of(const arma::vec& exposures, const arma::vec& slopes) const {
    const double shift = std::clamp(arma::dot(origin_, slopes), -100.0, 100.0);
    return arma::dot(exposures, arma::exp(terms_.t() * slopes + shift)) * basis_.steps_per_lag();
  }

  void place(const Data& data, arma::uword r, const arma::vec& slopes, Reaction& reaction) const {
    reaction.slopes = arma::conv_to<std::vector<double>>::from(slopes);
    reaction.exposure = exposure_of(data.exposures.col(r), slopes) * reaction.windows() /
                        arma::accu(data.windows.col(r));
  }

  /// A Newton step for the regression and all slopes together, and MacKay's update of the spreads.
  void improve(bool learn_spreads) {
    const arma::mat prior = arma::diagmat(precisions_);
    const arma::vec trend_prior = arma::repmat(by_term(trend_spreads), kinds_.n_rows, 1);
    arma::mat information = arma::diagmat(1 / arma::square(trend_prior));
    arma::vec evidence(trend_.n_elem, arma::fill::zeros);
    arma::mat unshrunk(arma::size(slopes_));
    for (arma::uword r = 0; r < pooled_.size(); ++r) {
      const arma::vec shares = expected_shares(data_, r, slopes_.col(r));
      const arma::mat centred = terms_.each_col() - terms_ * shares;
      const arma::mat spread = pooled_[r].events * centred * arma::diagmat(shares) * centred.t();
      const arma::mat& covariance = covariances_.slice(r) = inverse_of(spread + prior);
      unshrunk.col(r) = covariance * (spread * slopes_.col(r) + score(data_, r));
      information +=
          arma::kron(kinds_.col(r) * kinds_.col(r).t(), prior - prior * covariance * prior);
      evidence += arma::kron(kinds_.col(r), prior * unshrunk.col(r));
    }
    const arma::mat covariance = inverse_of(information);
    if (!arma::chol(trend_root_, arma::symmatu(covariance), "lower"))
      fail(Fault::numerical, "the errors of the rates' slopes could not be found");
    trend_ = arma::reshape(covariance * evidence, arma::size(trend_));
    arma::vec squares = arma::square(by_term(own_spreads));
    arma::vec determined(terms_.n_rows, arma::fill::ones);
    for (arma::uword r = 0; r < pooled_.size(); ++r) {
      const arma::vec expected = trend_ * kinds_.col(r);
      const arma::vec step =
          unshrunk.col(r) + covariances_.slice(r) * (precisions_ % expected) - slopes_.col(r);
      slopes_.col(r) += step / std::max(1.0, arma::abs(step).max());
      squares += arma::square(slopes_.col(r) - expected);
      determined += 1 - precisions_ % covariances_.slice(r).diag();
    }
    if (learn_spreads) precisions_ = determined / squares;
  }

  ModelBasis basis_;
  std::shared_ptr<const ReactionLedger> ledger_;
  std::vector<SettingGroup> groups_;
  std::vector<double> kept_by_;
  std::vector<Reaction> pooled_;
  Data data_;
  /// A column per setting, less their mean, `origin_`, which is relative to the model's own.
  arma::mat terms_;
  arma::vec origin_;
  /// A column or a slice per reaction.
  arma::mat kinds_;
  arma::mat slopes_;
  arma::cube covariances_;
  /// By term and kind, and Cholesky's factor of its covariance.
  arma::mat trend_;
  arma::mat trend_root_;
  /// Of a reaction's departure from the trend, by term.
  arma::vec precisions_;
};

CountedSlopes::CountedSlopes(const Context& context, const ModelBasis& basis,
                             std::shared_ptr<const ReactionLedger> ledger, RunWeights weights)
    : fit_(std::make_unique<const Fit>(context, basis, std::move(ledger), weights)) {}

CountedSlopes::~CountedSlopes() = default;

std::vector<Reaction> CountedSlopes::reactions() const { return fit_->reactions(); }

CountedSlopes::Trend CountedSlopes::draw_trend(Random& random) const {
  return {arma::conv_to<std::vector<double>>::from(fit_->trend_noise(random))};
}

std::vector<Reaction> CountedSlopes::draw(const Trend& trend, RunWeights weights,
                                          Random& random) const {
  return fit_->draw(trend.coefficients, weights, random);
}

void CountedSlopes::draw_unseen(const Trend& trend, std::span<const double> exposures,
                                Random& random, Reaction& reaction) const {
  fit_->draw_unseen(trend.coefficients, arma::vec(exposures.data(), exposures.size()), random,
                    reaction);
}

}  // namespace mmsm
