#include "track/histories/pooling.h"

#include <cmath>

namespace mmsm {
namespace {

/// Returns false if the two spacings cannot be compared.
bool compare_spacing(const RunInfo& a, const RunInfo& b) {
  const auto refuse = [&](const char* unit, auto first, auto second) {
    fail(Fault::bad_input,
         "runs with different frame spacings cannot be pooled: frames are {} {} apart in {} but {} "
         "in {}; thin one with a stride, or state each run's frame_time in a manifest",
         first, unit, a.name, second, b.name);
  };
  if (!std::isnan(a.frame_time) && !std::isnan(b.frame_time)) {
    if (std::abs(a.frame_time / b.frame_time - 1) > 1e-4) {
      refuse("time units", a.frame_time, b.frame_time);
    }
  } else if (a.clock != b.clock) {
    return false;
  } else if (a.spacing != b.spacing) {
    refuse("steps", a.spacing, b.spacing);
  } else if (a.clock == Clock::none && a.stride != b.stride) {
    refuse("file frames", a.stride, b.stride);
  }
  return true;
}

}  // namespace

double require_one_spacing(const Context& context, const std::vector<const RunInfo*>& runs) {
  // One run of each kind stands for the rest, which keeps this linear.
  std::vector<const RunInfo*> kinds;
  double frame_time = missing;
  bool warned = false;
  for (const RunInfo* run : runs) {
    if (run->frames < 2) continue;
    if (std::isnan(frame_time)) frame_time = run->frame_time;
    bool known = false;
    for (const RunInfo* kind : kinds) {
      known = known || (kind->clock == run->clock && kind->spacing == run->spacing &&
                        std::isnan(kind->frame_time) == std::isnan(run->frame_time));
      if (compare_spacing(*kind, *run) || warned) continue;
      context.warn(
          "the frame spacings of {} and {} cannot be compared, and are taken to be equal; "
          "state each run's frame_time in a manifest to have that checked",
          kind->name, run->name);
      warned = true;
    }
    if (!known) kinds.push_back(run);
  }
  return frame_time;
}

void require_volumes_or_none(const std::vector<const RunInfo*>& runs) {
  for (const RunInfo* run : runs) {
    if (std::isnan(run->volume) == std::isnan(runs.front()->volume)) continue;
    const bool first_has_one = std::isnan(run->volume);
    fail(Fault::bad_input,
         "{} has a volume but {} has none, so their concentrations cannot be compared; give it "
         "one in a manifest or with `volume`",
         (first_has_one ? runs.front() : run)->name, (first_has_one ? run : runs.front())->name);
  }
}

FileUnits common_units(const std::vector<const RunInfo*>& runs) {
  FileUnits units = runs.front()->units;
  for (const RunInfo* run : runs) {
    if (run->units.metres != units.metres || std::isnan(run->volume)) units.metres = missing;
    if (run->frames > 1 && (run->units.seconds != units.seconds || std::isnan(run->frame_time)))
      units.seconds = missing;
  }
  return units;
}

void warn_about_mixed_units(const Context& context, const std::vector<const RunInfo*>& runs) {
  const RunInfo* first = nullptr;
  for (const RunInfo* run : runs) {
    if (std::isnan(run->units.metres * run->volume)) continue;
    if (first == nullptr) first = run;
    if (run->units.metres == first->units.metres) continue;
    context.warn(
        "a length of 1 is {} in {}, but {} in {}, so their concentrations do not compare; state "
        "the volumes in a manifest",
        amount_text(first->units.metres, Dimension::length), first->name,
        amount_text(run->units.metres, Dimension::length), run->name);
    return;
  }
}

void warn_about_mixed_rules(const Context& context, const std::vector<const RunInfo*>& runs) {
  const RunInfo* first = nullptr;
  for (const RunInfo* run : runs) {
    if (run->rules.empty()) continue;
    if (first == nullptr) first = run;
    if (run->rules == first->rules) continue;
    context.warn("{} was tracked with the rules '{}', but {} with '{}'", first->name, first->rules,
                 run->name, run->rules);
    return;
  }
}

}  // namespace mmsm
