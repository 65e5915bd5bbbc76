#include "design/start_frames/start_writer.h"

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "design/start_frames/hoomd_start.h"
#include "design/start_frames/planting.h"
#include "io/file.h"
#include "io/tables/csv_reader.h"
#include "track/track.h"

namespace mmsm {
namespace {

/// A simulator needs the types of a table even if the states do not hold them.
std::shared_ptr<const Run> with_types(const Context& context, std::shared_ptr<const Run> run,
                                      const std::vector<std::string>& inputs,
                                      TrackOptions tracking) {
  const std::string& path = run->info.name;
  if (!run->states.type_names().empty() || is_pipe(path) || Input(path).kind != FileKind::table ||
      CsvReader(path, {"frame", "subunit", "cluster"}).column("type") < 0)
    return run;
  tracking.composition = true;
  return track(context, std::vector{plan_of_run(context, path, inputs, tracking)}, {}, tracking)
      .front();
}

Table summary_of(const Arrangement& arrangement, Index different) {
  Index particles = 0;
  Index subunits = 0;
  Index monomers = 0;
  Index planted = 0;
  std::map<std::string, Index> states;
  for (const Piece& piece : arrangement.pieces) {
    for (const Body& body : piece.bodies) particles += std::ssize(body.sites);
    subunits += piece.state.empty() ? 0 : std::ssize(piece.bodies);
    monomers += piece.is_monomer() ? 1 : 0;
    if (piece.copy == 0) continue;
    ++planted;
    ++states[piece.state];
  }
  std::string names;
  for (const auto& [state, copies] : states)
    names += fmt::format("{}{} {}", names.empty() ? "" : " + ", copies, state);
  return Table::record({{"particles", particles},
                        {"subunits", subunits},
                        {"monomers", monomers},
                        {"planted", planted},
                        {"different", std::min(planted, different)},
                        {"states", names}});
}

}  // namespace

StartFormat start_format_of(std::string_view output) {
  return output.ends_with(".gsd")   ? StartFormat::gsd
         : output.ends_with(".csv") ? StartFormat::table
                                    : StartFormat::lammps_data;
}

StartFormat start_format_for(const Run& run) {
  if (is_pipe(run.info.name)) return StartFormat::table;
  const Input input(run.info.name);
  if (input.kind == FileKind::gsd) return StartFormat::gsd;
  return input.kind && RunPlan{{RunPiece{{input}}}}.has_positions() ? StartFormat::lammps_data
                                                                    : StartFormat::table;
}

const char* ending_of(StartFormat format) {
  return format == StartFormat::gsd ? ".gsd" : format == StartFormat::table ? ".csv" : ".data";
}

RunPlan plan_of_run(const Context& context, const std::string& trajectory,
                    const std::vector<std::string>& inputs, const TrackOptions& tracking) {
  const bool searched = !inputs.empty() && !trajectory.empty();
  const std::vector<RunPlan> plans =
      plan_runs(searched ? context.quiet() : context,
                inputs.empty() ? std::vector{trajectory} : inputs, tracking);
  if (searched) {
    const auto found = std::find_if(plans.begin(), plans.end(), [&](const RunPlan& plan) {
      return plan.first().path == trajectory;
    });
    return found != plans.end() ? *found : plan_of_run(context, trajectory, {}, tracking);
  }
  if (plans.size() > 1)
    fail(Fault::bad_argument, "a start frame comes from one run, but these are {}", plans.size());
  return plans.front();
}

StartWriter::StartWriter(const History& history, const Rules& rules, const TrackOptions& tracking,
                         const StartSettings& settings)
    : history_(history),
      rules_(rules),
      tracking_(tracking.under(rules)),
      settings_(settings),
      molecule_(settings.molecule.empty() ? Molecule() : read_molecule(settings.molecule)) {}

Arrangement StartWriter::read(const Context& context, const std::string& run, Index frame,
                              StartFormat format) {
  const Context quiet = context.quiet();
  if (format == StartFormat::table) {
    const auto found =
        std::ranges::find(history_, run, [](const auto& one) { return one->info.name; });
    return located(run, [&] {
      return table_arrangement(*with_types(quiet, *found, settings_.inputs, tracking_), frame);
    });
  }
  if (!plans_.contains(run)) plans_[run] = plan_of_run(quiet, run, settings_.inputs, tracking_);
  return located(run, [&] {
    return read_arrangement(
        context, {plans_[run], tracking_, molecule_, format == StartFormat::gsd}, frame, rules_);
  });
}

std::vector<Piece> StartWriter::pieces_of(const Context& context, const StartRecipe& recipe,
                                          StartFormat format) {
  std::vector<Piece> pieces;
  // One frame has no memory of bonds, so its clusters may hold more than the history's do.
  std::vector<Piece> larger;
  for (const Donor& donor : recipe.donors) {
    if (std::ssize(pieces) == recipe.copies) break;
    const Run& run = *history_[donor.run];
    const auto [entry, added] = clusters_.try_emplace({donor.run, donor.frame});
    if (added) {
      Arrangement arrangement = read(context.quiet(), run.info.name, donor.frame, format);
      located(run.info.name, [&] { arrangement.require_separate_pieces(); });
      std::erase_if(arrangement.pieces, [](const Piece& piece) { return piece.bodies.size() < 2; });
      entry->second = std::move(arrangement.pieces);
    }
    for (const Piece& piece : entry->second) {
      if (std::ranges::count(piece.subunits, donor.subunit) == 0) continue;
      (std::ssize(piece.bodies) == run.states.size_of(donor.state) ? pieces : larger)
          .push_back(piece);
    }
  }
  return pieces.empty() ? larger : pieces;
}

double StartWriter::clearance_in(const Arrangement& arrangement) const {
  if (!std::isnan(settings_.clearance)) return settings_.clearance;
  double clearance = 0;
  for (const Rule& rule : rules_.list)
    clearance =
        std::max(clearance, rule.is_template() ? 0 : rule.break_cutoff * tracking_.cutoff_scale);
  for (const Piece& piece : arrangement.pieces)
    clearance = std::max(clearance, piece.is_monomer() ? piece.radius : 0);
  return clearance;
}

Table StartWriter::write(const Context& context, const StartRecipe& recipe,
                         const std::string& output) {
  const StartFormat format = start_format_of(output);
  Arrangement arrangement = read(context, recipe.run, recipe.frame, format);
  if (recipe.subunits > 0 || recipe.copies > 0)
    located(recipe.run, [&] { arrangement.require_separate_pieces(); });
  Random random(recipe.seed, 0);
  if (recipe.subunits > 0) reduce(arrangement, recipe.subunits, random);
  const Planting planting{pieces_of(context, recipe, format), recipe.copies,
                          clearance_in(arrangement), recipe.subunits == 0, recipe.may_fall_short};
  if (!planting.clusters.empty()) {
    plant(context, arrangement, planting, random);
  } else if (recipe.copies > 0) {
    fail(Fault::bad_input, "the clusters to be planted are no longer in their frames of {}",
         history_[recipe.donors.front().run]->info.name);
  }
  write_atomically(
      output, format == StartFormat::table ? to_cluster_table(arrangement)
              : format == StartFormat::gsd
                  ? to_gsd(for_hoomd(context, arrangement, rules_, tracking_, planting.clearance))
                  : to_lammps_data(configuration_of(arrangement, false)));
  return summary_of(arrangement, std::ssize(planting.clusters));
}

}  // namespace mmsm
