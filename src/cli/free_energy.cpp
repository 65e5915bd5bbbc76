#include <algorithm>

#include "cli/resampling.h"

namespace cli {
namespace {

void free_energy(Session& session, const Arguments& arguments) {
  arguments.exclude("--table", "--grand");
  const auto which = arguments.choice(
      "--table", {"sizes", "states", "bins", "stationary", "removed", "compositions"});
  mmsm_free_energy_options options;
  mmsm_free_energy_options_init(&options, sizeof options);
  options.convention = arguments.choice("--convention", {"number", "paper"});
  const auto model = load_model(session, arguments);
  const auto amount = [&](const std::string& text, const std::string& option) {
    return Converter{&session, model.get()}.number(text, option, MMSM_QUANTITY_CONCENTRATION);
  };
  if (!arguments.has("--standard-concentration") &&
      std::ranges::count(Result(session, mmsm_model_summary, model.get()).names(), "molar") == 0)
    throw UsageError("--standard-concentration is required, as the model has no real units");
  options.standard_concentration =
      amount(arguments.text("--standard-concentration", "1M"), "--standard-concentration");
  options.total_concentration = arguments.positive("--total-concentration", 0);
  if (wants_bootstrap(arguments)) {
    if (which != MMSM_FREE_ENERGY_SIZES || arguments.has("--grand"))
      throw UsageError("--bootstrap is for the table sizes");
    return Result(session, mmsm_bootstrap_free_energy,
                  make_bootstrap(session, arguments, model.get()).get(), &options)
        .print();
  }
  const auto drawn = session.make<mmsm_free_energy>(mmsm_free_energy_create, model.get(), &options);
  if (arguments.text("--grand").find('=') != std::string::npos) {
    const Assignments free(arguments, "--grand", amount);
    return Result(session, mmsm_free_energy_grand_mixture, drawn.get(), free.pointers.data(),
                  free.values.data(), free.count())
        .print();
  }
  if (arguments.has("--grand")) {
    return Result(session, mmsm_free_energy_grand, drawn.get(),
                  amount(arguments.text("--grand"), "--grand"))
        .print();
  }
  Result(session, mmsm_free_energy_table, drawn.get(), which).print();
}

}  // namespace

Command free_energy_command() {
  return {"free-energy", "Free energies and equilibrium constants, and which of them to trust",
          "Example: mmsm free-energy capsid.mmm --standard-concentration 0.66",
          Options{model_option(),
                  setting_option(),
                  {"--standard-concentration", "C",
                   "Subunits per volume in the standard state (default with real units: 1M)"},
                  {"--total-concentration", "C", "The runs' concentration, if they have no volume"},
                  {"--table", "NAME",
                   "sizes (the default), states, bins, stationary, removed or compositions"},
                  {"--grand", "C",
                   "Print the grand free energy at this monomer concentration instead, or at one "
                   "for each type, as in A=0.1,B=0.2"},
                  {"--convention", "NAME",
                   "number (the default), or paper, which omits the factor 1/n"}} +
              resampling_options(),
          free_energy};
}

}  // namespace cli
