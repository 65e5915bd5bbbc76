#pragma once

#include <span>

#include "core/context.h"
#include "core/selector.h"
#include "track/histories/history.h"

namespace mmsm {

/// How many clusters of each state every frame of a run holds.
class Census {
 public:
  struct Entry {
    Id state;
    Id clusters;
  };

  Census() = default;
  /// `numbers` gives the number to use for each of the run's states.
  Census(const Context& context, const Run& run, std::span<const Id> numbers);

  [[nodiscard]] Index frames() const { return std::ssize(starts_) - 1; }
  /// The states that are present, in increasing order.
  [[nodiscard]] std::span<const Entry> frame(Index number) const {
    return {entries_.data() + starts_[number], entries_.data() + starts_[number + 1]};
  }

  void add_frame(std::span<const Entry> entries);
  /// States that get the same number are added up.
  void renumber(std::span<const Id> numbers);

 private:
  std::vector<Index> starts_{0};
  std::vector<Entry> entries_;
};

/// The census of one frame after another, at the cost of their changes.
class RunningCensus {
 public:
  /// `numbers` gives the number to use for each of the run's states, and must outlive it.
  RunningCensus(Id subunits, std::span<const Id> numbers);

  /// The entries of the frame that these changes lead to. They last until the next call.
  std::span<const Census::Entry> after(std::span<const Change> changes);

 private:
  std::span<const Id> numbers_;
  /// By 1 + the run's own state. Subunits that are no roots go to place 0, which spares a branch.
  std::vector<Id> clusters_;
  std::vector<char> listed_;
  /// The listed places, in the order of their numbers.
  std::vector<Id> present_;
  std::vector<Census::Entry> entries_;
};

/// The mass fraction of each selection in each frame, averaged over runs.
class YieldAverage {
 public:
  YieldAverage(const StateSpace& states, std::vector<Selection> columns);

  /// Adds the run's first `frames` frames, taking one in `every`. With a `lead` of 1, its first
  /// frame comes one after row 0.
  void add(const Context& context, const Census& census, Id subunits, Index frames, Index every = 1,
           Index lead = 0);

  [[nodiscard]] Index rows() const { return std::ssize(runs_); }
  /// How many runs reach a row.
  [[nodiscard]] Index runs(Index row) const { return runs_[row]; }
  [[nodiscard]] double mean(Index column, Index row) const;
  /// The standard error over the runs; NaN for a single run.
  [[nodiscard]] double error(Index column, Index row) const;

  /// 1 if no run has a frame at step 0. The columns begin there.
  [[nodiscard]] Index first_row() const { return rows() > 0 && runs(0) == 0 ? 1 : 0; }
  /// Adds a column per selection to `table`, each followed by `<name>_se` if `errors`.
  void add_columns_to(Table& table, bool errors) const;

 private:
  const StateSpace& states_;
  std::vector<Selection> columns_;
  /// With its share in each.
  std::vector<std::vector<std::pair<Index, double>>> columns_of_state_;
  std::vector<Index> runs_;
  /// Row after row.
  std::vector<double> sums_;
  std::vector<double> squares_;
};

/// The columns `frame` and one per selector in `show`.
Table observed_yields(const Context& context, const History& history, std::string_view show,
                      bool errors);

}  // namespace mmsm
