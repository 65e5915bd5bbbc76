#include "capi/boundary.h"
#include "capi/handles.h"
#include "core/limits.h"
#include "track/live_tracker.h"

using namespace mmsm;
using namespace mmsm::capi;

struct mmsm_tracker {
  std::unique_ptr<LiveTracker> tracker;
};

namespace {

void check_count(const Context& context, Index count, const char* name) {
  require_between(count, 1, limits::particles, name);
  context.require_memory(64.0 * static_cast<double>(count), "one frame");
}

mmsm_status create_for_subunits(mmsm_context* context, LiveTracker::Feed feed,
                                const mmsm_index* types, mmsm_index subunit_count, mmsm_index width,
                                const mmsm_track_options* options, mmsm_tracker** tracker) {
  return creating(context, tracker, [&](const Context& inner) {
    const bool bonds = feed == LiveTracker::Feed::bonds;
    check_count(inner, subunit_count, "the number of subunits");
    require_between(width, bonds ? 1 : 0, limits::descriptors,
                    bonds ? "kind_count" : "descriptor_count");
    const mmsm_track_options fields = read_options(options, mmsm_track_options_init);
    return std::make_unique<LiveTracker>(
        feed, static_cast<Id>(subunit_count), width, optional_array(types, subunit_count, "types"),
        texts(fields.subunit_names, fields.subunit_name_count, "subunit_names"),
        converted(inner, options));
  });
}

}  // namespace

mmsm_status mmsm_tracker_for_positions(mmsm_context* context, const mmsm_rules* rules,
                                       const char* const* type_names, mmsm_index type_count,
                                       const mmsm_index* types, const mmsm_index* bodies,
                                       mmsm_index particle_count, const mmsm_track_options* options,
                                       mmsm_tracker** tracker) {
  return creating(context, tracker, [&](const Context& inner) {
    if (required(rules, "rules").rules.list.empty())
      fail(Fault::bad_argument, "there are no rules");
    check_count(inner, particle_count, "the number of particles");
    Particles particles;
    for (std::string& name : texts(type_names, type_count, "type_names")) {
      particles.type_names.push_back({std::move(name)});
    }
    for (const Index type : array(types, particle_count, "types")) {
      require_between(type, 0, type_count - 1, "a particle's type");
      particles.types.push_back(static_cast<Id>(type));
    }
    particles.bodies = bodies == nullptr ? std::vector<Index>(particle_count, Particles::no_body)
                                         : copied(bodies, particle_count, "bodies");
    TrackOptions tracking = converted(inner, options);
    if (tracking.annotations.topology || tracking.annotations.molecules != 0 ||
        tracking.annotations.box || tracking.bonds_given())
      fail(Fault::bad_argument,
           "a topology, molecules, a box, bonds and columns from a file do not apply to pushed "
           "frames");
    return std::make_unique<LiveTracker>(inner, rules->rules, std::move(particles),
                                         std::move(tracking));
  });
}

mmsm_status mmsm_tracker_for_bonds(mmsm_context* context, const mmsm_index* types,
                                   mmsm_index subunit_count, mmsm_index kind_count,
                                   const mmsm_track_options* options, mmsm_tracker** tracker) {
  return create_for_subunits(context, LiveTracker::Feed::bonds, types, subunit_count, kind_count,
                             options, tracker);
}

mmsm_status mmsm_tracker_for_clusters(mmsm_context* context, const mmsm_index* types,
                                      mmsm_index subunit_count, mmsm_index descriptor_count,
                                      const mmsm_track_options* options, mmsm_tracker** tracker) {
  return create_for_subunits(context, LiveTracker::Feed::clusters, types, subunit_count,
                             descriptor_count, options, tracker);
}

void mmsm_tracker_free(mmsm_tracker* tracker) { delete tracker; }

mmsm_status mmsm_tracker_push_positions(mmsm_context* context, mmsm_tracker* tracker,
                                        mmsm_index step, const double edges[9],
                                        const mmsm_index periodic[3], const double* positions,
                                        mmsm_index length) {
  return mmsm_tracker_push_oriented(context, tracker, step, edges, periodic, positions, length,
                                    nullptr, 0);
}

mmsm_status mmsm_tracker_push_oriented(mmsm_context* context, mmsm_tracker* tracker,
                                       mmsm_index step, const double edges[9],
                                       const mmsm_index periodic[3], const double* positions,
                                       mmsm_index length, const double* orientations,
                                       mmsm_index orientation_length) {
  return guarded(context, [&](const Context& inner) {
    Box box;
    for (Index axis = 0; axis < 3; ++axis) {
      std::copy_n(array(edges, 9, "edges").begin() + 3 * axis, 3, box.edges[axis].begin());
      box.periodic[axis] = periodic == nullptr || periodic[axis] != 0;
    }
    box.flat = box.edges[2] == Vector3{};
    required(tracker, "tracker")
        .tracker->push_positions(inner, step, box, array(positions, length, "positions"),
                                 array(orientations, orientation_length, "orientations"));
  });
}

mmsm_status mmsm_tracker_push_bonds(mmsm_context* context, mmsm_tracker* tracker, mmsm_index step,
                                    const mmsm_index* first, const mmsm_index* second,
                                    const mmsm_index* kinds, mmsm_index bond_count) {
  return guarded(context, [&](const Context&) {
    required(tracker, "tracker")
        .tracker->push_bonds(step, array(first, bond_count, "first"),
                             array(second, bond_count, "second"),
                             optional_array(kinds, bond_count, "kinds"));
  });
}

mmsm_status mmsm_tracker_push_clusters(mmsm_context* context, mmsm_tracker* tracker,
                                       mmsm_index step, const mmsm_index* clusters,
                                       mmsm_index subunit_count, const mmsm_index* descriptors,
                                       mmsm_index descriptor_length) {
  return guarded(context, [&](const Context&) {
    required(tracker, "tracker")
        .tracker->push_clusters(step, array(clusters, subunit_count, "clusters"),
                                array(descriptors, descriptor_length, "descriptors"));
  });
}

mmsm_status mmsm_tracker_history(mmsm_context* context, const mmsm_tracker* tracker,
                                 const char* name, mmsm_history** history) {
  return creating(context, history, [&](const Context& inner) {
    return History{std::make_shared<const Run>(
        required(tracker, "tracker")
            .tracker->finish(inner, name == nullptr ? "pushed frames" : name))};
  });
}
