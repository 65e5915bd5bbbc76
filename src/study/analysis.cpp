#include "study/analysis.h"

#include <algorithm>
#include <set>

#include "core/parallel.h"

namespace mmsm {

std::string Warning::text() const {
  if (topic.empty()) return message;
  return fmt::format("{}{}: {}", topic, concern == Concern::omission ? " left out" : "", message);
}

void Outcomes::attempt(const Context& context, const Analysis& analysis) {
  Context listening = context;
  listening.on_message = [&](Level level, const std::string& message) {
    if (level == Level::warning) {
      warn({analysis.concern, analysis.topic, message});
    } else {
      context.note("{}", message);
    }
  };
  try {
    analysis.work(listening, tables);
  } catch (const Error& error) {
    if (analysis.required || error.fault() == Fault::cancelled || error.fault() == Fault::internal)
      throw;
    warn({Concern::omission, analysis.topic, error.what()});
  }
}

void Outcomes::run_in_turn(const Context& context, const std::vector<Analysis>& analyses) {
  Index done = 0;
  for (const Analysis& analysis : analyses)
    attempt(context.part_of(done++, 1, std::ssize(analyses)), analysis);
}

void Outcomes::run_together(const Context& context, const std::vector<Analysis>& analyses) {
  std::vector<Outcomes> parts(analyses.size());
  parallel_for(context, "analysing", std::ssize(analyses),
               [&](Index i, const Context& inner) { parts[i].attempt(inner, analyses[i]); });
  for (Outcomes& part : parts) {
    for (auto& [name, table] : part.tables) tables.insert_or_assign(name, std::move(table));
    warnings_.insert(warnings_.end(), part.warnings_.begin(), part.warnings_.end());
  }
}

std::vector<Warning> Outcomes::ranked_warnings() const {
  std::vector<Warning> ranked;
  std::set<std::string_view> given;
  for (const Concern concern : {Concern::data, Concern::omission, Concern::prediction,
                                Concern::detail, Concern::comparison}) {
    for (const Warning& warning : warnings_) {
      if (warning.concern == concern && given.insert(warning.message).second)
        ranked.push_back(warning);
    }
  }
  return ranked;
}

}  // namespace mmsm
