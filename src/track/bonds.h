#pragma once

#include <span>
#include <tuple>
#include <vector>

#include "track/neighbours.h"
#include "track/subunit_index.h"

namespace mmsm {

struct Bond {
  Id first;
  Id second;
  Id rule;
};

/// Two sites within a rule's longer cutoff.
struct Contact {
  /// The lower subunit comes first.
  Bond bond;
  Index first_site;
  Index second_site;
  /// Whether they are also within the cutoff at which a bond forms.
  bool tight;

  [[nodiscard]] auto key() const {
    return std::tie(bond.first, bond.second, bond.rule, first_site, second_site);
  }
  bool operator<(const Contact& other) const { return key() < other.key(); }
};

/// What one frame shows by itself, before any memory of earlier frames.
struct FrameContacts {
  Index number = 0;
  Index step = 0;
  double time = missing;
  double volume = missing;
  bool matched_by_order = false;
  /// Sorted.
  std::vector<Contact> contacts;
};

/// Finds the contacts of frames. Each thread has its own.
class ContactFinder {
 public:
  explicit ContactFinder(const SubunitIndex& index);

  void find(const Context& context, const Frame& frame, FrameContacts& result);

 private:
  void gather_positions(const Frame& frame, const Cell& cell);

  const SubunitIndex& index_;
  double reach_ = 0;
  std::shared_ptr<const Particles> particles_;
  Sites sites_;
  std::vector<Vector3> positions_;
  NeighbourSearch search_;
};

/// Turns contacts into bonds, frame after frame: a loose contact is a bond only if the same two
/// sites were bonded in the frame before.
class BondMemory {
 public:
  /// At most one bond per pair of subunits, of the first rule that holds.
  const std::vector<Bond>& advance(std::span<const Contact> contacts);

 private:
  std::vector<Contact> held_;
  std::vector<Contact> next_held_;
  std::vector<Bond> bonds_;
};

}  // namespace mmsm
