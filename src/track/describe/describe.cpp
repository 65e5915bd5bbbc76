#include "track/describe/describe.h"

#include <map>
#include <set>

#include "core/parallel.h"
#include "core/text.h"
#include "track/bonds/cell.h"
#include "track/track.h"

namespace mmsm {
namespace {

struct TypeTally {
  Index particles = 0;
  std::set<Index> molecules;
};

std::map<std::string, TypeTally> tally_types(const Particles& particles) {
  std::vector<TypeTally*> places;
  std::map<std::string, TypeTally> tallies;
  for (const std::vector<std::string>& aliases : particles.type_names) {
    std::string name;
    for (const std::string& alias : aliases) name += (name.empty() ? "" : "=") + alias;
    places.push_back(&tallies[name]);
  }
  for (Index row = 0; row < particles.count(); ++row) {
    TypeTally& tally = *places[particles.types[row]];
    ++tally.particles;
    if (particles.bodies[row] != Particles::no_body) tally.molecules.insert(particles.bodies[row]);
  }
  std::erase_if(tallies, [](const auto& entry) { return entry.second.particles == 0; });
  return tallies;
}

Table box_record(const Frame& frame) {
  Box box = frame.box;
  box.flat = box.flat || (frame.planar() && box.thin());
  const Vector3 lengths = box.given ? box.lengths() : Vector3{missing, missing, missing};
  const Vector3 angles = box.given ? box.angles() : lengths;
  std::string periodic;
  for (int k = 0; k < (box.flat ? 2 : 3); ++k) periodic.append(box.periodic[k] ? 1 : 0, "abc"[k]);
  return Table::record({{"a", lengths[0]},
                        {"b", lengths[1]},
                        {"c", box.flat ? missing : lengths[2]},
                        {"alpha", angles[0]},
                        {"beta", angles[1]},
                        {"gamma", angles[2]},
                        {"periodic", periodic.empty() ? "none" : periodic},
                        {"volume", box.given ? Cell(box, 0).volume() : missing}});
}

Table particle_record(const Frame& frame, const TrackOptions& options) {
  const Particles& particles = *frame.particles;
  std::string types;
  for (const auto& [name, tally] : tally_types(particles))
    types += fmt::format("{}{} ({})", types.empty() ? "" : " ", name, tally.particles);
  std::set<Index> molecules(particles.bodies.begin(), particles.bodies.end());
  molecules.erase(Particles::no_body);
  const auto& topology = options.annotations.topology;
  const Terms* const bonds =
      topology && topology->bonds ? topology->bonds.get() : frame.bonds.get();
  std::string columns;
  for (const std::string& name : frame.column_names) columns += (columns.empty() ? "" : " ") + name;
  return Table::record(
      {{"particles", particles.count()},
       {"types", types},
       {"molecules", std::ssize(molecules)},
       {"free_particles",
        Index{std::count(particles.bodies.begin(), particles.bodies.end(), Particles::no_body)}},
       {"bonds", bonds == nullptr ? 0 : bonds->count()},
       {"columns", columns}});
}

std::string molecules_text(const Particles& particles) {
  std::map<Index, Index> by_molecule;
  for (const Index body : particles.bodies) ++by_molecule[body];
  const Index free = by_molecule[Particles::no_body];
  by_molecule.erase(Particles::no_body);
  std::vector<Index> sizes;
  sizes.reserve(by_molecule.size());
  for (const auto& entry : by_molecule) sizes.push_back(entry.second);
  return sizes_text(sizes, "molecule") +
         (free > 0 ? "; " + counted(free, "particle") + " in none" : "");
}

Table describe_run(const Context& context, const RunPlan& plan, const TrackOptions& options,
                   bool by_type) {
  const FileKind kind = plan.first().required_kind();
  const std::unique_ptr<Trajectory> trajectory =
      open_run(context, plan, options.under({}).annotations,
               {options.range, "", kind != FileKind::pdb, false, options.orientation_columns});
  const FirstFrame first(*trajectory, options.range);
  if (by_type) {
    Table table{{"name", Table::Texts{}},
                {"type", Table::Texts{}},
                {"particles", Table::Integers{}},
                {"molecules", Table::Integers{}}};
    for (const auto& [name, tally] : tally_types(*first->particles))
      table.add_row({plan.first().path, name, tally.particles, std::ssize(tally.molecules)});
    return table;
  }
  // The last frame stays claimed while the other batch finds the end.
  const std::array<std::unique_ptr<FrameBatch>, 2> batches{trajectory->new_batch(),
                                                           trajectory->new_batch()};
  Index frames = 1;
  for (; batches[frames % 2]->claim(1) > 0; ++frames) {
    if (frames % 64 == 0) context.progress("reading", trajectory->fraction_read());
  }
  const Frame* last = &*first;
  FrameBatch& batch = *batches[(frames - 1) % 2];
  if (frames > 1) in_frame(batch.number(0), [&] { last = &batch.decode(0); });
  trajectory->report(context);
  Table table = Table::record({{"name", plan.first().path},
                               {"format", std::string(kind_name(kind))},
                               {"files", std::ssize(plan.files())},
                               {"frames", frames},
                               {"first_step", first->step},
                               {"last_step", last->step},
                               {"first_time", first->time},
                               {"last_time", last->time}});
  table.add_columns(particle_record(*first, options));
  table.add_columns(box_record(*first));
  table.add_columns(Table::record({{"orientations", first->oriented ? 1 : 0},
                                   {"molecules_are", molecules_text(*first->particles)}}));
  return table;
}

}  // namespace

Table describe_runs(const Context& context, const std::vector<std::string>& paths,
                    const TrackOptions& options, bool by_type) {
  std::vector<RunPlan> plans = plan_runs(context, paths, options);
  const auto others = std::stable_partition(
      plans.begin(), plans.end(), [](const RunPlan& plan) { return plan.has_positions(); });
  if (others != plans.end()) {
    // Reading them also names any file that is damaged.
    const History history = track(context, std::vector(others, plans.end()), {}, options);
    if (others == plans.begin() && by_type)
      fail(Fault::bad_input, "only a trajectory has types of particles");
    if (others == plans.begin()) return run_table(infos_of(history));
    context.note("{} runs without positions are left out; describe them apart, or give rules",
                 history.size());
    plans.erase(others, plans.end());
  }
  std::vector<Table> parts(plans.size());
  parallel_for(context, "reading", std::ssize(plans), [&](Index i, const Context& inner) {
    const std::string& path = plans[i].first().path;
    parts[i] =
        located(path, [&] { return describe_run(inner.within(path), plans[i], options, by_type); });
  });
  Table table;
  for (const Table& part : parts) table.add_rows(part);
  if (!by_type && std::ranges::count(table.integers("orientations"), 1) > 0)
    context.note(
        "the particles have orientations, so rules can name a `site` or a `patch` in their own "
        "frame");
  return table;
}

}  // namespace mmsm
