#pragma once

#include <deque>

#include "cli/session.h"

namespace cli {

/// INPUT, and how to track it.
Options tracking_options(bool inputs_required = true);
/// For the commands that build no model, and so have no other --states.
Option shape_option();

/// It points into itself, so it stays where it is made.
struct Tracking {
  Tracking(Session& session, const Arguments& arguments);
  Tracking(const Tracking&) = delete;
  Tracking& operator=(const Tracking&) = delete;

  [[nodiscard]] Owned<mmsm_history> track(Session& session,
                                          const std::vector<std::string>& paths) const;

  Owned<mmsm_rules> rules;
  Assignments parameters;
  mmsm_track_options options{};

 private:
  /// An option's value, or null.
  const char* kept(const Arguments& arguments, const std::string& option);

  std::deque<std::string> texts;
  std::vector<double> box;
};

}  // namespace cli
