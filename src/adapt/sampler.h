#pragma once

#include "adapt/folder.h"
#include "adapt/refit.h"

namespace mmsm {

/// The sampling loop, but for the simulations: it asks for runs, takes them in, fits, and asks
/// again. All that it knows is in its folder, and each change to that is one rename, so it can be
/// killed at any moment. What it asks for depends only on its options and on the runs.
class Sampler {
 public:
  Sampler(const Context& context, const std::string& folder, SamplerOptions options);

  /// The runs to be simulated now. If the last round has none left, it fits that and plans the
  /// next. No rows mean that the loop has stopped.
  Table requests(const Context& context);
  /// Takes in a run that has been written. Output that cannot be used is a `bad_input`.
  void collect(const Context& context, Index run);
  /// Counts a failed try. Fails with `problem` once most of a round has had all its tries.
  void retry(const Context& context, Index run, const std::string& problem);
  /// Of the finished runs, with the tables `rounds`, `runs`, `descent` and `sampling`.
  [[nodiscard]] Study study(const Context& context) const;

 private:
  void open(const Context& context);
  void add_finished(Index run, Run tracked);
  [[nodiscard]] bool is_pending(Index run) const;
  void require_pending(Index run) const;
  [[nodiscard]] Index seed_of(Index run) const;
  /// The inputs, and then the finished runs in their order.
  [[nodiscard]] History history() const;

  void advance(const Context& context);
  /// Returns false if no run fits into the budget that is left.
  bool plan_round(const Context& context, const Refit* refit);
  void order_planned(const Context& context, const Prediction& prediction, Index budget,
                     Rounds& next);
  void commit(Rounds next);
  void write_manifest() const;

  [[nodiscard]] Table round_table() const;
  [[nodiscard]] Table manifest() const;
  [[nodiscard]] Table descent_table() const;

  SamplerOptions options_;
  SamplerFolder folder_;
  Rounds rounds_;
  History inputs_;
  /// By order. Null for one that is not finished.
  History finished_;
  Outcome outcome_;
};

}  // namespace mmsm
