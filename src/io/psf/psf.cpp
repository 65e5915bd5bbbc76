#include "io/psf/psf.h"

#include "core/limits.h"
#include "core/text.h"
#include "io/particle_list.h"
#include "io/text/line_reader.h"

namespace mmsm {
namespace {

class PsfParser {
 public:
  PsfParser(const Context& context, const std::string& path) : context_(context), lines_(path) {}

  Psf parse() {
    const Index atoms = section("!natom");
    if (atoms <= 0) fail(Fault::bad_input, "it has no atoms after a line that ends in !NATOM");
    if (atoms > limits::particles)
      fail(Fault::limit, "it has {} atoms, but the limit is {}", atoms, limits::particles);
    ParticleList list;
    for (Index atom = 0; atom < atoms; ++atom) add_atom(next_fields("atoms"), list);

    Terms bonds{2, {"1"}, {}, {}};
    for (const Index count = section("!nbond"); std::ssize(bonds.members) / 2 < count;) {
      for (const std::string_view field : next_fields("bonds")) {
        const Index atom = parse_whole(field).value_or(0);
        if (atom < 1 || atom > atoms) {
          fail(Fault::bad_input, "line {}: {} stands where a bond's atom, from 1 to {}, should",
               lines_.line_number(), excerpt(field), atoms);
        }
        bonds.members.push_back(atom - 1);
      }
    }
    bonds.types.assign(bonds.members.size() / 2, 0);
    bonds.members.resize(2 * bonds.types.size());
    return {list.particles(), std::move(bonds)};
  }

 private:
  /// Moves past a heading such as "12 !NATOM", and returns its count. That is 0 if it is absent.
  Index section(std::string_view name) {
    while (const std::optional<std::string_view> line = lines_.next()) {
      const std::size_t mark = lower_case(*line).find(name);
      if (const auto count = parse_whole(trimmed(line->substr(0, mark)));
          count && mark != std::string::npos)
        return *count;
    }
    lines_.require_complete();
    return 0;
  }

  std::vector<std::string_view> next_fields(const char* what) {
    context_.require_memory(100.0 * static_cast<double>(lines_.line_number()), "the topology");
    while (const std::optional<std::string_view> line = lines_.next()) {
      if (std::vector<std::string_view> fields = words(*line); !fields.empty()) return fields;
    }
    fail(Fault::bad_input, "it ends before all the {} that it announces", what);
  }

  void add_atom(std::vector<std::string_view> fields, ParticleList& list) {
    const auto has_charge_at = [&](std::size_t place) {
      return fields.size() > place + 1 && parse_real(fields[place + 1]) &&
             parse_real(fields[place]) &&
             fields[place].find_first_of(".eE") != std::string_view::npos;
    };
    // Some writers leave the segment blank, which brings the charge one place forward.
    if (has_charge_at(5)) fields.insert(fields.begin() + 1, "");
    if (fields.size() < 8 || !parse_real(fields[6]) || !parse_real(fields[7])) {
      fail(Fault::bad_input,
           "line {} is not an atom's number, segment, residue number, residue, name, type, charge "
           "and mass",
           lines_.line_number());
    }
    list.add(fields[4], {fields[1], fields[2], fields[3]});
  }

  const Context& context_;
  LineReader lines_;
};

}  // namespace

bool is_psf(const std::string& path) {
  LineReader lines(path);
  std::optional<std::string_view> line = lines.next();
  while (line && trimmed(*line).empty()) line = lines.next();
  return line && lower_case(words(*line).front()) == "psf";
}

Psf read_psf(const Context& context, const std::string& path) {
  return PsfParser(context, path).parse();
}

}  // namespace mmsm
