#include "models/reactions/fitted/crowding.h"

#include <bit>

#include "linalg/armadillo.h"
#include "models/reactions/fitted/stays.h"

namespace mmsm {
namespace {

/// By state: how often it splits in a frame.
std::vector<double> split_chances(const Lineages& lineages, const StepNetwork& network,
                                  std::span<const float> fresh_windows) {
  std::vector<double> frames(network.states.count(), 10.0);
  std::vector<double> splits(network.states.count(), 0.0);
  for_each_stay(
      lineages, network, fresh_windows, [&](std::size_t run, Id place, Id state, double windows) {
        const std::vector<Visit>& visits = lineages.runs[run].visits;
        const Visit& visit = visits[place];
        frames[state] += windows;
        if (visit.next >= 0 &&
            lineages.states.size_of(visits[visit.next].state) < network.states.size_of(state))
          splits[state] += windows / visit.frames;
      });
  for (std::size_t state = 0; state < splits.size(); ++state) splits[state] /= frames[state];
  return splits;
}

/// The crowding of each run in each frame, as `Appearance` defines it.
class Crowding {
 public:
  Crowding(const ModelBasis& basis, const Lineages& lineages, const StepNetwork& network,
           std::span<const float> fresh_windows)
      : parting_(split_chances(lineages, network, fresh_windows)),
        steps_per_lag_(basis.steps_per_lag()),
        frames_(lineages.runs.size()) {
    for_each_stay(
        lineages, network, fresh_windows, [&](std::size_t run, Id place, Id state, double frames) {
          const Visit& visit = lineages.runs[run].visits[place];
          const bool touching = touches(*basis.counts, lineages.runs[run].sightings_of(place));
          frames_[run].resize(
              std::max<std::size_t>(frames_[run].size(), visit.start + visit.frames + 1));
          for (const auto& [frame, sign] :
               {std::pair(visit.start, 1), {visit.start + visit.frames, -1}}) {
            const double clusters = sign * frames / visit.frames;
            frames_[run][frame].add(
                {clusters, touching ? clusters : 0, parting_[state] * clusters});
          }
        });
    for (std::size_t run = 0; run < frames_.size(); ++run) {
      boxes_.push_back(basis.counts->volume(basis.counts->runs[run]) *
                       basis.reference_concentration());
      for (std::size_t frame = 1; frame < frames_[run].size(); ++frame)
        frames_[run][frame].add(frames_[run][frame - 1]);
    }
    double least = infinity;
    for (double onset = 0.25; onset < 20; onset *= 1.3) {
      const auto [weights, squares] = fitted(onset);
      if (squares < least) std::tie(least, weights_, onset_) = std::tuple(squares, weights, onset);
    }
  }

  void describe(Appearance& appearance) const {
    appearance.meeting = weights_[0];
    for (const double chance : parting_) appearance.parting.push_back(weights_[1] * chance);
    appearance.onset = onset_ * steps_per_lag_;
  }

  /// By frame, the sum over the frames before it.
  [[nodiscard]] std::vector<double> sums(std::size_t run) const {
    std::vector<double> all{0};
    for (std::size_t frame = 0; frame < frames_[run].size(); ++frame)
      all.push_back(all.back() + arma::dot(weights_, causes(run, frame, onset_)));
    return all;
  }

 private:
  struct Frame {
    double clusters = 0;
    double touching = 0;
    /// Those that its clusters are expected to make.
    double splits = 0;

    void add(const Frame& other) {
      clusters += other.clusters;
      touching += other.touching;
      splits += other.splits;
    }
  };

  [[nodiscard]] arma::vec2 causes(std::size_t run, std::size_t frame, double onset) const {
    const Frame& crowd = frames_[run][frame];
    return -std::expm1(-(static_cast<double>(frame) + 1e-3) / onset) *
           arma::vec2{crowd.clusters / boxes_[run],
                      std::max(0.0, crowd.splits) / std::max(1.0, crowd.clusters)};
  }

  /// Least squares on the share of the clusters that touch. The first frames are the few that tell
  /// the two causes apart, so each doubling of the time counts alike.
  [[nodiscard]] std::pair<arma::vec2, double> fitted(double onset) const {
    arma::mat terms(2, 64, arma::fill::zeros);
    arma::rowvec touching(64, arma::fill::zeros);
    arma::rowvec clusters = touching + 100;
    for (std::size_t run = 0; run < frames_.size(); ++run) {
      for (std::size_t frame = 1; frame < frames_[run].size(); ++frame) {
        const Frame& crowd = frames_[run][frame];
        terms.col(std::bit_width(frame)) +=
            (crowd.clusters - crowd.touching) * causes(run, frame, onset);
        touching[std::bit_width(frame)] += crowd.touching;
        clusters[std::bit_width(frame)] += crowd.clusters;
      }
    }
    terms.each_row() /= clusters;
    touching /= clusters;
    const arma::mat normal = terms * terms.t();
    const arma::vec right = terms * touching.t();
    const double alone = std::max(1e-9, right[0] / (normal(0, 0) + 1e-300));
    arma::vec weights;
    if (!arma::solve(weights, normal, right, arma::solve_opts::no_approx) || !(weights[1] > 0))
      weights = {alone, 0};
    if (weights[0] < 1e-3 * alone) weights = {1e-3 * alone, right[1] / normal(1, 1)};
    return {weights, arma::accu(arma::square(touching - weights.t() * terms))};
  }

  /// By state.
  std::vector<double> parting_;
  double steps_per_lag_;
  /// By run: the subunits that it would hold at c0, and its frames.
  std::vector<double> boxes_;
  std::vector<std::vector<Frame>> frames_;
  arma::vec2 weights_ = {1, 0};
  /// In lags.
  double onset_ = 1;
};

}  // namespace

std::vector<std::vector<double>> fit_crowding(const ModelBasis& basis, const Lineages& lineages,
                                              const StepNetwork& network,
                                              std::span<const float> fresh_windows,
                                              Appearance& appearance) {
  const Crowding crowding(basis, lineages, network, fresh_windows);
  crowding.describe(appearance);
  std::vector<std::vector<double>> sums;
  for (std::size_t run = 0; run < lineages.runs.size(); ++run) sums.push_back(crowding.sums(run));
  return sums;
}

}  // namespace mmsm
