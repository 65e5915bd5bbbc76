#include "design/start_frames/start_frame.h"

#include <algorithm>
#include <cmath>

#include "core/random.h"
#include "design/start_frames/arrangement.h"
#include "io/file.h"
#include "linalg/graph.h"
#include "linalg/state_vector.h"
#include "track/cell.h"
#include "track/census.h"
#include "track/track.h"

namespace mmsm {
namespace {

void shuffle(std::vector<Piece>& pieces, Random& random) {
  for (Index left = std::ssize(pieces); left > 1; --left)
    std::swap(pieces[left - 1], pieces[random.below(left)]);
}

/// Takes the monomers out of a arrangement, in random order.
std::vector<Piece> take_monomers(Arrangement& arrangement, Random& random) {
  const auto first = std::stable_partition(arrangement.pieces.begin(), arrangement.pieces.end(),
                                           [](const Piece& piece) { return !piece.is_monomer(); });
  std::vector<Piece> monomers(std::make_move_iterator(first),
                              std::make_move_iterator(arrangement.pieces.end()));
  arrangement.pieces.erase(first, arrangement.pieces.end());
  shuffle(monomers, random);
  return monomers;
}

void reduce(Arrangement& arrangement, Index subunits, Random& random) {
  std::vector<Piece> monomers = take_monomers(arrangement, random);
  if (std::ssize(monomers) < subunits) {
    fail(Fault::bad_argument,
         "the frame has {} monomers, but {} are to be kept; take an earlier one", monomers.size(),
         subunits);
  }
  std::erase_if(arrangement.pieces, [](const Piece& piece) { return !piece.state.empty(); });
  // Each kind keeps its share of the mixture: kinds lie together, and the choice is evenly spaced.
  std::stable_sort(monomers.begin(), monomers.end(), [](const Piece& a, const Piece& b) {
    return a.bodies[0].kind() < b.bodies[0].kind();
  });
  for (Index k = 0; k < subunits; ++k)
    arrangement.pieces.push_back(
        std::move(monomers[(2 * k + 1) * std::ssize(monomers) / (2 * subunits)]));
}

/// Puts pieces into a arrangement so that their spheres keep apart.
class Placer {
 public:
  Placer(const Context& context, Arrangement& arrangement, double clearance, Random& random)
      : context_(context),
        arrangement_(arrangement),
        cell_(arrangement.box, 0),
        clearance_(clearance),
        random_(random) {}

  [[nodiscard]] bool clear_of(const Piece& piece, const Vector3& place,
                              std::span<const Piece> others) const {
    return std::none_of(others.begin(), others.end(), [&](const Piece& other) {
      const double room = piece.radius + other.radius + clearance_;
      return cell_.shortest_squared({place[0] - other.centre[0], place[1] - other.centre[1],
                                     place[2] - other.centre[2]}) < room * room;
    });
  }

  void place_anywhere(Piece piece) {
    const Box& box = arrangement_.box;
    for (int attempt = 0; attempt < 200'000; ++attempt) {
      if (attempt % 1000 == 0) context_.progress("placing", 0);
      Vector3 place = box.origin;
      bool fits = true;
      for (int axis = 0; axis < (box.flat ? 2 : 3); ++axis) {
        const double margin = (piece.radius + clearance_ / 2) / cell_.width(axis);
        const double fraction =
            box.periodic[axis] ? random_.uniform() : margin + (1 - 2 * margin) * random_.uniform();
        fits = fits && margin < 0.5;
        for (int k = 0; k < 3; ++k) place[k] += fraction * box.edges[axis][k];
      }
      if (box.flat) place[2] = 0;
      if (!fits || !clear_of(piece, place, arrangement_.pieces)) continue;
      piece.move_to(place);
      return arrangement_.pieces.push_back(std::move(piece));
    }
    fail(Fault::bad_argument,
         "there is no room for another {} with a clearance of {:.3g}; lower the clearance, or "
         "place fewer clusters",
         piece.state, clearance_);
  }

 private:
  const Context& context_;
  Arrangement& arrangement_;
  Cell cell_;
  double clearance_;
  Random& random_;
};

void seed_clusters(const Context& context, Arrangement& arrangement, Piece cluster, Index copies,
                   double clearance, Random& random) {
  std::vector<Piece> monomers = take_monomers(arrangement, random);
  const Index before = std::ssize(arrangement.pieces);
  Placer placer(context, arrangement, clearance, random);
  for (cluster.copy = 1; cluster.copy <= copies; ++cluster.copy) placer.place_anywhere(cluster);
  const std::vector<Piece> placed(arrangement.pieces.begin() + before, arrangement.pieces.end());
  const auto in_the_way = [&](const Piece& monomer) {
    return !placer.clear_of(monomer, monomer.centre, placed);
  };

  // The monomers that the copies are made of go, those in their way first.
  std::stable_partition(monomers.begin(), monomers.end(), in_the_way);
  for (const Piece& copy : placed) {
    for (const Body& body : copy.bodies) {
      const auto same = std::find_if(monomers.begin(), monomers.end(), [&](const Piece& monomer) {
        return monomer.bodies[0].kind() == body.kind();
      });
      if (same == monomers.end())
        fail(Fault::bad_argument, "the frame has too few monomers to make {} of {}", copies,
             cluster.state);
      monomers.erase(same);
    }
  }
  const auto staying = std::stable_partition(monomers.begin(), monomers.end(), in_the_way);
  arrangement.pieces.insert(arrangement.pieces.end(), staying, monomers.end());
  for (auto monomer = monomers.begin(); monomer != staying; ++monomer)
    placer.place_anywhere(*monomer);
}

Piece model_cluster(const Context& context, const StartSource& source, const Rules& rules,
                    const std::string& target) {
  const std::string& path = source.plan.first().path;
  // The clusters must be those that read_arrangement() will see.
  Rules holding = rules;
  for (Rule& rule : holding) rule.cutoff = rule.break_cutoff;
  const History history = track(context.quiet(), std::vector{source.plan}, holding, source.options);
  const Run& run = *history.front();
  std::vector<double> mass(run.states.count(), 0.0);
  const Census census(context, run, *natural_order(run.states.count()));
  for (Index frame = 0; frame < census.frames(); ++frame) {
    for (const Census::Entry& entry : census.frame(frame))
      mass[entry.state] += entry.clusters * run.states.size_of(entry.state);
  }
  const Table found = located(path, [&] {
    return find_states(context, history, target_or_default(run.states, target, mass));
  });
  if (found.rows() == 0) fail(Fault::bad_argument, "no frame of {} shows {}", path, target);
  const std::string& state = std::get<Table::Texts>(found.column("state")).front();
  const Arrangement arrangement =
      read_arrangement(context.quiet(), source, found.integers("frame").front(), rules);
  arrangement.require_separate_pieces();
  return *std::find_if(arrangement.pieces.begin(), arrangement.pieces.end(),
                       [&](const Piece& piece) { return piece.state == state; });
}

/// The run that `trajectory` is the first file of, or if that is empty the only one.
RunPlan plan_of(const Context& context, const std::string& trajectory,
                const std::vector<std::string>& inputs, const TrackOptions& tracking) {
  const bool searched = !inputs.empty() && !trajectory.empty();
  const std::vector<RunPlan> plans =
      plan_runs(searched ? context.quiet() : context,
                inputs.empty() ? std::vector{trajectory} : inputs, tracking);
  if (searched) {
    const auto own = std::find_if(plans.begin(), plans.end(), [&](const RunPlan& plan) {
      return plan.first().path == trajectory;
    });
    return own != plans.end() ? *own : plan_of(context, trajectory, {}, tracking);
  }
  if (plans.size() > 1)
    fail(Fault::bad_argument, "a start frame comes from one run, but these are {}", plans.size());
  return plans.front();
}

}  // namespace

Table write_start_frame(const Context& context, const std::string& trajectory, const Rules& rules,
                        const TrackOptions& tracking, const StartFrameOptions& options,
                        const std::string& output) {
  constexpr Index most = std::numeric_limits<Id>::max();
  require_between(options.frame, 0, most, "the frame");
  require_between(options.subunits, 0, most, "the number of subunits");
  require_between(options.capsids, 0, options.subunits > 0 ? 0 : most,
                  "the number of placed clusters (0 with a number of subunits)");
  const RunPlan plan = plan_of(context, trajectory, options.inputs, tracking);
  const StartSource source{plan, tracking,
                           options.molecule.empty() ? Molecule() : read_molecule(options.molecule),
                           output.ends_with(".gsd")};
  for (const char* ending : {".gro", ".pdb", ".xyz"}) {
    if (output.ends_with(ending))
      context.warn("{} is written as LAMMPS data, in spite of its name", output);
  }
  Arrangement arrangement = located(plan.first().path, [&] {
    Arrangement read = read_arrangement(context, source, options.frame, rules);
    if (options.subunits > 0 || options.capsids > 0) read.require_separate_pieces();
    return read;
  });
  Random random(options.seed, 0);
  if (options.subunits > 0) reduce(arrangement, options.subunits, random);
  if (options.capsids > 0) {
    double clearance = options.clearance;
    if (std::isnan(clearance)) {
      clearance = 0;
      for (const Rule& rule : rules)
        clearance =
            std::max(clearance, rule.is_template() ? 0 : rule.break_cutoff * tracking.cutoff_scale);
      for (const Piece& piece : arrangement.pieces)
        clearance = std::max(clearance, piece.is_monomer() ? piece.radius : 0);
    }
    seed_clusters(context, arrangement, model_cluster(context, source, rules, options.target),
                  options.capsids, clearance, random);
  }
  const Configuration configuration = configuration_of(arrangement, source.for_gsd);
  Index subunits = 0;
  Index monomers = 0;
  for (const Piece& piece : arrangement.pieces) {
    subunits += piece.state.empty() ? 0 : std::ssize(piece.bodies);
    monomers += piece.is_monomer() ? 1 : 0;
  }
  Table summary = Table::record({{"particles", std::ssize(configuration.types)},
                                 {"subunits", subunits},
                                 {"monomers", monomers}});
  write_atomically(output, source.for_gsd ? to_gsd(configuration) : to_lammps_data(configuration));
  return summary;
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
