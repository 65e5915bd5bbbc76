#include "experiment/residuals.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

namespace mmsm {
namespace {

constexpr Index most_blocks = 8;
constexpr Index readings_per_block = 3;
/// Of a sample's range. The solver and the directions of the prior are no better.
constexpr double least_noise = 1e-3;
/// A variance counts as that of the level above it until it rests on this many differences.
constexpr double shrinking = 12;
/// A smooth misfit along a curve is worth about this many independent numbers.
constexpr double pieces_per_curve = 2;

struct Variance {
  double squares = 0;
  double count = 0;

  void add(double difference) { *this = {squares + difference * difference / 2, count + 1}; }
  [[nodiscard]] double towards(double wider) const {
    return (squares + shrinking * wider) / (count + shrinking);
  }
};

struct Block {
  std::vector<Index> points;
  Variance variance = {};
};

/// The readings of one sample, or those of all the samples that have few.
struct Series {
  std::vector<Index> points;
  /// By place in `points`: its replicate, which is 0 throughout for several samples.
  std::vector<Index> replicates = {};
  Index replicate_count = 1;
  std::vector<Block> blocks = {};
  Variance variance = {};
};

std::vector<Series> series_of(const Experiment& experiment, bool stated) {
  const std::vector<Experiment::Point>& points = experiment.points;
  std::vector<Index> longest(experiment.samples.size());
  std::vector<Series> all(longest.size() + 1, Series{{}, {}, 0});
  for (const MeasuredCurve& curve : experiment.data.curves) {
    longest[curve.sample] = std::max(longest[curve.sample], std::ssize(curve.readings));
    ++all[curve.sample].replicate_count;
  }
  all.back().replicate_count = 1;
  for (Index k = 0; k < std::ssize(points); ++k)
    (longest[points[k].sample] < readings_per_block ? all.back() : all[points[k].sample])
        .points.push_back(k);
  for (Series& series : all) {
    std::ranges::stable_sort(series.points, {}, [&](Index k) {
      const Experiment::Mixed& sample = experiment.samples[points[k].sample];
      return std::tie(sample.setting, points[k].time, sample.total, points[k].sample);
    });
    const Index count = std::ssize(series.points);
    const Index blocks = std::clamp<Index>(
        count / (stated ? 1 : readings_per_block) / series.replicate_count, 1, most_blocks);
    series.blocks.resize(blocks);
    for (Index k = 0; k < count; ++k) {
      series.blocks[k * blocks / count].points.push_back(series.points[k]);
      series.replicates.push_back(&series == &all.back() ? 0 : points[series.points[k]].curve);
    }
  }
  std::erase_if(all, [](const Series& one) { return one.points.empty(); });
  return all;
}

/// From the differences between neighbours, which a smooth misfit hardly changes. Returns how many
/// there are.
double estimate_noise(const Experiment& experiment, std::span<const double> left,
                      std::vector<Series>& all, std::vector<double>& noise) {
  Variance whole;
  for (Series& series : all) {
    std::map<Index, double> last;
    auto replicate = series.replicates.begin();
    for (Block& block : series.blocks) {
      for (const Index point : block.points) {
        const auto [before, first] = last.emplace(*replicate++, left[point]);
        for (Variance* variance : {&block.variance, &series.variance, &whole}) {
          if (!first) variance->add(left[point] - before->second);
        }
        before->second = left[point];
      }
    }
  }
  for (const Series& curve : all) {
    const double of_series = curve.variance.towards(whole.squares / std::max(1.0, whole.count));
    for (const Block& block : curve.blocks) {
      for (const Index point : block.points) {
        noise[point] =
            std::max(std::sqrt(block.variance.towards(of_series)),
                     least_noise * experiment.samples[experiment.points[point].sample].range);
      }
    }
  }
  return whole.count;
}

/// That Fisher's F is above `ratio`, by Paulson's cube-root rule.
double chance_above(double ratio, double degrees, double noise_degrees) {
  const double a = 2 / (9 * degrees);
  const double b = 2 / (9 * noise_degrees);
  const double root = std::cbrt(ratio);
  return std::erfc(((1 - b) * root - (1 - a)) / std::sqrt(a + b * root * root) /
                   std::numbers::sqrt2) /
         2;
}

struct Mean {
  double sum = 0;
  double weight = 0;

  void add(double value, double error) {
    *this = {sum + value / (error * error), weight + 1 / (error * error)};
  }
  /// Over its variance.
  [[nodiscard]] double square() const { return sum * sum / weight; }
};

/// Squares over their variances, with their number: of the blocks' means, and of the replicates'
/// means around those. `excess` sums the former's part beyond the noise, over squared ranges.
struct BlockSums {
  BlockSums(const Experiment& experiment, std::span<const Series> all, std::span<const double> left,
            std::span<const double> noise) {
    for (const Series& series : all) {
      auto replicate = series.replicates.begin();
      for (const Block& block : series.blocks) {
        Mean mean;
        std::map<Index, Mean> by_replicate;
        for (const Index point : block.points) {
          mean.add(left[point], noise[point]);
          by_replicate[*replicate++].add(left[point], noise[point]);
        }
        means = {means.squares + mean.square(), means.count + 1};
        scatter = {scatter.squares - mean.square(), scatter.count - 1};
        for (const auto& [curve, part] : by_replicate)
          scatter = {scatter.squares + part.square(), scatter.count + 1};
        const double range =
            experiment.samples[experiment.points[block.points.front()].sample].range;
        excess += (mean.square() - 1) / mean.weight / (range * range) *
                  static_cast<double>(block.points.size()) /
                  static_cast<double>(series.points.size() * all.size());
      }
      spare_replicates += static_cast<double>(series.replicate_count - 1);
    }
  }

  Variance means;
  Variance scatter;
  double excess = 0;
  double spare_replicates = 0;
};

}  // namespace

Residuals::Residuals(const Experiment& experiment, std::span<const double> predicted, Index spent,
                     double tension) {
  std::vector<double> left;
  for (const Experiment::Point& point : experiment.points) {
    left.push_back(point.value - predicted[left.size()]);
    noise.push_back(point.error);
  }
  const bool stated = !std::isnan(noise.front());
  std::vector<Series> all = series_of(experiment, stated);
  if (!stated) {
    const double differences = estimate_noise(experiment, left, all, noise);
    // Neighbouring differences share a reading.
    degrees = std::max(1.0, 2 * (differences + 1 - static_cast<double>(spent)) / 3);
  }
  errors = noise;

  const BlockSums sums(experiment, all, left, noise);
  const double free_blocks = sums.means.count - static_cast<double>(spent);
  if (free_blocks < 1) return;
  const double pieces = pieces_per_curve * static_cast<double>(all.size());
  const double ratio = (sums.means.squares + tension) / free_blocks;
  // Wells of one sample may differ by more than their noise, and the model may then be off by as
  // much.
  if (sums.scatter.count > 0 &&
      chance_above(sums.scatter.squares / sums.scatter.count, sums.scatter.count, degrees) < 0.01) {
    chance = chance_above(ratio * sums.scatter.count / sums.scatter.squares,
                          std::min(free_blocks, pieces), sums.spare_replicates);
  } else {
    chance = chance_above(ratio, free_blocks, degrees);
  }

  const double beyond = sums.means.squares - free_blocks;
  const double certain = beyond - 2 * std::sqrt(2 * free_blocks);
  if (!(certain > 0 && sums.excess > 0)) return;
  misfit = std::sqrt(sums.excess * certain / beyond);
  for (const Series& series : all) {
    const double per_piece = static_cast<double>(series.points.size()) / pieces_per_curve;
    for (const Index point : series.points) {
      const double range = experiment.samples[experiment.points[point].sample].range;
      errors[point] = std::hypot(noise[point], misfit * range * std::sqrt(per_piece));
    }
  }
}

}  // namespace mmsm
