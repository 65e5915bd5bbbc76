#include "track/histories/recorder.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "core/labels.h"
#include "track/runs/timeline.h"

namespace mmsm {

namespace {

Descriptors descriptors_for(std::vector<std::string> counts, const SubunitTypes& types,
                            const TrackOptions& options, bool templates) {
  if (options.shapes && counts.empty()) {
    fail(Fault::bad_argument, "shapes need the bonds, but only the clusters are given");
  }
  if (templates) counts.emplace_back(largest_count_name);
  if (options.shapes)
    counts.insert(counts.end(), shape_count_names.begin(), shape_count_names.end());
  if (!options.composition && !templates) return {std::move(counts), {}};
  return {std::move(counts),
          options.named_labels || templates ? marked_as_named(types.names) : types.names};
}

}  // namespace

Recorder::Recorder(Id subunits, std::vector<std::string> counts, const SubunitTypes& types,
                   const TrackOptions& options, bool templates)
    : count_width_(std::ssize(counts)),
      states_(descriptors_for(std::move(counts), types, options, templates)),
      sketcher_(types),
      last_states_(subunits, -1) {
  partition_.codes.resize(subunits);
  if (!states_.descriptors().types.empty()) types_ = types.places;
  if (options.shapes) shapes_.emplace(types);
}

void Recorder::start_frame() {
  sets_.reset(subunits());
  tallies_.assign(subunits() * (1 + states_.descriptors().width()), 0);
}

void Recorder::end_frame(Stamp stamp) {
  const Index width = 1 + states_.descriptors().width();
  const Index first_type = 1 + std::ssize(states_.descriptors().counts);
  for (Id subunit = 0; subunit < subunits(); ++subunit) {
    const Id root = partition_.codes[subunit] = sets_.root(subunit);
    ++tallies_[root * width];
    if (!types_.empty()) ++tallies_[root * width + first_type + types_[subunit]];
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
      const Id known = states_.count();
      last_states_[subunit] = states_.intern(state);
      if (shapes_ && states_.count() > known)
        states_.set_graph(known, shapes_->graph(shapes_->shape(subunit)));
      std::copy(tally, tally + width, last);
    }
    partition_.codes[subunit] = -1 - last_states_[subunit];
  }
  writer_.add(stamp, partition_);
  ++frames_;
}

void Recorder::add_bonds(Stamp stamp, std::span<const Bond> bonds, std::span<const Id> hosts) {
  start_frame();
  if (!hosts.empty()) {
    kept_bonds_.clear();
    std::copy_if(bonds.begin(), bonds.end(), std::back_inserter(kept_bonds_),
                 [&](const Bond& bond) {
                   return hosts[bond.first] == hosts[bond.second] &&
                          hosts[bond.first] != bond.first && hosts[bond.first] != bond.second;
                 });
    bonds = kept_bonds_;
  }
  const Index width = 1 + states_.descriptors().width();
  for (const Bond& bond : bonds) sets_.join(bond.first, bond.second);
  if (count_width() > 0) {
    for (const Bond& bond : bonds) ++tallies_[sets_.root(bond.first) * width + 1 + bond.rule];
  }
  if (!hosts.empty()) gather_on_templates(hosts);
  if (shapes_) add_shapes(bonds);
  end_frame(stamp);
  sketcher_.add(states_, partition_, bonds);
}

/// A template's counts become those of the largest cluster on it: by size, and then by bonds.
void Recorder::gather_on_templates(std::span<const Id> hosts) {
  const Index width = 1 + states_.descriptors().width();
  std::vector<Id> sizes(subunits(), 0);
  for (Id subunit = 0; subunit < subunits(); ++subunit) ++sizes[sets_.root(subunit)];
  // The size, the sum of the bonds, and the bonds of each rule.
  std::map<Id, State> largest;
  for (Id root = 0; root < subunits(); ++root) {
    if (sizes[root] == 0 || hosts[root] < 0 || hosts[root] == root) continue;
    const Id* const bonds = &tallies_[root * width + 1];
    State state{sizes[root], std::accumulate(bonds, bonds + count_width(), 0)};
    state.insert(state.end(), bonds, bonds + count_width());
    largest[hosts[root]] = std::max(largest[hosts[root]], state);
  }
  for (Id subunit = 0; subunit < subunits(); ++subunit) {
    if (hosts[subunit] >= 0) sets_.join(subunit, hosts[subunit]);
  }
  for (const auto& [host, cluster] : largest) {
    Id* const counts = &tallies_[sets_.root(host) * width + 1];
    *std::copy(cluster.begin() + 2, cluster.end(), counts) = cluster.front();
  }
}

void Recorder::add_shapes(std::span<const Bond> bonds) {
  std::vector<Id>& roots = partition_.codes;
  for (Id subunit = 0; subunit < subunits(); ++subunit) roots[subunit] = sets_.root(subunit);
  shapes_->advance(roots, bonds);
  const Descriptors& descriptors = states_.descriptors();
  const Index width = 1 + descriptors.width();
  Id* const places = tallies_.data() + descriptors.shape_place();
  for (Id subunit = 0; subunit < subunits(); ++subunit) {
    if (roots[subunit] == subunit) put_shape(shapes_->shape(subunit), places + subunit * width);
  }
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

void Recorder::Extent::add(double value) {
  if (std::isnan(first)) first = value;
  excess += value - first;
  least = std::min(least, value);
  most = std::max(most, value);
}

void Recorder::add_measures(double volume, double area, double time) {
  volume_.add(volume);
  area_.add(area);
  if (std::isnan(time)) return;
  times_.resize(frames_, missing);
  times_.back() = time;
}

double Recorder::bytes() const {
  return 3.0 * static_cast<double>(writer_.changes().size()) + 200.0 * states_.count() +
         (shapes_ ? shapes_->bytes() : 0);
}

Run Recorder::finish(const Context& context, RunInfo info, const TrackOptions& options,
                     bool by_area) const {
  const Extent& extent = by_area ? area_ : volume_;
  info.subunits = subunits();
  info.frames = frames_;
  info.sketches = sketcher_.finish();
  info.stride = options.range.stride;
  info.volume = extent.first + extent.excess / static_cast<double>(frames_);
  if (extent.most > 1.05 * extent.least && !options.labels.volume) {
    context.warn("the volume varies from {:.6g} to {:.6g}; concentrations use its mean, {:.6g}",
                 extent.least, extent.most, info.volume);
  }
  std::vector<double> times = times_;
  if (!times.empty()) times.resize(frames_, missing);
  Run run = evenly_spaced(context, {std::move(info), states_, writer_.changes()}, times);
  apply_labels(context, options.labels, run.info);
  return run;
}

void apply_labels(const Context& context, const RunLabels& labels, RunInfo& info) {
  const auto replace = [&](double& value, double& unit, double given, const char* what) {
    // What the user states need not be in the format's units.
    if (!(std::abs(given / value - 1) <= 1e-3)) unit = missing;
    if (std::abs(given / value - 1) > 1e-3) {
      context.warn("the {} given, {:.6g}, replaces the run's own, {:.6g}", what, given, value);
    }
    value = given;
  };
  if (labels.group) info.group = *labels.group;
  if (labels.parent.known()) info.parent = labels.parent;
  for (const auto& [name, value] : labels.parameters) {
    const double held = info.parameters.try_emplace(name, value).first->second;
    if (held != value)
      context.warn("the {} given, {}, replaces the run's own, {}", name, value, held);
    info.parameters[name] = value;
  }
  if (labels.volume) replace(info.volume, info.units.metres, *labels.volume, "volume");
  if (labels.frame_time) {
    replace(info.frame_time, info.units.seconds,
            *labels.frame_time * static_cast<double>(info.stride), "frame time");
  }
}

}  // namespace mmsm
