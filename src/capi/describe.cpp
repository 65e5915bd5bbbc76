#include "track/describe/describe.h"

#include "capi/boundary.h"
#include "capi/handles.h"

using namespace mmsm;
using namespace mmsm::capi;

mmsm_status mmsm_describe(mmsm_context* context, const char* const* paths, mmsm_index path_count,
                          const mmsm_track_options* options, mmsm_index which,
                          mmsm_table** description) {
  return creating(context, description, [&](const Context& inner) {
    require_between(which, 0, MMSM_DESCRIBE_TYPES, "the choice of table");
    return describe_runs(inner, paths_from(paths, path_count), converted(inner, options),
                         which == MMSM_DESCRIBE_TYPES);
  });
}

mmsm_status mmsm_pair_describe(mmsm_context* context, const char* const* paths,
                               mmsm_index path_count, const char* first_type,
                               const char* second_type, const mmsm_track_options* options,
                               mmsm_index which, mmsm_table** description) {
  return mmsm_pair_describe_oriented(context, paths, path_count, first_type, second_type, nullptr,
                                     options, which, description);
}

mmsm_status mmsm_pair_describe_oriented(mmsm_context* context, const char* const* paths,
                                        mmsm_index path_count, const char* first_type,
                                        const char* second_type, const mmsm_rules* rules,
                                        const mmsm_track_options* options, mmsm_index which,
                                        mmsm_table** description) {
  return creating(context, description, [&](const Context& inner) {
    require_between(which, 0, MMSM_PAIR_DISTANCES, "the choice of table");
    const Rules pair{
        {make_rule(text(first_type, "first_type"), text(second_type, "second_type"), 1, 0)},
        rules == nullptr ? std::vector<BodySite>() : rules->rules.holding().sites};
    const PairDistances distances(inner, paths_from(paths, path_count), pair,
                                  converted(inner, options));
    return which == MMSM_PAIR_CUTOFFS ? distances.cutoffs(inner) : distances.table();
  });
}
