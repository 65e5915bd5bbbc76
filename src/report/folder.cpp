#include "core/parallel.h"
#include "core/text.h"
#include "io/tables/export.h"
#include "models/model_store.h"
#include "report/report.h"
#include "report/result_folder.h"

namespace mmsm::report {

void save_folder(const Context& context, const Study& study, const std::string& path,
                 const std::string& command) {
  ResultFolder folder(path, study_title);
  std::array<Section, 4> sections;
  std::vector<std::function<void()>> files{[&] {
    sections = sections_of(study);
    for (const Section& section : sections) folder.add(section.figures);
  }};
  for (const auto& entry : study.predictions)
    files.emplace_back(
        [&] { folder.add(entry.first + ".mmm", stored_bytes(*entry.second.model())); });
  for (const auto& entry : study.tables)
    files.emplace_back(
        [&] { folder.add(entry.first + ".csv", to_csv(study.shown_table(entry.first))); });
  parallel_for(context, "writing", std::ssize(files), [&](Index k, const Context&) { files[k](); });

  std::vector<Warning> warnings = study.warnings;
  if (const std::vector<std::string> names = folder.strangers(); !names.empty()) {
    const std::string message =
        fmt::format("these files in {} are not from this run: {}", path, listed(names, 100));
    warnings.insert(warnings.begin(), {Concern::data, "", message});
    context.warn("{}", message);
  }
  folder.add("report.html", page_of(study, sections, warnings, command));
  folder.publish();
}

}  // namespace mmsm::report
