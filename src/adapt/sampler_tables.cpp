#include <algorithm>

#include "adapt/sampler.h"

namespace mmsm {

Table Sampler::round_table() const {
  Table table{{"round", Table::Integers{}},  {"runs", Table::Integers{}},
              {"frames", Table::Integers{}}, {"value", Table::Reals{}},
              {"low", Table::Reals{}},       {"high", Table::Reals{}},
              {"problem", Table::Texts{}}};
  for (Index round = 0; round < std::ssize(rounds_.list); ++round) {
    const auto& [end, estimate] = rounds_.list[round];
    if (!estimate) continue;
    const Index runs = end - std::count(finished_.begin(), finished_.begin() + end, nullptr);
    table.add_row({round, runs, rounds_.frames_before(end), estimate->value, estimate->low,
                   estimate->high, estimate->problem});
  }
  return table;
}

// With the labels that the options gave, so that it can be read again with the bond rules alone.
Table Sampler::manifest() const {
  Table table{{"path", Table::Texts{}},     {"run", Table::Texts{}},
              {"round", Table::Integers{}}, {"frames", Table::Integers{}},
              {"seed", Table::Texts{}},     {"start", Table::Texts{}},
              {"parent", Table::Texts{}},   {"parent_frame", Table::Texts{}},
              {"size", Table::Integers{}},  {"planted", Table::Integers{}}};
  const auto kept_file = [&](Index run) {
    return std::ranges::count(rounds_.spare, run) > 0 ? SamplerFolder::history(run)
                                                      : SamplerFolder::output(run);
  };
  const std::string none;
  std::vector<NamedValues> labels;
  if (!inputs_.empty()) {
    table.add_row({std::string(SamplerFolder::inputs), none, 0, 0, none, none, none, none, 0, 0});
    labels.emplace_back();
  }
  std::map<std::string, std::string> files;
  const RunLabels& given = options_.tracking.labels;
  for (Index run = 0; run < std::ssize(finished_); ++run) {
    if (!finished_[run]) continue;
    const RunOrder& run_order = rounds_.orders[run];
    files[SamplerFolder::output(run)] = kept_file(run);
    table.add_row(
        {kept_file(run), std::to_string(run), rounds_.round_of(run), run_order.frames,
         std::to_string(seed_of(run)), std::string(name_of(run_order.start)),
         files.contains(run_order.parent.run) ? files[run_order.parent.run] : run_order.parent.run,
         run_order.parent.known() ? std::to_string(run_order.parent.frame) : none, run_order.size,
         run_order.planted});
    labels.push_back(finished_[run]->info.parameters);
    if (given.volume) labels.back()["volume"] = *given.volume;
    if (given.frame_time) labels.back()["frame_time"] = *given.frame_time;
  }
  std::map<std::string, Table::Reals> columns;
  for (std::size_t row = 0; row < labels.size(); ++row) {
    for (const auto& [name, value] : labels[row])
      columns.try_emplace(name, labels.size(), missing).first->second[row] = value;
  }
  for (auto& [name, values] : columns) {
    if (!table.has_column(name)) table.add_column(name, std::move(values));
  }
  return table;
}

Table Sampler::descent_table() const {
  Table table{{"order", Table::Integers{}},
              {"name", Table::Texts{}},
              {"start", Table::Texts{}},
              {"parent", Table::Texts{}},
              {"largest", Table::Integers{}}};
  const auto add = [&](Index order, const Run& run, const char* start) {
    table.add_row({order, folder_.name(run.info.name), std::string(start),
                   folder_.name(run.info.parent.run), run.states.largest_size()});
  };
  for (Index k = 0; k < std::ssize(inputs_); ++k)
    add(k - std::ssize(inputs_), *inputs_[k], "given");
  for (Index run = 0; run < std::ssize(finished_); ++run) {
    if (finished_[run]) add(run, *finished_[run], name_of(rounds_.orders[run].start));
  }
  return table;
}

Study Sampler::study(const Context& context) const {
  const History all = history();
  if (all.empty()) fail(Fault::bad_argument, "the loop has no finished run to study yet");
  Study study = run_study(context, &all, nullptr, options_.study);
  constexpr std::array stops{"no", "precision", "budget", "no help"};
  study.tables["rounds"] = round_table();
  study.tables["runs"] = manifest();
  study.tables["descent"] = descent_table();
  study.tables["sampling"] =
      Table::record({{"target", options_.study.route.target},
                     {"stopped", std::string(stops.at(static_cast<std::size_t>(outcome_.stop)))},
                     {"sentence", fmt::format("The loop has {} runs from {} rounds. {}",
                                              all.size() - inputs_.size(), rounds_.list.size() - 1,
                                              outcome_.stop == Stop::no ? "It has not stopped yet."
                                                                        : outcome_.reason)}});
  return study;
}

}  // namespace mmsm
