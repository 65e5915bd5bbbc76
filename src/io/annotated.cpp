#include <algorithm>
#include <atomic>
#include <map>

#include "core/text.h"
#include "io/molecules.h"
#include "io/topology.h"

namespace mmsm {
namespace {

/// GROMACS and ASE write a third edge of 0 for a system that is open along z. Returns whether it
/// is.
bool open_along_z(Frame& frame) {
  Box& box = frame.box;
  if (!box.flat || box.states_dimensions || box.edges[2] != Vector3{}) return false;
  double low = infinity;
  double high = -infinity;
  for (std::size_t at = 2; at < frame.positions.size(); at += 3) {
    low = std::min(low, frame.positions[at]);
    high = std::max(high, frame.positions[at]);
  }
  if (!(high - low > 1e-6 * box.lengths()[0])) return false;
  box.flat = box.periodic[2] = false;
  box.edges[2] = {0, 0, high - low};
  box.origin[2] = low;
  return true;
}

class AnnotatedTrajectory final : public Trajectory {
 public:
  AnnotatedTrajectory(const Context& context, std::unique_ptr<Trajectory> plain,
                      const Input& first_file, Annotations annotations)
      : plain_(std::move(plain)), given_(std::move(annotations)) {
    if (given_.molecules == Annotations::by_bonds && !given_.topology) {
      const FileKind kind = first_file.required_kind();
      if (kind != FileKind::gsd && kind != FileKind::pdb && kind != FileKind::data) {
        fail(Fault::bad_input,
             "`molecules = bonds` needs a list of bonds, which this format lacks; give one with "
             "`topology`");
      }
      given_.topology = std::make_shared<const Topology>(context, first_file, true);
    }
    if (!given_.topology) return;
    const Particles& known = *given_.topology->particles;
    bodies_ = molecules_of(known);
    lacks_origin_ = given_.topology->kind == FileKind::data &&
                    (first_file.kind == FileKind::dcd || first_file.kind == FileKind::xtc);
    same_names_ = first_file.kind == given_.topology->kind ||
                  (first_file.kind == FileKind::dump && given_.topology->kind == FileKind::data);
    for (Id type = 0; type < std::ssize(known.type_names); ++type) {
      for (const std::string& name : known.type_names[type]) named_types_.try_emplace(name, type);
    }
  }

  std::unique_ptr<FrameBatch> new_batch() override;
  [[nodiscard]] double fraction_read() const override { return plain_->fraction_read(); }
  [[nodiscard]] Index frames_seen() const override { return plain_->frames_seen(); }

  void report(const Context& context) const override {
    plain_->report(context);
    if (box_replaced_) context.note("it has another cell of its own, which `box` replaces");
    if (open_) {
      context.warn(
          "its cell has no third edge, but its particles lie at several heights, so it is taken as "
          "open "
          "along z and as high as they reach; give `volume`, or `dimensions = 2` if it is flat");
    }
    if (retyped_) {
      context.warn("some particles have other types than in the topology {}; their own are used",
                   given_.topology->file.path);
    }
  }

  void annotate(Frame& frame) {
    Box& box = frame.box;
    if (given_.box) {
      if (box.given && given_.box->edges != box.edges) box_replaced_ = true;
      const Vector3 origin = box.origin;
      box = *given_.box;
      box.origin = origin;
      box.states_dimensions = true;
    }
    if (lacks_origin_) {
      // LAMMPS keeps the middle of a box as that swells and shrinks.
      const Box& stated = given_.topology->box;
      box.origin = stated.origin;
      box.triclinic = stated.triclinic;
      for (int k = 0; k < 3; ++k) box.origin[k] += (stated.edges[k][k] - box.edges[k][k]) / 2;
    }
    if (given_.dimensions != 2 && open_along_z(frame)) open_ = true;
    box.flat = box.flat || given_.dimensions == 2;
    box.states_dimensions = box.states_dimensions || given_.dimensions != 0;
  }

  std::shared_ptr<const Particles> annotated(const std::shared_ptr<const Particles>& plain) {
    if (given_.topology ? given_.topology->has_sites_of(*plain) : given_.molecules == 0)
      return plain;
    Particles particles = *plain;
    if (given_.topology) {
      const std::vector<Index> rows = topology_rows(*given_.topology, *plain);
      take_types(*plain, rows, particles);
      // A topology without molecules leaves the trajectory's own.
      const auto in_one = [](Index body) { return body != Particles::no_body; };
      if (given_.molecules != 0 || std::any_of(bodies_.begin(), bodies_.end(), in_one)) {
        const std::vector<Index>& chains = given_.topology->particles->chains;
        particles.chains.resize(chains.empty() ? 0 : rows.size());
        for (std::size_t row = 0; row < rows.size(); ++row) {
          particles.bodies[row] = bodies_[rows[row]];
          if (!chains.empty()) particles.chains[row] = chains[rows[row]];
        }
        particles.grouping = given_.topology->particles->grouping;
      } else if (given_.topology->particles->grouping == Particles::Grouping::unread &&
                 std::none_of(plain->bodies.begin(), plain->bodies.end(), in_one)) {
        particles.grouping = Particles::Grouping::unread;
      }
    } else {
      particles.bodies = molecules_of(*plain);
    }
    if (given_.molecules != 0) particles.grouping = Particles::Grouping::stated;
    return std::make_shared<const Particles>(std::move(particles));
  }

 private:
  [[nodiscard]] std::vector<Index> molecules_of(const Particles& particles) const {
    if (given_.molecules == 0) return particles.bodies;
    if (given_.molecules == Annotations::by_chains) return chain_molecules(particles);
    if (given_.molecules > 0)
      return consecutive_molecules(particles, given_.molecules, given_.named_types);
    if (given_.topology->bonds) return bonded_bodies(particles, *given_.topology->bonds);
    fail(Fault::bad_input, "`molecules = bonds` needs a list of bonds, but {} has none",
         given_.topology->file.path);
  }

  void take_types(const Particles& plain, const std::vector<Index>& rows, Particles& particles) {
    const Particles& known = *given_.topology->particles;
    particles.type_names = known.type_names;
    particles.typed = true;
    for (std::size_t row = 0; row < rows.size(); ++row)
      particles.types[row] = known.types[rows[row]];
    if (!plain.typed || !same_names_) return;
    // Reactions change types, so the frame's own win.
    std::vector<Id> own_types;
    for (const std::vector<std::string>& names : plain.type_names)
      own_types.push_back(type_named(names));
    std::map<std::pair<Id, Id>, Id> combined;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      Id& type = particles.types[row];
      const Id own = own_types[plain.types[row]];
      if (own >= 0 && own != type) retyped_ = true;
      if (own >= 0) type = own;
      const std::vector<std::string>& names = plain.type_names[plain.types[row]];
      if (own >= 0 && names.size() == 1) continue;
      // A dump's elements are further names.
      const auto [entry, added] = combined.try_emplace(
          {type, plain.types[row]}, static_cast<Id>(particles.type_names.size()));
      if (added) {
        std::vector<std::string> all = known.type_names[type];
        for (const std::string& name : names) {
          if (std::find(all.begin(), all.end(), name) == all.end()) all.push_back(name);
        }
        particles.type_names.push_back(std::move(all));
      }
      type = entry->second;
    }
  }

  [[nodiscard]] Id type_named(const std::vector<std::string>& names) const {
    for (const std::string& name : names) {
      if (const auto found = named_types_.find(name); found != named_types_.end())
        return found->second;
      if (given_.topology->kind != FileKind::data || !parse_whole(name)) continue;
      fail(Fault::bad_input, "it has the type {}, but the topology {} has only {} types", name,
           given_.topology->file.path, given_.topology->particles->type_names.size());
    }
    return -1;
  }

  std::unique_ptr<Trajectory> plain_;
  Annotations given_;
  /// By the topology's rows.
  std::vector<Index> bodies_;
  /// Whether the trajectory names types as the topology does, and not by element, say.
  bool same_names_ = false;
  std::map<std::string, Id> named_types_;
  /// Whether the topology must say where the cell lies.
  bool lacks_origin_ = false;
  std::atomic<bool> box_replaced_ = false;
  std::atomic<bool> open_ = false;
  std::atomic<bool> retyped_ = false;
};

class AnnotatedBatch final : public FrameBatch {
 public:
  AnnotatedBatch(AnnotatedTrajectory& source, std::unique_ptr<FrameBatch> plain)
      : source_(source), plain_(std::move(plain)) {}

  Index claim(Index bytes) override { return plain_->claim(bytes); }
  [[nodiscard]] Index number(Index which) const override { return plain_->number(which); }
  [[nodiscard]] Index step(Index which) const override { return plain_->step(which); }

  const Frame& decode(Index which) override {
    frame_ = plain_->decode(which);
    source_.annotate(frame_);
    if (frame_.particles != plain_particles_) {
      particles_ = source_.annotated(frame_.particles);
      plain_particles_ = frame_.particles;
    }
    frame_.particles = particles_;
    return frame_;
  }

 private:
  AnnotatedTrajectory& source_;
  std::unique_ptr<FrameBatch> plain_;
  std::shared_ptr<const Particles> plain_particles_;
  std::shared_ptr<const Particles> particles_;
  Frame frame_;
};

std::unique_ptr<FrameBatch> AnnotatedTrajectory::new_batch() {
  return std::make_unique<AnnotatedBatch>(*this, plain_->new_batch());
}

}  // namespace

std::unique_ptr<Trajectory> annotated(const Context& context, std::unique_ptr<Trajectory> plain,
                                      const Input& first_file, const Annotations& annotations) {
  return std::make_unique<AnnotatedTrajectory>(context, std::move(plain), first_file, annotations);
}

}  // namespace mmsm
