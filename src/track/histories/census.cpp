#include "track/histories/census.h"

#include <algorithm>
#include <cmath>

#include "core/parallel.h"
#include "track/histories/pooling.h"

namespace mmsm {
namespace {

void sort_by_state(std::span<Census::Entry> entries) {
  const auto by_state = [](const auto& a, const auto& b) { return a.state < b.state; };
  if (!std::is_sorted(entries.begin(), entries.end(), by_state))
    std::sort(entries.begin(), entries.end(), by_state);
}

void warn_about_mixed_runs(const Context& context, const std::vector<const RunInfo*>& runs) {
  const RunInfo& first = *runs.front();
  const auto find = [&](auto differs) { return std::find_if(runs.begin(), runs.end(), differs); };
  if (const auto run = find([&](auto* r) { return r->frames != first.frames; });
      run != runs.end()) {
    context.warn(
        "{} has {} frames and {} has {}; each frame is averaged over the runs that reach it",
        first.name, first.frames, (*run)->name, (*run)->frames);
  }
  const auto concentration = [](const RunInfo& run) { return run.subunits / run.volume; };
  const auto other =
      find([&](auto* r) { return std::abs(concentration(*r) / concentration(first) - 1) > 0.01; });
  if (other != runs.end()) {
    context.warn("the average mixes total concentrations: {} has {:.4g} and {} has {:.4g}",
                 first.name, concentration(first), (*other)->name, concentration(**other));
  }
}

}  // namespace

RunningCensus::RunningCensus(Id subunits, std::span<const Id> numbers)
    : numbers_(numbers),
      clusters_(numbers.size() + 1, 0),
      listed_(clusters_.size(), 0),
      present_{1} {
  clusters_[1] = subunits;
  listed_[0] = listed_[1] = 1;
}

std::span<const Census::Entry> RunningCensus::after(std::span<const Change> changes) {
  for (const Change& change : changes) {
    const Id place = std::max(0, -change.code);
    --clusters_[std::max(0, -change.old_code)];
    ++clusters_[place];
    if (std::exchange(listed_[place], 1) != 0) continue;
    auto at = present_.insert(present_.end(), place);
    for (; at != present_.begin() && numbers_[at[-1] - 1] > numbers_[place - 1]; --at) *at = at[-1];
    *at = place;
  }
  if (entries_.size() < present_.size()) entries_.resize(present_.size());
  std::size_t kept = 0;
  for (const Id place : present_) {
    const bool stays = clusters_[place] > 0;
    listed_[place] = static_cast<char>(stays);
    present_[kept] = place;
    entries_[kept] = {numbers_[place - 1], clusters_[place]};
    kept += stays ? 1 : 0;
  }
  present_.resize(kept);
  return {entries_.data(), kept};
}

Census::Census(const Context& context, const Run& run, std::span<const Id> numbers) {
  FrameCursor cursor(run);
  RunningCensus running(run.info.subunits, numbers);
  for (Index frame = 0; frame < run.info.frames; ++frame) {
    if (frame % 256 == 0) {
      context.progress("counting",
                       static_cast<double>(frame) / static_cast<double>(run.info.frames));
    }
    cursor.seek(frame);
    add_frame(running.after(cursor.changes()));
  }
}

void Census::add_frame(std::span<const Entry> entries) {
  const auto first = entries_.insert(entries_.end(), entries.begin(), entries.end());
  sort_by_state({first, entries_.end()});
  starts_.push_back(std::ssize(entries_));
}

void Census::renumber(std::span<const Id> numbers) {
  for (Entry& entry : entries_) entry.state = numbers[entry.state];
  Index kept = 0;
  for (Index frame = 0; frame < frames(); ++frame) {
    const std::span<Entry> present(entries_.data() + starts_[frame],
                                   entries_.data() + starts_[frame + 1]);
    sort_by_state(present);
    starts_[frame] = kept;
    for (const Entry& entry : present) {
      if (kept > starts_[frame] && entries_[kept - 1].state == entry.state) {
        entries_[kept - 1].clusters += entry.clusters;
      } else {
        entries_[kept++] = entry;
      }
    }
  }
  entries_.resize(starts_.back() = kept);
}

YieldAverage::YieldAverage(const StateSpace& states, std::vector<Selection> columns)
    : states_(states), columns_(std::move(columns)), columns_of_state_(states.count()) {
  for (Index column = 0; column < std::ssize(columns_); ++column) {
    const Selection& selection = columns_[column];
    for (std::size_t k = 0; k < selection.states.size(); ++k)
      columns_of_state_[selection.states[k]].emplace_back(
          column, selection.shares.empty() ? 1 : selection.shares[k]);
  }
}

void YieldAverage::add(const Context& context, const Census& census, Id subunits, Index frames,
                       Index every, Index lead) {
  const Index width = std::ssize(columns_);
  const Index reached = (frames - 1 + lead) / every + 1;
  if (reached > rows()) {
    context.require_memory(48.0 * static_cast<double>(reached) * static_cast<double>(width),
                           "the table of yields (show fewer states)");
    runs_.resize(reached, 0);
    sums_.resize(reached * width, 0.0);
    squares_.resize(reached * width, 0.0);
  }
  std::vector<double> held(width);
  for (Index row = lead; row < reached; ++row) {
    ++runs_[row];
    std::fill(held.begin(), held.end(), 0);
    for (const Census::Entry& entry : census.frame(row * every - lead)) {
      for (const auto& [column, share] : columns_of_state_[entry.state])
        held[column] += share * entry.clusters * states_.size_of(entry.state);
    }
    for (Index column = 0; column < width; ++column) {
      const double fraction = held[column] / subunits;
      sums_[row * width + column] += fraction;
      squares_[row * width + column] += fraction * fraction;
    }
  }
}

double YieldAverage::mean(Index column, Index row) const {
  return sums_[row * std::ssize(columns_) + column] / static_cast<double>(runs_[row]);
}

double YieldAverage::error(Index column, Index row) const {
  if (runs_[row] < 2) return missing;
  const auto count = static_cast<double>(runs_[row]);
  const double mean_square = squares_[row * std::ssize(columns_) + column] / count;
  const double variance = mean_square - mean(column, row) * mean(column, row);
  // What is left of equal values is rounding.
  return variance < 1e-14 * mean_square ? 0 : std::sqrt(variance / (count - 1));
}

void YieldAverage::add_columns_to(Table& table, bool errors) const {
  for (Index column = 0; column < std::ssize(columns_); ++column) {
    Table::Reals values(rows() - first_row());
    for (Index row = first_row(); row < rows(); ++row)
      values[row - first_row()] = mean(column, row);
    table.add_column(columns_[column].name, values);
    if (!errors) continue;
    for (Index row = first_row(); row < rows(); ++row)
      values[row - first_row()] = error(column, row);
    table.add_column(columns_[column].name + "_se", values);
  }
}

Table observed_yields(const Context& context, const History& history, std::string_view show,
                      bool errors) {
  const UnitedStates united = united_states(history);
  const std::vector<const RunInfo*> runs = infos_of(history);
  require_one_spacing(context, runs);
  warn_about_mixed_runs(context, runs);

  std::vector<Census> censuses(history.size());
  parallel_for(context, "averaging", std::ssize(history), [&](Index i, const Context& inner) {
    censuses[i] = Census(inner, *history[i], united.renumbering[i]);
  });
  YieldAverage average(united.states, select_columns(context, united.states, show));
  for (std::size_t i = 0; i < runs.size(); ++i) {
    average.add(context, censuses[i], runs[i]->subunits, runs[i]->frames);
  }
  Table table;
  table.add_column("frame", counting_column(average.rows()));
  average.add_columns_to(table, errors);
  return table;
}

}  // namespace mmsm
