#pragma once

#include <list>
#include <mutex>

#include "io/file.h"
#include "report/figure.h"

namespace mmsm::report {

/// The files of one result. After a kill, the folder holds old ones or new ones, but never both.
class ResultFolder {
 public:
  /// Creates it, with its parents. The files of an earlier report with this `title` give way.
  explicit ResultFolder(std::string path, std::string_view title = "");

  /// Threads may add side by side.
  void add(const std::string& name, std::string_view content);
  /// Each as SVG and CSV, in figures/.
  void add(const std::vector<Figure>& figures);

  /// Tables and models there that are not new, and that no earlier report there claims. It is empty
  /// if there is no report.
  [[nodiscard]] std::vector<std::string> strangers() const;

  /// Removes the files of the earlier report, and then gives the new ones their names, in the order
  /// in which they were added.
  void publish();

 private:
  std::string path_;
  std::vector<std::string> earlier_;
  std::mutex mutex_;
  std::vector<std::string> names_;
  std::list<Draft> drafts_;
};

}  // namespace mmsm::report
