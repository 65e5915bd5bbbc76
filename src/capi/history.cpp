#include "capi/boundary.h"
#include "capi/handles.h"
#include "track/histories/census.h"
#include "track/histories/history_store.h"
#include "track/runs/copies.h"
#include "track/track.h"

using namespace mmsm;
using namespace mmsm::capi;

namespace {

constexpr Index no_bound = std::numeric_limits<Index>::max();

Rules rules_from(const mmsm_rules* rules) { return rules == nullptr ? Rules() : rules->rules; }

const Run& run_at(const History& history, Index run) {
  require_between(run, 0, std::ssize(history) - 1, "the run");
  return *history[run];
}

}  // namespace

mmsm_status mmsm_track(mmsm_context* context, const char* const* paths, mmsm_index path_count,
                       const mmsm_rules* rules, const mmsm_track_options* options,
                       mmsm_history** history) {
  return creating(context, history, [&](const Context& inner) {
    return track(inner, paths_from(paths, path_count), rules_from(rules),
                 converted(inner, options));
  });
}

mmsm_status mmsm_track_to_folder(mmsm_context* context, const char* const* paths,
                                 mmsm_index path_count, const mmsm_rules* rules,
                                 const mmsm_track_options* options, const char* folder,
                                 mmsm_table** written) {
  return creating(context, written, [&](const Context& inner) {
    const mmsm_track_options fields = read_options(options, mmsm_track_options_init);
    return track_to_folder(inner, paths_from(paths, path_count), rules_from(rules),
                           converted(inner, options), text(folder, "folder"),
                           Shard(fields.shard, fields.shard_count));
  });
}

mmsm_status mmsm_file_kind(mmsm_context* context, const char* path, const char** kind) {
  return guarded(context, [&](const Context&) {
    const std::string name = text(path, "path");
    required(kind, "kind") = kind_name(located(name, [&] { return file_kind(name); }));
  });
}

void mmsm_history_free(mmsm_history* history) { delete history; }

mmsm_status mmsm_history_save(mmsm_context* context, const mmsm_history* history,
                              const char* path) {
  return guarded(context, [&](const Context&) {
    save_history(required(history, "history").history, text(path, "path"));
  });
}

mmsm_status mmsm_history_load(mmsm_context* context, const char* path, mmsm_history** history) {
  return creating(context, history, [&](const Context& inner) {
    const std::string name = text(path, "path");
    return located(name, [&] { return load_history(inner, name); });
  });
}

mmsm_status mmsm_history_merge(mmsm_context* context, const mmsm_history* first,
                               const mmsm_history* second, mmsm_history** merged) {
  return creating(context, merged, [&](const Context& inner) {
    History runs = required(first, "first").history;
    const History& more = required(second, "second").history;
    runs.insert(runs.end(), more.begin(), more.end());
    return without_copies(inner, runs);
  });
}

mmsm_status mmsm_history_select(mmsm_context* context, const mmsm_history* history,
                                const mmsm_index* runs, mmsm_index run_count,
                                mmsm_history** selected) {
  return creating(context, selected, [&](const Context&) {
    const History& all = required(history, "history").history;
    require_between(run_count, 1, no_bound, "the number of runs");
    History chosen;
    for (const Index run : array(runs, run_count, "runs")) {
      run_at(all, run);
      chosen.push_back(all[run]);
    }
    return chosen;
  });
}

mmsm_status mmsm_history_runs(mmsm_context* context, const mmsm_history* history,
                              mmsm_table** runs) {
  return creating(context, runs, [&](const Context&) {
    return run_table(infos_of(required(history, "history").history));
  });
}

mmsm_status mmsm_history_states(mmsm_context* context, const mmsm_history* history,
                                mmsm_table** states) {
  return creating(context, states, [&](const Context&) {
    return united_states(required(history, "history").history).states.table();
  });
}

mmsm_status mmsm_history_clusters(mmsm_context* context, const mmsm_history* history,
                                  mmsm_index run, mmsm_index frame, mmsm_table** clusters) {
  return creating(context, clusters, [&](const Context&) {
    return frame_table(run_at(required(history, "history").history, run), frame);
  });
}

mmsm_status mmsm_history_yields(mmsm_context* context, const mmsm_history* history,
                                const char* show, mmsm_index errors, mmsm_table** yields) {
  return creating(context, yields, [&](const Context& inner) {
    return observed_yields(inner, required(history, "history").history, shown(show), errors != 0);
  });
}
