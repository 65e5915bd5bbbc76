#include "design/error_shares.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "count/families.h"
#include "models/builder.h"
#include "models/sampling.h"
#include "models/training.h"
#include "propagate/adjoint/adjoint.h"

namespace mmsm {
namespace {

/// How a final yield responds to each constant, by the range of monomer fraction in which it does.
struct Sensitivity {
  /// The monomer fraction is cut into this many slices, from 0 to 1. The top one takes any more.
  static constexpr Index slices = 10;

  std::vector<RateConstant> parameters;
  /// By slice, then by constant: that slice's part of the yield's gradient.
  std::vector<std::vector<double>> response;
  /// By slice: how much of the yield comes or goes there outside the well-sampled range.
  std::vector<double> extrapolated;
  /// By slice: the step by which two thirds of the yield's change there have happened.
  std::vector<Index> reach = std::vector<Index>(slices, 0);
};

/// The solution's kept steps must lie closely.
Sensitivity sensitivity_of(const Context& context, const Solution& solution,
                           const Selection& yield) {
  const StateSpace& states = solution.model->states();
  const Selection monomers{"", states.monomers()};
  const auto slice_of = [&](double fraction) {
    const double place = fraction * solution.conditions.concentration_ratio * Sensitivity::slices;
    return std::clamp<Index>(static_cast<Index>(place), 0, Sensitivity::slices - 1);
  };
  std::vector<double> reward(states.count(), 0.0);
  for (std::size_t k = 0; k < yield.states.size(); ++k)
    reward[yield.states[k]] = yield.shares.empty() ? 1 : yield.shares[k];
  Adjoint adjoint(context.part(0, 0.7), solution, reward, solution.steps());
  Sensitivity result{adjoint.law().constants(), {}, std::vector<double>(Sensitivity::slices, 0.0)};
  result.response.assign(Sensitivity::slices, std::vector<double>(result.parameters.size(), 0.0));
  adjoint.add_gradient(context.part(0.7, 1), [&](double /*time*/, std::span<const double> mass) {
    return std::span(result.response[slice_of(monomers.sum(mass))]);
  });

  const std::unique_ptr<SamplingJudge> judge = solution.model->judge(solution.conditions);
  std::vector<std::vector<std::pair<double, Index>>> changes(Sensitivity::slices, {{0, 0}});
  for (std::size_t k = 1; k < solution.kept.size(); ++k) {
    const std::vector<double>& early = solution.kept[k - 1].mass;
    const std::vector<double>& late = solution.kept[k].mass;
    const double fraction = (monomers.sum(early) + monomers.sum(late)) / 2;
    const double change = std::abs(yield.sum(late) - yield.sum(early));
    if (!judge->well_sampled(fraction)) result.extrapolated[slice_of(fraction)] += change;
    auto& in_slice = changes[slice_of(fraction)];
    in_slice.emplace_back(in_slice.back().first + change, solution.kept[k].step);
  }
  for (Index slice = 0; slice < Sensitivity::slices; ++slice) {
    const auto& in_slice = changes[slice];
    result.reach[slice] =
        std::ranges::lower_bound(in_slice, std::pair(in_slice.back().first * 2 / 3, Index{0}))
            ->second;
  }
  return result;
}

struct Remedy {
  std::string name;
  std::string run;
  Index frame = -1;
  Index subunits = 0;
  Index capsids = 0;
  std::string advice;
};

/// Chooses among the supplement's four kinds of further run.
class RemedyPicker {
 public:
  RemedyPicker(const ModelBasis& basis, Id target_size)
      : counts_(*basis.counts),
        reference_(basis.reference_concentration()),
        target_size_(target_size),
        full_(comparable_runs(basis)),
        continued_(continued_ends(counts_)) {}

  /// `capsids_matter` if the error there comes from what finished clusters do. `reach` is the
  /// frame that a run from monomers needs in order to show most of what happens in the range.
  [[nodiscard]] Remedy pick(double low, double high, bool capsids_matter, Index reach) const {
    const RunCounts& typical = counts_.runs[full_.front()];
    const double box = counts_.volume(typical) * reference_;
    const double middle = (low + high) / 2;
    Remedy remedy;
    remedy.subunits = std::llround(high * box);
    remedy.capsids =
        std::max<Index>(0, std::llround((typical.info.subunits - high * box) / target_size_));

    Moments early;
    for (const Index run : full_)
      early.add(fraction_in(counts_.runs[run], counts_.runs[run].info.frames / 10));
    if ((middle > early.mean() || high >= 1) && reach <= typical.info.frames) {
      remedy.name = "short";
      const Index frames = middle > early.mean() ? typical.info.frames / 10 : typical.info.frames;
      remedy.advice = fmt::format("start many runs from monomers, of about {} frames each",
                                  std::max({frames, reach, 2 * counts_.lag}));
      return remedy;
    }
    // The run at full concentration that ended nearest to the top of the range. One that has been
    // continued already comes last.
    const RunCounts* nearest = nullptr;
    double distance = infinity;
    for (const RunCounts& run : counts_.runs) {
      const double gap = std::abs(fraction_in(run, run.info.frames - 1) - (middle + high) / 2) +
                         continued_[&run - counts_.runs.data()];
      if (counts_.concentration(run) < 0.99 * counts_.concentration(typical) || gap >= distance)
        continue;
      distance = gap;
      nearest = &run;
    }
    remedy.run = nearest->info.name;
    remedy.frame = nearest->last_number;
    // Placing or removing capsids would leave out intermediates that have piled up.
    if (distance <= 0.075 || middle > early.mean() ||
        intermediate_share(counts_, reference_, middle) > 0.2) {
      remedy.name = "continued";
      remedy.advice =
          fmt::format("continue {} from frame {}, with several seeds", remedy.run, remedy.frame);
      if (reach > nearest->info.frames)
        remedy.advice += fmt::format(", to about {} frames", rounded_up(reach));
    } else if (capsids_matter && remedy.capsids > 0) {
      remedy.name = "fraction";
      remedy.advice = fmt::format("start runs with {} finished clusters placed among the monomers",
                                  remedy.capsids);
    } else {
      remedy.name = "reduced";
      remedy.advice = fmt::format("start runs of {} subunits in the same box", remedy.subunits);
    }
    return remedy;
  }

 private:
  [[nodiscard]] double fraction_in(const RunCounts& run, Index frame) const {
    return monomer_fraction(counts_, run, counts_.monomers_in(run, frame), reference_);
  }

  const Counts& counts_;
  double reference_;
  Id target_size_;
  std::vector<Index> full_;
  std::vector<char> continued_;
};

std::vector<Index> by_falling(const std::vector<double>& values) {
  std::vector<Index> order = counting_column(std::ssize(values));
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return values[a] > values[b]; });
  std::erase_if(order, [&](Index i) { return !(values[i] > 0); });
  return order;
}

Table transition_ranking(const Sensitivity& sensitivity, const std::vector<double>& total_response,
                         const std::vector<double>& covariances) {
  // Constants that move together may cancel, and the one that lowers the error then has no share.
  std::vector<double> variances;
  for (std::size_t p = 0; p < total_response.size(); ++p)
    variances.push_back(std::max(0.0, total_response[p] * covariances[p]));
  const double sum = std::accumulate(variances.begin(), variances.end(), 0.0);
  Table table{{"transition", Table::Texts{}},
              {"bin", Table::Integers{}},
              {"events", Table::Integers{}},
              {"error", Table::Reals{}},
              {"share", Table::Reals{}}};
  for (const Index p : by_falling(variances)) {
    const RateConstant& parameter = sensitivity.parameters[p];
    table.add_row({parameter.name, parameter.bin, Index{std::llround(parameter.events)},
                   std::sqrt(variances[p]), variances[p] / sum});
  }
  return table;
}

}  // namespace

ErrorShares::ErrorShares(const Context& context, const std::shared_ptr<const Model>& model,
                         PropagateOptions solving, const std::string& target) {
  const Counts& counts = model->counts("suggesting runs");
  if (solving.conditions.open())
    fail(Fault::bad_argument,
         "suggestions are for a closed system, with nothing held, added or diluted");
  solving.horizon = {solving.horizon.steps, {}, 1};
  const Index steps = propagate(context.part(0, 0.2), model, solving).steps();
  solving.horizon = {steps, kept_steps({steps, {}, 100, false})};
  for (const Index step : kept_steps({steps, {}, 100, true})) solving.horizon.at.push_back(step);
  const Solution solution = propagate(context.quiet().part(0.2, 0.4), model, solving);
  const std::string name = target_or_default(model->states(), target, solution.last.mass);
  const Id size = model->labels().size_of(select_set(model->labels(), name, "target").back());
  const Sensitivity sensitivity =
      sensitivity_of(context.part(0.4, 0.8), solution, shown_set(*model, name).apart);

  std::vector<double> total(sensitivity.parameters.size(), 0.0);
  for (const std::vector<double>& response : sensitivity.response) {
    for (std::size_t p = 0; p < total.size(); ++p) total[p] += response[p];
  }
  // Each constant's covariance with the yield. A count of n events is off by 1 / sqrt(n) of itself,
  // whatever the others are, but a fit ties its constants together.
  std::vector<double> covariances;
  if (model->basis().fit) {
    const std::unique_ptr<Covariance> covariance =
        Builder(context.quiet().part(0.8, 1), *model).estimation().covariance({});
    const std::vector<ByReaction> weights{{model->basis().parameters.setting(), total}};
    // A stored model may have other steps than a new fit has.
    if (covariance->efficiencies().size() == total.size())
      covariances = covariance->with_sum(weights, {&weights.front().setting, 1}).front();
  }
  for (std::size_t p = covariances.size(); p < total.size(); ++p)
    covariances.push_back(total[p] / sensitivity.parameters[p].events);
  transitions = transition_ranking(sensitivity, total, covariances);

  // Each slice takes its part of the variance.
  std::vector<double> variances(Sensitivity::slices, 0.0);
  std::vector<double> from_capsids(variances);
  for (Index slice = 0; slice < Sensitivity::slices; ++slice) {
    for (std::size_t p = 0; p < total.size(); ++p) {
      const double part = sensitivity.response[slice][p] * covariances[p];
      variances[slice] += part;
      from_capsids[slice] += sensitivity.parameters[p].size >= size ? part : 0;
    }
    variances[slice] =
        std::max(0.0, variances[slice]) + std::pow(sensitivity.extrapolated[slice], 2);
  }

  const double sum = std::accumulate(variances.begin(), variances.end(), 0.0);
  const Sampling sampling(counts, model->basis().reference_concentration());
  const RemedyPicker picker(model->basis(), size);
  fractions = {
      {"low", Table::Reals{}},        {"high", Table::Reals{}},     {"windows", Table::Integers{}},
      {"error", Table::Reals{}},      {"share", Table::Reals{}},    {"remedy", Table::Texts{}},
      {"run", Table::Texts{}},        {"frame", Table::Integers{}}, {"subunits", Table::Integers{}},
      {"capsids", Table::Integers{}}, {"advice", Table::Texts{}}};
  for (const Index slice : by_falling(variances)) {
    const double low = static_cast<double>(slice) / Sensitivity::slices;
    const double high = static_cast<double>(slice + 1) / Sensitivity::slices;
    double windows = 0;
    for (const Sampling::Level& level : sampling.levels()) {
      if (level.fraction >= low && (level.fraction < high || high == 1)) windows += level.windows;
    }
    const Remedy remedy = picker.pick(low, high, from_capsids[slice] > 0.5 * variances[slice],
                                      sensitivity.reach[slice] * model->basis().step_frames());
    fractions.add_row({low, high, Index{std::llround(windows)}, std::sqrt(variances[slice]),
                       variances[slice] / sum, remedy.name, remedy.run, remedy.frame,
                       remedy.subunits, remedy.capsids, remedy.advice});
  }
}

}  // namespace mmsm
