#include "io/lammps/data_file.h"

#include <algorithm>

#include "core/limits.h"
#include "core/text.h"
#include "io/streamed.h"

namespace mmsm {
namespace {

constexpr Index most_data_types = 100'000;

std::string_view without_comment(std::string_view line) {
  return trimmed(line.substr(0, line.find_first_of("#\x1A")));
}

/// The words from `first` on, in lower case with one blank between them.
std::string keyword_of(std::span<const std::string_view> fields, std::size_t first) {
  std::string keyword;
  for (const std::string_view word : fields.subspan(first))
    keyword.append(keyword.empty() ? "" : " ").append(word);
  return lower_case(keyword);
}

struct DataSection {
  std::string heading;
  std::string comment;
  std::vector<std::string> lines;
  std::vector<Index> line_numbers;
};

class DataParser {
 public:
  DataParser(const Context& context, const std::string& path) : context_(context), lines_(path) {
    // What LAMMPS takes for a bound that is not given.
    data_.box.origin = {-0.5, -0.5, -0.5};
    data_.box.edges = no_box().edges;
  }

  DataFile parse() {
    split_sections();
    for (const auto& [name, section] : sections_) keep_or_list(name, section);
    read_atoms();
    read_molecules();
    read_ellipsoids();
    for (const auto& [kind, width] :
         {std::pair{"bond", 2}, {"angle", 3}, {"dihedral", 4}, {"improper", 4}}) {
      read_terms(kind, width);
    }
    return std::move(data_);
  }

 private:
  void split_sections() {
    lines_.next();  // The title.
    DataSection* section = nullptr;
    double bytes = 0;
    while (const std::optional<std::string_view> line = lines_.next()) {
      const std::string_view content = without_comment(*line);
      if (content.empty()) continue;
      const std::vector<std::string_view> fields = words(content);
      const bool numeric = parse_real(fields[0]).has_value();
      // A row may start with a type's label, but only a heading has no number at its end.
      if (!numeric && !parse_real(fields.back())) {
        if (section == nullptr && counts_.empty()) continue;  // More of the title.
        section = &sections_[keyword_of(fields, 0)];
        section->heading = trimmed(*line);
        const std::size_t mark = line->find('#');
        if (mark != std::string_view::npos) section->comment = line->substr(mark + 1);
      } else if (section != nullptr) {
        section->lines.emplace_back(content);
        section->line_numbers.push_back(lines_.line_number());
        context_.require_memory(bytes += 200 + static_cast<double>(content.size()),
                                "the data file");
      } else if (numeric) {
        read_header_line(content, fields);
      }
    }
    lines_.require_complete();
  }

  void read_header_line(std::string_view line, const std::vector<std::string_view>& fields) {
    std::vector<double> v;
    while (v.size() < fields.size() && parse_real(fields[v.size()]))
      v.push_back(parse_real(fields[v.size()]).value_or(0));
    const std::string keyword = keyword_of(fields, v.size());
    Box& box = data_.box;
    for (int k = 0; k < 3; ++k) {
      if (v.size() == 2 && keyword == fmt::format("{0}lo {0}hi", "xyz"[k])) {
        box.origin[k] = v[0];
        box.edges[k][k] = v[1] - v[0];
        return;
      }
      if (v.size() == 3 && keyword == fmt::format("{}vec", "abc"[k])) {
        box.edges[k] = {v[0], v[1], v[2]};
        return;
      }
    }
    const std::optional<Index> count = parse_whole(fields[0]);
    if (v.size() == 3 && keyword == "xy xz yz") {
      box.triclinic = true;
      box.edges[1][0] = v[0];
      box.edges[2][0] = v[1];
      box.edges[2][1] = v[2];
    } else if (v.size() == 3 && keyword == "abc origin") {
      box.origin = {v[0], v[1], v[2]};
    } else if (v.size() == 1 && count && *count >= 0 && !keyword.empty()) {
      counts_[keyword] = *count;
      if (keyword.starts_with("extra ")) data_.extra_header.append(line).append("\n");
    } else {
      fail(Fault::bad_input, "line {}: {} does not belong in a data file's header",
           lines_.line_number(), excerpt(line));
    }
  }

  void keep_or_list(const std::string& name, const DataSection& section) {
    if (name == "masses" || name.ends_with(" coeffs") || name.ends_with(" type labels")) {
      std::string text = "\n" + section.heading + "\n\n";
      for (const std::string& line : section.lines) text.append(line).append("\n");
      // Labels must come before their first use.
      data_.type_sections.insert(name.ends_with("labels") ? 0 : data_.type_sections.size(), text);
    } else if (name != "atoms" && name != "velocities" && name != "bonds" && name != "angles" &&
               name != "dihedrals" && name != "impropers") {
      data_.other_sections.push_back(section.heading);
    }
  }

  const DataSection& counted_section(const std::string& name) {
    const DataSection& section = sections_[name];
    if (std::ssize(section.lines) != counts_[name]) {
      fail(Fault::bad_input, "its header announces {} {}, but it lists {}", counts_[name], name,
           section.lines.size());
    }
    return section;
  }

  /// Each type's number, and its label if it has one.
  std::vector<std::vector<std::string>> type_names(const std::string& kind) {
    const Index count = counts_[kind + " types"];
    if (count > most_data_types) {
      fail(Fault::limit, "it has {} {} types, but the limit is {}", count, kind, most_data_types);
    }
    std::vector<std::vector<std::string>> names;
    for (Index type = 1; type <= count; ++type) names.push_back({std::to_string(type)});
    labels_.clear();
    for (const std::string& line : sections_[kind + " type labels"].lines) {
      const std::vector<std::string_view> fields = words(line);
      const Index type = parse_whole(fields[0]).value_or(0);
      if (fields.size() != 2 || type < 1 || type > count) {
        fail(Fault::bad_input, "{} is not one of its {} {} types and a label", excerpt(line), count,
             kind);
      }
      names[type - 1].emplace_back(fields[1]);
      labels_[std::string(fields[1])] = type;
    }
    return names;
  }

  [[nodiscard]] Id type_from(std::string_view field, Index count, Index line) const {
    const auto label = labels_.find(field);
    const Index type = label != labels_.end() ? label->second : parse_whole(field).value_or(0);
    if (type < 1 || type > count) {
      fail(Fault::bad_input, "line {}: {} is not one of the {} types that the header announces",
           line, excerpt(field), count);
    }
    return static_cast<Id>(type - 1);
  }

  template <class T>
  static T value_from(std::optional<T> value, std::string_view field, Index line,
                      const char* what) {
    if (!value) fail(Fault::bad_input, "line {}: {} is not {}", line, excerpt(field), what);
    return *value;
  }

  void read_atoms() {
    if (counts_["atoms"] > limits::particles) {
      fail(Fault::limit, "it has {} atoms, but the limit is {}", counts_["atoms"],
           limits::particles);
    }
    const DataSection& section = counted_section("atoms");
    const AtomStyle style = data_.style = atom_style_of(section.comment, section.lines);
    Particles& particles = data_.particles;
    particles.type_names = type_names("atom");
    std::vector<std::pair<Index, std::size_t>> order;
    for (const std::string& line : section.lines) {
      const std::string_view id = words(line)[0];
      const std::size_t place = order.size();
      order.emplace_back(value_from(parse_whole(id), id, section.line_numbers[place], "an id"),
                         place);
    }
    std::sort(order.begin(), order.end());
    for (const auto& [id, place] : order) {
      const Index line = section.line_numbers[place];
      const std::vector<std::string_view> fields = words(section.lines[place]);
      const Index width = std::ssize(fields);
      if (style.width == 0 ? width < 5 : width != style.width && width != style.width + 3) {
        fail(Fault::bad_input, "line {} has {} values, which does not fit the atom style {}", line,
             width, style.name);
      }
      if (!particles.ids.empty() && particles.ids.back() == id) {
        fail(Fault::bad_input, "line {}: two atoms have the id {}", line, id);
      }
      particles.ids.push_back(id);
      particles.types.push_back(
          type_from(fields[style.type], std::ssize(particles.type_names), line));
      const std::string_view molecule = style.molecule < 0 ? "0" : fields[style.molecule];
      const Index body = value_from(parse_whole(molecule), molecule, line, "a molecule's id");
      particles.bodies.push_back(body > 0 ? body : Particles::no_body);
      for (const std::string_view field : std::span(fields).subspan(style.position, 3))
        data_.positions.push_back(
            value_from(parse_real(field), field, line, "a finite coordinate"));
      data_.properties.push_back(
          keyword_of(std::span(fields).first(style.position), style.type + 1));
    }
  }

  [[nodiscard]] Index row_of(std::string_view field, Index line) const {
    const std::vector<Index>& ids = data_.particles.ids;
    const Index id = value_from(parse_whole(field), field, line, "an id");
    const auto found = std::lower_bound(ids.begin(), ids.end(), id);
    if (found == ids.end() || *found != id)
      fail(Fault::bad_input, "line {}: no atom has the id {}", line, id);
    return found - ids.begin();
  }

  /// Of a section with an atom's id and then `values` more to a line.
  template <class Use>
  void for_each_atom_of(const std::string& name, Index values, const Use& use) {
    const DataSection& section = sections_[name];
    for (std::size_t place = 0; place < section.lines.size(); ++place) {
      const Index line = section.line_numbers[place];
      const std::vector<std::string_view> fields = words(section.lines[place]);
      if (std::ssize(fields) != 1 + values)
        fail(Fault::bad_input, "line {} is not an atom's id and {} more, as its section needs",
             line, values);
      use(row_of(fields[0], line), std::span(fields).subspan(1), line);
    }
  }

  /// As `fix property/atom mol` has them. The style hybrid does not say which of its columns they
  /// are in.
  void read_molecules() {
    Particles& particles = data_.particles;
    if (data_.style.name == "hybrid" && sections_["molecules"].lines.empty())
      particles.grouping = Particles::Grouping::unread;
    for_each_atom_of("molecules", 1, [&](Index row, auto fields, Index line) {
      const Index body = value_from(parse_whole(fields[0]), fields[0], line, "a molecule's id");
      particles.bodies[row] = body > 0 ? body : Particles::no_body;
    });
  }

  void read_ellipsoids() {
    if (sections_["ellipsoids"].lines.empty()) return;
    const Index count = data_.particles.count();
    data_.shapes.assign(3 * count, 0.0);
    for (Index row = 0; row < count; ++row)
      data_.orientations.insert(data_.orientations.end(), {1, 0, 0, 0});
    for_each_atom_of("ellipsoids", 7, [&](Index row, auto fields, Index line) {
      for (Index k = 0; k < 7; ++k) {
        (k < 3 ? data_.shapes[3 * row + k] : data_.orientations[4 * row + k - 3]) =
            value_from(parse_real(fields[k]), fields[k], line, "a finite number");
      }
    });
  }

  void read_terms(const std::string& kind, Index width) {
    const DataSection& section = counted_section(kind + "s");
    Terms terms;
    terms.width = width;
    for (const auto& names : type_names(kind)) terms.type_names.push_back(names.front());
    for (std::size_t place = 0; place < section.lines.size(); ++place) {
      const Index line = section.line_numbers[place];
      const std::vector<std::string_view> fields = words(section.lines[place]);
      if (std::ssize(fields) != 2 + width) {
        fail(Fault::bad_input, "line {} is not an id, a type and {} atoms", line, width);
      }
      terms.types.push_back(type_from(fields[1], std::ssize(terms.type_names), line));
      for (const std::string_view field : std::span(fields).subspan(2))
        terms.members.push_back(row_of(field, line));
    }
    if (!terms.type_names.empty()) data_.terms[kind] = std::move(terms);
  }

  const Context& context_;
  LineReader lines_;
  std::map<std::string, Index> counts_;
  std::map<std::string, DataSection> sections_;
  /// Of the kind that is being read.
  std::map<std::string, Index, std::less<>> labels_;
  DataFile data_;
};

class DataDecoder final : public FrameDecoder {
 public:
  explicit DataDecoder(const DataFile& data) : data_(data) {}

  void decode(const RawFrame& /*raw*/, Frame& frame) override {
    frame.positions = data_.positions;
    frame.orientations = data_.orientations;
    frame.oriented = !data_.orientations.empty();
    share(data_.particles, frame);
    const auto bonds = data_.terms.find("bond");
    if (bonds != data_.terms.end()) frame.bonds = std::make_shared<const Terms>(bonds->second);
  }

 private:
  const DataFile& data_;
};

class DataTrajectory final : public TextTrajectory {
 public:
  DataTrajectory(const Context& context, const std::string& path, const ReadOptions& options)
      : TextTrajectory(context, path, options), data_(read_lammps_data(context, path)) {}

 private:
  [[nodiscard]] std::unique_ptr<FrameDecoder> new_decoder() const override {
    return std::make_unique<DataDecoder>(data_);
  }

  bool read(RawFrame& frame, bool /*wanted*/) override {
    read_title(lines_.next().value_or(""), frame);
    frame.box = data_.box;
    return seen_ == 0;
  }

  DataFile data_;
};

}  // namespace

bool is_lammps_data(const std::string& path) {
  LineReader lines(path);
  bool atoms = false;
  bool types = false;
  while (lines.line_number() < 100 && !(atoms && types)) {
    const std::optional<std::string_view> line = lines.next();
    if (!line) break;
    const std::vector<std::string_view> fields = words(without_comment(*line));
    if (fields.empty() || !parse_whole(fields[0])) continue;
    atoms = atoms || keyword_of(fields, 1) == "atoms";
    types = types || keyword_of(fields, 1) == "atom types";
  }
  return atoms && types;
}

DataFile read_lammps_data(const Context& context, const std::string& path) {
  return DataParser(context, path).parse();
}

std::unique_ptr<Trajectory> open_lammps_data(const Context& context, const std::string& path,
                                             const ReadOptions& options) {
  return std::make_unique<DataTrajectory>(context, path, options);
}

}  // namespace mmsm
