#pragma once

#include <span>
#include <vector>

#include "track/bonds/adsorption.h"
#include "track/bonds/site_search.h"
#include "track/runs/landmarks.h"

namespace mmsm {

/// What one frame shows by itself, before any memory of earlier frames.
struct FrameContacts {
  Index number = 0;
  Index step = 0;
  double time = missing;
  double volume = missing;
  /// The box's area if every particle has z = 0, in a file that may be of two dimensions.
  double area = missing;
  bool matched_by_order = false;
  /// Sorted.
  std::vector<Contact> contacts;
  /// As Adsorption::find() gives them.
  std::vector<Id> hosts;
  Index contested = 0;
  /// A cluster label that several subunits share, and that may stand for no cluster.
  std::optional<Index> doubtful_label;
  /// A site of each of the first subunits.
  Landmarks landmarks;
};

/// Finds the contacts of frames. Each thread has its own.
class ContactFinder {
 public:
  ContactFinder(const SubunitIndex& index, const TrackOptions& options);

  void find(const Context& context, const Frame& frame, FrameContacts& result);

 private:
  void prepare(const Frame& frame);
  void sort_contacts(std::vector<Contact>& contacts);
  void add_close(const Context& context, const Frame& frame, const Cell& cell,
                 FrameContacts& result);
  void add_file_bonds(const Frame& frame, FrameContacts& result) const;
  void add_labelled(const Frame& frame, FrameContacts& result) const;

  const SubunitIndex& index_;
  const TrackOptions& options_;
  std::shared_ptr<const Particles> particles_;
  Sites sites_;
  std::vector<std::size_t> landmark_sites_;
  SiteSearch search_;
  /// Scratch space for the sorting.
  std::vector<Index> ends_;
  std::vector<Contact> sorted_;
  Adsorption adsorption_;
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
