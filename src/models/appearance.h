#pragma once

#include "core/selector.h"
#include "count/counts.h"

/// A model's states need not be the clusters that the user's bond rule shows. Yields are those of
/// the rule all the same.
namespace mmsm {

class Model;
struct ModelBasis;

/// How each state of a model shows in the frames: in pieces, with bonds open, or *touching* another
/// cluster that it is not bound to.
struct Appearance {
  /// The shares of a state's mass that show under one label, while it touches nothing and while it
  /// does.
  struct Share {
    Id label;
    Id state;
    double apart;
    double touching = 0;
  };

  /// The states of the counts, and after them those of the model that no run holds.
  std::shared_ptr<const StateSpace> labels;
  /// By rising label.
  std::vector<Share> shares;
  /// By state: its share of the mass over all frames; and the odds that it touches another cluster,
  /// over the crowding.
  std::vector<double> mass;
  std::vector<double> stickiness;
  /// Clusters touch because they have just met, or because their bond is about to part. So the
  /// *crowding* is `meeting` times the concentration of all clusters over c0, plus their mean
  /// `parting`, which is by state. A start has no contacts, and they set in over `onset` steps.
  double meeting = 0;
  std::vector<double> parting = {};
  double onset = 1;
};

/// For a model whose states are those of the counts. Null unless they are bridged.
std::shared_ptr<const Appearance> bridged_appearance(const std::shared_ptr<const Counts>& counts);

/// The mass that the frames would show in some selector.
struct Yield {
  Selection apart;
  /// By state: what it adds while touching, beyond its share in `apart`.
  std::vector<std::pair<Id, double>> gains = {};
  std::shared_ptr<const Appearance> appearance = nullptr;

  /// `mass` is by state, over a total concentration of `concentration` c0.
  [[nodiscard]] double of(const StateSpace& states, std::span<const double> mass,
                          double concentration, Index step) const;
  /// Each state's share in it, at the crowding of that mass, long after the start.
  [[nodiscard]] std::vector<double> shares(const StateSpace& states, std::span<const double> mass,
                                           double concentration) const;
};

/// Turns selections of a model's labels into yields of its states.
std::vector<Yield> as_shown(const ModelBasis& basis, std::vector<Selection> selections);

/// select_columns() of what the rule shows.
std::vector<Yield> shown_columns(const Context& context, const Model& model, std::string_view show);
/// Likewise select_set() of a target, under the name `selectors`.
Yield shown_set(const Model& model, const std::string& selectors);

/// A distribution over the states of the counts, as one over the model's.
std::vector<double> from_shown(const ModelBasis& basis, std::span<const double> mass);
/// The same for a frame in the midst of a run, where some of the clusters that it shows only touch.
/// `concentration` is a ratio to c0.
std::vector<double> from_frame(const ModelBasis& basis, std::span<const double> mass,
                               double concentration);
/// Each of the model's states' share of the mass, over all frames.
std::vector<double> mean_mass(const ModelBasis& basis);

}  // namespace mmsm
