#pragma once

#include "selection/validation.h"
#include "study/answer.h"
#include "study/study.h"

namespace mmsm {

/// The monomers and a target, as a list of selectors.
inline std::string with_monomers(const std::string& target) {
  return target.empty() || target == "n1" ? "n1" : "n1," + target;
}

/// The stages of a study, with what one leaves for the next.
class StudyRunner {
 public:
  StudyRunner(const History* history, std::shared_ptr<const Counts> counts, StudyOptions options);

  Study run(const Context& context) &&;

 private:
  /// One of a study's models. Two of them may be the same one, and then share all work on it.
  struct Subject {
    Builder builder;
    std::shared_ptr<const Model> model;
    std::optional<Prediction> prediction = {};
    /// The yields that any table wants of it, and those with the errors of its replicates.
    std::string wanted = "n1";
    std::optional<Table> resampled = {};
  };

  using Step = void (StudyRunner::*)(const Context&, Tables&);

  Analysis step(std::string topic, Concern concern, Step work, bool required = false) {
    return {std::move(topic), concern, std::bind_front(work, this), required};
  }

  static bool solved(const std::shared_ptr<Subject>& subject) {
    return subject && subject->prediction;
  }
  [[nodiscard]] const StudyOptions& options() const { return study_.options; }
  [[nodiscard]] std::string shown() const { return options().show.value_or("sizes"); }

  // From the runs to the solved models, in runner_models.cpp.
  void count_runs(const Context& context, Tables& tables);
  void build_binned(const Context& context, Tables& tables);
  /// It sets the horizon and the default target of both plain models.
  void solve_binned(const Context& context, Tables& tables);
  [[nodiscard]] Choice chosen(const Context& context) const;
  /// Whether it takes the counts as they are.
  [[nodiscard]] bool is_plain(const Model& model, Estimator estimator) const;
  void find_answer(const Context& context, Tables& tables);
  [[nodiscard]] Subject built_mass_action(const Context& context) const;
  void solve_mass_action(const Context& context, Tables& tables);
  [[nodiscard]] double total_concentration() const;
  void add_observed(const Context& context, Tables& tables) const;
  void add_sizes(const Context& context, const Prediction& prediction, const std::string& suffix,
                 Tables& tables) const;
  void add_yields(const Context& context, const Prediction& prediction, const std::string& suffix,
                  Tables& tables) const;

  // What takes many solves, in runner_resampling.cpp.
  /// The analyses that are many solves each.
  void resample_and_sweep(const Context& context);
  [[nodiscard]] Bootstrap bootstrap_of(const Context& context, const Subject& subject,
                                       Index replicates,
                                       double level = BootstrapOptions().level) const;
  const Table& resampled(const Context& context, Subject& subject) const;
  [[nodiscard]] Table doubted(const Context& context, Subject& subject,
                              std::span<const std::string> selectors,
                              const ModelDoubt& doubt) const;
  void resample_answer(const Context& context, Tables& tables);
  void resample_mechanism(const Context& context, Tables& tables);
  [[nodiscard]] std::vector<std::string> plain_selectors() const;
  void resample_mass_action(const Context& context, Tables& tables);
  void resample_binned(const Context& context, Tables& tables);
  void sweep(const Context& context, Tables& tables);

  // The analyses and the verdicts, in runner.cpp.
  /// The analyses that mostly keep to one thread each.
  void analyse(const Context& context);
  [[nodiscard]] RouteOptions route() const;
  void test_binned(const Context& context, Tables& tables);
  void judge_binned(const Context& context, Tables& tables);
  void state_answer(const Context& context, Tables& tables);

  /// Null unless it holds all the runs.
  const History* history_;
  /// Its runs of the binned model's setting.
  History nearest_history_;
  std::shared_ptr<const Counts> counts_;
  /// Of all the runs. The binned model has only those of one setting.
  ModelBasis basis_;
  /// For the states of those counts.
  PropagateOptions solving_;
  std::string plain_target_;
  std::shared_ptr<Subject> binned_;
  std::shared_ptr<Subject> mass_action_;
  std::shared_ptr<Subject> answer_;
  std::optional<Choice> choice_;
  std::vector<std::string> answer_selectors_;
  AnswerYields yields_;
  Index halfway_ = 0;
  Evidence evidence_;
  bool validated_ = false;
  Outcomes outcomes_;
  Study study_;
};

}  // namespace mmsm
