#include "models/binned/binned_estimator.h"

#include "core/counting_sort.h"
#include "core/text.h"
#include "count/place_table.h"
#include "models/binned/bins.h"

namespace mmsm {
namespace {

/// The closest bin that has a row for the state, the lower on a tie.
Id nearest_source(const std::vector<std::vector<double>>& row_sums, Id bin, Id state, Id reach) {
  for (Id distance = 0; distance <= reach; ++distance) {
    for (const Id other : {bin - distance, bin + distance}) {
      if (other >= 0 && other < std::ssize(row_sums) && row_sums[other][state] > 0) return other;
    }
  }
  return Bin::no_source;
}

void describe_sampling(const Context& context, const Counts& counts, const Sampling& sampling,
                       std::span<const double> edges, std::vector<Bin>& bins) {
  std::vector<double> sums(bins.size(), 0.0);
  double total = 0;
  for (const Sampling::Level& level : sampling.levels()) {
    const Index bin = bin_of(edges, level.fraction);
    bins[bin].windows += level.windows;
    sums[bin] += level.windows * level.fraction;
    total += level.windows;
  }
  if (total == 0) {
    fail(Fault::bad_argument, "every frame has more monomers than the total concentration given");
  }
  std::vector<std::string> empty;
  for (std::size_t b = 0; b < bins.size(); ++b) {
    if (bins[b].windows > 0) {
      bins[b].mean_fraction = sums[b] / bins[b].windows;
    } else {
      empty.push_back(fmt::format("{} to {}", edges[b], edges[b + 1]));
    }
  }
  if (!context.on_message) return;
  if (!empty.empty())
    context.warn("no frame has a monomer fraction in these bins: {}", listed(empty));
  if (const double above = static_cast<double>(counts.windows()) - total; above > 0.5) {
    context.warn(
        "{:.0f} frames have more monomers than the total concentration given, and are not "
        "counted",
        above);
  }
}

}  // namespace

BinLedger::BinLedger(const Counts& counts, std::span<const double> edges, double reference)
    : states_(counts.states.count()), shares_(edges.size() - 1) {
  for (Index i = 0; i < std::ssize(counts.runs); ++i) {
    const RunCounts& run = counts.runs[i];
    Id monomers = -1;
    Index bin = 0;
    PlaceTable places;
    std::size_t first = 0;
    for (const Transition& t : run.transitions) {
      if (t.monomers != monomers) {
        const double fraction = monomer_fraction(counts, run, t.monomers, reference);
        if (fraction > 1 + edge_tolerance) break;
        if (monomers < 0 || bin_of(edges, fraction) != bin) {
          bin = bin_of(edges, fraction);
          places = PlaceTable();
          first = shares_[bin].size();
        }
        monomers = t.monomers;
      }
      std::vector<Share>& all = shares_[bin];
      const std::size_t place =
          first +
          places.find(PlaceTable::mix(PlaceTable::mix(0, t.from), t.to), [&](std::size_t k) {
            return all[first + k].from == t.from && all[first + k].to == t.to;
          });
      if (place == all.size()) all.push_back({t.from, t.to, i, 0, 0});
      all[place].subunits += static_cast<double>(t.subunits);
      all[place].events += static_cast<double>(t.events);
    }
  }
  for (std::vector<Share>& all : shares_) {
    for (Id Share::*key : {&Share::to, &Share::from}) all = sorted_by<Share>(key, states_, all);
  }
}

std::vector<BinCounts> BinLedger::pooled(RunWeights weights) const {
  std::vector<BinCounts> result;
  std::vector<Triplet> subunits;
  std::vector<Triplet> events;
  for (const std::vector<Share>& all : shares_) {
    subunits.clear();
    events.clear();
    for (auto share = all.begin(); share != all.end();) {
      Triplet moved{share->from, share->to, 0};
      double seen = 0;
      for (; share != all.end() && share->from == moved.row && share->to == moved.column; ++share) {
        moved.value += weight_of(weights, share->run) * share->subunits;
        seen += weight_of(weights, share->run) * share->events;
      }
      if (seen == 0) continue;
      subunits.push_back(moved);
      events.push_back({moved.row, moved.column, seen});
    }
    result.push_back({{states_, subunits}, {states_, events}});
  }
  return result;
}

std::vector<BinCounts> bin_counts(const Counts& counts, std::span<const double> edges,
                                  double reference, RunWeights weights) {
  return BinLedger(counts, edges, reference).pooled(weights);
}

std::vector<Bin> normalised_bins(const std::vector<SparseMatrix>& weights, EmptyRows policy) {
  const auto bin_count = static_cast<Id>(weights.size());
  const Id size = weights.front().size();
  std::vector<std::vector<double>> row_sums(bin_count);
  for (Id bin = 0; bin < bin_count; ++bin) {
    for (Id state = 0; state < size; ++state) row_sums[bin].push_back(weights[bin].row_sum(state));
  }
  std::vector<Bin> bins(bin_count);
  std::vector<Triplet> entries;
  for (Id bin = 0; bin < bin_count; ++bin) {
    entries.clear();
    for (Id state = 0; state < size; ++state) {
      const Id source =
          nearest_source(row_sums, bin, state, policy == EmptyRows::stay ? 0 : bin_count);
      bins[bin].row_sources.push_back(source);
      bins[bin].row_totals.push_back(source == Bin::no_source ? 1 : row_sums[source][state]);
      if (source == Bin::no_source) {
        entries.push_back({state, state, 1});
        continue;
      }
      for (const SparseMatrix::Entry& entry : weights[source].row(state)) {
        if (entry.value > 0) {
          entries.push_back({state, entry.column, entry.value / row_sums[source][state]});
        }
      }
    }
    bins[bin].matrix = SparseMatrix(size, entries);
  }
  return bins;
}

std::shared_ptr<BinnedModel> estimate_binned(const Context& context, ModelBasis basis) {
  const BinLedger ledger(*basis.counts, basis.options.edges, basis.reference_concentration());
  return estimate_binned(context, std::move(basis), ledger);
}

std::shared_ptr<BinnedModel> estimate_binned(const Context& context, ModelBasis basis,
                                             const BinLedger& ledger) {
  const RunWeights weights = basis.weights;
  const Counts& counts = *basis.counts;
  const BuildOptions& options = basis.options;
  const double reference = basis.reference_concentration();
  context.require_memory(64.0 * static_cast<double>(options.edges.size()) * counts.states.count(),
                         "the matrices of so many bins");
  std::vector<SparseMatrix> kept;
  bool any_kept = false;
  for (BinCounts& bin : ledger.pooled(weights)) {
    for (Index k = 0; k < bin.events.stored(); ++k) {
      const bool pruned = separate_events(bin.events.entries()[k].value, counts.lag) <
                          static_cast<double>(options.prune);
      if (pruned) bin.subunits.entries()[k].value = 0;
      any_kept = any_kept || !pruned;
    }
    kept.push_back(std::move(bin.subunits));
  }
  std::vector<Bin> bins = normalised_bins(kept, options.empty_rows);
  const Sampling sampling(counts, reference, weights);
  describe_sampling(context, counts, sampling, options.edges, bins);
  if (!any_kept) {
    fail(Fault::bad_argument, "pruning at {} events leaves no transition at all", options.prune);
  }
  std::vector<double> sampled = sampling.well_sampled(options.edges);
  return std::make_shared<BinnedModel>(std::move(basis), std::move(bins), std::move(sampled));
}

}  // namespace mmsm
