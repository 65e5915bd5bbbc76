#include <algorithm>
#include <filesystem>

#include "core/parallel.h"
#include "core/text.h"
#include "io/file.h"
#include "io/tables/export.h"
#include "models/model_store.h"
#include "report/html.h"

namespace mmsm::report {
namespace {

namespace fs = std::filesystem;

/// An analysis that was left out this time may still have its file from an earlier study.
std::vector<std::string> leftovers(const Study& study, const fs::path& folder) {
  std::vector<std::string> names;
  if (!fs::exists(folder / "report.html")) return names;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    const std::string stem = entry.path().stem();
    if ((entry.path().extension() == ".csv" && !study.tables.contains(stem)) ||
        (entry.path().extension() == ".mmm" && !study.predictions.contains(stem)))
      names.push_back(entry.path().filename());
  }
  std::sort(names.begin(), names.end());
  return names;
}

std::vector<Section> sections_of(const Study& study) {
  std::vector<Section> sections{
      {"What forms, and when",
       study.has_product ? std::vector<Figure>() : aggregation_figures(study)},
      {"How it forms", mechanism_figures(study)},
      {"Sampling and validation", trust_figures(study)},
      {"The sampling loop", sampling_figures(study)}};
  for (Figure& figure : yield_figures(study)) sections.front().figures.push_back(std::move(figure));
  sections.front().figures.push_back(shape_figure(study));
  for (Figure& figure : condition_figures(study))
    sections.front().figures.push_back(std::move(figure));
  for (Section& section : sections) {
    for (Figure& figure : section.figures) put_in_real_units(study.basis(), figure);
    std::erase_if(section.figures, [](const Figure& figure) {
      return std::ranges::all_of(figure.series, [](const Series& one) { return one.x.empty(); });
    });
  }
  return sections;
}

}  // namespace

void create_folder(const std::string& path) {
  std::error_code problem;
  fs::create_directories(path, problem);
  if (problem) fail(Fault::io, "{}: cannot create the folder: {}", path, problem.message());
}

void save_folder(const Context& context, const Study& study, const std::string& folder,
                 const std::string& command) {
  const fs::path top(folder);
  create_folder(top);
  std::vector<Warning> warnings = study.warnings;
  if (const std::vector<std::string> names = leftovers(study, top); !names.empty()) {
    const std::string message =
        fmt::format("these files in {} are not from this run: {}", folder, listed(names, 100));
    warnings.insert(warnings.begin(), {Concern::data, "", message});
    context.warn("{}", message);
  }
  std::vector<std::function<void()>> files;
  for (const auto& entry : study.predictions)
    files.emplace_back([&] { save_model(*entry.second.model(), top / (entry.first + ".mmm")); });
  for (const auto& entry : study.tables)
    files.emplace_back([&] {
      write_atomically(top / (entry.first + ".csv"), to_csv(study.shown_table(entry.first)));
    });
  parallel_for(context, "writing", std::ssize(files), [&](Index k, const Context&) { files[k](); });

  const std::vector<Section> sections = sections_of(study);
  for (const Section& section : sections) save_figures(section.figures, folder);
  write_atomically(top / "report.html", page_of(study, sections, warnings, command));
}

}  // namespace mmsm::report
