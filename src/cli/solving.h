#pragma once

#include "cli/result.h"

/// The options that say under which conditions, and how far, a model is solved.
namespace cli {

Option setting_option();

/// Reads numbers that may have real units, such as 2min or 5uM.
struct Converter {
  /// `quantity` is as for mmsm_model_convert().
  [[nodiscard]] double number(const std::string& text, const std::string& option,
                              mmsm_index quantity) const;
  [[nodiscard]] mmsm_index steps(const std::string& text, const std::string& option) const {
    return static_cast<mmsm_index>(number(text, option, MMSM_QUANTITY_STEPS));
  }

  Session* session = nullptr;
  /// Without one, a number that has a unit is read as 1.
  const mmsm_model* model = nullptr;
};

/// A list such as "n1=0.9,n12_30=0.1", in which a selector without a number has 1.
struct Weights {
  Weights(const Arguments& arguments, const std::string& option);

  std::vector<std::string> selectors;
  std::vector<double> values;
};

/// Such a list, by the model's states.
std::vector<double> values_by_state(Session& session, const mmsm_model* model,
                                    const Arguments& arguments, const std::string& option,
                                    bool single_states);

Options condition_options();
/// The horizon and the conditions.
Options solving_options();
/// Which steps to print.
Options keeping_options();

struct Solving {
  /// Without --start, which needs a model. If the converter has none either, the library gets what
  /// has units as text.
  explicit Solving(const Arguments& arguments, Converter converter = {});
  Solving(Session& session, const Arguments& arguments, const mmsm_model* model);
  Solving(const Solving&) = delete;
  Solving& operator=(const Solving&) = delete;

  void require_one_concentration() const;
  /// Fails if several concentrations were given.
  [[nodiscard]] Owned<mmsm_solution> solve(Session& session, const mmsm_model* model) const;

  std::vector<mmsm_index> at;
  std::vector<double> start;
  std::vector<double> concentrations;
  std::vector<mmsm_index> change_steps;
  std::vector<double> dilutions;
  std::vector<double> additions;
  std::vector<std::string> added_types;
  std::vector<const char*> added_type_pointers;
  Assignments mix;
  std::string protocol;
  std::vector<std::string> quantities;
  std::vector<const char*> quantity_pointers;
  mmsm_propagate_options options{};

 private:
  void read_changes(const Arguments& arguments, Converter converter);
  /// Keeps the texts of a field as a quantity, if any has a unit.
  void defer(const std::string& field, const std::vector<std::string>& texts);
};

/// A list such as "energy=5:6.5", in which an item may have a number of points after its ends.
struct Ranges {
  /// With a model in `converter`, the ends may be concentrations.
  Ranges(const Arguments& arguments, const std::string& option, bool with_points,
         Converter converter = {});

  std::vector<std::string> names;
  std::vector<double> lows;
  std::vector<double> highs;
  std::vector<mmsm_index> points;
};

}  // namespace cli
