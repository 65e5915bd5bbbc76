#pragma once

#include <map>

#include "core/context.h"
#include "core/table.h"

/// Running the parts of a study, and collecting their tables and warnings.
namespace mmsm {

/// By the name of the file.
using Tables = std::map<std::string, Table, std::less<>>;

/// What a warning casts doubt on, the gravest first. A detail is for the report alone, and a
/// comparison is about another model than the answer's.
enum class Concern : std::int32_t { data, omission, prediction, detail, comparison };

struct Warning {
  Concern concern;
  /// The analysis that gave it. Empty for the runs and the answer.
  std::string topic;
  std::string message;

  [[nodiscard]] std::string text() const;
};

struct Analysis {
  std::string topic;
  Concern concern;
  std::function<void(const Context&, Tables&)> work;
  /// If the data does not allow any other, that becomes a warning, and the tables that it had
  /// finished stay.
  bool required = false;
};

/// The tables and warnings so far. Both are the same, in the same order, for any thread count.
class Outcomes {
 public:
  /// One after the other, for analyses that use all the threads themselves.
  void run_in_turn(const Context& context, const std::vector<Analysis>& analyses);
  /// Side by side, so none may use what another writes. List the longest first.
  void run_together(const Context& context, const std::vector<Analysis>& analyses);

  void warn(Warning warning) { warnings_.push_back(std::move(warning)); }
  /// The gravest first, and each message once.
  [[nodiscard]] std::vector<Warning> ranked_warnings() const;

  Tables tables;

 private:
  void attempt(const Context& context, const Analysis& analysis);

  std::vector<Warning> warnings_;
};

}  // namespace mmsm
