#pragma once

#include <memory>
#include <optional>

#include "core/moments.h"
#include "core/units.h"
#include "count/counts.h"
#include "models/aging.h"
#include "models/appearance.h"
#include "models/fit_record.h"
#include "models/matrix_source.h"
#include "models/parameters.h"
#include "models/sampling_judge.h"

namespace mmsm {

class Estimation;
struct Calibration;

/// `elementary` is the reaction model between sizes alone, which chooses nothing from the data.
/// `given` has the user's own constants.
enum class Estimator : std::int32_t {
  binned = 0,
  mass_action = 1,
  elementary = 2,
  reactions = 3,
  given = 4
};
/// As `--estimator` takes it.
const char* name_of(Estimator estimator);

enum class EmptyRows : std::int32_t { nearest = 0, stay = 1 };

/// What the user says that a length, a time and a concentration of 1 stand for, and c0 if it came
/// in real units.
struct StatedUnits {
  double metres = missing;
  double seconds = missing;
  double molar = missing;
  double total_molar = missing;
};

struct BuildOptions {
  Estimator estimator = Estimator::binned;
  /// From 0 to 1. Empty lets the builder choose.
  std::vector<double> edges;
  Index prune = 1;
  EmptyRows empty_rows = EmptyRows::nearest;
  /// c0. NaN takes the highest among the runs.
  double concentration = missing;
  /// Pools the states of each size.
  bool by_size = false;
  /// Only in files of format version 2: one step is a frame, whatever the lag.
  bool step_is_frame = false;
  /// The parameters that rates depend on, and the values at which the constants are to stand.
  std::vector<std::string> vary = {};
  NamedValues set = {};
  /// A model has the second alone. See settle_units().
  StatedUnits stated = {};
  Units units = {};

  // The rest is for the reaction model.
  /// As in Persistence. It chooses those that are absent.
  std::optional<Index> bridge = {};
  std::optional<Index> contact = {};
  /// Whether to tell apart even the types that seem alike.
  bool all_types = false;
  /// The size past which no cluster grows; and the target's, at which they stop if the bond counts
  /// agree. Each is 0 if it is not known.
  Id largest = 0;
  Id target_size = 0;
};

/// What every kind of model has.
struct ModelBasis {
  std::shared_ptr<const StateSpace> states;
  /// Null for a model made from the user's matrices or constants.
  std::shared_ptr<const Counts> counts;
  /// With the edges and the concentration filled in. The latter stays NaN without volumes.
  BuildOptions options;
  double lag_time = 1;
  /// All mass in monomers. Empty if no state is a monomer.
  std::vector<double> start;
  /// Problems found when the model was built, to be repeated when it is used.
  std::vector<std::string> caveats = {};
  /// How many times each run counts. Empty, for once each, except in resampled models.
  std::vector<double> weights = {};
  /// In steps. Only files of format version 2 have any.
  Aging aging = {};
  /// Of the reaction model, by size and in kT. Its reactions alone do not tell them, as pooling
  /// ties their errors together.
  std::vector<double> free_energy_errors = {};
  Parameters parameters = {};
  /// Null if the frames show each state as it is.
  std::shared_ptr<const Appearance> appearance = nullptr;
  /// Of the reaction model, unless it is from a file of format version 2.
  std::optional<FitRecord> fit = {};
  /// Null unless the constants were fitted to experiments.
  std::shared_ptr<const Calibration> calibration = nullptr;

  /// NaN without real units.
  [[nodiscard]] double step_seconds() const { return lag_time * options.units.seconds; }
  [[nodiscard]] double total_molar() const { return options.concentration * options.units.molar; }

  /// In frames, by the counts or by the fit.
  [[nodiscard]] Index bridge() const {
    return fit ? fit->persistence.bridge : counts ? counts->bridge : 0;
  }
  /// The states that selectors name.
  [[nodiscard]] const StateSpace& labels() const {
    return appearance ? *appearance->labels : *states;
  }
  /// Whether its runs hold lasting clusters that fall into size classes.
  [[nodiscard]] bool outgrows_own_sizes() const;
  /// Whether the model's states are those of its counts.
  [[nodiscard]] bool has_counted_states() const {
    return !counts || states.get() == &counts->states;
  }

  [[nodiscard]] Index step_frames() const {
    return counts && !options.step_is_frame ? counts->lag : 1;
  }
  [[nodiscard]] double steps_per_lag() const {
    return counts && options.step_is_frame ? static_cast<double>(counts->lag) : 1;
  }
  /// c0 in the units of Counts::concentration(), which are defined even without volumes.
  [[nodiscard]] double reference_concentration() const;
};

/// The model frozen at one monomer fraction, for the analyses that need a single matrix.
struct Regime {
  /// Equilibrium takes no row from another concentration, as that would bend its constants.
  enum class Use { kinetics, equilibrium };

  Index bin = 0;
  double fraction = 0;
  /// How much data stands behind it, relative to the others.
  double weight = 1;
  /// As MatrixSource::matrix().
  SparseMatrix matrix;
  /// Each state's share of the mass in that data. Empty if the matrix does not depend on it.
  std::vector<double> mass;
  /// ln of each state's equilibrium mass, if that comes from rate constants and not from the
  /// matrix.
  std::vector<double> log_weights = {};
};

class Model : public Interface {
 public:
  explicit Model(ModelBasis basis) : basis_(std::move(basis)) {}

  void add_caveat(std::string caveat) { basis_.caveats.push_back(std::move(caveat)); }

  [[nodiscard]] const ModelBasis& basis() const { return basis_; }
  [[nodiscard]] const StateSpace& states() const { return *basis_.states; }
  [[nodiscard]] const StateSpace& labels() const { return basis_.labels(); }
  [[nodiscard]] const BuildOptions& options() const { return basis_.options; }
  /// What made it, so that its errors need no second fit. Null for a stored model.
  [[nodiscard]] const std::shared_ptr<const Estimation>& estimation() const { return estimation_; }
  void keep(std::shared_ptr<const Estimation> estimation) { estimation_ = std::move(estimation); }
  /// Fails, saying that `purpose` needs them, if the model has no counts.
  [[nodiscard]] const Counts& counts(std::string_view purpose) const;

  /// Refuses conditions that the model cannot follow, and warns if the data does not suit them.
  virtual void check(const Context& context, const Conditions& conditions) const = 0;
  /// Whether it is a map from step to step, and not rate equations in continuous time.
  [[nodiscard]] virtual bool discrete() const = 0;

  /// What later stages see of it, under conditions that passed check(). It must outlive them.
  [[nodiscard]] virtual std::unique_ptr<RateLaw> rate_law(const Conditions& conditions) const = 0;
  [[nodiscard]] virtual std::unique_ptr<MatrixSource> matrices(
      const Conditions& conditions) const = 0;
  [[nodiscard]] virtual std::unique_ptr<SamplingJudge> judge(
      const Conditions& conditions) const = 0;

  /// The regimes that have data, by rising monomer fraction.
  [[nodiscard]] virtual std::vector<Regime> regimes(const Context& context,
                                                    Regime::Use use) const = 0;

  /// One row.
  [[nodiscard]] Table summary() const;

  /// Stores what this kind of model holds beyond its basis.
  virtual void encode_own(Encoder& encoder) const = 0;

 protected:
  /// One row, with the columns that only this kind of model has.
  [[nodiscard]] virtual Table own_summary() const = 0;

 private:
  ModelBasis basis_;
  std::shared_ptr<const Estimation> estimation_;
};

/// The basis of a model of these counts. It leaves the edges as they are.
ModelBasis basis_from(const std::shared_ptr<const Counts>& counts, BuildOptions options);

}  // namespace mmsm
