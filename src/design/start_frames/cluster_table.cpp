#include <algorithm>

#include "design/start_frames/arrangement.h"
#include "io/tables/export.h"

namespace mmsm {

Arrangement table_arrangement(const Run& run, Index number) {
  FrameCursor cursor(run);
  Index frame = 0;
  for (cursor.seek(0); cursor.stamp().number < number && ++frame < run.info.frames;)
    cursor.seek(frame);
  if (cursor.stamp().number != number) fail(Fault::bad_argument, "it has no frame {}", number);

  const StateSpace& states = run.states;
  const std::vector<std::string>& names = states.descriptors().counts;
  Arrangement arrangement{{}, states.type_names(), {}, nullptr};
  arrangement.count_names.assign(names.begin(), names.begin() + states.descriptors().bond_counts());
  const Partition& partition = cursor.partition();
  std::vector<std::size_t> places(partition.subunits());
  for (Id subunit = 0; subunit < partition.subunits(); ++subunit) {
    const Id root = partition.root(subunit);
    const Id state = partition.state(root);
    if (root == subunit) {
      places[root] = arrangement.pieces.size();
      Piece& piece = arrangement.pieces.emplace_back();
      piece.state = states.label(state);
      piece.counts.assign(states[state].begin() + 1,
                          states[state].begin() + 1 + std::ssize(arrangement.count_names));
    }
    // A history knows how many of each type a cluster has, but not which subunits those are.
    Piece& piece = arrangement.pieces[places[root]];
    std::string type;
    Index left = std::ssize(piece.bodies);
    for (std::size_t k = 0; k < states.type_names().size() && left >= 0; ++k) {
      type = states.type_names()[k];
      left -= states.composition(state)[k];
    }
    piece.subunits.push_back(subunit);
    piece.bodies.push_back({{Site{type, {}, subunit}}});
  }
  return arrangement;
}

std::string to_cluster_table(const Arrangement& arrangement) {
  std::vector<std::pair<const Piece*, const Site*>> rows;
  for (const Piece& piece : arrangement.pieces) {
    for (const Body& body : piece.bodies) rows.emplace_back(&piece, &body.sites.front());
  }
  // A frame that is as it was keeps the numbers of its subunits.
  std::ranges::stable_sort(
      rows, {}, [](const auto& row) { return std::pair(row.first->copy, row.second->row); });
  Table::Integers clusters;
  Table::Texts types;
  std::vector<Table::Integers> counts(arrangement.count_names.size());
  for (const auto& [piece, site] : rows) {
    clusters.push_back(piece - arrangement.pieces.data());
    types.push_back(site->type);
    for (std::size_t k = 0; k < counts.size(); ++k) counts[k].push_back(piece->counts[k]);
  }
  Table table{{"frame", Table::Integers(rows.size(), 0)},
              {"subunit", counting_column(std::ssize(rows))},
              {"cluster", std::move(clusters)}};
  for (std::size_t k = 0; k < counts.size(); ++k)
    table.add_column(arrangement.count_names[k], std::move(counts[k]));
  if (!arrangement.type_names.empty()) table.add_column("type", std::move(types));
  return to_csv(table);
}

}  // namespace mmsm
