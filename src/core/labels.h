#pragma once

#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/types.h"

/// The text of labels and selectors, apart from any space of states.
namespace mmsm {

/// A shape is written as `s` and eight digits of Crockford's base 32, which has no letters that
/// look like digits.
inline constexpr std::string_view shape_digits = "0123456789abcdefghjkmnpqrstvwxyz";
/// In place of a type, it stands for the size of the largest cluster on a template.
inline constexpr std::string_view largest_term = "largest";

/// It ends the label of a fresh state.
inline constexpr std::string_view fresh_ending = "_fresh";

struct CountRange {
  Id low = 0;
  Id high = std::numeric_limits<Id>::max();

  [[nodiscard]] bool holds(Id count) const { return count >= low && count <= high; }
  [[nodiscard]] bool is_bounded() const { return high < std::numeric_limits<Id>::max(); }
  bool operator==(const CountRange&) const = default;
};

/// What a label or a selector says of a cluster, such as `n12_30`, `n56-60` or `n12_A6_B6`.
struct StatePattern {
  CountRange sizes;
  /// The plain numbers after the size.
  std::vector<Id> numbers;
  std::vector<std::pair<std::string, CountRange>> types;
  std::string shape = {};

  /// Whether it is just one size.
  [[nodiscard]] bool is_size() const {
    return sizes.low == sizes.high && numbers.empty() && types.empty();
  }
};

/// Nothing if the text is no pattern. A type's name alone stands for its free subunits.
std::optional<StatePattern> parse_pattern(std::string_view text);

/// `n12` or `n56-60`.
std::string size_label(CountRange sizes);

/// Whether a list of selectors tells apart clusters of one size and composition.
bool names_descriptors(std::string_view selectors);

/// With a dot for each character that means something in a label, a list or a CSV file.
std::string as_label_word(std::string_view name);

/// `A6`, or `2:6` where the name would run into the number.
std::string type_term(const std::string& name, Id count);

/// Labels name the types that are stored with a mark in front. Release 0.1.0 had numbers alone, and
/// the runs that it could track keep those unless the user asks.
std::vector<std::string> marked_as_named(std::vector<std::string> types);
bool are_named(const std::vector<std::string>& types);

/// A trajectory's subunit type lists its particles, as in `A+E*5`. Its short name is that of a
/// particle which no other type has, where there is one.
std::vector<std::string> short_type_names(std::vector<std::string> types);

}  // namespace mmsm
