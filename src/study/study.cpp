#include "study/study.h"

#include <algorithm>

#include "core/text.h"
#include "study/runner.h"

namespace mmsm {
namespace {

constexpr Index most_leading_warnings = 3;

template <class Map>
const auto& entry_named(const Map& map, std::string_view name, std::string_view kind) {
  if (const auto found = map.find(name); found != map.end()) return found->second;
  std::vector<std::string> names;
  names.reserve(map.size());
  for (const auto& entry : map) names.push_back(entry.first);
  fail(Fault::bad_argument, "the study has no {} {}; it has {}", kind, excerpt(name),
       listed(names, 100));
}

}  // namespace

const Table& Study::table(std::string_view name) const {
  return entry_named(tables, name, "table");
}

const Prediction& Study::prediction(std::string_view name) const {
  return entry_named(predictions, name, "model");
}

Study run_study(const Context& context, const History* history,
                std::shared_ptr<const Counts> counts, const StudyOptions& options) {
  if (history == nullptr && !counts)
    fail(Fault::bad_argument, "a study needs a history or counts, but both are NULL");
  if (!options.solving.horizon.at.empty()) {
    fail(Fault::bad_argument,
         "a study chooses the steps that it keeps; give the last as 'steps', and take any other "
         "from its solution");
  }
  Study study = StudyRunner(history, std::move(counts), options).run(context);
  Index given = 0;
  for (const Warning& warning : study.warnings) {
    // The caller has had those of the inputs already.
    if (warning.concern == Concern::detail || given == most_leading_warnings) break;
    if (std::ranges::count(options.input_warnings, warning.message) > 0) continue;
    context.warn("{}", warning.text());
    ++given;
  }
  return study;
}

}  // namespace mmsm
