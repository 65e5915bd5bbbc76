#include "design/planner/planner.h"

#include <algorithm>
#include <cmath>

#include "core/labels.h"
#include "core/parallel.h"
#include "core/text.h"
#include "count/renumbering.h"
#include "design/planner/aims.h"
#include "models/builder.h"
#include "models/reactions/mass_action_model.h"
#include "models/training.h"
#include "uncertainty/model_error.h"

namespace mmsm {
namespace {

constexpr Index usual_runs = 4;
/// Of all frames, those of fresh runs. Planted starts are never quite what a run would come to, and
/// the checks need runs that are (Wan and Voelz, arXiv:1912.05724).
constexpr double fresh_share = 0.12;
/// Of a batch, where clusters remember their age: the least that takes the oldest runs further.
constexpr double least_extending_share = 0.2;
/// How many times as old as they are those runs may yet become.
constexpr Index extension_ahead = 4;
/// What starting a run costs, as a share of a whole one.
constexpr double start_cost = 0.05;
/// The gains are worked out anew at most this often in a batch.
constexpr Index most_updates = 24;
/// Past this many reactions, fewer runs are tried.
constexpr Index many_reactions = 2000;

/// The reaction model of the same runs, with steps up to `size`. The start is renumbered for it.
std::shared_ptr<const Model> planning_model(const Context& context,
                                            const std::shared_ptr<const Model>& given, Id size,
                                            PropagateOptions& solving) {
  const Counts& counts = given->counts("planning runs");
  const bool fitted = given->options().estimator >= Estimator::elementary;
  const bool reaches = given->states().largest_size() >= size || given->states().has_classes();
  if (fitted && reaches) return Builder(context, *given).matching(context, given);
  BuildOptions options = given->options();
  if (!fitted) options.estimator = Estimator::reactions;
  options.edges.clear();
  if (!reaches) options.largest = size;
  std::shared_ptr<const Model> model =
      Builder(context.quiet(), basis_from(given->basis().counts, options)).build(context.quiet());
  if (!solving.start.empty())
    solving.start =
        from_shown(model->basis(), carried_over(given->states(), solving.start, counts.states));
  return model;
}

/// The model, the conditions and the target, with all that the caller left open.
struct Question {
  Question(const Context& context, const std::shared_ptr<const Model>& given,
           PropagateOptions options, const std::string& named)
      : solving(std::move(options)),
        size(smallest_size_in(named)),
        model(planning_model(context, given, size, solving)),
        target(named),
        settings(trial_settings(model->basis(), solving.conditions)) {
    solving.horizon = {solving.horizon.steps, {}, 1};
    solving.accuracy.tolerance = std::max(solving.accuracy.tolerance, 1e-4);
    if (solving.horizon.steps != Horizon::automatic && !target.empty()) return;
    const Solution solution = propagate(context.quiet().part(1, 1), model, solving);
    solving.horizon.steps = solution.steps();
    target = target_or_default(model->states(), target, solution.last.mass);
  }

  PropagateOptions solving;
  Id size;
  std::shared_ptr<const Model> model;
  std::string target;
  std::vector<Setting> settings;
};

Index file_frames(const RunCounts& run) { return (run.info.frames - 1) * run.info.stride + 1; }

/// A run must be several times as long as the frames that the fit leaves out of it.
std::vector<Index> lengths_of(const ModelBasis& basis, Index frames, bool short_runs) {
  const auto [bridge, contact] = basis.fit ? basis.fit->persistence : Persistence();
  const Index least = basis.counts->runs.front().info.stride *
                      std::max(20 * basis.step_frames(), 4 * (2 * contact + bridge));
  std::vector<Index> lengths{frames};
  for (const Index part : {2, 4, 8}) {
    if (short_runs && frames / part >= least) lengths.push_back(frames / part);
  }
  return lengths;
}

/// Takes trials for an aim, as far as a budget goes.
class Batch {
 public:
  Batch(Aim& aim, const std::vector<Trial>& trials, const PlanOptions& options, Index frames,
        std::vector<Request>& requests)
      : aim_(aim),
        trials_(trials),
        frames_(frames),
        budget_(options.budget > 0 ? options.budget : usual_runs * frames),
        left_(budget_),
        random_(options.seed, 0),
        requests_(requests) {}

  [[nodiscard]] Index budget() const { return budget_; }

  /// The best of those that `suits`, again and again, for up to this many frames.
  void fill(const Context& context, Index frames,
            const std::function<bool(const Request&)>& suits) {
    for (frames = std::min(frames, left_);;) {
      context.progress("planning", 1 - static_cast<double>(left_) / static_cast<double>(budget_));
      const Trial* best = nullptr;
      double most = -1;
      for (const Trial& trial : trials_) {
        const Request& candidate = trial.request;
        if (candidate.frames > frames || !suits(candidate) || is_used_up(candidate)) continue;
        const double worth = aim_.gain(trial) / (static_cast<double>(candidate.frames) +
                                                 start_cost * static_cast<double>(frames_));
        if (worth > most) std::tie(best, most) = std::pair(&trial, worth);
      }
      if (best == nullptr) return;
      const Index length = best->request.frames;
      const Index times = std::clamp<Index>(budget_ / most_updates / length, 1, frames / length);
      take(*best, times);
      frames -= times * length;
    }
  }

 private:
  /// Runs from one frame share its chance make-up, so the next goes on from another.
  [[nodiscard]] bool is_used_up(const Request& request) const {
    return request.start == Request::Start::continued &&
           std::ranges::any_of(requests_, [&](const Request& taken) {
             return taken.start == request.start && taken.run == request.run;
           });
  }

  void take(const Trial& trial, Index times) {
    aim_.take(trial, times);
    for (Index k = 0; k < times; ++k) {
      Request& request = requests_.emplace_back(trial.request);
      request.error_after = aim_.error();
      std::vector<Donor>& donors = request.donors;
      for (Index left = std::ssize(donors); left > 1; --left)
        std::swap(donors[left - 1], donors[random_.below(left)]);
      left_ -= request.frames;
    }
  }

  Aim& aim_;
  const std::vector<Trial>& trials_;
  Index frames_;
  Index budget_;
  Index left_;
  Random random_;
  std::vector<Request>& requests_;
};

/// Those that this batch needs in order to keep their share.
Index fresh_frames_due(const Counts& counts, Index budget) {
  Index all = budget;
  Index fresh = 0;
  for (const RunCounts& run : counts.runs) {
    all += file_frames(run);
    fresh += !run.info.parent.known() ? file_frames(run) : 0;
  }
  return std::min<Index>(budget / 2, std::llround(fresh_share * static_cast<double>(all)) - fresh);
}

/// No number of early frames lessens the error of the model's form, but later ones do. So they get
/// the share of a batch that it has in the variance, beside the `error` of the rates.
double extending_share(const Context& context, const Question& question, double error) {
  PropagateOptions solving = question.solving;
  solving.horizon.steps =
      std::min(solving.horizon.steps, extension_ahead * longest_run_steps(question.model->basis()));
  const double form = model_error_at_end(context, propagate(context, question.model, solving),
                                         shown_set(*question.model, question.target)) /
                      1.96;
  return std::max(least_extending_share, form * form / (form * form + error * error + 1e-300));
}

std::vector<char> sources_among(const Counts& counts, const StartSources& sources) {
  std::vector<char> used(counts.runs.size(), 0);
  for (const Index run : sources.ends) used[run] = 1;
  for (const auto& host : sources.hosts) used[host.first] = 1;
  for (const auto& entry : sources.donors.by_size) {
    for (const Donor& donor : entry.second) used[donor.run] = 1;
  }
  return used;
}

}  // namespace

Id smallest_size_in(const std::string& target) {
  Id smallest = 0;
  for (const std::string_view item : split(target, ',')) {
    if (const auto pattern = parse_pattern(item); pattern && pattern->sizes.low > 1)
      smallest = smallest == 0 ? pattern->sizes.low : std::min(smallest, pattern->sizes.low);
  }
  return smallest;
}

Id largest_lasting(const Model& model) {
  const std::vector<double> mass = mean_mass(model.basis());
  Id largest = 1;
  for (Id state = 0; state < model.states().count(); ++state)
    largest = std::max(largest, mass[state] > 0 ? model.states().size_of(state) : 1);
  return largest;
}

Plan plan_next_runs(const Context& context, const std::shared_ptr<const Model>& model,
                    PropagateOptions solving, const std::string& target,
                    const PlanOptions& options) {
  constexpr Index most = std::numeric_limits<Id>::max();
  require_between(options.frames, 0, most, "the number of frames in a run");
  require_between(options.budget, 0, 1000 * most, "the budget");
  const Question question(context.part(0, 0.3), model, std::move(solving), target);
  const ModelBasis& basis = question.model->basis();
  const Counts& counts = *basis.counts;
  const StartSources sources(
      context.part(0.3, 0.4), basis,
      options.usable.empty() ? std::vector<char>(counts.runs.size(), 1) : options.usable,
      options.planting);
  const Index frames =
      options.frames > 0 ? options.frames : file_frames(counts.runs[sources.typical]);
  if (options.budget > 100'000 * frames)
    fail(Fault::bad_argument,
         "a budget of {} frames is over 100,000 runs of {}; plan fewer at a time", options.budget,
         frames);

  Plan plan{question.model};
  plan.sources = sources_among(counts, sources);
  const bool few = std::ssize(as_mass_action(*question.model, "").reactions()) > many_reactions ||
                   question.settings.size() > 1;
  const TrialStarts starts(basis, sources);
  // A prediction for a lower concentration is checked best by runs that have it.
  std::vector<Request> tried{starts.fresh()};
  const std::optional<Request> reduced =
      starts.reduced(question.solving.conditions.concentration_ratio);
  if (reduced) tried.push_back(*reduced);
  for (const Index run : sources.ends) tried.push_back(starts.continued(run));
  const bool seen = largest_lasting(*question.model) >= question.size;
  const Id largest =
      seen ? basis.labels().size_of(select_set(basis.labels(), question.target, "target").back())
           : question.size;
  for (Request& request : starts.planted(largest, few ? 8 : 20, std::ssize(counts.runs)))
    tried.push_back(std::move(request));
  const std::vector<Trial> trials =
      trials_of(context.part(0.4, 0.7), question.model, tried, question.settings,
                lengths_of(basis, frames, options.short_runs));

  const std::unique_ptr<Aim> aim =
      seen ? std::make_unique<VarianceAim>(context.part(0.7, 0.9), question.model, question.solving,
                                           question.target, question.settings, few ? 1 : 4)
           : frontier_aim(*question.model, sources.donors.arrivals, question.size);
  plan.error = aim->error();
  Batch batch(*aim, trials, options, frames, plan.requests);
  const Context rest = context.part(0.9, 1);
  const auto start_is = [](Request::Start start) {
    return [=](const Request& asked) { return asked.start == start; };
  };
  batch.fill(rest, fresh_frames_due(counts, batch.budget()), start_is(Request::Start::fresh));
  if (reduced) batch.fill(rest, frames, start_is(Request::Start::reduced));
  if (basis.fit && basis.fit->persistence.contact > 0 &&
      attested_steps(basis) < question.solving.horizon.steps) {
    const double share = seen ? extending_share(rest.quiet().part(0, 0), question, plan.error)
                              : least_extending_share;
    const Index whole_runs = batch.budget() / frames;
    const Index extended = std::llround(share * static_cast<double>(whole_runs));
    for (const Index run : std::span(sources.ends).first(std::min(extended, sources.old_ends))) {
      batch.fill(rest, frames, [&](const Request& asked) {
        return asked.start == Request::Start::continued && asked.run == run;
      });
    }
  }
  batch.fill(rest, batch.budget(), [](const Request&) { return true; });
  return plan;
}

Table rank_conditions(const Context& context, const std::shared_ptr<const Model>& model,
                      PropagateOptions solving, const std::string& target) {
  if (model->basis().parameters.empty())
    fail(Fault::bad_argument, "suggesting conditions needs a model that was built with `vary`");
  const Question question(context.part(0, 0.3), model, std::move(solving), target);
  const ModelBasis& basis = question.model->basis();
  const Counts& counts = *basis.counts;
  const StartSources sources(context.part(0.3, 0.3), basis,
                             std::vector<char>(counts.runs.size(), 1), false);
  const TrialStarts starts(basis, sources);
  std::vector<Request> tried{starts.fresh()};
  for (const Index run : sources.ends) tried.push_back(starts.continued(run));
  std::vector<Trial> trials =
      trials_of(context.part(0.3, 0.6), question.model, tried, question.settings,
                std::vector{file_frames(counts.runs[sources.typical])});
  const VarianceAim aim(context.part(0.6, 0.7), question.model, question.solving, question.target,
                        question.settings, 0);
  parallel_for(context.part(0.7, 1), "planning", std::ssize(trials), [&](Index k, const Context&) {
    trials[k].request.error_after = aim.error_after(trials[k], usual_runs);
  });
  std::ranges::stable_sort(trials, {},
                           [](const Trial& trial) { return trial.request.error_after; });

  Table table;
  for (const Trial& trial : trials) {
    const Request& request = trial.request;
    const bool continued = request.start == Request::Start::continued;
    Table row;
    for (Index p = 0; p < basis.parameters.count(); ++p)
      row.add_column(basis.parameters.list[p].name, Table::Reals{request.setting[p]});
    row.add_columns(Table::record(
        {{"start", std::string(continued ? "continued" : "monomers")},
         {"run", continued ? counts.runs[request.run].info.name : ""},
         {"frame", continued ? request.frame : -1},
         {"error", aim.error()},
         {"error_after", request.error_after},
         {"share", aim.error() > 0 ? 1 - std::pow(request.error_after / aim.error(), 2) : 0},
         {"advice", plan_advice({question.model, std::vector(usual_runs, request)})}}));
    table.add_rows(row);
  }
  return table;
}

}  // namespace mmsm
