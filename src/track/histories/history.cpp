#include "track/histories/history.h"

#include <algorithm>

#include "core/error.h"

namespace mmsm {
namespace {

// Differences wrap around, so that any two steps have one.
Index wrapped_difference(Index a, Index b) {
  return static_cast<Index>(static_cast<std::uint64_t>(a) - static_cast<std::uint64_t>(b));
}

Index wrapped_sum(Index a, Index b) {
  return static_cast<Index>(static_cast<std::uint64_t>(a) + static_cast<std::uint64_t>(b));
}

}  // namespace

Index RunInfo::longest_segment() const {
  Index longest = 0;
  for (Index i = 0; i < std::ssize(segments); ++i) {
    longest = std::max(longest, segment_end(i) - segments[i]);
  }
  return longest;
}

void FrameWriter::add(Stamp stamp, const Partition& partition) {
  encoder_.integer(wrapped_difference(stamp.number, stamp_.number));
  encoder_.integer(wrapped_difference(stamp.step, stamp_.step));
  stamp_ = stamp;
  codes_.resize(partition.codes.size(), -1);
  Id last = -1;
  for (Id subunit = 0; subunit < partition.subunits(); ++subunit) {
    if (partition.codes[subunit] == codes_[subunit]) continue;
    codes_[subunit] = partition.codes[subunit];
    encoder_.natural(subunit - last);
    encoder_.integer(codes_[subunit]);
    last = subunit;
  }
  encoder_.natural(0);
}

FrameCursor::FrameCursor(const Run& run) : decoder_(run.changes) {
  partition_.codes.assign(run.info.subunits, -1);
}

void FrameCursor::seek(Index frame) {
  for (; frame_ < frame; ++frame_) {
    stamp_.number = wrapped_sum(stamp_.number, decoder_.integer());
    stamp_.step = wrapped_sum(stamp_.step, decoder_.integer());
    changes_.clear();
    Id subunit = -1;
    while (const Id gap = decoder_.below(partition_.subunits() - subunit)) {
      subunit += gap;
      const auto code = static_cast<Id>(decoder_.integer());
      changes_.push_back({subunit, std::exchange(partition_.codes[subunit], code), code});
    }
  }
}

UnitedStates united_states(const History& history) {
  std::vector<const StateSpace*> parts;
  std::vector<std::string> names;
  for (const auto& run : history) {
    parts.push_back(&run->states);
    names.push_back(run->info.name);
  }
  return unite(parts, names);
}

std::vector<const RunInfo*> infos_of(const History& history) {
  std::vector<const RunInfo*> infos;
  for (const auto& run : history) infos.push_back(&run->info);
  return infos;
}

Table frame_table(const Run& run, Index frame) {
  require_between(frame, 0, run.info.frames - 1, "the frame");
  FrameCursor cursor(run);
  cursor.seek(frame);
  Table table{{"subunit", Table::Integers{}},
              {"cluster", Table::Integers{}},
              {"state", Table::Texts{}},
              {"size", Table::Integers{}}};
  for (Id subunit = 0; subunit < run.info.subunits; ++subunit) {
    const Id root = cursor.partition().root(subunit);
    const Id state = cursor.partition().state(root);
    table.add_row({subunit, root, run.states.label(state), run.states.size_of(state)});
  }
  return table;
}

Table run_table(const std::vector<const RunInfo*>& runs) {
  Table table{{"name", Table::Texts{}},        {"group", Table::Texts{}},
              {"subunits", Table::Integers{}}, {"frames", Table::Integers{}},
              {"segments", Table::Integers{}}, {"volume", Table::Reals{}},
              {"frame_time", Table::Reals{}},  {"spacing", Table::Integers{}},
              {"rules", Table::Texts{}}};
  for (const RunInfo* run : runs) {
    table.add_row({run->name, run->group, run->subunits, run->frames, std::ssize(run->segments),
                   run->volume, run->frame_time, run->spacing, run->rules});
  }
  if (std::ranges::any_of(runs, [](const RunInfo* run) { return !run->subunits_are.empty(); })) {
    Table::Texts texts;
    for (const RunInfo* run : runs) texts.push_back(run->subunits_are);
    table.add_column("subunits_are", std::move(texts));
  }
  if (std::ranges::any_of(runs, [](const RunInfo* run) { return run->parent.known(); })) {
    Table parents{{"parent", Table::Texts{}}, {"parent_frame", Table::Integers{}}};
    for (const RunInfo* run : runs)
      parents.add_row({run->parent.run, run->parent.known() ? run->parent.frame : -1});
    table.add_columns(parents);
  }
  std::map<std::string, Table::Reals> parameters;
  for (std::size_t row = 0; row < runs.size(); ++row) {
    for (const auto& [name, value] : runs[row]->parameters)
      parameters.try_emplace(name, runs.size(), missing).first->second[row] = value;
  }
  for (auto& [name, values] : parameters) {
    if (!table.has_column(name)) table.add_column(name, std::move(values));
  }
  return table;
}

}  // namespace mmsm
