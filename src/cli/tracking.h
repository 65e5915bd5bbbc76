#pragma once

#include "cli/session.h"

namespace cli {

/// INPUT, and how to track it.
Options tracking_options(bool inputs_required = true);

/// It points into itself, so it stays where it is made.
struct Tracking {
  Tracking(Session& session, const Arguments& arguments);
  Tracking(const Tracking&) = delete;
  Tracking& operator=(const Tracking&) = delete;

  [[nodiscard]] Owned<mmsm_history> track(Session& session,
                                          const std::vector<std::string>& paths) const;

  Owned<mmsm_rules> rules;
  std::string group;
  mmsm_track_options options{};
};

}  // namespace cli
