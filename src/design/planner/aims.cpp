#include "design/planner/aims.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/parallel.h"
#include "models/reactions/mass_action_model.h"
#include "propagate/adjoint/adjoint.h"
#include "propagate/named_conditions.h"

namespace mmsm {
namespace {

/// A yield lies between 0 and 1, so a larger variance only says that the gradient does not reach.
constexpr double most_variance = 0.05;

class FrontierAim final : public Aim {
 public:
  FrontierAim(const Model& model, std::vector<double> arrivals, Id target_size)
      : arrivals_(std::move(arrivals)) {
    arrivals_.resize(target_size + 1, 0.0);
    for (const Reaction& reaction : as_mass_action(model, "").reactions()) {
      const Id size = model.states().size_of(reaction.products.back());
      sizes_.push_back(reaction.reactants.size() > 1 && size <= target_size ? size : 0);
    }
  }

  [[nodiscard]] double gain(const Trial& trial) const override {
    const std::vector<double> more = arrivals_in(trial);
    double sum = 0;
    for (std::size_t size = 2; size < more.size(); ++size)
      sum += std::log1p(more[size] / (1 + arrivals_[size]));
    return sum;
  }

  void take(const Trial& trial, Index times) override {
    const std::vector<double> more = arrivals_in(trial);
    for (std::size_t size = 0; size < more.size(); ++size)
      arrivals_[size] += static_cast<double>(times) * more[size];
  }

 private:
  [[nodiscard]] std::vector<double> arrivals_in(const Trial& trial) const {
    std::vector<double> by_size(arrivals_.size(), 0.0);
    for (std::size_t r = 0; r < sizes_.size(); ++r) by_size[sizes_[r]] += trial.events[r];
    return by_size;
  }

  std::vector<double> arrivals_;
  /// By reaction: the size that it makes by joining, or 0.
  std::vector<Id> sizes_;
};

std::vector<ByReaction> gradient_of(const Context& context, const Solution& solution,
                                    const std::string& target, Index step) {
  const Model& model = *solution.model;
  std::vector<ByReaction> by_stage;
  for (const Stage& stage : stages_of(model.basis(), solution.conditions))
    by_stage.push_back(
        {stage.setting, std::vector(as_mass_action(model, "").reactions().size(), 0.0)});
  const std::vector<double> reward =
      shown_set(model, target)
          .shares(model.states(), solution.last.mass, solution.conditions.concentration_ratio);
  Adjoint(context, solution, reward, step).add_gradient(context, [&](double time, auto /*mass*/) {
    return std::span(by_stage[solution.conditions.stage_at(time)].values);
  });
  return by_stage;
}

double variance_of(const Covariance& covariance, std::span<const ByReaction> gradient) {
  std::vector<Setting> settings;
  for (const ByReaction& stage : gradient) settings.push_back(stage.setting);
  const std::vector<std::vector<double>> with_yield = covariance.with_sum(gradient, settings);
  double sum = 0;
  for (std::size_t k = 0; k < gradient.size(); ++k)
    sum = std::inner_product(with_yield[k].begin(), with_yield[k].end(), gradient[k].values.begin(),
                             sum);
  return std::max(0.0, sum);
}

}  // namespace

std::unique_ptr<Aim> frontier_aim(const Model& model, std::vector<double> arrivals,
                                  Id target_size) {
  return std::make_unique<FrontierAim>(model, std::move(arrivals), target_size);
}

VarianceAim::VarianceAim(const Context& context, const std::shared_ptr<const Model>& model,
                         const PropagateOptions& solving, const std::string& target,
                         std::vector<Setting> settings, Index draws)
    : model_(model),
      settings_(std::move(settings)),
      efficiencies_(model->estimation()->covariance({})->efficiencies()) {
  std::vector<std::vector<Gradient>> parts(1 + draws);
  parallel_for(context.quiet(), "planning", 1 + draws, [&](Index k, const Context& inner) {
    const Context still = inner.part(0, 0);
    Random random(0, k);
    try {
      const Solution solution =
          propagate(still, k == 0 ? model : model->estimation()->draw(still, random), solving);
      parts[k].push_back(gradient_of(still, solution, target, solution.steps()));
      if (draws > 0 && solution.steps() >= 10)
        parts[k].push_back(gradient_of(still, solution, target, solution.steps() / 10));
    } catch (const Error& error) {
      if (k == 0 || error.fault() != Fault::numerical) throw;
    }
  });
  for (std::vector<Gradient>& part : parts) std::ranges::move(part, std::back_inserter(gradients_));
  for (const Setting& setting : settings_)
    events_.push_back({setting, std::vector(efficiencies_.size(), 0.0)});
  update();
}

std::size_t VarianceAim::place_of(const Setting& setting) const {
  return std::ranges::find(settings_, setting) - settings_.begin();
}

void VarianceAim::update() {
  const std::unique_ptr<Covariance> covariance = model_->estimation()->covariance(events_);
  leverages_.assign(settings_.size(), std::vector(efficiencies_.size(), 0.0));
  for (const Gradient& gradient : gradients_) {
    const double variance = variance_of(*covariance, gradient);
    if (&gradient == &gradients_.front()) error_ = std::sqrt(variance);
    const double weight = most_variance / std::max(variance, most_variance);
    const std::vector<std::vector<double>> with_yield = covariance->with_sum(gradient, settings_);
    for (std::size_t k = 0; k < settings_.size(); ++k) {
      for (std::size_t r = 0; r < efficiencies_.size(); ++r)
        leverages_[k][r] += weight * with_yield[k][r] * with_yield[k][r];
    }
  }
}

double VarianceAim::gain(const Trial& trial) const {
  const std::size_t place = place_of(trial.request.setting);
  const std::vector<Reaction>& reactions = as_mass_action(*model_, "").reactions();
  double sum = 0;
  for (std::size_t r = 0; r < reactions.size(); ++r) {
    // No number of events removes more of a constant's variance than it has.
    const double added = efficiencies_[r] * trial.events[r];
    const double known = reactions[r].events + efficiencies_[r] * events_[place].values[r];
    sum += leverages_[place][r] * added * known / (known + added);
  }
  return sum;
}

std::vector<ByReaction> VarianceAim::events_with(const Trial& trial, Index times) const {
  std::vector<ByReaction> all = events_;
  std::vector<double>& events = all[place_of(trial.request.setting)].values;
  for (std::size_t r = 0; r < events.size(); ++r)
    events[r] += static_cast<double>(times) * trial.events[r];
  return all;
}

void VarianceAim::take(const Trial& trial, Index times) {
  events_ = events_with(trial, times);
  update();
}

double VarianceAim::error_after(const Trial& trial, Index times) const {
  std::vector<ByReaction> events = events_with(trial, times);
  std::erase_if(events, [](const ByReaction& by_reaction) {
    return std::ranges::max(by_reaction.values) == 0;
  });
  return std::sqrt(variance_of(*model_->estimation()->covariance(events), gradients_.front()));
}

}  // namespace mmsm
