#pragma once

#include "cli/session.h"

namespace cli {

/// How the starts of planned runs are made.
Options planting_options();

/// It points into itself, so it stays where it is made.
struct Planning {
  explicit Planning(const Arguments& arguments);
  Planning(const Planning&) = delete;
  Planning& operator=(const Planning&) = delete;

  std::string molecule;
  std::vector<std::string> inputs;
  std::vector<const char*> input_pointers;
  mmsm_plan_options options{};
};

}  // namespace cli
