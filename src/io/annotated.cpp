#include <algorithm>
#include <atomic>
#include <map>

#include "core/text.h"
#include "io/topology.h"

namespace mmsm {
namespace {

/// Bonds may tie rigid bodies together, which stay whole.
std::vector<Index> molecules_by_bonds(const Topology& topology) {
  if (!topology.bonds) {
    fail(Fault::bad_input, "`molecules = bonds` needs a list of bonds, but {} has none",
         topology.file.path);
  }
  const Particles& particles = *topology.particles;
  Terms ties = *topology.bonds;
  std::map<Index, Index> first_rows;
  for (Index row = 0; row < particles.count(); ++row) {
    if (particles.grouping != Particles::Grouping::bodies || particles.bodies[row] < 0) continue;
    ties.members.insert(ties.members.end(),
                        {first_rows.try_emplace(particles.bodies[row], row).first->second, row});
    ties.types.push_back(0);
  }
  return bonded_molecules(particles.count(), ties);
}

std::vector<Index> consecutive_molecules(const Particles& particles, Index size) {
  if (particles.count() % size != 0) {
    fail(Fault::bad_input, "{} particles do not divide into molecules of {}", particles.count(),
         size);
  }
  std::vector<Index> molecules(particles.count(), Particles::no_body);
  if (size == 1) return molecules;
  Index rank = 0;
  for (const Index row : particles.rows_by_id()) molecules[row] = 1 + rank++ / size;
  return molecules;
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
    bodies_ = given_.molecules == Annotations::by_bonds ? molecules_by_bonds(*given_.topology)
              : given_.molecules > 0 ? consecutive_molecules(known, given_.molecules)
                                     : known.bodies;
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
    if (box_ignored_) context.warn("it has a cell of its own, so `box` is ignored");
    if (retyped_) {
      context.warn("some particles have other types than in the topology {}; their own are used",
                   given_.topology->file.path);
    }
  }

  void annotate(Box& box) {
    if (given_.box && !box.given) {
      box = *given_.box;
      box.states_dimensions = true;
    } else if (given_.box && given_.box->edges != box.edges) {
      box_ignored_ = true;
    }
    box.flat = box.flat || given_.dimensions == 2;
    box.states_dimensions = box.states_dimensions || given_.dimensions != 0;
  }

  std::shared_ptr<const Particles> annotated(const std::shared_ptr<const Particles>& plain) {
    if (!given_.topology && given_.molecules == 0) return plain;
    Particles particles = *plain;
    if (given_.topology) {
      const std::vector<Index> rows = topology_rows(*given_.topology, *plain);
      take_types(*plain, rows, particles);
      // A topology without molecules leaves the trajectory's own.
      const auto in_one = [](Index body) { return body != Particles::no_body; };
      if (given_.molecules != 0 || std::any_of(bodies_.begin(), bodies_.end(), in_one)) {
        for (std::size_t row = 0; row < rows.size(); ++row)
          particles.bodies[row] = bodies_[rows[row]];
        particles.grouping = given_.topology->particles->grouping;
      }
    } else {
      particles.bodies = consecutive_molecules(*plain, given_.molecules);
    }
    if (given_.molecules != 0) particles.grouping = Particles::Grouping::stated;
    return std::make_shared<const Particles>(std::move(particles));
  }

 private:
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
  std::atomic<bool> box_ignored_ = false;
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
    source_.annotate(frame_.box);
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
