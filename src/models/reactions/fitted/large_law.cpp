#include "models/reactions/fitted/large_law.h"

#include <algorithm>
#include <cmath>

#include "models/reactions/fitted/features.h"

namespace mmsm {
namespace {

/// As for the single steps, no constant's logarithm is above this.
constexpr double fastest = 10;

void append(Features& all, const Features& more, double factor) {
  for (const auto& [coefficient, value] : more) all.emplace_back(coefficient, factor * value);
}

/// The surface feature of a size, up to a constant.
double surface_of(double size) { return 1.5 * std::pow(size, 2.0 / 3); }

}  // namespace

LargeLaw::LargeLaw(const StepNetwork& network, const NetworkFeatures& source,
                   std::span<const Features> energies, bool driven, FeatureWriter& out)
    : own_sizes_(network.growth.own_sizes),
      largest_seen_(network.growth.largest_seen),
      surface_(source.surface_energy(out)) {
  const Id last = network.main_state(own_sizes_);
  const Id half = network.main_state(own_sizes_ / 2);
  const auto coefficient = [&](PoolName pool, std::string_view name, Index index = 0) {
    out.add(pool, name, 1, index);
    return out.take();
  };
  // Without runs to tell, all that is new here stays near 0.
  const bool seen = network.growth.is_coarse();
  host_powers_ = {coefficient(seen ? modest : small, "host power"),
                  coefficient(seen ? modest : small, "host power", 1)};
  guest_power_ = coefficient(seen ? modest : small, "guest power");
  if (seen) crowding_ = coefficient(modest, "class crowding");
  if (!network.group(last).closed && !network.group(half).closed) {
    site_power_ =
        std::clamp((source.log_open_sites(last) - source.log_open_sites(half)) / 2 /
                       std::log(static_cast<double>(own_sizes_) / network.states.size_of(half)),
                   0.0, 0.5);
  }

  const Features slope = source.energy_slope(out);
  std::vector<Id> states = network.ruled_guests;
  if (network.growth.largest_guest > own_sizes_) states.push_back(-1);
  for (const Id state : states) {
    const Id like = state < 0 ? last : state;
    const Step step{like, last, last};
    Case fixed{source.rate(step, out), driven ? source.drive(step, out) : Features(),
               (source.log_open_sites(like) + source.log_open_sites(last)) / 2};
    const Id size = network.states.size_of(like);
    append(fixed.parting, slope, size);
    append(fixed.parting, energies[like], -1);
    if (state < 0) append(fixed.parting, surface_, surface_of(size));
    if (state < 0 && seen) append(fixed.parting, coefficient(modest, "class bond"), 1);
    guests_.push_back({state, size, std::move(fixed)});
  }
}

LargeLaw::Case LargeLaw::of_step(const StepNetwork& network, const Step& step) const {
  const auto found = std::ranges::find(guests_, step.guest, &Guest::state);
  const Guest& guest = found == guests_.end() ? guests_.back() : *found;
  const double i = network.states.size_of(step.guest);
  const double j = network.states.size_of(step.host);
  const double host_log = std::log(j / own_sizes_);
  const double guest_log = std::log(i / guest.size);
  Case result = guest.fixed;
  append(result.joining, host_powers_[i > 1 ? 1 : 0], host_log);
  append(result.joining, guest_power_, guest_log);
  append(result.parting, surface_,
         surface_of(i + j) - surface_of(j) - (guest.state < 0 ? surface_of(i) : 0));
  append(result.parting, crowding_, i * j / largest_seen_);
  result.offset +=
      site_power_ * (host_log + guest_log) - (step.guest == step.host ? std::log(2) : 0);
  return result;
}

std::vector<SizeRule> LargeLaw::rules(const std::function<Sum(const Features&)>& sum_of,
                                      double step) const {
  const auto power = [&](const char* size, const Features& exponent) {
    return fmt::format("(min({},{})/{})^{:.6g}", size, Index{trend_reach} * largest_seen_,
                       own_sizes_, sum_of(exponent).value + site_power_);
  };
  const std::array host_factors{power("j", host_powers_[0]), power("j", host_powers_[1])};
  const double surface = 1.5 * sum_of(surface_).value;
  const double crowding = sum_of(crowding_).value / largest_seen_;
  std::vector<SizeRule> all;
  for (const auto& [state, size, fixed] : guests_) {
    SizeRule join{SizeRule::Kind::join};
    SizeRule split{SizeRule::Kind::split};
    std::string factor = host_factors[size > 1 ? 1 : 0];
    std::string energy;
    if (state < 0) {
      join.guests.low = split.guests.low = own_sizes_ + 1;
      factor = fmt::format("{}*{}", factor, power("i", guest_power_));
      energy = fmt::format("{:.9g}*((i+j)^(2/3)-i^(2/3)-j^(2/3))", surface);
      if (crowding != 0)
        energy += fmt::format("{0:+.9g}*min(i,{1})*min(j,{1})", crowding, largest_seen_);
    } else {
      join = {SizeRule::Kind::change, {state}, {}, 0, size};
      split = {SizeRule::Kind::change, {}, {state}, size, 0};
      join.hosts.low = split.hosts.low = std::max(size, own_sizes_ + 1 - size);
      energy = fmt::format("{:.9g}*((j+{})^(2/3)-j^(2/3))", surface, size);
      if (crowding != 0) energy += fmt::format("{:+.9g}*min(j,{})", crowding * size, largest_seen_);
    }
    Features both = fixed.joining;
    append(both, fixed.parting, 1);
    const Sum forward = sum_of(fixed.joining);
    const Sum backward = sum_of(both);
    // The rate is that of the smallest host, and the factor holds how the others differ from it.
    const double j = std::max(join.hosts.low, join.guests.low);
    const double least = Formula(energy)(j, j);
    const std::array logs{forward.value + fixed.offset, backward.value + fixed.offset + least};
    const auto rate_of = [&](double log) {
      return step * std::exp(std::clamp(log, -300.0, fastest));
    };
    const double excess = std::max(0.0, std::max(logs[0], logs[1]) - fastest);
    std::tie(join.rate, join.error, join.slopes) =
        std::tuple(rate_of(logs[0] - excess), std::sqrt(forward.variance), forward.slopes);
    std::tie(split.rate, split.error, split.slopes) =
        std::tuple(rate_of(logs[1] - excess), std::sqrt(backward.variance), backward.slopes);
    join.factor = Formula(factor);
    split.factor =
        Formula(fmt::format("{}*exp(min({:.3g},{}{:+.9g}))", factor,
                            fastest - std::max(-300.0, logs[1] - excess), energy, -least));
    all.insert(all.end(), {std::move(join), std::move(split)});
  }
  return all;
}

}  // namespace mmsm
