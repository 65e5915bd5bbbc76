#include <fmt/core.h>

#include "cli/jobs/driver.h"
#include "cli/planning.h"
#include "cli/studying.h"

namespace cli {
namespace {

RunnerOptions runner_options(const Arguments& arguments) {
  RunnerOptions options{arguments.text("--command"),
                        arguments.positive("--jobs", 0) > 0 ? arguments.whole("--jobs", 0) : 0,
                        arguments.positive("--timeout", 0)};
  if (options.command.find_first_not_of(" \t\n") == std::string::npos)
    throw UsageError("--command is empty");
  if (arguments.has("--sbatch") && !arguments.has("--slurm"))
    throw UsageError("--sbatch needs --slurm");
  return options;
}

void adapt(Session& session, const Arguments& arguments) {
  const RunnerOptions running = runner_options(arguments);
  const Studying studying(arguments);
  const Planning planning(arguments);
  const Tracking tracking(session, arguments);
  mmsm_sampler_options options;
  mmsm_sampler_options_init(&options, sizeof options);
  options.precision = arguments.positive("--precision", 0);
  options.batch = arguments.whole("--batch", options.batch);
  options.tidy = arguments.has("--tidy") ? 1 : 0;
  const std::string folder = arguments.text("--output");
  const auto sampler = session.make<mmsm_sampler>(
      mmsm_sampler_open, folder.c_str(), tracking.rules.get(), &tracking.options,
      &studying.solving.options, &studying.routing.options, &studying.options, &planning.options,
      &options);

  const bool slurm = arguments.has("--slurm");
  // A login node may end the driver, which is no reason to cancel what is in the queue.
  if (!slurm) Session::cancel_on_termination();
  const std::unique_ptr<Runner> runner =
      slurm ? slurm_runner(session, running, folder, arguments.all("--sbatch"))
            : local_runner(running);
  const Extent extent = !arguments.has("--once") ? Extent::to_the_end
                        : slurm                  ? Extent::no_waiting
                                                 : Extent::one_round;
  if (!drive(session, sampler.get(), *runner, extent))
    return print("The loop has not finished. Give the same command again to go on.\n");
  report_study(session, arguments,
               session.make<mmsm_study>(mmsm_sampler_study, sampler.get()).get());
}

}  // namespace

Command adapt_command() {
  return {"adapt",
          "Simulate, fit, choose the next runs and repeat, until a yield is known well enough",
          "The shell runs CMD in a new folder for each run. It must write MMSM_FRAMES frames to "
          "MMSM_OUTPUT with the seed MMSM_SEED, from the file MMSM_START if that is not empty. "
          "INPUT is "
          "any runs that you have already. After a break, the same command goes on.\n\n"
          "Example: mmsm adapt --command '$MMSM_HOME/simulate' --bond 4 4 0.3 --frames 400 "
          "--budget 20000 "
          "--target n12 --steps 1e5 -o results",
          Options{{"--command", "CMD", "Simulates one run", Option::single, true},
                  {"--frames", "N", "The frames of a run. Planted runs may be shorter",
                   Option::single, true},
                  {"--budget", "F", "The most frames to simulate in all", Option::single, true},
                  {"--precision", "W", "Stop once the target's interval is within W either way"},
                  {"--jobs", "J", "Runs at a time (default: 1, or on Slurm no limit)"},
                  {"--batch", "K", "A round has at least the frames of K runs (default: 4)"},
                  {"--timeout", "SECONDS", "Stop a run that takes longer, and try it again"},
                  {"--slurm", "", "Submit each round as a job array", Option::flag},
                  {"--sbatch", "OPTION",
                   "One for sbatch, as in --sbatch=--time=30. Can be repeated", Option::repeated},
                  {"--once", "", "Do one round and return. With --slurm, submit it and do not wait",
                   Option::flag},
                  {"--tidy", "", "Delete the trajectories that no start will need", Option::flag}} +
              planting_options() + tracking_options(false) + study_options(),
          adapt,
          {"--command", "--frames", "--budget", "--target", "--steps", "-o,--output", "--bond",
           "--precision", "--jobs", "--slurm"}};
}

}  // namespace cli
