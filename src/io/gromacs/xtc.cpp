#include "io/gromacs/xtc.h"

#include "io/gromacs/xdr.h"
#include "io/gromacs/xtc_coordinates.h"
#include "io/streamed.h"
#include "io/text/fields.h"

namespace mmsm {
namespace {

constexpr std::int32_t xtc_magic = 1995;
/// Its count of compressed bytes has 64 bits.
constexpr std::int32_t large_xtc_magic = 2023;
/// The magic number, atoms, step, time, box, and atoms again.
constexpr Index xtc_header_bytes = 56;
constexpr Index most_unpacked_atoms = 9;

class XtcDecoder final : public FrameDecoder {
 public:
  void decode(const RawFrame& raw, Frame& frame) override {
    positions_.resize(3 * raw.atoms);
    if (raw.atoms <= most_unpacked_atoms) {
      for (Index i = 0; i < 3 * raw.atoms; ++i) positions_[i] = xdr_real(&raw.body[4 * i], 4);
    } else {
      unpack_xtc(&raw.header[xtc_header_bytes], {raw.body.data(), raw.body.size() - field_padding},
                 positions_);
    }
    frame.positions = positions_;
    share_untyped(raw.atoms, frame);
  }

 private:
  std::vector<double> positions_;
};

class XtcTrajectory final : public BinaryTrajectory {
 public:
  using BinaryTrajectory::BinaryTrajectory;

 private:
  [[nodiscard]] std::unique_ptr<FrameDecoder> new_decoder() const override {
    return std::make_unique<XtcDecoder>();
  }

  [[noreturn]] void refuse(const std::string& why) const {
    fail(Fault::bad_input, "frame {} is damaged: {}{}", seen_, why,
         seen_ > 0 ? fmt::format("; `last = {}` reads the frames before it", seen_ - 1) : "");
  }

  bool read(RawFrame& frame, bool /*wanted*/) override {
    std::string& header = frame.header;
    header.clear();
    if (!take_bytes(xtc_header_bytes, header)) return false;
    const std::int32_t magic = xdr_int(header.data());
    if (magic != xtc_magic && magic != large_xtc_magic) refuse("it lacks XTC's magic number");
    frame.atoms = xdr_int(&header[4]);
    check_atom_count(frame.atoms);
    if (xdr_int(&header[52]) != frame.atoms) refuse("its two counts of atoms differ");
    frame.step = step_ = xdr_step(&header[8], step_);
    frame.units = gromacs_units;
    frame.time = xdr_time(&header[12], 4);
    frame.box = xdr_box(&header[16], 4);
    if (frame.atoms <= most_unpacked_atoms) return take_bytes(12 * frame.atoms, frame.body);

    if (!take_bytes(xtc_packing_bytes + (magic == xtc_magic ? 4 : 8), header)) return false;
    const char* const size = &header[xtc_header_bytes + xtc_packing_bytes];
    const Index bytes = magic == xtc_magic ? xdr_int(size) : stored_number<Index>(size, true);
    // An atom takes from 2 to 102 bits.
    if (bytes < frame.atoms / 4 || bytes > 13 * frame.atoms + 8) {
      refuse(fmt::format("{} atoms cannot take {} bytes", frame.atoms, bytes));
    }
    if (!take_bytes((bytes + 3) / 4 * 4, frame.body)) return false;
    frame.body.resize(bytes);
    return true;
  }

  Index step_ = 0;
};

}  // namespace

bool is_xtc(const std::string& path) {
  const std::string head = unpacked_head(path, 4);
  return head.size() == 4 &&
         (xdr_int(head.data()) == xtc_magic || xdr_int(head.data()) == large_xtc_magic);
}

std::unique_ptr<Trajectory> open_xtc(const Context& context, const std::string& path,
                                     const ReadOptions& options) {
  return std::make_unique<XtcTrajectory>(context, path, options);
}

}  // namespace mmsm
