#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "track/describe/describe.h"
#include "track/runs/run_plan.h"

namespace mmsm {
namespace {

constexpr double bins_per_decade = 50;
constexpr Index distance_bins = 175;
constexpr Index most_sampled_runs = 8;
constexpr Index most_sampled_frames = 200;
/// Of a frame's closest pairs, so many are searched for closer particles, if they have no more than
/// these.
constexpr Index most_searched_pairs = 30;
constexpr std::size_t most_searched_particles = 100;

/// Far enough that evenly spread sites would have about thirty neighbours.
double first_reach(const Frame& frame, const Sites& bonding) {
  const Cell cell(frame.box, 0);
  std::vector<Vector3> sites;
  sites.reserve(bonding.rows.size());
  for (const Index row : bonding.rows) sites.push_back(checked_position(frame, row, cell));
  const int dimensions = cell.flat() || frame.planar() ? 2 : 3;
  double volume = 1;
  double half_box = infinity;
  for (int axis = 0; axis < dimensions; ++axis) {
    const auto [least, most] =
        std::minmax_element(sites.begin(), sites.end(), [&](const Vector3& a, const Vector3& b) {
          return cell.fraction(axis, a) < cell.fraction(axis, b);
        });
    const double span =
        cell.periodic(axis) ? 1 : cell.fraction(axis, *most) - cell.fraction(axis, *least);
    volume *= (span > 0 ? span : 1) * cell.width(axis);
    if (cell.periodic(axis)) half_box = std::min(half_box, cell.width(axis) / 2);
  }
  return std::min(half_box,
                  std::pow(8 * volume / static_cast<double>(sites.size()), 1.0 / dimensions));
}

double three_digits(double value) {
  return parse_real(fmt::format("{:.3g}", value)).value_or(value);
}

}  // namespace

PairDistances::PairDistances(const Context& context, const std::vector<std::string>& paths,
                             Rules pair, const TrackOptions& options)
    : pair_(std::move(pair)), pairs_(distance_bins, 0.0), closer_(distance_bins) {
  const TrackOptions reading = options.under(pair_);
  std::vector<RunPlan> plans = plan_runs(context, paths, options);
  const Index runs = std::min(std::ssize(plans), most_sampled_runs);
  for (Index k = 0; k < runs; ++k) {
    const RunPlan& plan = plans[k * std::ssize(plans) / runs];
    located(plan.first().path, [&] {
      if (plan.first().required_kind() == FileKind::unknown)
        refuse_unknown_file(plan.first().source(), "a trajectory");
      if (!plan.has_positions())
        fail(Fault::bad_input, "it has no positions, so it has no distances");
      Index frames = 0;
      const std::unique_ptr<Trajectory> counted = open_run(context, plan, {}, {options.range});
      for (const auto batch = counted->new_batch(); batch->claim(1) > 0;) {
        if (++frames % 64 == 0) context.progress("reading", counted->fraction_read());
      }
      if (frames == 0) refuse_empty_range(counted->frames_seen(), options.range);
      const Index every = 1 + (frames - 1) * runs / most_sampled_frames;
      const std::unique_ptr<Trajectory> trajectory =
          open_run(context, plan, reading.annotations, reading.reading());
      // Counted from the end, where most is bonded.
      for (const auto batch = trajectory->new_batch(); batch->claim(1) > 0;) {
        if (--frames % every != 0) continue;
        context.progress("measuring", trajectory->fraction_read());
        in_frame(batch->number(0), [&] { add(context, batch->decode(0), options); });
      }
      trajectory->report(context.within(plan.first().path));
    });
  }
}

void PairDistances::add(const Context& context, const Frame& frame, const TrackOptions& options) {
  frame.require_positions();
  TrackOptions plain;
  plain.subunit_types = options.subunit_types;
  plain.annotations.topology = options.annotations.topology;
  const auto indexed = [&] { return SubunitIndex(context.quiet(), pair_, frame.particles, plain); };
  if (reach_ == 0) {
    reach_ = first_reach(frame, indexed().sites_of(*frame.particles));
    pair_.list.front().cutoff = pair_.list.front().break_cutoff = reach_;
  }
  const SubunitIndex index = indexed();
  SiteSearch search(index);
  search.prepare(*frame.particles, index.sites_of(*frame.particles));
  std::vector<Contact> contacts;
  search.find(context, frame, Cell(frame.box, reach_), contacts);
  // A bond is as long as the closest two sites of its subunits are apart.
  std::ranges::sort(contacts, {}, [](const Contact& contact) {
    return std::tie(contact.bond, contact.squared_distance);
  });
  const auto same_pair = [](const Contact& a, const Contact& b) { return a.bond == b.bond; };
  contacts.erase(std::unique(contacts.begin(), contacts.end(), same_pair), contacts.end());
  for (const Contact& contact : contacts) ++pairs_[bin_of(std::sqrt(contact.squared_distance))];
  std::ranges::stable_sort(contacts, {}, &Contact::squared_distance);
  add_closer(frame, index,
             std::span(contacts).first(std::min(std::ssize(contacts), most_searched_pairs)));
  ++frames_;
}

void PairDistances::add_closer(const Frame& frame, const SubunitIndex& index,
                               std::span<const Contact> contacts) {
  const Particles& particles = *frame.particles;
  const std::vector<Id> owners = index.first_owners();
  std::vector<std::vector<Index>> members(index.count());
  for (Index row = 0; row < particles.count(); ++row) {
    if (owners[row] >= 0 && members[owners[row]].size() < most_searched_particles)
      members[owners[row]].push_back(row);
  }
  const Cell cell(frame.box, 0);
  const auto name = [&](Index row) { return particles.type_names[particles.types[row]].front(); };
  for (const Contact& contact : contacts) {
    const double distance = std::sqrt(contact.squared_distance);
    double least = distance / 2;
    std::string types;
    for (const Index a : members[contact.bond.first]) {
      for (const Index b : members[contact.bond.second]) {
        const double apart = cell.distance(frame.position(a), frame.position(b));
        if (!(apart < least)) continue;
        least = apart;
        types = std::min(name(a), name(b)) + "," + std::max(name(a), name(b));
      }
    }
    ++closer_[bin_of(distance)][types];
  }
}

void PairDistances::warn_of_closer(const Context& context, Index last_bin) const {
  std::map<std::string, Index> counts;
  Index total = 0;
  for (const auto& bin : std::span(closer_).first(last_bin + 1)) {
    for (const auto& [types, count] : bin) {
      counts[types] += count;
      total += count;
    }
  }
  for (const auto& [types, count] : counts) {
    if (types.empty() || 5 * count < 4 * total) continue;
    context.warn(
        "these pairs touch elsewhere: their subunits come over twice as close by {0}, so a bond "
        "there may be "
        "all that holds them; try `pair = {0}`",
        types);
  }
}

Index PairDistances::bin_of(double distance) const {
  const double place = distance_bins + bins_per_decade * std::log10(distance / reach_);
  return static_cast<Index>(std::clamp(place, 0.0, distance_bins - 1.0));
}

double PairDistances::edge(double place) const {
  return reach_ * std::pow(10.0, (place - distance_bins) / bins_per_decade);
}

Table PairDistances::table() const {
  Table table{{"low", Table::Reals{}},
              {"high", Table::Reals{}},
              {"pairs", Table::Reals{}},
              {"density", Table::Reals{}}};
  for (Index bin = 0; bin < distance_bins; ++bin) {
    if (table.rows() == 0 && pairs_[bin] == 0) continue;
    const double low = bin == 0 ? 0 : edge(static_cast<double>(bin));
    const double high = edge(static_cast<double>(bin + 1));
    table.add_row({low, high, pairs_[bin] / frames_, pairs_[bin] / frames_ / (high - low)});
  }
  return table;
}

Table PairDistances::cutoffs(const Context& context) const {
  const Rule& rule = pair_.list.front();
  // Pairs per unit of distance are exp(-F/kT), so a valley is the barrier that a bond must cross.
  std::vector<double> counts(distance_bins);
  std::vector<double> density(distance_bins);
  for (Index bin = 0; bin < distance_bins; ++bin) {
    counts[bin] = pairs_[std::max<Index>(bin - 1, 0)] + pairs_[bin] +
                  pairs_[std::min(bin + 1, distance_bins - 1)];
    density[bin] = (counts[bin] + 0.5) / edge(static_cast<double>(bin) + 0.5);
  }
  const auto clearly_above = [&](Index a, Index b) {
    const double noise = std::sqrt(1 / (counts[a] + 0.5) + 1 / (counts[b] + 0.5));
    const double at_level = density[a] / density[b] * (counts[b] + 0.5);
    return counts[a] >= 3 && std::log(density[a] / density[b]) > 0.15 &&
           (std::log(density[a] / density[b]) > 4 * noise ||
            (counts[b] == 0 && at_level > 2.5 && counts[a] >= 6));
  };
  Index peak = std::find_if(counts.begin(), counts.end(), [](double count) { return count >= 3; }) -
               counts.begin();
  Index valley = peak;
  for (Index bin = peak; bin < distance_bins; ++bin) {
    const bool fallen = clearly_above(peak, valley);
    if (fallen && clearly_above(bin, valley)) break;
    if (!fallen && density[bin] > density[peak] && counts[bin] >= 3) peak = valley = bin;
    if (density[bin] < density[valley]) valley = bin;
  }
  if (peak == distance_bins || !clearly_above(peak, valley)) {
    fail(Fault::bad_input,
         "the distances between {} and {} show no peak of bonded pairs below {:.3g}; try other "
         "types, "
         "or frames in which clusters have formed",
         rule.first, rule.second, reach_);
  }
  // Where the floor of the valley is empty or level, its near part is far enough.
  Index floor = peak;
  while (floor < valley && counts[floor] > 0 && density[floor] > 1.1 * density[valley]) ++floor;
  Index forming = peak;
  while (forming < floor && counts[forming] > 0 &&
         density[forming] * density[forming] > density[peak] * density[floor])
    ++forming;
  const auto middle = [&](Index bin) { return edge(static_cast<double>(bin) + 0.5); };
  const double breaking = std::min(std::sqrt(middle(floor) * middle(valley)), 1.5 * middle(floor));
  const double contrast = density[peak] / density[valley];
  if (contrast < 2 && counts[valley] > 0) {
    context.warn(
        "pairs are only {:.2g} times as dense at the peak as in the valley, so bonds are ill "
        "defined and will flicker",
        contrast);
  }
  warn_of_closer(context, floor);
  return Table::record({{"first", rule.first},
                        {"second", rule.second},
                        {"cutoff", three_digits(middle(forming))},
                        {"break_cutoff", three_digits(breaking)},
                        {"peak", three_digits(middle(peak))},
                        {"contrast", three_digits(contrast)}});
}

}  // namespace mmsm
