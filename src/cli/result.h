#pragma once

#include "cli/session.h"

namespace cli {

/// A table from the library.
class Result {
 public:
  /// Calls a function whose last argument receives a table.
  template <class Function, class... Args>
  Result(Session& session, Function function, Args... args)
      : session_(&session), table_(session.make<mmsm_table>(function, args...)) {}

  [[nodiscard]] mmsm_index rows() const;
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] std::vector<double> reals(const std::string& column) const;
  [[nodiscard]] std::vector<std::string> texts(const std::string& column) const;
  /// A cell of the first row.
  [[nodiscard]] double real(const std::string& column) const { return reals(column).at(0); }
  [[nodiscard]] std::string text(const std::string& column) const { return texts(column).at(0); }

  void print() const;
  void save(const std::string& path) const;

 private:
  Session* session_;
  std::shared_ptr<mmsm_table> table_;
};

}  // namespace cli
