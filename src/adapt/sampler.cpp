#include "adapt/sampler.h"

#include <algorithm>

#include "adapt/checks.h"
#include "io/file.h"
#include "io/tables/export.h"
#include "track/histories/history_store.h"
#include "track/runs/stored_runs.h"
#include "track/track.h"

namespace mmsm {
namespace {

constexpr const char* rounds_file = "state/rounds";
constexpr const char* finished_file = "finished";

/// A run is given up after this many tries, and the loop after this many runs of a round.
constexpr Index most_tries = 3;
constexpr Index most_given_up = 4;
/// A round adds this share to the frames so far, so that the fits cost little beside the runs.
constexpr Index growth_divisor = 4;

/// Multiplying by an odd number shuffles the numbers of 29 bits, so no two tries share a seed. They
/// stay below 900 million, which is the most that LAMMPS takes.
Index scrambled(Index seed, Index number) {
  constexpr Index count = Index{1} << 29;
  return 1 + (Random(seed, 0).below(count) + number % count * 331'804'471) % count;
}

}  // namespace

Sampler::Sampler(const Context& context, const std::string& folder, SamplerOptions options)
    : options_((check_sampler_options(options), std::move(options))), folder_(folder) {
  // The names of runs are their paths, which must hold wherever the loop is started again.
  for (std::string& input : options_.starts.inputs)
    input = std::filesystem::weakly_canonical(std::filesystem::absolute(input));
  options_.planning.short_runs = options_.tracking.range.first == 0;
  located(folder, [&] { open(context); });
}

void Sampler::open(const Context& context) {
  const std::vector<std::string> settings = lasting_settings(options_);
  if (folder_.has(rounds_file)) rounds_ = load_rounds(context, folder_.path(rounds_file));
  for (Index run = 0; run < std::ssize(rounds_.orders); ++run) {
    if (!folder_.has(SamplerFolder::history(run))) continue;
    const std::string path = folder_.path(SamplerFolder::history(run));
    add_finished(run, *located(path, [&] { return load_history(context, path); }).front());
  }
  // Until a run has been taken in, the user may still be getting the options right.
  if (finished_.empty() && rounds_.settings != settings) {
    if (!folder_.has(rounds_file) && (folder_.has("runs.csv") || folder_.has("runs")))
      fail(Fault::bad_argument, "it holds runs that no loop has made; take another folder");
    for (Index run = 0; run < std::ssize(rounds_.orders); ++run) {
      if (folder_.has(SamplerFolder::work(run))) static_cast<void>(folder_.set_aside(run));
    }
    if (!options_.starts.inputs.empty()) {
      save_history(track(context, options_.starts.inputs, options_.rules, options_.tracking),
                   folder_.prepared(SamplerFolder::inputs));
    }
    commit({settings, {}, {Round()}, {}});
  }
  require_same_settings(rounds_.settings, settings);
  if (rounds_.frames() > options_.planning.budget)
    fail(Fault::bad_argument, "its loop has asked for {} frames already, which is over the budget",
         rounds_.frames());
  if (!options_.starts.inputs.empty())
    inputs_ = load_history(context, folder_.path(SamplerFolder::inputs));
  finished_.resize(rounds_.orders.size());
  write_manifest();
}

void Sampler::add_finished(Index run, Run tracked) {
  tracked.info.name = folder_.path(SamplerFolder::output(run));
  tracked.info.parent = rounds_.orders[run].parent;
  tracked.info.parent.run = folder_.path(tracked.info.parent.run);
  finished_.resize(rounds_.orders.size());
  finished_[run] = std::make_shared<const Run>(std::move(tracked));
}

History Sampler::history() const {
  History all = inputs_;
  std::ranges::copy_if(finished_, std::back_inserter(all),
                       [](const auto& run) { return run != nullptr; });
  return all;
}

bool Sampler::is_pending(Index run) const {
  return run >= rounds_.last_begin() && run < std::ssize(finished_) && !finished_[run] &&
         !folder_.has(SamplerFolder::given_up(run));
}

void Sampler::require_pending(Index run) const {
  if (!is_pending(run)) fail(Fault::bad_argument, "that run is not among the open requests");
}

// A second try keeps the seed, so that a passing fault changes no result. The third takes another,
// in case the seed is at fault.
Index Sampler::seed_of(Index run) const {
  const Index tries = folder_.failures(run) + 1;
  return scrambled(options_.study.seed, run + (tries % most_tries == 0 ? tries << 22 : 0));
}

Table Sampler::requests(const Context& context) {
  std::vector<Index> open;
  while (open.empty() && outcome_.stop == Stop::no) {
    for (Index run = rounds_.last_begin(); run < std::ssize(finished_); ++run) {
      if (is_pending(run)) open.push_back(run);
    }
    if (open.empty()) advance(context);
  }
  Table table{{"run", Table::Integers{}},     {"round", Table::Integers{}},
              {"start", Table::Texts{}},      {"frames", Table::Integers{}},
              {"seed", Table::Integers{}},    {"folder", Table::Texts{}},
              {"output", Table::Texts{}},     {"start_file", Table::Texts{}},
              {"parent", Table::Texts{}},     {"parent_frame", Table::Integers{}},
              {"size", Table::Integers{}},    {"planted", Table::Integers{}},
              {"subunits", Table::Integers{}}};
  std::map<std::string, Table::Reals> parameters;
  for (const Index run : open) {
    const RunOrder& run_order = rounds_.orders[run];
    table.add_row({run, std::ssize(rounds_.list) - 1, std::string(name_of(run_order.start)),
                   run_order.frames, seed_of(run), folder_.path(SamplerFolder::work(run)),
                   folder_.prepared(SamplerFolder::output(run)), folder_.path(run_order.start_file),
                   folder_.path(run_order.parent.run),
                   run_order.parent.known() ? run_order.parent.frame : -1, run_order.size,
                   run_order.planted, run_order.subunits});
    for (const auto& [name, value] : run_order.parameters) parameters[name].push_back(value);
  }
  for (auto& [name, values] : parameters) table.add_column(name, std::move(values));
  return table;
}

void Sampler::collect(const Context& context, Index run) {
  require_pending(run);
  Run tracked = checked_output(context, folder_.path(SamplerFolder::output(run)),
                               rounds_.orders[run], options_, history());
  // The mark keeps it from being joined to a run whose steps it goes on from.
  tracked.origin = stated_run_mark;
  add_finished(run, std::move(tracked));
  try {
    save_history({finished_[run]}, folder_.prepared(SamplerFolder::history(run)));
  } catch (...) {
    finished_[run] = nullptr;
    throw;
  }
  write_manifest();
}

void Sampler::retry(const Context& context, Index run, const std::string& problem) {
  require_pending(run);
  const std::string aside = folder_.set_aside(run);
  const std::string_view cause = std::string_view(problem).substr(0, problem.find('\n'));
  if (folder_.failures(run) % most_tries != 0)
    return context.note("run {} is tried again, as {}; see {}", run, cause, aside);
  write_atomically(folder_.path(SamplerFolder::given_up(run)), problem + "\n");

  const Index begin = rounds_.last_begin();
  const Index runs = std::ssize(finished_) - begin;
  Index given_up = 0;
  Index finished = 0;
  for (Index member = begin; member < begin + runs; ++member) {
    finished += finished_[member] ? 1 : 0;
    given_up += folder_.has(SamplerFolder::given_up(member)) ? 1 : 0;
  }
  if (given_up < std::min(most_given_up, runs / 2 + 1) || given_up <= finished)
    return context.warn("run {} is left out after {} tries, as {}; see {}", run, most_tries, cause,
                        aside);
  // The same call goes on with these runs, once the user has mended the cause.
  for (Index member = begin; member < begin + runs; ++member)
    folder_.remove(SamplerFolder::given_up(member));
  fail(Fault::bad_input,
       "{} of this round's {} runs failed {} times each. The last try is in {}: {}", given_up, runs,
       most_tries, aside, problem);
}

// A spare trajectory goes only once the manifest names its history instead.
void Sampler::write_manifest() const {
  if (!history().empty()) write_atomically(folder_.path("runs.csv"), to_csv(manifest()));
  for (const Index run : rounds_.spare) folder_.remove(SamplerFolder::output(run));
}

void Sampler::commit(Rounds next) {
  save_rounds(next, folder_.path(rounds_file));
  rounds_ = std::move(next);
  finished_.resize(rounds_.orders.size());
}

void Sampler::advance(const Context& context) {
  const History all = history();
  std::optional<Refit> refit;
  if (!all.empty()) {
    const Estimate& now = refit.emplace(context.quiet().part(0, 0.6), all, options_.study).estimate;
    Rounds next = rounds_;
    next.list.back().estimate = now;
    commit(std::move(next));
    write_atomically(folder_.path("rounds.csv"), to_csv(round_table()));
    const std::string& target = options_.study.route.target;
    context.note("round {}: {} runs, {} of {} frames; {}", rounds_.list.size() - 1,
                 all.size() - inputs_.size(), rounds_.frames(), options_.planning.budget,
                 refit->target_seen
                     ? fmt::format("{} is {:.3f} ({:.3f} to {:.3f}){}", target, now.value, now.low,
                                   now.high, now.problem.empty() ? "" : ", not trusted yet")
                     : fmt::format("no {} yet, and clusters last up to size {}", target,
                                   std::max<Index>(1, now.frontier)));
    outcome_ = outcome_of(context.quiet().part(0.6, 0.6), *refit, rounds_, options_);
  }
  if (outcome_.stop == Stop::no && !plan_round(context.part(0.6, 1), refit ? &*refit : nullptr)) {
    outcome_ = {Stop::budget, fmt::format("It stopped at the budget, with {} of {} frames spent.",
                                          rounds_.frames(), options_.planning.budget)};
  }
  if (outcome_.stop != Stop::no)
    write_atomically(folder_.path(finished_file), outcome_.reason + "\n");
}

bool Sampler::plan_round(const Context& context, const Refit* refit) {
  const Index frames = options_.planning.frames;
  const Index left = options_.planning.budget - rounds_.frames();
  Index budget = std::max(options_.batch, rounds_.frames() / growth_divisor / frames) * frames;
  if (2 * left < 3 * budget && refit != nullptr) budget = left;
  budget = std::min(budget, left);
  if (budget == 0) return false;
  Rounds next = rounds_;
  if (refit != nullptr && refit->answer) {
    order_planned(context, refit->answer->prediction, budget, next);
  } else {
    const NamedValues parameters =
        inputs_.empty() ? NamedValues() : inputs_.front()->info.parameters;
    next.orders.insert(next.orders.end(), budget / frames,
                       {Request::Start::fresh, frames,
                        options_.study.building.vary.empty() ? NamedValues() : parameters});
  }
  if (next.orders.size() == rounds_.orders.size()) return false;
  next.list.push_back({std::ssize(next.orders)});
  folder_.remove(finished_file);
  commit(std::move(next));
  write_manifest();
  return true;
}

void Sampler::order_planned(const Context& context, const Prediction& prediction, Index budget,
                            Rounds& next) {
  const History runs = prediction.model()->basis().counts->history();
  // The latest run shows which kind of start the simulator reads.
  std::vector<std::optional<StartFormat>> formats;
  std::optional<StartFormat> format;
  for (const auto& run : runs) {
    // Without its file, a run of positions has nothing to start from.
    const bool is_table = run->info.clock == Clock::table_frames &&
                          !folder_.name(run->info.name).starts_with("runs/");
    formats.push_back(folder_.has(run->info.name) || is_table
                          ? std::optional(start_format_for(*run))
                          : std::nullopt);
    if (formats.back()) format = formats.back();
  }
  PlanOptions planning = options_.planning;
  planning.budget = budget;
  planning.seed = Random(options_.study.seed, std::ssize(next.list)).below(Index{1} << 40);
  for (const auto& other : formats) planning.usable.push_back(other && other == format ? 1 : 0);
  const Plan plan = plan_next_runs(context.part(0, 0.7), prediction.model(), prediction.solving,
                                   options_.study.route.target, planning);

  const Context writing = context.part(0.7, 1);
  StartWriter writer(runs, options_.rules, options_.tracking, options_.starts);
  for (const Request& request : plan.requests) {
    const Index number = std::ssize(next.orders);
    const Context part =
        writing.part_of(number - std::ssize(rounds_.orders), 0, std::ssize(plan.requests));
    part.progress("writing starts", 0);
    RunOrder& order = next.orders.emplace_back(RunOrder{
        request.start, request.frames, plan.model->basis().parameters.named(request.setting)});
    order.subunits = request.subunits;
    if (request.start == Request::Start::fresh) continue;
    const auto [parent, frame] = request.parent();
    order.parent = {folder_.name(runs[parent]->info.name), frame,
                    request.start != Request::Start::continued};
    order.start_file = SamplerFolder::start(number, ending_of(format.value()));
    order.size = request.size;
    order.planted = writer
                        .write(part, recipe_of(plan, request, planning.seed + number),
                               folder_.prepared(order.start_file))
                        .integers("planted")
                        .front();
  }
  for (Index run = 0; run < std::ssize(finished_) && options_.tidy; ++run) {
    const auto place = std::ranges::find(runs, finished_[run]);
    if (place != runs.end() && plan.sources[place - runs.begin()] == 0 &&
        std::ranges::count(next.spare, run) == 0)
      next.spare.push_back(run);
  }
}

}  // namespace mmsm
