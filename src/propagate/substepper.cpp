#include "propagate/substepper.h"

#include <algorithm>
#include <optional>

#include "linalg/shifted_lu.h"
#include "linalg/sparse_lu.h"

namespace mmsm {
namespace {

/// For rate equations only.
class PivotingSubstepper final : public Substepper {
 public:
  explicit PivotingSubstepper(RateLaw& law) : law_(law) {}

  [[nodiscard]] int most_substeps() const override { return 6; }
  [[nodiscard]] bool all_at_once() const override { return false; }

  void start(const Context& /*context*/, std::span<const double> mass, double length) override {
    mass_ = mass;
    length_ = length;
    first_rate_.resize(mass.size());
    law_.rate(mass, first_rate_);
    jacobian_ = &law_.jacobian(mass);
  }

  bool change(const Context& context, int substeps, std::vector<double>& result) override {
    const double h = length_ / substeps;
    const SparseMatrix system = jacobian_->identity_minus(h);
    if (!lu_) lu_.emplace(context, system);
    if (!lu_->factor(system)) return false;
    result.assign(mass_.size(), 0.0);
    std::vector<double> point(mass_.size());
    std::vector<double> increment = first_rate_;
    for (int substep = 0; substep < substeps; ++substep) {
      if (substep > 0) law_.rate(point, increment);
      lu_->solve(increment);
      for (std::size_t i = 0; i < point.size(); ++i)
        point[i] = mass_[i] + (result[i] += h * increment[i]);
    }
    return true;
  }

 private:
  RateLaw& law_;
  std::span<const double> mass_;
  double length_ = 0;
  std::vector<double> first_rate_;
  const SparseMatrix* jacobian_ = nullptr;
  std::optional<SparseLu> lu_;
};

/// Lane k takes k + 1 substeps.
class LaneSubstepper final : public Substepper {
 public:
  explicit LaneSubstepper(RateLaw& law) : law_(law) {}

  [[nodiscard]] int most_substeps() const override { return lanes; }
  [[nodiscard]] bool all_at_once() const override { return true; }
  [[nodiscard]] double cost() const override { return cost_; }
  [[nodiscard]] RateLaw::Piece visited() const override { return visited_; }

  void start(const Context& context, std::span<const double> mass, double length) override {
    factor(context, law_.jacobian(mass), length);
    const Index size = std::ssize(mass);
    std::vector<double> point(size);
    std::vector<double> rate(size);
    std::vector<double> increments(lanes * size);
    for (std::vector<double>& change : changes_) change.assign(size, 0.0);
    visited_ = {infinity, -infinity};
    law_.rate(mass, rate);
    for (Index substep = 0; substep < lanes; ++substep) {
      for (Index lane = substep; lane < lanes; ++lane) {
        if (substep > 0) {
          for (Index i = 0; i < size; ++i) point[i] = mass[i] + changes_[lane][i];
          law_.rate(point, rate);
        }
        for (Index i = 0; i < size; ++i) increments[lanes * i + lane] = rate[i];
      }
      lu_->solve(increments);
      for (Index lane = substep; lane < lanes; ++lane) {
        const double h = length / static_cast<double>(lane + 1);
        for (Index i = 0; i < size; ++i) changes_[lane][i] += h * increments[lanes * i + lane];
      }
      const double fraction = law_.monomer_fraction(mass) + law_.monomer_fraction(changes_.back());
      if (substep + 1 < lanes)
        visited_ = {std::min(visited_.low, fraction), std::max(visited_.high, fraction)};
    }
  }

  bool change(const Context& /*context*/, int substeps, std::vector<double>& result) override {
    result = changes_[substeps - 1];
    return true;
  }

 private:
  void factor(const Context& context, const SparseMatrix& jacobian, double length) {
    if (std::exchange(pattern_, law_.pattern_id()) != pattern_ || !lu_) {
      lu_.emplace(context, jacobian);
      // In units of one matrix entry of the step kernel, from profiles of both.
      const auto entries = static_cast<double>(jacobian.stored());
      cost_ = (3 * lu_->work() + 50 * static_cast<double>(lu_->fill()) + 250 * entries + 5000) /
              (entries + 50);
    }
    ShiftedLu::Shifts shifts{};
    for (Index lane = 0; lane < lanes; ++lane)
      shifts[lane] = length / static_cast<double>(lane + 1) - (law_.discrete() ? 1 : 0);
    lu_->factor(jacobian, shifts);
  }

  RateLaw& law_;
  Index pattern_ = -1;
  std::optional<ShiftedLu> lu_;
  double cost_ = 0;
  std::array<std::vector<double>, lanes> changes_;
  RateLaw::Piece visited_;
};

}  // namespace

std::unique_ptr<Substepper> make_substepper(RateLaw& law, bool pivoting) {
  if (!pivoting) return std::make_unique<LaneSubstepper>(law);
  return std::make_unique<PivotingSubstepper>(law);
}

}  // namespace mmsm
