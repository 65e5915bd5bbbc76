#include "adapt/checks.h"

#include <algorithm>
#include <cmath>

#include "core/labels.h"
#include "core/text.h"
#include "track/runs/copies.h"
#include "track/track.h"

namespace mmsm {
namespace {

/// As a quantity if it is in real units.
std::string horizon_text(const StudyOptions& study) {
  for (const std::string& quantity : study.named.quantities) {
    if (quantity.starts_with("steps")) return quantity;
  }
  return std::to_string(study.solving.horizon.steps);
}

}  // namespace
namespace {

/// In the subunits of a run's first frame, the share that is in clusters of at least this size.
double first_share_from(const Run& run, Index size) {
  FrameCursor cursor(run);
  cursor.seek(0);
  const Partition& partition = cursor.partition();
  double subunits = 0;
  for (Id subunit = 0; subunit < partition.subunits(); ++subunit)
    subunits += run.states.size_of(partition.state(partition.root(subunit))) >= size ? 1 : 0;
  return subunits / run.info.subunits;
}

Index frames_in_file(const Run& run) {
  FrameCursor cursor(run);
  cursor.seek(run.info.frames - 1);
  return cursor.stamp().number + run.info.stride;
}

}  // namespace

void check_sampler_options(const SamplerOptions& options) {
  const PlanOptions& planning = options.planning;
  const StudyOptions& study = options.study;
  constexpr Index most = std::numeric_limits<Id>::max() - 1;
  require_between(planning.frames, 3, most, "the number of frames in a run");
  require_between(options.batch, 1, 10'000, "the number of runs in a round");
  if (planning.budget < planning.frames)
    fail(Fault::bad_argument, "a budget of {} frames is less than one run of {}", planning.budget,
         planning.frames);
  if (!(options.precision >= 0 && options.precision < 1))
    fail(Fault::bad_argument, "the precision is {}, but it is a mass fraction, such as 0.02",
         options.precision);
  if (study.route.target.empty())
    fail(Fault::bad_argument, "the sampling loop needs a `target`, whose yield it makes certain");
  for (const std::string_view item : split(study.route.target, ',')) {
    if (!parse_pattern(item))
      fail(Fault::bad_argument, "the target {} is no selector, such as n12 or n56-60",
           excerpt(item));
  }
  if (study.solving.horizon.steps < 1 && horizon_text(study).find('=') == std::string::npos)
    fail(Fault::bad_argument, "the sampling loop needs `steps`, the horizon of the target's yield");
  if (study.replicates.value_or(2) < 2)
    fail(Fault::bad_argument, "the sampling loop goes by intervals, so it needs replicates");
  if (!study.building.vary.empty() && options.starts.inputs.empty())
    fail(Fault::bad_argument,
         "with `vary`, give runs at two or more values as inputs; the loop chooses among those");
  const FrameRange& range = options.tracking.range;
  if (range.first + 2 * range.stride * study.lag.value_or(1) >= planning.frames)
    fail(Fault::bad_argument, "the first frame, stride and lag leave nothing of a run of {} frames",
         planning.frames);
  if (!options.starts.molecule.empty()) read_molecule(options.starts.molecule);
}

std::vector<std::string> lasting_settings(const SamplerOptions& options) {
  return {"`target`",
          options.study.route.target,
          "`steps`",
          horizon_text(options.study),
          "`frames`",
          std::to_string(options.planning.frames),
          "`seed`",
          std::to_string(options.study.seed),
          "the inputs",
          listed(options.starts.inputs, std::ssize(options.starts.inputs)),
          "the bond rules and tracking options",
          tracking_text(options.rules, options.tracking)};
}

void require_same_settings(const std::vector<std::string>& stored,
                           const std::vector<std::string>& given) {
  for (std::size_t k = 1; k < std::min(stored.size(), given.size()); k += 2) {
    if (stored[k] == given[k]) continue;
    fail(
        Fault::bad_argument,
        "the folder holds a loop that differs in {}{}. Give the same again, or take another folder "
        "with this one's runs.csv as an input",
        given[k - 1], given[k - 1].starts_with('`') ? ", which was " + stored[k] : "");
  }
}

Run checked_output(const Context& context, const std::string& path, const RunOrder& order,
                   const SamplerOptions& options, const History& earlier) {
  if (!Input(path).kind) fail(Fault::bad_input, "nothing was written to MMSM_OUTPUT, {}", path);
  TrackOptions tracking = options.tracking;
  const Index last =
      tracking.range.last < 0 ? order.frames - 1 : std::min(order.frames - 1, tracking.range.last);
  tracking.range.last = last;
  for (const auto& [name, value] : order.parameters) tracking.labels.parameters[name] = value;
  const History tracked = track(context, std::vector{path}, options.rules, tracking);
  if (tracked.size() != 1)
    fail(Fault::bad_input, "{} holds {} runs, not one", path, tracked.size());
  const Run& run = *tracked.front();
  // Some simulators write no frame at the start.
  if (frames_in_file(run) < last)
    fail(Fault::bad_input, "{} has {} frames, but MMSM_FRAMES asked for {}", path,
         frames_in_file(run), order.frames);
  if (order.start == Request::Start::reduced && run.info.subunits != order.subunits)
    fail(Fault::bad_input, "{} has {} subunits, but its start, MMSM_START, has {}", path,
         run.info.subunits, order.subunits);
  if (!earlier.empty()) {
    const Context quiet = context.quiet();
    try {
      count(quiet, {earlier.front(), tracked.front()}, 1, Tallied::transitions);
    } catch (const Error& error) {
      if (error.fault() != Fault::bad_argument) throw;
      fail(Fault::bad_input, "{}", error.what());
    }
    History all = earlier;
    all.push_back(tracked.front());
    if (first_copies(quiet, all).back() != std::ssize(earlier))
      fail(Fault::bad_input, "{} is a copy of another run; the simulator must use MMSM_SEED", path);
  }
  const double planted = static_cast<double>(order.planted * order.size) / run.info.subunits;
  if (order.planted > 3 && options.tracking.range.first == 0 &&
      first_share_from(run, (order.size + 3) / 2) < 0.2 * planted) {
    context.warn(
        "a run lacks the clusters that were planted in its start. If the simulator does not read "
        "MMSM_START, give `no_planting`");
  }
  return run;
}

}  // namespace mmsm
