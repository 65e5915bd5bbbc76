#include <algorithm>
#include <map>
#include <set>

#include "core/table.h"
#include "core/text.h"
#include "track/runs/survey.h"

namespace mmsm {
namespace {

using Members = std::vector<Index>;

/// The dumps that start at one step in one box.
class RankSorter {
 public:
  RankSorter(const Context& context, const std::vector<Survey>& surveys, const Members& members) {
    for (const Index member : members) {
      const Input& file = surveys[member].files.front();
      const std::unique_ptr<Trajectory> trajectory = open_ranks(context, {file}, {});
      ids_[member] = FirstFrame(*trajectory, {})->particles->ids;
      std::sort(ids_[member].begin(), ids_[member].end());
      names_[member] = file.path;
    }
  }

  /// All their ids, or nothing if two of them hold the same atom.
  [[nodiscard]] std::optional<std::vector<Index>> united(const Members& members) const {
    std::vector<Index> all;
    for (const Index member : members)
      all.insert(all.end(), ids_.at(member).begin(), ids_.at(member).end());
    std::sort(all.begin(), all.end());
    if (std::adjacent_find(all.begin(), all.end()) != all.end()) return std::nullopt;
    return all;
  }

  /// Runs from one start have the same shares of the atoms, so only the names can sort their ranks:
  /// one number in them, which leaves sets that each hold every atom once.
  [[nodiscard]] std::vector<Members> sets_by_name() const {
    for (int place = 0; place < 8; ++place) {
      std::map<std::string, Members> by_name;
      for (const auto& [member, name] : names_)
        by_name[without_number(name, place)].push_back(member);
      const std::optional<std::vector<Index>> first = united(by_name.begin()->second);
      std::vector<Members> sets;
      for (const auto& entry : by_name) {
        if (first && entry.second.size() > 1 && united(entry.second) == first)
          sets.push_back(entry.second);
      }
      if (sets.size() == by_name.size()) return sets;
    }
    return {};
  }

  [[nodiscard]] std::optional<std::pair<std::string, std::string>> disjoint_pair() const {
    for (const auto& [member, name] : names_) {
      const auto& [first, first_name] = *names_.begin();
      if (member != first && united({first, member})) return std::pair{first_name, name};
    }
    return std::nullopt;
  }

 private:
  /// `place` counts the numbers from the end.
  static std::string without_number(const std::string& name, int place) {
    const auto numbers = numbers_in(name);
    return place < std::ssize(numbers) ? numbers[place].second : name;
  }

  std::map<Index, std::vector<Index>> ids_;
  std::map<Index, std::string> names_;
};

std::vector<Members> rank_sets(const Context& context, const std::vector<Survey>& surveys,
                               const Members& members) {
  std::set<std::optional<Index>> least_ids;
  for (const Index member : members) least_ids.insert(surveys[member].least_id);
  if (least_ids.size() == 1) return {};  // They share an atom, as separate runs do.
  const RankSorter sorter(context, surveys, members);
  if (sorter.united(members)) return {members};
  std::vector<Members> sets = sorter.sets_by_name();
  if (const auto pair = sorter.disjoint_pair(); pair && sets.empty()) {
    context.warn(
        "{} and {} hold different atoms at the same step, as the files of MPI ranks do, but others "
        "fit as well, so all are taken as separate runs; {}",
        pair->first, pair->second, run_column_advice);
  }
  return sets;
}

}  // namespace

void merge_ranks(const Context& context, std::vector<Survey>& surveys) {
  std::map<std::tuple<Index, std::array<Vector3, 3>, std::optional<std::string>>, Members> starts;
  for (Index i = 0; i < std::ssize(surveys); ++i) {
    const Input& file = surveys[i].files.front();
    const Glimpse& first = surveys[i].head.front();
    // A rank may hold no atom at first.
    if (file.kind == FileKind::dump && (surveys[i].least_id || first.landmarks.count == 0))
      starts[{first.step, first.landmarks.box.edges, file.labels.group}].push_back(i);
  }
  std::vector<char> merged(surveys.size(), 0);
  for (const auto& start : starts) {
    for (const Members& set : rank_sets(context, surveys, start.second)) {
      std::vector<Input> files;
      for (const Index member : set) {
        files.push_back(surveys[member].files.front());
        merged[member] = member == set.front() ? 0 : 1;
      }
      std::sort(files.begin(), files.end(),
                [](const Input& a, const Input& b) { return a.path < b.path; });
      surveys[set.front()] = Survey(context, std::move(files));
    }
  }
  std::vector<Survey> kept;
  for (std::size_t i = 0; i < surveys.size(); ++i) {
    if (merged[i] == 0) kept.push_back(std::move(surveys[i]));
  }
  surveys = std::move(kept);
}

}  // namespace mmsm
