#include "io/dcd/dcd.h"

#include <cmath>

#include "core/text.h"
#include "io/binary.h"
#include "io/streamed.h"

// A DCD file is a series of Fortran records, each between two copies of its length: the header, the
// title, the number of atoms and perhaps the free atoms, then per frame a cell, x, y and z.

namespace mmsm {
namespace {

constexpr Index dcd_header_bytes = 84;
constexpr double picoseconds_per_akma = 0.04888821;

struct RecordLayout {
  Index marker_bytes = 4;
  bool big_endian = false;

  [[nodiscard]] Index marker(const char* at) const {
    return marker_bytes == 4 ? stored_number<std::int32_t>(at, big_endian)
                             : stored_number<Index>(at, big_endian);
  }
};

std::optional<RecordLayout> dcd_layout(const std::string& path) {
  const std::string head = unpacked_head(path, 12);
  for (const RecordLayout layout : {RecordLayout{4, false}, {4, true}, {8, false}, {8, true}}) {
    if (head.size() == 12 && head.substr(layout.marker_bytes, 4) == "CORD" &&
        layout.marker(head.data()) == dcd_header_bytes) {
      return layout;
    }
  }
  return std::nullopt;
}

/// With fixed atoms, only the first frame holds them all.
struct DcdAtoms {
  bool big_endian = false;
  bool any_fixed = false;
  std::vector<Index> free_rows;
  std::string first_frame;
};

class DcdDecoder final : public FrameDecoder {
 public:
  explicit DcdDecoder(const DcdAtoms& atoms) : atoms_(atoms) {}

  void decode(const RawFrame& raw, Frame& frame) override {
    positions_.resize(3 * raw.atoms);
    const auto spread = [&](const std::string& bytes, Index count, auto row_of) {
      const char* at = bytes.data();
      for (Index axis = 0; axis < 3; ++axis) {
        for (Index i = 0; i < count; ++i, at += 4)
          positions_[3 * row_of(i) + axis] = stored_number<float>(at, atoms_.big_endian);
      }
    };
    spread(atoms_.any_fixed ? atoms_.first_frame : raw.body, raw.atoms, [](Index i) { return i; });
    if (atoms_.any_fixed && raw.number > 0) {
      spread(raw.body, std::ssize(atoms_.free_rows), [&](Index i) { return atoms_.free_rows[i]; });
    }
    frame.positions = positions_;
    share_untyped(raw.atoms, frame);
  }

 private:
  const DcdAtoms& atoms_;
  std::vector<double> positions_;
};

class DcdTrajectory final : public BinaryTrajectory {
 public:
  DcdTrajectory(const Context& context, const std::string& path, const ReadOptions& options,
                RecordLayout layout)
      : BinaryTrajectory(context, path, options), layout_(layout) {
    const std::string header = header_record(dcd_header_bytes, "the header");
    const auto control = [&](Index place) { return integer(header, 1 + place); };
    announced_ = control(0);
    first_step_ = std::max<Index>(0, control(1));
    spacing_ = std::max<Index>(1, control(2));
    // X-PLOR's files have no version, and a time step twice as wide in place of the flags.
    version_ = control(19);
    has_cell_ = version_ != 0 && control(10) != 0;
    for (const Index flag : {11, 12})
      further_records_ += version_ != 0 && control(flag) == 1 ? 1 : 0;
    const std::string title = header_record(-1, "the title");
    from_cpptraj_ = lower_case(title).find("cpptraj") != std::string::npos;
    set_time_step(version_ != 0 ? stored_number<float>(&header[40], layout.big_endian)
                                : stored_number<double>(&header[40], layout.big_endian),
                  title);
    count_ = integer(header_record(4, "the number of atoms"), 0);
    check_atom_count(count_);
    atoms_.big_endian = layout.big_endian;
    if (control(8) != 0) read_free_atoms(control(8));
    begun_ = false;
  }

  void report(const Context& context) const override {
    BinaryTrajectory::report(context);
    if (ended_ && !begun_ && seen_ < announced_) {
      context.warn("it holds {} frames, though its header announces {}", seen_, announced_);
    }
  }

 private:
  [[nodiscard]] std::unique_ptr<FrameDecoder> new_decoder() const override {
    return std::make_unique<DcdDecoder>(atoms_);
  }

  [[nodiscard]] Index integer(const std::string& bytes, Index place) const {
    return stored_number<std::int32_t>(&bytes[4 * place], layout_.big_endian);
  }

  /// Appends a record of `length` bytes, or with -1 of any length.
  bool take_record(Index length, const char* what, std::string& bytes) {
    const auto take_marker = [&] {
      marker_.clear();
      if (!take_bytes(layout_.marker_bytes, marker_)) return false;
      const Index stated = layout_.marker(marker_.data());
      if (length < 0) length = std::max<Index>(0, stated);
      if (stated == length) return true;
      fail(Fault::bad_input, "it is damaged after {} frames: {} has {} bytes, where {} belong",
           seen_, what, stated, length);
    };
    return take_marker() && take_bytes(length, bytes) && take_marker();
  }

  std::string header_record(Index length, const char* what) {
    std::string bytes;
    if (!take_record(length, what, bytes)) fail(Fault::bad_input, "it is cut inside {}", what);
    return bytes;
  }

  void set_time_step(double stored, const std::string& title) {
    // LAMMPS keeps its own unit. Converters that know no time step write 1, or cpptraj 0.001.
    const bool own_unit = title.find("LAMMPS") != std::string::npos;
    real_units_ = !own_unit && title.find("HOOMD") == std::string::npos;
    if (!(stored > 0) || (stored == 1 && !own_unit) || from_cpptraj_) return;
    const double step = own_unit ? stored : stored * picoseconds_per_akma;
    time_step_ = parse_real(fmt::format("{:.6g}", step)).value_or(missing);
  }

  void read_free_atoms(Index fixed) {
    if (fixed < 0 || fixed > count_) {
      fail(Fault::bad_input, "it is damaged: {} of its {} atoms are fixed", fixed, count_);
    }
    const std::string list = header_record(4 * (count_ - fixed), "the list of free atoms");
    atoms_.any_fixed = true;
    for (Index i = 0; i < count_ - fixed; ++i) {
      const Index atom = integer(list, i);
      if (atom < 1 || atom > count_) {
        fail(Fault::bad_input, "it is damaged: atom {} of {} is listed as free", atom, count_);
      }
      atoms_.free_rows.push_back(atom - 1);
    }
  }

  [[nodiscard]] Box cell_from(const std::string& bytes) const {
    std::array<double, 6> v{};
    for (Index i = 0; i < 6; ++i) v[i] = stored_number<double>(&bytes[8 * i], layout_.big_endian);
    const Vector3 lengths{v[0], v[2], v[5]};
    const Vector3 angles{v[4], v[3], v[1]};
    // As in a PDB file, a unit cube stands for none.
    if (lengths == Vector3{1, 1, 1}) return no_box();
    const bool cosines = std::max({std::abs(v[4]), std::abs(v[3]), std::abs(v[1])}) <= 1;
    // CHARMM stores half of the symmetric matrix of the edges. The programs that pose as its
    // version 24 store lengths, with the angles in degrees or as cosines, and so does an older
    // cpptraj under any version.
    if (version_ > 25 && angles != Vector3{90, 90, 90} && !(from_cpptraj_ && cosines)) {
      return box_from_edges({{{v[0], v[1], v[3]}, {v[1], v[2], v[4]}, {v[3], v[4], v[5]}}});
    }
    return cosines ? box_from_cosines(lengths, angles) : box_from_degrees(lengths, angles);
  }

  bool read(RawFrame& frame, bool /*wanted*/) override {
    frame.atoms = count_;
    frame.step = first_step_ + seen_ * spacing_;
    frame.time = time_step_ * static_cast<double>(frame.step);
    if (real_units_) frame.units = charmm_units;
    frame.header.clear();
    if (has_cell_ && !take_record(48, "the cell", frame.header)) return false;
    frame.box = has_cell_ ? cell_from(frame.header) : no_box();
    const Index stored = atoms_.any_fixed && seen_ > 0 ? std::ssize(atoms_.free_rows) : count_;
    for (int axis = 0; axis < 3; ++axis) {
      if (!take_record(4 * stored, "a record of coordinates", frame.body)) return false;
    }
    for (int k = 0; k < further_records_; ++k) {
      if (!take_record(-1, "a further record", frame.header)) return false;
    }
    if (atoms_.any_fixed && seen_ == 0) atoms_.first_frame = frame.body;
    return true;
  }

  RecordLayout layout_;
  std::string marker_;
  Index announced_ = 0;
  Index first_step_ = 0;
  Index spacing_ = 1;
  double time_step_ = missing;
  bool real_units_ = false;
  Index version_ = 0;
  bool has_cell_ = false;
  bool from_cpptraj_ = false;
  /// A fourth dimension, and fluctuating charges.
  int further_records_ = 0;
  Index count_ = 0;
  DcdAtoms atoms_;
};

}  // namespace

bool is_dcd(const std::string& path) { return dcd_layout(path).has_value(); }

std::unique_ptr<Trajectory> open_dcd(const Context& context, const std::string& path,
                                     const ReadOptions& options) {
  return std::make_unique<DcdTrajectory>(context, path, options,
                                         dcd_layout(path).value_or(RecordLayout{}));
}

}  // namespace mmsm
