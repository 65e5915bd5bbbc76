#include "report/result_folder.h"

#include <algorithm>
#include <filesystem>

#include "core/error.h"

namespace mmsm::report {
namespace {

namespace fs = std::filesystem;

void create_folder(const fs::path& path) {
  std::error_code problem;
  fs::create_directories(path, problem);
  if (problem)
    fail(Fault::io, "{}: cannot create the folder: {}", path.string(), problem.message());
}

/// Those that its page links to.
std::vector<std::string> files_of_report(const fs::path& page, std::string_view title) {
  constexpr std::string_view link = "<a href=\"";
  std::vector<std::string> names;
  std::error_code ignored;
  if (!fs::is_regular_file(page, ignored)) return names;
  const std::string html = InputFile(page).head(Index{1} << 27);
  // A page of the user's own may link to anything, and a fit may rest on a study's model.
  if (html.find("content=\"libmultimsm\"") > 1000 ||
      html.find(fmt::format("<title>{}</title>", title)) == std::string::npos)
    return names;
  for (std::size_t at = html.find(link); at != std::string::npos; at = html.find(link, at)) {
    at += link.size();
    const fs::path name = html.substr(at, html.find('"', at) - at);
    if (name.has_extension() && (!name.has_parent_path() || name.parent_path() == "figures"))
      names.push_back(name);
  }
  return names;
}

}  // namespace

ResultFolder::ResultFolder(std::string path, std::string_view title)
    : path_(std::move(path)), earlier_(files_of_report(fs::path(path_) / "report.html", title)) {
  create_folder(path_);
}

void ResultFolder::add(const std::string& name, std::string_view content) {
  std::list<Draft> one;
  one.emplace_back(fs::path(path_) / name, content);
  const std::lock_guard lock(mutex_);
  names_.push_back(name);
  drafts_.splice(drafts_.end(), one);
}

void ResultFolder::add(const std::vector<Figure>& figures) {
  create_folder(fs::path(path_) / "figures");
  for (const Figure& figure : figures) {
    add(fmt::format("figures/{}.svg", figure.name), svg_of(figure));
    add(fmt::format("figures/{}.csv", figure.name), csv_of(figure));
  }
}

std::vector<std::string> ResultFolder::strangers() const {
  std::vector<std::string> found;
  if (!fs::exists(fs::path(path_) / "report.html")) return found;
  for (const fs::directory_entry& entry : fs::directory_iterator(path_)) {
    const std::string name = entry.path().filename();
    if ((name.ends_with(".csv") || name.ends_with(".mmm")) &&
        std::ranges::count(names_, name) + std::ranges::count(earlier_, name) == 0)
      found.push_back(name);
  }
  std::ranges::sort(found);
  return found;
}

void ResultFolder::publish() {
  std::error_code ignored;
  // The page goes first and comes last, so a folder that has one is whole.
  for (auto draft = drafts_.rbegin(); draft != drafts_.rend(); ++draft) draft->remove_earlier();
  for (const std::string& name : earlier_) {
    // A sampling loop goes on from its manifest.
    if (name != "runs.csv" && name != "rounds.csv" && std::ranges::count(names_, name) == 0)
      fs::remove(fs::path(path_) / name, ignored);
  }
  for (Draft& draft : drafts_) draft.publish();
}

}  // namespace mmsm::report
