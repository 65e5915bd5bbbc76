#pragma once

#include <string_view>
#include <vector>

#include "core/types.h"

/// Reads the blank-separated fields of many lines. Their lengths vary in no order that a branch
/// could learn, so all ends are found first (as simdjson does). Numbers of up to eight characters
/// are then converted two at a time in vector registers, and any others one by one.
///
/// The text ends in '\n', and `field_padding` readable bytes follow it.
namespace mmsm {

inline constexpr std::size_t field_padding = 64;

/// Fills `bounds` with -1, then the place just past each field, then perhaps spare values. Returns
/// the number of fields.
Index find_field_ends(std::string_view text, std::vector<Id>& bounds);

inline const char* skip_blanks(const char* at) {
  while (*at == ' ' || *at == '\t') ++at;
  return at;
}

/// Without the blanks and line ends before it.
inline std::string_view field_text(const char* start, const char* end) {
  while (*start == ' ' || *start == '\t' || *start == '\n') ++start;
  return {start, static_cast<std::size_t>(end - start)};
}

/// They return false if the field is not a whole number, or not a finite one.
bool read_whole_field(std::string_view field, Index& value);
bool read_real_field(std::string_view field, double& value);

/// The same field of each of `rows` lines that have `width` fields.
struct FieldColumn {
  const char* text;
  /// At the bound before the first line's field.
  const Id* bounds;
  Index width;
  Index rows;

  [[nodiscard]] std::string_view field(Index row) const {
    return field_text(text + bounds[row * width] + 1, text + bounds[row * width + 1]);
  }
};

/// They return false if any field is refused. Reals go to every `stride`th place.
bool read_whole_column(FieldColumn column, Index* values);
bool read_real_column(FieldColumn column, double* values, Index stride);

}  // namespace mmsm
