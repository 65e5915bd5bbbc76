#include "uncertainty/bootstrap.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/parallel.h"
#include "core/random.h"
#include "core/text.h"
#include "io/tables/export.h"
#include "uncertainty/replicate_store.h"

namespace mmsm {
namespace {

const Model& with_doubt(const Model& model) {
  if (!model.basis().calibration) static_cast<void>(model.counts("a bootstrap"));
  return model;
}

/// Column after column, with NaN for the rows that `own` lacks.
std::vector<double> flattened(const Table& drawn, const Table& estimate,
                              const std::vector<std::string>& columns, const std::string& key) {
  std::vector<double> values(columns.size() * estimate.rows(), missing);
  if (drawn.rows() == 0) return values;
  std::vector<Index> places(drawn.rows());
  std::iota(places.begin(), places.end(), 0);
  for (Index row = 0; !key.empty() && row < drawn.rows(); ++row) {
    const Table::Integers& keys = estimate.integers(key);
    places[row] = std::find(keys.begin(), keys.end(), drawn.integers(key)[row]) - keys.begin();
  }
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const Table::Reals& column = drawn.reals(columns[k]);
    for (Index row = 0; row < drawn.rows(); ++row) {
      if (places[row] < estimate.rows()) values[k * estimate.rows() + places[row]] = column[row];
    }
  }
  return values;
}

/// Runs `work`, and lets it fail where only a draw of runs can be at fault, as the model itself got
/// through.
void allow_bad_draw(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    if (error.fault() != Fault::numerical && error.fault() != Fault::bad_argument &&
        error.fault() != Fault::bad_input)
      throw;
  }
}

/// Of sorted values, interpolated at the rank (n + 1) p, where a new draw has the chance p to be
/// lower.
double percentile(const std::vector<double>& sorted, double share) {
  if (sorted.size() < 2) return missing;
  const auto count = static_cast<double>(sorted.size());
  const double rank = std::clamp((count + 1) * share - 1, 0.0, count - 1);
  const auto below = std::min(static_cast<std::size_t>(rank), sorted.size() - 2);
  return sorted[below] + (rank - static_cast<double>(below)) * (sorted[below + 1] - sorted[below]);
}

/// Returns the most replicates that any cell lacks.
Index add_error_columns(Table& table, const std::string& name, const Replicates& replicates,
                        Index offset, double level) {
  Table errors{{name + "_sd", Table::Reals{}},
               {name + "_low", Table::Reals{}},
               {name + "_high", Table::Reals{}},
               {name + "_mean", Table::Reals{}}};
  Index lacking = 0;
  for (Index row = 0; row < table.rows(); ++row) {
    std::vector<double> values;
    Moments moments;
    for (const std::vector<double>& replicate : replicates) {
      if (std::isnan(replicate[offset + row])) continue;
      values.push_back(replicate[offset + row]);
      moments.add(values.back());
    }
    lacking = std::max(lacking, std::ssize(replicates) - std::ssize(values));
    std::sort(values.begin(), values.end());
    errors.add_row({moments.deviation(), percentile(values, (1 - level) / 2),
                    percentile(values, (1 + level) / 2), moments.mean()});
  }
  table.add_columns(errors);
  return lacking;
}

}  // namespace

Bootstrap::Bootstrap(const Context& context, std::shared_ptr<const Model> model,
                     BootstrapOptions options)
    : model_(std::move(model)),
      options_(std::move(options)),
      builder_(context.quiet(), with_doubt(*model_)) {
  require_between(options_.replicates, 2, 100'000'000, "the number of replicates");
  if (!(options_.level > 0 && options_.level < 1)) {
    fail(Fault::bad_argument, "the level is {}, but it must be between 0 and 1", options_.level);
  }
  if (options_.shard && options_.folder.empty())
    fail(Fault::bad_argument, "a shard needs a folder for its replicates");
  estimation().check_draws(context);
  model_ = builder_.matching(context, model_);
}

std::vector<Table> Bootstrap::tables_of(const Context& context, std::span<const Index> replicates,
                                        const JointStatistic& statistic) const {
  std::vector<std::shared_ptr<const Model>> models;
  std::vector<Index> places;
  for (Index k = 0; k < std::ssize(replicates); ++k) {
    allow_bad_draw([&] {
      Random random(options_.seed, replicates[k]);
      models.push_back(estimation().draw(context, random));
      places.push_back(k);
    });
  }
  std::vector<Table> tables(replicates.size());
  if (models.empty()) return tables;
  allow_bad_draw([&] {
    std::vector<Table> found = statistic(context, models);
    for (std::size_t k = 0; k < places.size(); ++k) tables[places[k]] = std::move(found[k]);
  });
  return tables;
}

Table Bootstrap::with_errors(const Context& context, const Table& estimate,
                             const std::vector<std::string>& columns, const Statistic& statistic,
                             const std::string& key) const {
  const JointStatistic one = [&](const Context& inner,
                                 std::span<const std::shared_ptr<const Model>> models) {
    return std::vector<Table>{statistic(inner, models.front())};
  };
  return with_errors(context, estimate, columns, 1, one, key);
}

Table Bootstrap::with_errors(const Context& context, const Table& estimate,
                             const std::vector<std::string>& columns, Index together,
                             const JointStatistic& statistic, const std::string& key) const {
  const Index width = std::ssize(columns) * estimate.rows();
  context.require_memory(
      8.0 * static_cast<double>(width) * static_cast<double>(options_.replicates),
      "the replicates (show fewer columns or steps)");
  const std::shared_ptr<const Counts>& counts = model_->basis().counts;
  std::string request =
      fmt::format("{} {}\n{}", options_.seed, counts ? to_csv(run_table(counts->infos())) : "",
                  to_csv(estimate));
  const ReplicateStore store(options_.folder, request);
  Replicates replicates = store.load(context, options_.replicates, width);
  std::vector<Index> wanted = options_.shard.value_or(Shard()).share_of(options_.replicates);
  std::erase_if(wanted, [&](Index replicate) { return !replicates[replicate].empty(); });

  // Saved in rounds, so that a job that is killed loses little.
  const Index round = options_.folder.empty()
                          ? options_.replicates
                          : std::max<Index>(32, std::max<Index>(4, together) * context.threads);
  for (Index done = 0; done < std::ssize(wanted); done += round) {
    const auto batch = std::span(wanted).subspan(done, std::min(round, std::ssize(wanted) - done));
    parallel_for(context.part_of(done, std::ssize(batch), std::ssize(wanted)), "bootstrap",
                 (std::ssize(batch) + together - 1) / together,
                 [&](Index task, const Context& inner) {
                   const auto rest = batch.subspan(task * together);
                   const auto group = rest.first(std::min(together, std::ssize(rest)));
                   const std::vector<Table> tables = tables_of(inner.quiet(), group, statistic);
                   for (std::size_t k = 0; k < group.size(); ++k)
                     replicates[group[k]] = flattened(tables[k], estimate, columns, key);
                 });
    store.save(replicates, batch);
  }
  if (options_.shard) return {};

  Table table;
  Index lacking = 0;
  for (const Table::Column& column : estimate.columns()) {
    table.add_column(column.name, column.values);
    const Index k = std::find(columns.begin(), columns.end(), column.name) - columns.begin();
    if (k < std::ssize(columns)) {
      lacking = std::max(lacking, add_error_columns(table, column.name, replicates,
                                                    k * estimate.rows(), options_.level));
    }
  }
  if (20 * lacking > options_.replicates) {
    context.warn(
        "up to {} of {} replicates have no value in some rows, whose errors are then too small",
        lacking, options_.replicates);
  }
  return table;
}

}  // namespace mmsm
