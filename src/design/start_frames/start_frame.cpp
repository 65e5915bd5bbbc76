#include "design/start_frames/start_frame.h"

#include <algorithm>

#include "count/contacts.h"
#include "count/returns.h"
#include "linalg/graph.h"
#include "track/track.h"

namespace mmsm {
namespace {

/// A shorter run does not show what lasts.
constexpr Index telling_frames = 20;

/// Of one run, with the frames of different sizes taking turns.
std::vector<Donor> donors_of(const Context& context, const History& history,
                             const std::string& target, Index copies) {
  const Context quiet = context.quiet();
  const Counts counts = count(quiet, history, 1);
  const std::string name = target_or_default(counts.states, target, counts.mean_mass());
  const StateSet wanted = set_of(counts.states.count(), select_set(counts.states, name, "state"));
  const auto found = [&](Persistence persistence) {
    const Donors all = find_donors(
        quiet, history, persistence, DonorKind::settled,
        [&](Index, Id state) { return wanted[counts.runs.front().frame_states[state]] != 0; },
        copies);
    std::vector<Donor> donors;
    for (Index turn = 0; turn < copies; ++turn) {
      for (const auto& [size, of_size] : all.by_size) {
        if (turn < std::ssize(of_size)) donors.push_back(of_size[turn]);
      }
    }
    return donors;
  };
  Persistence persistence;
  if (history.front()->info.longest_segment() >= telling_frames) {
    persistence.bridge = Returns(quiet, history).bridge();
    persistence.contact = Contacts(quiet, counts, persistence.bridge).frames();
  }
  std::vector<Donor> donors = found(persistence);
  if (!donors.empty()) return donors;
  donors = found({});
  if (donors.empty()) fail(Fault::bad_argument, "no frame shows {} as a cluster", name);
  context.warn("no {} of this run lasts for {} frames, so the planted ones may fall apart at once",
               name, persistence.contact + 1);
  return donors;
}

}  // namespace

Table write_start_frame(const Context& context, const std::string& trajectory, const Rules& rules,
                        const TrackOptions& tracking, const StartFrameOptions& options,
                        const std::string& output) {
  constexpr Index most = std::numeric_limits<Id>::max();
  require_between(options.frame, 0, most, "the frame");
  require_between(options.subunits, 0, most, "the number of subunits");
  require_between(options.capsids, 0, most, "the number of planted clusters");
  const RunPlan plan = plan_of_run(context, trajectory, options.settings.inputs, tracking);
  for (const char* ending : {".gro", ".pdb", ".xyz"}) {
    if (output.ends_with(ending))
      context.warn("{} is written as LAMMPS data, in spite of its name", output);
  }
  StartRecipe recipe{plan.first().path, options.frame, options.subunits, {}, options.capsids};
  recipe.seed = options.seed;
  History history;
  const bool as_table = start_format_of(output) == StartFormat::table;
  if (as_table || options.capsids > 0) {
    // The clusters must be those that read_arrangement() will see.
    history =
        track(context.quiet(), std::vector{plan}, as_table ? rules : rules.holding(), tracking);
    if (history.size() > 1)
      fail(Fault::bad_argument, "a start frame comes from one run, but {} holds {}", recipe.run,
           history.size());
    if (as_table) recipe.run = history.front()->info.name;
  }
  if (options.capsids > 0) {
    recipe.donors = located(plan.first().path, [&] {
      return donors_of(context, history, options.target, options.capsids);
    });
  }
  return StartWriter(history, rules, tracking, options.settings).write(context, recipe, output);
}

Table find_states(const Context& context, const History& history, const std::string& selectors) {
  const UnitedStates united = united_states(history);
  const StateSet wanted =
      set_of(united.states.count(), select_set(united.states, selectors, "state"));
  Table table{{"run", Table::Texts{}},        {"frame", Table::Integers{}},
              {"step", Table::Integers{}},    {"state", Table::Texts{}},
              {"subunit", Table::Integers{}}, {"frames", Table::Integers{}}};
  for (std::size_t i = 0; i < history.size(); ++i) {
    const Run& run = *history[i];
    FrameCursor cursor(run);
    Index frames = 0;
    Stamp stamp;
    std::pair<Id, Id> first;
    for (Index frame = 0; frame < run.info.frames; ++frame) {
      if (frame % 256 == 0)
        context.progress("searching", static_cast<double>(i) / static_cast<double>(history.size()));
      cursor.seek(frame);
      const std::vector<Id>& codes = cursor.partition().codes;
      const auto root = std::find_if(codes.begin(), codes.end(), [&](Id code) {
        return code < 0 && wanted[united.renumbering[i][-1 - code]] != 0;
      });
      if (root == codes.end() || frames++ > 0) continue;
      stamp = cursor.stamp();
      first = {-1 - *root, static_cast<Id>(root - codes.begin())};
    }
    if (frames > 0)
      table.add_row({run.info.name, stamp.number, stamp.step, run.states.label(first.first),
                     first.second, frames});
  }
  return table;
}

}  // namespace mmsm
