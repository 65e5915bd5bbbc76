#include "cli/resampling.h"

#include <array>
#include <cstdlib>

namespace cli {
namespace {

ShardChoice shard_from_launcher() {
  const auto number = [](const char* name, mmsm_index otherwise) {
    const char* const value = std::getenv(name);
    return value == nullptr ? otherwise : whole_from(value, name);
  };
  ShardChoice rank{0, 0};
  constexpr std::array<std::array<const char*, 2>, 3> launchers{
      {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
       {"PMI_RANK", "PMI_SIZE"},
       {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}}};
  for (const auto& [index, count] : launchers) {
    if (rank.count == 0 && number(count, 0) > 0) rank = {number(index, 0), number(count, 0)};
  }
  // Each task of a job array may start several ranks.
  if (const mmsm_index tasks = number("SLURM_ARRAY_TASK_COUNT", 0); tasks > 0) {
    const mmsm_index least = number("SLURM_ARRAY_TASK_MIN", 0);
    const mmsm_index step = std::max<mmsm_index>(1, number("SLURM_ARRAY_TASK_STEP", 1));
    const mmsm_index task = (number("SLURM_ARRAY_TASK_ID", 0) - least) / step;
    // Slurm does not tell a task its place in a list, and gives such an array a step of 1.
    if (task < 0 || task >= tasks ||
        (number("SLURM_ARRAY_TASK_MAX", least + (tasks - 1) * step) - least) / step != tasks - 1) {
      throw UsageError(
          "--shard auto needs an array of evenly spaced tasks, such as --array=0-15; to run a list "
          "of "
          "them, give --shard $SLURM_ARRAY_TASK_ID/N");
    }
    const mmsm_index ranks = std::max<mmsm_index>(1, rank.count);
    return {task * ranks + rank.index, tasks * ranks};
  }
  if (rank.count == 0)
    throw UsageError(
        "--shard auto found neither a Slurm job array nor srun nor mpirun; give --shard I/N");
  return rank;
}

}  // namespace

Option shard_option() {
  return {"--shard", "I/N",
          "Do part I (from 0) of N, or with auto the part that Slurm or MPI gives this process"};
}

ShardChoice shard_from(const Arguments& arguments) {
  const std::string text = arguments.text("--shard", "0/1");
  if (text == "auto") return shard_from_launcher();
  const std::size_t slash = text.find('/');
  if (slash == std::string::npos) throw UsageError("--shard needs I/N, as in 0/4, or auto");
  const ShardChoice shard{whole_from(text.substr(0, slash), "--shard"),
                          whole_from(text.substr(slash + 1), "--shard")};
  if (shard.index >= shard.count) throw UsageError("--shard counts from 0, so I must be below N");
  return shard;
}

Options resampling_options() {
  return {{"--bootstrap", "B",
           "Errors from B resamplings of the runs: adds the columns _sd, _low, _high and _mean"},
          {"--seed", "S", "The random seed (default: 0)"},
          {"--level", "P", "The share that the interval covers (default: 0.95)"},
          {"--work", "DIR", "Keep finished replicates here, for shards and reruns to share"},
          shard_option()};
}

bool wants_bootstrap(const Arguments& arguments) {
  for (const std::string name : {"--level", "--work", "--shard"}) {
    if (arguments.has(name) && !arguments.has("--bootstrap"))
      throw UsageError(name + " needs --bootstrap");
  }
  return arguments.has("--bootstrap");
}

Owned<mmsm_bootstrap> make_bootstrap(Session& session, const Arguments& arguments,
                                     const mmsm_model* model, mmsm_index replicates) {
  mmsm_bootstrap_options options;
  mmsm_bootstrap_options_init(&options, sizeof options);
  options.replicates = arguments.whole("--bootstrap", replicates);
  options.seed = arguments.whole("--seed", options.seed);
  options.level = arguments.real("--level", options.level);
  const std::string folder = arguments.text("--work");
  options.folder = folder.c_str();
  if (arguments.has("--shard")) {
    if (folder.empty())
      throw UsageError(
          "--shard needs --work DIR; the same command without --shard then merges the parts");
    const ShardChoice shard = shard_from(arguments);
    options.shard = shard.index;
    options.shard_count = shard.count;
  }
  return session.make<mmsm_bootstrap>(mmsm_bootstrap_create, model, &options);
}

}  // namespace cli
