#include "core/limits.h"
#include "core/text.h"
#include "io/oxdna/oxdna.h"
#include "io/particle_list.h"
#include "io/text/line_reader.h"

// The first line has the number of particles, and that of the strands or species. What follows is
// one of four layouts, which only their shapes tell apart.

namespace mmsm {
namespace {

using OxdnaRow = std::vector<std::string>;

struct OxdnaHeader {
  Index particles = -1;
  Index groups = -1;
  /// Whether a row is a strand's sequence.
  bool sequences = false;
};

std::optional<OxdnaRow> next_oxdna_row(LineReader& lines) {
  while (const std::optional<std::string_view> line = lines.next()) {
    const std::vector<std::string_view> fields =
        words(line->substr(0, line->find_first_of("#\x1A")));
    if (!fields.empty()) return OxdnaRow(fields.begin(), fields.end());
  }
  return std::nullopt;
}

OxdnaHeader oxdna_header(LineReader& lines) {
  const OxdnaRow row = next_oxdna_row(lines).value_or(OxdnaRow());
  const bool sequences = row.size() == 3 && row[2] == "5->3";
  if (row.size() != 2 && !sequences) return {};
  return {parse_whole(row[0]).value_or(-1), parse_whole(row[1]).value_or(-1), sequences};
}

/// A base is a letter, or a number in brackets.
void add_strand(std::string_view sequence, Index strand, ParticleList& list) {
  while (!sequence.empty()) {
    const std::size_t close = sequence.starts_with('(') ? sequence.find(')') : 0;
    if (close == std::string_view::npos || close == 1)
      fail(Fault::bad_input, "the sequence of strand {} has a bracket without a number", strand);
    list.add(close == 0 ? sequence.substr(0, 1) : sequence.substr(1, close - 1), strand);
    sequence.remove_prefix(close + 1);
  }
}

}  // namespace

bool is_oxdna_topology(const std::string& path) {
  LineReader lines(path);
  const OxdnaHeader header = oxdna_header(lines);
  return header.particles > 0 && header.groups > 0;
}

Particles read_oxdna_topology(const Context& context, const std::string& path) {
  LineReader lines(path);
  const auto [particles, groups, sequences] = oxdna_header(lines);
  if (particles > limits::particles)
    fail(Fault::limit, "it has {} particles, but the limit is {}", particles, limits::particles);
  context.require_memory(200.0 * static_cast<double>(particles), "the topology");
  std::vector<OxdnaRow> rows;
  while (std::optional<OxdnaRow> row = next_oxdna_row(lines)) {
    if (std::ssize(rows) == particles)
      fail(Fault::bad_input, "line {}: there are more rows than its {} particles",
           lines.line_number(), particles);
    rows.push_back(std::move(*row));
  }
  lines.require_complete();

  ParticleList list;
  for (Index k = 0; k < std::ssize(rows); ++k) {
    const OxdnaRow& row = rows[k];
    const Index first = parse_whole(row.front()).value_or(-1);
    if (sequences) {
      add_strand(row.front(), k + 1, list);
    } else if (rows.size() == 1 && std::ssize(row) == particles) {
      for (const std::string& species : row) list.add(species);
    } else if (std::ssize(rows) == particles && row.size() == 4 && first > 0) {
      list.add(row[1], first);
    } else if (std::ssize(rows) == groups && first >= 0 &&
               first <= particles - list.particles().count()) {
      for (Index copy = 0; copy < first; ++copy) list.add(std::to_string(k));
    } else {
      fail(Fault::bad_input,
           "its {} rows are not one for each of its {} nucleotides, as STRAND BASE 3' 5', nor one "
           "for "
           "each of {} species; row {} starts with {}",
           rows.size(), particles, groups, k + 1, excerpt(row.front()));
    }
  }
  if (list.particles().count() != particles)
    fail(Fault::bad_input, "its first line announces {} particles, but it lists {}", particles,
         list.particles().count());
  return list.particles();
}

}  // namespace mmsm
