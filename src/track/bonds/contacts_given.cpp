// The contacts that a frame states itself, as bonds or as cluster labels.
#include <cmath>

#include "core/text.h"
#include "track/bonds/bonds.h"

namespace mmsm {

void ContactFinder::add_file_bonds(const Frame& frame, FrameContacts& result) const {
  if (!frame.bonds) return;
  const Terms& bonds = *frame.bonds;
  std::vector<Id> rules;
  const std::vector<std::string>& wanted = options_.file_bonds;
  for (const std::string& name : bonds.type_names) {
    const auto found = std::find_if(wanted.begin(), wanted.end(), [&](const std::string& asked) {
      return asked == name || asked == "*";
    });
    rules.push_back(found == wanted.end() ? -1 : static_cast<Id>(found - wanted.begin()));
  }
  for (const std::string& name : wanted) {
    if (name == "*" || bonds.count() == 0 ||
        std::count(bonds.type_names.begin(), bonds.type_names.end(), name) > 0)
      continue;
    fail(Fault::bad_input, "no bond has the type {}; the types of bonds here are: {}",
         excerpt(name), listed(bonds.type_names, 40));
  }
  for (Index bond = 0; bond < bonds.count(); ++bond) {
    const auto [low, high] = std::minmax(sites_.owners[bonds.members[2 * bond]],
                                         sites_.owners[bonds.members[2 * bond + 1]]);
    const Id rule = rules[bonds.types[bond]];
    if (low >= 0 && low != high && rule >= 0)
      result.contacts.push_back({{low, high, rule}, 0, 0, true});
  }
}

/// A molecule joins every cluster that one of its sites is in.
void ContactFinder::add_labelled(const Frame& frame, FrameContacts& result) const {
  if (std::ssize(frame.column) != frame.particles->count()) {
    fail(Fault::bad_input, "it has no column {} for the cluster labels{}{}",
         excerpt(options_.cluster_column), frame.column_names.empty() ? "" : ", only ",
         listed({frame.column_names.begin(), frame.column_names.end()}, 20));
  }
  std::vector<std::pair<Index, Id>> labelled;
  for (std::size_t site = 0; site < sites_.rows.size(); ++site) {
    const double value = frame.column[sites_.rows[site]];
    if (value != std::floor(value) || std::abs(value) > 0x1p53) {
      fail(Fault::bad_input, "the column {} holds {}, but a cluster's label is a whole number",
           excerpt(options_.cluster_column), value);
    }
    if (!options_.frees(static_cast<Index>(value)))
      labelled.emplace_back(static_cast<Index>(value), sites_.subunits[site]);
  }
  std::sort(labelled.begin(), labelled.end());
  for (std::size_t k = 1; k < labelled.size(); ++k) {
    const auto [label, subunit] = labelled[k];
    if (label != labelled[k - 1].first || subunit == labelled[k - 1].second) continue;
    result.contacts.push_back({{labelled[k - 1].second, subunit, 0}, 0, 0, true});
    if (!options_.free_labels && (label == 0 || label == -1) && !result.doubtful_label)
      result.doubtful_label = label;
  }
}

}  // namespace mmsm
