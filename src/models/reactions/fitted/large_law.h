#pragma once

#include <functional>

#include "models/reactions/fitted/steps.h"
#include "models/reactions/rules/size_rule.h"

namespace mmsm {

/// Coefficients of the prior, each with what it is multiplied by.
using Features = std::vector<std::pair<Id, double>>;

class FeatureWriter;
class NetworkFeatures;

/// How a guest of size i joins a host of size j, and parts from it, where i + j is past the own
/// sizes. Joining goes on from the last own size as a power of each size. The free energy goes on
/// with the bulk, surface and crowding of a drop.
class LargeLaw {
 public:
  /// `energies` are those of the own states.
  LargeLaw(const StepNetwork& network, const NetworkFeatures& source,
           std::span<const Features> energies, bool driven, FeatureWriter& out);

  /// ln k is the offset and the sum of `joining`. `parting` is what ln k' has beyond that.
  struct Case {
    Features joining = {};
    Features parting = {};
    double offset = 0;
  };
  [[nodiscard]] Case of_step(const StepNetwork& network, const Step& step) const;

  /// What a draw of the coefficients makes of some features.
  struct Sum {
    double value = 0;
    /// By term of the parameters.
    std::vector<double> slopes = {};
    double variance = 0;
  };
  /// A join and a split for each kind of guest. A step of the model is `step` lags.
  [[nodiscard]] std::vector<SizeRule> rules(const std::function<Sum(const Features&)>& sum_of,
                                            double step) const;

 private:
  struct Guest {
    /// -1 for any that is past the own sizes, and then the size is the last of those.
    Id state;
    Id size;
    /// Without what goes by the two sizes.
    Case fixed;
  };

  Id own_sizes_;
  Id largest_seen_;
  /// By rising state, and then any for the large ones.
  std::vector<Guest> guests_;
  /// The powers of the host's size, for monomers and for other guests, and of the guest's.
  std::array<Features, 2> host_powers_;
  Features guest_power_;
  /// What a cluster's open sites add to each of those.
  double site_power_ = 0;
  Features surface_;
  Features crowding_;
};

}  // namespace mmsm
