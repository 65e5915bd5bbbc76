#include "track/live_tracker.h"

#include <algorithm>
#include <array>

#include "track/runs/timeline.h"

namespace mmsm {
namespace {

void require_length(std::size_t length, Index expected, const char* name) {
  if (static_cast<Index>(length) != expected) {
    fail(Fault::bad_argument, "{} has {} values, but it must have {}", name, length, expected);
  }
}

/// Simulators lay the first edge along x, so that their rows make a lower triangle.
bool has_edges_in_columns(const Box& box) {
  const auto& [a, b, c] = box.edges;
  return b[0] == 0 && c[0] == 0 && c[1] == 0 && (a[1] != 0 || a[2] != 0 || b[2] != 0);
}

void require_whole(bool broken) {
  if (broken) fail(Fault::bad_argument, "an earlier frame broke off half recorded; start anew");
}

}  // namespace

LiveTracker::LiveTracker(const Context& context, const Rules& rules, Particles particles,
                         TrackOptions options)
    : feed_(Feed::positions),
      options_(std::move(options)),
      particles_(std::make_shared<const Particles>(std::move(particles))),
      positions_(std::make_unique<PositionTracker>(context, rules, particles_, options_)),
      finder_(std::make_unique<ContactFinder>(positions_->new_finder())) {}

LiveTracker::LiveTracker(Feed feed, Id subunits, Index width, std::span<const Index> types,
                         const std::vector<std::string>& type_names, TrackOptions options)
    : feed_(feed), options_(std::move(options)) {
  if (options_.composition && types.empty())
    fail(Fault::bad_argument, "the composition needs each subunit's type");
  if (options_.shapes && feed == Feed::clusters)
    fail(Fault::bad_argument, "shapes need the bonds, but only the clusters are given");
  std::vector<std::string> counts;
  for (Index k = 0; k < width; ++k) counts.push_back(fmt::format("count_{}", k + 1));
  std::vector<std::string> each;
  for (const Index type : options_.composition || options_.shapes ? types : types.first(0)) {
    require_between(type, 0, type_names.empty() ? 999 : std::ssize(type_names) - 1,
                    "a subunit's type");
    // Types sort as text, so they are padded to sort as numbers too.
    each.push_back(type_names.empty() ? fmt::format("type_{:03}", type) : type_names[type]);
  }
  recorder_ =
      std::make_unique<Recorder>(subunits, std::move(counts), SubunitTypes::named(each), options_);
}

void LiveTracker::push(Feed feed, Index step, const std::function<void(Stamp)>& record) {
  constexpr std::array names{"positions", "bonds", "clusters"};
  if (feed != feed_) {
    fail(Fault::bad_argument, "this tracker was made for {}, not for {}",
         names[static_cast<int>(feed_)], names[static_cast<int>(feed)]);
  }
  require_whole(broken_);
  require_between(step, 0, std::numeric_limits<Index>::max(), "the step");
  try {
    if (options_.range.holds(pushed_)) record({pushed_, step});
  } catch (const Error&) {
    located(fmt::format("frame {}", pushed_), [] { throw; });
  } catch (...) {
    broken_ = true;
    throw;
  }
  ++pushed_;
}

void LiveTracker::push_positions(const Context& context, Index step, const Box& box,
                                 std::span<const double> positions,
                                 std::span<const double> orientations) {
  push(Feed::positions, step, [&](Stamp stamp) {
    require_length(positions.size(), 3 * std::ssize(particles_->types), "positions");
    Frame frame{stamp.number, step, missing, box, particles_, positions};
    if (!orientations.empty() || !positions_->index().body_sites().empty())
      require_length(orientations.size(), 4 * particles_->count(), "orientations");
    frame.orientations = orientations;
    if (stamp.number == 0 && has_edges_in_columns(box)) {
      context.warn(
          "the box's edges make an upper triangle, as if each were a column, like those of "
          "HOOMD's to_matrix(); if so, transpose it");
    }
    frame.box.flat = frame.box.flat || options_.annotations.dimensions == 2;
    frame.box.states_dimensions = true;
    finder_->find(context, frame, contacts_);
    positions_->add(contacts_);
  });
}

void LiveTracker::push_bonds(Index step, std::span<const Index> first,
                             std::span<const Index> second, std::span<const Index> kinds) {
  push(Feed::bonds, step, [&](Stamp stamp) {
    std::vector<Contact>& contacts = contacts_.contacts;
    contacts.clear();
    for (std::size_t i = 0; i < first.size(); ++i) {
      const Index kind = kinds.empty() ? 0 : kinds[i];
      require_between(first[i], 0, recorder_->subunits() - 1, "a bond's subunit");
      require_between(second[i], 0, recorder_->subunits() - 1, "a bond's subunit");
      require_between(kind, 0, recorder_->count_width() - 1, "a bond's kind");
      if (first[i] == second[i]) {
        fail(Fault::bad_argument, "bond {} joins subunit {} to itself", i, first[i]);
      }
      const auto [low, high] = std::minmax(first[i], second[i]);
      const Bond bond{static_cast<Id>(low), static_cast<Id>(high), static_cast<Id>(kind)};
      contacts.push_back({bond, 0, 0, true});
    }
    std::sort(contacts.begin(), contacts.end());
    recorder_->add_bonds(stamp, BondMemory().advance(contacts));
  });
}

void LiveTracker::push_clusters(Index step, std::span<const Index> clusters,
                                std::span<const Index> counts) {
  push(Feed::clusters, step, [&](Stamp stamp) {
    require_length(clusters.size(), recorder_->subunits(), "clusters");
    require_length(counts.size(), recorder_->subunits() * recorder_->count_width(), "descriptors");
    recorder_->add_clusters(stamp, clusters, counts);
  });
}

Run LiveTracker::finish(const Context& context, const std::string& name) const {
  require_whole(broken_);
  const Recorder& recorder = positions_ ? positions_->recorder() : *recorder_;
  if (recorder.frames() == 0) refuse_empty_range(pushed_, options_.range);
  if (positions_) return positions_->finish(context, name);
  RunInfo info;
  info.name = name;
  info.clock = Clock::simulation_steps;
  return recorder.finish(context, std::move(info), options_);
}

}  // namespace mmsm
