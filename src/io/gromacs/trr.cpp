#include "io/gromacs/trr.h"

#include "io/gromacs/xdr.h"
#include "io/streamed.h"
#include "io/text/fields.h"

namespace mmsm {
namespace {

constexpr std::int32_t trr_magic = 1993;
/// The magic number, the text "GMX_trn_file" with its lengths, and 13 integers.
constexpr Index trr_header_bytes = 76;

class TrrDecoder final : public FrameDecoder {
 public:
  void decode(const RawFrame& raw, Frame& frame) override {
    const Index values = 3 * raw.atoms;
    const auto width = static_cast<Index>(raw.body.size() - field_padding) / values;
    positions_.resize(values);
    for (Index i = 0; i < values; ++i) positions_[i] = xdr_real(&raw.body[width * i], width);
    frame.positions = positions_;
    share_untyped(raw.atoms, frame);
  }

 private:
  std::vector<double> positions_;
};

class TrrTrajectory final : public BinaryTrajectory {
 public:
  using BinaryTrajectory::BinaryTrajectory;

 private:
  [[nodiscard]] std::unique_ptr<FrameDecoder> new_decoder() const override {
    return std::make_unique<TrrDecoder>();
  }

  bool read(RawFrame& frame, bool /*wanted*/) override {
    // Velocities and forces may be saved more often than positions.
    for (; read_record(frame); begun_ = false, without_positions_ = true) {
      if (!frame.body.empty()) return true;
    }
    if (seen_ == 0 && without_positions_) {
      fail(Fault::bad_input, "no frame holds positions; GROMACS writes them if nstxout is above 0");
    }
    return false;
  }

  bool read_record(RawFrame& frame) {
    std::string& bytes = frame.header;
    bytes.clear();
    if (!take_bytes(trr_header_bytes, bytes)) return false;
    if (xdr_int(bytes.data()) != trr_magic || xdr_int(&bytes[8]) != 12) {
      fail(Fault::bad_input, "frame {} is damaged: it lacks TRR's magic number", seen_);
    }
    const auto field = [&](Index place) -> Index { return xdr_int(&bytes[24 + 4 * place]); };
    frame.atoms = field(10);
    check_atom_count(frame.atoms);
    frame.step = step_ = xdr_step(&bytes[68], step_);
    // The box, virial and pressure, then the positions, velocities and forces.
    const std::array sizes{field(2), field(3), field(4), field(7), field(8), field(9)};
    const auto fits = [&](Index width) {
      for (std::size_t i = 0; i < sizes.size(); ++i) {
        if (sizes[i] != 0 && sizes[i] != width * (i < 3 ? 9 : 3 * frame.atoms)) return false;
      }
      return true;
    };
    const Index width = fits(4) ? 4 : 8;
    if (!fits(width)) {
      fail(Fault::bad_input, "frame {} is damaged: its sizes do not fit its {} atoms", seen_,
           frame.atoms);
    }
    bytes.clear();
    if (!take_bytes(2 * width + sizes[0] + sizes[1] + sizes[2], bytes)) return false;
    frame.units = gromacs_units;
    frame.time = xdr_time(bytes.data(), width);
    frame.box = sizes[0] > 0 ? xdr_box(&bytes[2 * width], width) : no_box();
    unused_.clear();
    return take_bytes(sizes[3], frame.body) && take_bytes(sizes[4] + sizes[5], unused_);
  }

  Index step_ = 0;
  bool without_positions_ = false;
  std::string unused_;
};

}  // namespace

bool is_trr(const std::string& path) {
  const std::string head = unpacked_head(path, 4);
  return head.size() == 4 && xdr_int(head.data()) == trr_magic;
}

std::unique_ptr<Trajectory> open_trr(const Context& context, const std::string& path,
                                     const ReadOptions& options) {
  return std::make_unique<TrrTrajectory>(context, path, options);
}

}  // namespace mmsm
