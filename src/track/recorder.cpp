#include "track/recorder.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "track/timeline.h"

namespace mmsm {

Recorder::Recorder(Id subunits, Descriptors descriptors, std::vector<Id> types)
    : states_(std::move(descriptors)), types_(std::move(types)), last_states_(subunits, -1) {
  partition_.codes.resize(subunits);
}

void Recorder::start_frame() {
  sets_.reset(subunits());
  tallies_.assign(subunits() * (1 + states_.descriptors().width()), 0);
}

void Recorder::end_frame(Stamp stamp) {
  const Index width = 1 + states_.descriptors().width();
  for (Id subunit = 0; subunit < subunits(); ++subunit) {
    const Id root = partition_.codes[subunit] = sets_.root(subunit);
    ++tallies_[root * width];
    if (!types_.empty()) ++tallies_[root * width + 1 + count_width() + types_[subunit]];
  }
  last_tallies_.resize(tallies_.size(), 0);
  State state;
  for (Id subunit = 0; subunit < subunits(); ++subunit) {
    if (partition_.codes[subunit] != subunit) continue;
    // Most clusters are as they were, which spares the look-up.
    const Id* const tally = &tallies_[subunit * width];
    Id* const last = &last_tallies_[subunit * width];
    Id difference = 0;
    for (Index k = 0; k < width; ++k) difference |= tally[k] ^ last[k];
    if (difference != 0) {
      state.assign(tally, tally + width);
      last_states_[subunit] = states_.intern(state);
      std::copy(tally, tally + width, last);
    }
    partition_.codes[subunit] = -1 - last_states_[subunit];
  }
  writer_.add(stamp, partition_);
  ++frames_;
}

void Recorder::add_bonds(Stamp stamp, std::span<const Bond> bonds) {
  start_frame();
  const Index width = 1 + states_.descriptors().width();
  for (const Bond& bond : bonds) sets_.join(bond.first, bond.second);
  for (const Bond& bond : bonds) ++tallies_[sets_.root(bond.first) * width + 1 + bond.rule];
  end_frame(stamp);
}

void Recorder::add_clusters(Stamp stamp, std::span<const Index> clusters,
                            std::span<const Index> counts) {
  start_frame();
  // An open hash table of each label's first subunit. Small labels take their own slot, and the
  // high bits of large ones are mixed in.
  first_with_label_.assign(std::bit_ceil(2 * clusters.size()), -1);
  const std::size_t mask = first_with_label_.size() - 1;
  const Index width = 1 + states_.descriptors().width();
  for (Id subunit = 0; subunit < subunits(); ++subunit) {
    const Index cluster = clusters[subunit];
    const auto label = static_cast<std::size_t>(cluster);
    std::size_t slot = label <= mask ? label : (label * 0x9E3779B97F4A7C15 >> 32U) & mask;
    while (first_with_label_[slot] >= 0 && clusters[first_with_label_[slot]] != cluster)
      slot = (slot * 5 + 1) & mask;
    if (first_with_label_[slot] < 0) first_with_label_[slot] = subunit;
    const Id root = first_with_label_[slot];
    sets_.join(root, subunit);
    for (Index k = 0; k < count_width(); ++k) {
      const Index value = counts[subunit * count_width() + k];
      const Index expected = counts[root * count_width() + k];
      const std::string& name = states_.descriptors().counts[k];
      if (value != expected) {
        fail(Fault::bad_input,
             "cluster {} has both {} and {} for '{}', but every further column must describe the "
             "whole cluster; remove the column if it describes a subunit",
             cluster, expected, value, name);
      }
      if (static_cast<Id>(value) != value) {
        fail(Fault::bad_input, "cluster {} has {} for '{}', which is too large", cluster, value,
             name);
      }
      tallies_[root * width + 1 + k] = static_cast<Id>(value);
    }
  }
  end_frame(stamp);
}

void Recorder::add_measures(Index step, double volume, double time) {
  if (std::isnan(first_volume_)) first_volume_ = volume;
  volume_excess_ += volume - first_volume_;
  least_volume_ = std::min(least_volume_, volume);
  most_volume_ = std::max(most_volume_, volume);
  if (step > last_step_ && time > last_time_) {
    const double per_step = (time - last_time_) / static_cast<double>(step - last_step_);
    time_uneven_ = time_uneven_ || std::abs(per_step / time_per_step_ - 1) > 0.01;
    if (std::isnan(time_per_step_)) time_per_step_ = per_step;
  }
  last_step_ = step;
  last_time_ = time;
}

double Recorder::bytes() const {
  return 3.0 * static_cast<double>(writer_.changes().size()) + 200.0 * states_.count();
}

Run Recorder::finish(const Context& context, RunInfo info, const TrackOptions& options) const {
  info.subunits = subunits();
  info.frames = frames_;
  info.stride = options.range.stride;
  info.volume = first_volume_ + volume_excess_ / static_cast<double>(frames_);
  if (most_volume_ > 1.05 * least_volume_ && !options.labels.volume) {
    context.warn("the volume varies from {:.6g} to {:.6g}; concentrations use its mean, {:.6g}",
                 least_volume_, most_volume_, info.volume);
  }
  if (time_uneven_) {
    context.warn(
        "the time per step changes during the run, so frames are not evenly spaced in time");
  }
  Run run = evenly_spaced(context, {std::move(info), states_, writer_.changes()});
  if (run.info.spacing > 0) {
    run.info.frame_time = time_per_step_ * static_cast<double>(run.info.spacing);
  }
  apply_labels(context, options.labels, run.info);
  return run;
}

void apply_labels(const Context& context, const RunLabels& labels, RunInfo& info) {
  const auto replace = [&](double& own, double given, const char* what) {
    if (std::abs(given / own - 1) > 1e-3) {
      context.warn("the {} given, {:.6g}, replaces the run's own, {:.6g}", what, given, own);
    }
    own = given;
  };
  if (labels.group) info.group = *labels.group;
  if (labels.volume) replace(info.volume, *labels.volume, "volume");
  if (labels.frame_time) {
    replace(info.frame_time, *labels.frame_time * static_cast<double>(info.stride), "frame time");
  }
}

}  // namespace mmsm
