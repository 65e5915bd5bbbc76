#include "design/start_frames/source.h"

#include <cmath>

#include "core/text.h"
#include "io/lammps/data_file.h"

namespace mmsm {
namespace {

/// The file that holds a frame of a run, and the frame's place in it.
std::pair<Input, Index> file_with(const Context& context, const RunPlan& plan, const Frame& frame) {
  if (plan.pieces.size() == 1) return {plan.first(), frame.number};
  const std::vector<RunPiece> pieces = arranged_pieces(context, plan);
  Index number = frame.number;
  for (const RunPiece& piece : std::span(pieces).first(pieces.size() - 1)) {
    const Index place = number + piece.repeated;
    const std::unique_ptr<Trajectory> trajectory =
        open_ranks(context, piece.files, {{place, place, 1}});
    if (trajectory->new_batch()->claim(1) > 0) return {piece.files.front(), place};
    number -= trajectory->frames_seen() - piece.repeated;
  }
  return {pieces.back().files.front(), number + pieces.back().repeated};
}

FrameExtras extras_of_data(const Context& context, const StartSource& source, const Frame& frame,
                           const Topology& topology) {
  DataFile data = read_lammps_data(context, topology.file.source());
  if (source.plan.first().kind == FileKind::xtc &&
      std::abs(data.box.lengths()[0] / frame.box.lengths()[0] - 10) < 3) {
    fail(Fault::bad_input,
         "its box is a tenth of that of {}, as an XTC file is in nanometres and LAMMPS's data in "
         "angstroms; "
         "make the start from a dump or a DCD file",
         topology.file.path);
  }
  const std::vector<Index> rows = topology_rows(topology, *frame.particles);
  const bool completed = !source.molecule.types.empty();
  const bool any_terms = std::any_of(data.terms.begin(), data.terms.end(),
                                     [](const auto& entry) { return entry.second.count() > 0; });
  if (completed && (any_terms || data.style.position > data.style.type + 1)) {
    fail(Fault::bad_argument,
         "the bonds or charges of {} cannot be put on the sites of a molecule file; dump all atoms",
         topology.file.path);
  }
  if (!completed && std::ssize(rows) != data.particles.count()) {
    fail(Fault::bad_input,
         "it holds {} of the {} atoms of {}; dump them all, or for rigid subunits give `molecule`",
         rows.size(), data.particles.count(), topology.file.path);
  }
  FrameExtras extras;
  extras.extra_header = data.extra_header;
  extras.type_sections = data.type_sections;
  std::vector<Index> frame_rows(data.particles.count(), -1);
  for (Index row = 0; row < std::ssize(rows); ++row) frame_rows[rows[row]] = row;
  extras.terms = std::move(data.terms);
  for (auto& entry : extras.terms) {
    for (Index& member : entry.second.members) member = frame_rows[member];
  }
  const bool ellipsoids =
      data.style.name == "ellipsoid" && !data.shapes.empty() && !frame.orientations.empty();
  if (ellipsoids && !source.for_gsd) {
    std::erase_if(data.other_sections, [](const std::string& name) {
      return lower_case(name).starts_with("ellipsoids");
    });
    std::vector<double> shapes;
    for (const Index row : rows)
      shapes.insert(shapes.end(), data.shapes.begin() + 3 * row, data.shapes.begin() + 3 * row + 3);
    extras.arrays[ellipsoid_array] = GsdArray::of_reals(shapes, 3);
  }
  if (!data.other_sections.empty()) {
    context.warn("these sections of {} are not carried into the start frame: {}",
                 topology.file.path, listed(data.other_sections));
  }
  if ((!data.style.constant && !ellipsoids) ||
      (source.for_gsd && data.style.position > data.style.type + 1)) {
    context.warn(
        "of the atom style {}, the start frame keeps only molecules, types and positions{}",
        data.style.name,
        source.for_gsd && !frame.orientations.empty() ? ", and the orientations" : "");
    return extras;
  }
  extras.style = data.style.name;
  extras.has_molecules = data.style.molecule >= 0;
  for (const Index row : rows) extras.properties.push_back(data.properties[row]);
  // Charges can change as a run goes on, but a dump has fewer digits of those that do not.
  if (data.style.charge < 0 || !source.options.cluster_column.empty()) return extras;
  for (std::size_t row = 0; row < frame.column.size(); ++row) {
    if (std::abs(parse_real(extras.properties[row]).value_or(0) - frame.column[row]) >
        1e-5 * (1 + std::abs(frame.column[row])))
      extras.properties[row] = fmt::format("{}", frame.column[row]);
  }
  return extras;
}

void warn_of_gsd_losses(const Context& context, const StartSource& source,
                        const FrameExtras& extras, const Particles& particles) {
  if (!particles.has_rigid_centres()) {
    context.warn(
        "the file lacks the centres of its rigid bodies, as when only some types are written; the "
        "start frame keeps the body ids, but HOOMD needs a file that has the centres");
  }
  std::vector<std::string> lost;
  for (const char* name : {"particles/charge", "particles/mass", "particles/diameter"}) {
    if (extras.arrays.contains(name)) lost.emplace_back(name);
  }
  for (const std::string kind : {"pair", "constraint"}) {
    if (extras.terms.contains(kind)) lost.push_back(kind + "s");
  }
  if (!source.for_gsd && !lost.empty())
    context.warn("a start frame for LAMMPS lacks these of the file: {}", listed(lost));
}

/// LAMMPS has orientations only for ellipsoids, so free particles become those if the rules need
/// them.
void carry_orientations(const Context& context, const StartSource& source, const Frame& frame,
                        bool from_data, FrameExtras& extras) {
  if (frame.orientations.empty() || !source.molecule.types.empty()) return;
  extras.arrays.try_emplace(orientation_array, GsdArray::of_reals(frame.orientations, 4));
  if (source.for_gsd || from_data || !source.options.oriented) return;
  const Index count = frame.particles->count();
  if (std::ranges::count(frame.particles->bodies, Particles::no_body) < count)
    return context.warn(
        "a start frame for LAMMPS lacks the orientations of particles that are in molecules");
  extras.style = "ellipsoid";
  extras.has_molecules = false;
  extras.properties.assign(count, "1 1");
  extras.arrays[ellipsoid_array] = GsdArray::of_reals(std::vector(3 * count, 1.0), 3);
  context.warn(
      "the start frame has ellipsoids of diameter 1 and density 1; for their real ones, give the "
      "run's LAMMPS "
      "data file as `topology`");
}

}  // namespace

FrameOrigin::FrameOrigin(const Context& context, const StartSource& source, const Frame& frame)
    : particles(frame.particles) {
  const FileKind kind = source.plan.first().required_kind();
  Annotations annotations = source.options.annotations;
  const bool from_data = annotations.topology && annotations.topology->kind == FileKind::data;
  if (annotations.molecules != 0 && (from_data || (kind == FileKind::gsd && source.for_gsd))) {
    annotations.molecules = 0;
    const FrameRange range{frame.number, frame.number, 1};
    const std::unique_ptr<Trajectory> plain = open_run(context, source.plan, annotations, {range});
    particles = FirstFrame(*plain, range)->particles;
  }
  if (kind == FileKind::data) {
    const Topology topology(context, file_with(context, source.plan, frame).first, false);
    extras = extras_of_data(context, source, frame, topology);
  } else if (kind == FileKind::gsd) {
    const auto [file, number] = file_with(context, source.plan, frame);
    extras = read_gsd_extras(file.source(), number, particles->count());
    if (particles->grouping == Particles::Grouping::bodies)
      warn_of_gsd_losses(context, source, extras, *particles);
  } else if (from_data) {
    extras = extras_of_data(context, source, frame, *annotations.topology);
  } else if (source.molecule.types.empty() || source.molecule.bonded) {
    context.warn(
        "the start frame has no bonds, charges, masses or unused types; if the model needs any, "
        "give "
        "the run's LAMMPS data file as `topology`");
  }
  carry_orientations(context, source, frame, from_data || kind == FileKind::data, extras);
}

}  // namespace mmsm
