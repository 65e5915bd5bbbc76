#include "track/bonds/neighbours.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "linalg/vectorised.h"

// Whether a bucket is empty cannot be predicted, so the loops here write every candidate and
// advance the end of the list by a comparison instead of branching.

namespace mmsm {
namespace {

constexpr Id sites_per_round = 256;
constexpr std::array<std::uint32_t, 3> hash_factors{0xD1B54A33, 0xABC98389, 0x8CB92BA7};

MMSM_VECTORISED void place_in_cells(std::span<const Vector3> sites, Vector3 dual, double cells,
                                    bool periodic, std::uint32_t factor,
                                    NeighbourSearch::Terms* __restrict terms) {
  const auto place = [&](auto position_of, Id count) __attribute__((always_inline)) {
    for (std::size_t i = 0; i < sites.size(); ++i) {
      const double position =
          position_of(dual[0] * sites[i][0] + dual[1] * sites[i][1] + dual[2] * sites[i][2]);
      const double corner = nearest_whole(position);
      Id upper = static_cast<Id>(corner);
      const Id lower = upper == 0 ? count - 1 : upper - 1;
      // A comparison of doubles would keep the loop from being vectorised.
      const auto side = static_cast<Id>(std::copysign(1.0, position - corner));
      upper = upper == count ? 0 : upper;
      const Id own = side < 0 ? lower : upper;
      terms[i].own = static_cast<std::uint32_t>(own) * factor;
      terms[i].beside = static_cast<std::uint32_t>(lower + upper - own) * factor;
    }
  };
  if (periodic) {
    place([cells](double s) { return (s - nearest_whole(s) + 0.5) * cells; },
          static_cast<Id>(cells));
  } else {
    place([cells](double s) { return std::clamp(s * cells, -0x1p29, 0x1p29); }, 0);
  }
}

}  // namespace

int NeighbourSearch::place_along(int axis, const Cell& cell, double reach,
                                 std::span<const Vector3> sites) {
  std::vector<Terms>& terms = terms_[axis];
  terms.resize(sites.size());
  // The margin covers rounding in coordinates far outside the box.
  double cells = cell.width(axis) / (2 * reach * (1 + 1e-6));
  if (cell.periodic(axis)) cells = std::min(std::floor(cells), 0x1p20);
  if ((cell.periodic(axis) && cells < 2) || (cell.flat() && axis == 2)) {
    std::fill(terms.begin(), terms.end(), Terms{0, 0});
    return 1;
  }
  place_in_cells(sites, cell.dual(axis), cells, cell.periodic(axis), hash_factors[axis],
                 terms.data());
  return 2;
}

Index NeighbourSearch::insert(Id begin, Id end, const std::array<int, 3>& looks) {
  Id* const heads = heads_.data();
  const unsigned shift = hash_shift_;
  const bool all_axes = looks == std::array{2, 2, 2};
  Candidate* next = candidates_.data();
  for (Id site = begin; site < end; ++site) {
    const Terms x = terms_[0][site];
    const Terms y = terms_[1][site];
    const Terms z = terms_[2][site];
    const auto look_around = [&](int along_x, int along_y, int along_z) {
      for (int a = 0; a < along_x; ++a) {
        for (int b = 0; b < along_y; ++b) {
          for (int c = 0; c < along_z; ++c) {
            const std::uint32_t hash = (a == 0 ? x.own : x.beside) + (b == 0 ? y.own : y.beside) +
                                       (c == 0 ? z.own : z.beside);
            const Id head = heads[hash >> shift];
            *next = {site, head};
            next += static_cast<std::uint32_t>(~head) >> 31U;
          }
        }
      }
    };
    if (all_axes) {
      look_around(2, 2, 2);  // Constants let the compiler unroll the usual case.
    } else {
      look_around(looks[0], looks[1], looks[2]);
    }
    previous_[site] = std::exchange(heads[(x.own + y.own + z.own) >> shift], site);
  }
  return next - candidates_.data();
}

const std::vector<ClosePair>& NeighbourSearch::find(const Context& context, const Cell& cell,
                                                    double reach, std::span<const Vector3> sites,
                                                    std::span<const Id> owners) {
  const auto site_count = static_cast<Id>(sites.size());
  const std::array<int, 3> looks{place_along(0, cell, reach, sites),
                                 place_along(1, cell, reach, sites),
                                 place_along(2, cell, reach, sites)};
  const auto bits = std::min<unsigned>(30, std::bit_width(8 * sites.size() + 8));
  hash_shift_ = 32 - bits;
  heads_.assign(std::size_t{1} << bits, -1);
  previous_.resize(site_count);
  candidates_.resize(Index{8} * sites_per_round);
  foreign_.resize(candidates_.size());
  pairs_.clear();

  Index unreported = 0;
  for (Id begin = 0; begin < site_count; begin += sites_per_round) {
    Index count = insert(begin, std::min(site_count, begin + sites_per_round), looks);
    while (count > 0) {  // One link further down every bucket's chain.
      Index remaining = 0;
      Index foreign = 0;
      for (Index i = 0; i < count; ++i) {
        const Candidate candidate = candidates_[i];
        foreign_[foreign] = candidate;
        foreign += owners[candidate.site] != owners[candidate.earlier] ? 1 : 0;
        candidates_[remaining] = {candidate.site, previous_[candidate.earlier]};
        remaining += previous_[candidate.earlier] >= 0 ? 1 : 0;
      }
      Index close = std::ssize(pairs_);
      pairs_.resize(close + foreign);
      for (const Candidate& candidate : std::span(foreign_).first(foreign)) {
        const Vector3& a = sites[candidate.site];
        const Vector3& b = sites[candidate.earlier];
        const double squared = cell.shortest_squared({a[0] - b[0], a[1] - b[1], a[2] - b[2]});
        pairs_[close] = {candidate.earlier, candidate.site, squared};
        close += squared < reach * reach ? 1 : 0;
      }
      pairs_.resize(close);
      unreported += count;
      count = remaining;
      if (unreported > 1'000'000) {
        unreported = 0;
        context.require_memory(160.0 * static_cast<double>(close),
                               "the pairs within the cutoff (is it too long?)");
        context.progress("tracking", 0);
      }
    }
  }
  return pairs_;
}

}  // namespace mmsm
