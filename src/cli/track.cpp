#include "cli/resampling.h"

namespace cli {
namespace {

void track(Session& session, const Arguments& arguments) {
  (void)arguments.choice("--states", {"bonds", "shape"});
  Tracking tracking(session, arguments);
  const ShardChoice shard = shard_from(arguments);
  tracking.options.shard = shard.index;
  tracking.options.shard_count = shard.count;
  const std::vector<std::string> paths = arguments.all("INPUT");
  session.make<mmsm_table>(mmsm_track_to_folder, c_strings(paths).data(), std::ssize(paths),
                           tracking.rules.get(), &tracking.options,
                           arguments.text("--output").c_str());
}

}  // namespace

Command track_command() {
  return {
      "track", "Find the clusters of every frame, and store one history per run",
      "Histories are small, and any command takes them or their folder as INPUT.\n"
      "A bad input is named, and the others are still stored. A rerun skips what is up to date.\n\n"
      "Example: mmsm track runs/*.gsd --bond E E 0.3 -o histories",
      tracking_options() +
          Options{shape_option(),
                  shard_option(),
                  {"-o,--output", "DIR", "The folder for the histories", Option::single, true}},
      track};
}

}  // namespace cli
