#include "io/pdb/pdb.h"

#include <map>
#include <set>

#include "core/text.h"
#include "io/particle_list.h"
#include "io/streamed.h"

namespace mmsm {
namespace {

/// Columns `first` to `last`, from 1 as the format's description counts them.
std::string_view pdb_field(std::string_view line, std::size_t first, std::size_t last) {
  return trimmed(line.substr(std::min(first - 1, line.size()), last - first + 1));
}

bool is_pdb_atom(std::string_view line) {
  return line.starts_with("ATOM ") || line.starts_with("HETATM");
}

std::optional<Vector3> pdb_triple(std::string_view line, std::size_t first, std::size_t width) {
  Vector3 values{};
  for (std::size_t k = 0; k < 3; ++k, first += width) {
    const std::optional<double> value = parse_real(pdb_field(line, first, first + width - 1));
    if (!value) return std::nullopt;
    values[k] = *value;
  }
  return values;
}

/// The CONECT records, by the model that they follow the atoms of.
class PdbBonds {
 public:
  explicit PdbBonds(const std::string& path) : lines_(path) {
    std::map<Index, std::set<std::pair<Index, Index>>> pairs;
    Index model = -1;
    Index atoms = 0;
    bool ended = true;
    while (const std::optional<std::string_view> line = lines_.next()) {
      if (line->starts_with("ENDMDL") && pairs.contains(model) && model > 0) shared_ = false;
      ended = ended || line->starts_with("END") || line->starts_with("MODEL");
      if (is_pdb_atom(*line) && std::exchange(ended, false)) ++model;
      if (is_pdb_atom(*line) && model == 0) {
        const auto [entry, added] =
            rows_.try_emplace(std::string(pdb_field(*line, 7, 11)), atoms++);
        if (!added) entry->second = repeated;
      }
      for (std::size_t column = 12; column <= 27 && line->starts_with("CONECT"); column += 5) {
        const std::string_view other = pdb_field(*line, column, column + 4);
        if (!other.empty())
          pairs[model].insert(std::minmax({row_of(pdb_field(*line, 7, 11)), row_of(other)}));
      }
    }
    lines_.require_complete();
    shared_ = shared_ && pairs.size() == 1 && (pairs.contains(0) || pairs.contains(model));
    for (const auto& [number, ends] : pairs) {
      Terms bonds{2, {"1"}, std::vector<Id>(ends.size(), 0), {}};
      for (const auto& [first, second] : ends)
        bonds.members.insert(bonds.members.end(), {first, second});
      by_model_[number] = std::make_shared<const Terms>(std::move(bonds));
    }
  }

  [[nodiscard]] std::shared_ptr<const Terms> of_model(Index number) const {
    const auto found = shared_ ? by_model_.begin() : by_model_.find(number);
    if (found != by_model_.end()) return found->second;
    return std::make_shared<const Terms>(Terms{2, {"1"}, {}, {}});
  }

 private:
  static constexpr Index repeated = -1;

  [[nodiscard]] Index row_of(std::string_view serial) const {
    const auto found = rows_.find(std::string(serial));
    if (found != rows_.end() && found->second != repeated) return found->second;
    fail(Fault::bad_input, "line {}: CONECT names atom {}, but {} has that serial number",
         lines_.line_number(), excerpt(serial), found == rows_.end() ? "no atom" : "more than one");
  }

  LineReader lines_;
  /// By the serial number as text, which is hexadecimal or worse past 99,999.
  std::unordered_map<std::string, Index> rows_;
  std::map<Index, std::shared_ptr<const Terms>> by_model_;
  /// Whether there is one list, with the first model or after the last, that holds for all.
  bool shared_ = true;
};

class PdbDecoder final : public FrameDecoder {
 public:
  /// Null if they are not needed.
  explicit PdbDecoder(const PdbBonds* bonds) : bonds_(bonds) {}

  void decode(const RawFrame& raw, Frame& frame) override {
    list_.clear();
    positions_.clear();
    std::string_view text = raw.body;
    for (Index number = raw.first_line; !text.empty(); ++number) {
      const std::string_view line = pop_line(text);
      if (line.starts_with("TER")) list_.end_chain();
      if (!is_pdb_atom(line)) continue;
      const std::optional<Vector3> position = pdb_triple(line, 31, 8);
      if (!position || line.size() < 54) {
        fail(Fault::bad_input, "line {}: {} has no x, y and z in columns 31 to 54", number,
             excerpt(line));
      }
      positions_.insert(positions_.end(), position->begin(), position->end());
      // With CHARMM's segment. The residue's number has its insertion code.
      chain_.assign(line.substr(21, 1)).append(pdb_field(line, 73, 76));
      list_.add(pdb_field(line, 13, 16),
                {chain_, pdb_field(line, 23, 27), pdb_field(line, 18, 21)});
    }
    frame.positions = positions_;
    share(list_.particles(), frame);
    frame.bonds = bonds_ == nullptr ? nullptr : bonds_->of_model(raw.number);
    if (frame.bonds &&
        std::ranges::any_of(frame.bonds->members, [&](Index row) { return row >= raw.atoms; }))
      fail(Fault::bad_input, "it has fewer atoms than the first model, whose bonds are listed");
  }

 private:
  const PdbBonds* bonds_;
  ParticleList list_;
  std::string chain_;
  std::vector<double> positions_;
};

class PdbTrajectory final : public TextTrajectory {
 public:
  PdbTrajectory(const Context& context, const std::string& path, const ReadOptions& options)
      : TextTrajectory(context, path, options) {
    if (options.bonds) bonds_ = std::make_unique<const PdbBonds>(path);
  }

 private:
  [[nodiscard]] std::unique_ptr<FrameDecoder> new_decoder() const override {
    return std::make_unique<PdbDecoder>(bonds_.get());
  }

  void read_cell(std::string_view line) {
    const std::optional<Vector3> lengths = pdb_triple(line, 7, 9);
    const std::optional<Vector3> angles = pdb_triple(line, 34, 7);
    if (!lengths || !angles) {
      fail(Fault::bad_input, "line {}: {} is not three lengths and three angles in their columns",
           lines_.line_number(), excerpt(line));
    }
    // A unit cube is the format's way to say that there is no cell.
    box_ = *lengths == Vector3{1, 1, 1} ? no_box() : box_from_degrees(*lengths, *angles);
  }

  bool read(RawFrame& frame, bool /*wanted*/) override {
    frame.atoms = 0;
    frame.first_line = lines_.line_number() + 1;
    bool closed = false;
    bool in_model = false;
    while (!closed) {
      const std::optional<std::string_view> line = lines_.next();
      if (!line) break;
      // Some writers end a model only by starting the next.
      if (frame.atoms > 0 && line->starts_with("MODEL")) closed = true;
      in_model = in_model || line->starts_with("MODEL");
      if (line->starts_with("CRYST1") && lines_.terminated()) read_cell(*line);
      if (line->starts_with("TITLE")) read_title(*line, frame);
      if (is_pdb_atom(*line)) check_atom_count(++frame.atoms);
      begun_ = frame.atoms > 0;
      closed = closed || (begun_ && line->starts_with("END"));
      frame.body.append(*line).append("\n");
      context_.require_memory(2.0 * static_cast<double>(frame.body.size()), "one frame");
    }
    frame.box = box_;
    frame.units = charmm_units;
    // A structure that is no MODEL needs no END.
    return closed || (begun_ && seen_ == 0 && !in_model && !stream().cut());
  }

  Box box_ = no_box();
  std::unique_ptr<const PdbBonds> bonds_;
};

}  // namespace

bool is_pdb(const std::string& path) {
  LineReader lines(path);
  // Up to the first atom, nearly every line starts with a record's name in capitals.
  for (int strange = 0; strange < 5;) {
    const std::optional<std::string_view> line = lines.next();
    if (!line) break;
    if (is_pdb_atom(*line)) return pdb_triple(*line, 31, 8).has_value();
    const std::string_view name = pdb_field(*line, 1, 3);
    const bool record = name.size() == 3 && name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ") ==
                                                std::string_view::npos;
    strange += record ? 0 : 1;
  }
  return false;
}

std::unique_ptr<Trajectory> open_pdb(const Context& context, const std::string& path,
                                     const ReadOptions& options) {
  return std::make_unique<PdbTrajectory>(context, path, options);
}

}  // namespace mmsm
