#include "cli/run/analyses.h"

#include <fmt/core.h>

#include <utility>

namespace cli {

void Analysis::attempt(const std::string& name, const std::function<void()>& work) {
  const std::string outer = std::exchange(session.topic, name);
  try {
    work();
    session.topic = outer;
  } catch (const Failure& failure) {
    session.topic = outer;
    if (failure.status == MMSM_CANCELLED || failure.status == MMSM_INTERNAL) throw;
    session.warn(fmt::format("{} left out: {}", name, failure.what()));
  }
}

void Analysis::add_paths(const mmsm_history* history) {
  Routing routing(arguments);
  routing.options.target = target.c_str();
  const mmsm_index step = halfway_step(session, solution);
  const auto tpt = session.make<mmsm_tpt>(mmsm_tpt_create, solution, &routing.options);
  const Result nucleus(session, mmsm_tpt_rates, tpt.get(), &step, 1);
  results.emplace("nucleus", nucleus);
  results.emplace("rates", Result(session, mmsm_tpt_rates, tpt.get(), nullptr, 0));
  results.emplace("committors", Result(session, mmsm_tpt_committors, tpt.get(), step));
  results.emplace("committor-by-size", Result(session, mmsm_tpt_sizes, tpt.get(), step));
  for (const auto& [stage, share] :
       std::map<std::string, double>{{"-early", 0.05}, {"-late", 0.85}}) {
    const mmsm_index then = step_at_progress(session, solution, share);
    results.emplace("nucleus" + stage, Result(session, mmsm_tpt_rates, tpt.get(), &then, 1));
    results.emplace("committor-by-size" + stage, Result(session, mmsm_tpt_sizes, tpt.get(), then));
  }
  results.emplace("flux", Result(session, mmsm_tpt_flux, tpt.get(), step));
  results.emplace("paths", Result(session, mmsm_tpt_paths, tpt.get(), step, 5));
  results.emplace("passage-times", Result(session, mmsm_tpt_stationary, model, &routing.options));
  if (history == nullptr) return;
  mmsm_direct_options direct;
  mmsm_direct_options_init(&direct, sizeof direct);
  direct.monomer_fraction =
      nucleus.real("monomer_fraction") * results.at("solution").real("concentration");
  direct.concentration = arguments.positive("--total-concentration", 0);
  results.emplace("committor-direct",
                  Result(session, mmsm_tpt_direct, history, &routing.options, &direct));
}

void Analysis::add_entropy() {
  const auto entropy = session.make<mmsm_entropy>(mmsm_entropy_create, solution, 0.0);
  results.emplace("entropy", Result(session, mmsm_entropy_rates, entropy.get()));
  results.emplace("entropy-transitions", Result(session, mmsm_entropy_transitions, entropy.get(),
                                                halfway_step(session, solution), 20));
  results.emplace("one-way",
                  Result(session, mmsm_entropy_one_way, entropy.get(), solving.steps, 20));
  results.emplace("traps", Result(session, mmsm_entropy_traps, entropy.get(), target.c_str()));
}

void Analysis::add_free_energy() {
  mmsm_free_energy_options options;
  mmsm_free_energy_options_init(&options, sizeof options);
  options.standard_concentration = arguments.real("--standard-concentration", 1);
  const auto own = session.make<mmsm_free_energy>(mmsm_free_energy_create, model, &options);
  mmsm_index which = 0;
  for (const char* name :
       {"free-energy", "free-energy-states", "free-energy-bins", "stationary", "removed"}) {
    results.emplace(name, Result(session, mmsm_free_energy_table, own.get(), which++));
  }
  results.emplace("grand-free-energy", Result(session, mmsm_free_energy_grand, own.get(),
                                              results.at("model").real("concentration")));
}

}  // namespace cli
