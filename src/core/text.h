#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/types.h"

/// Text helpers that ignore the host's locale.
namespace mmsm {

/// Without leading and trailing blanks, non-breaking and zero-width spaces included.
std::string_view trimmed(std::string_view text);

std::string lower_case(std::string_view text);

/// The trimmed pieces between separators.
std::vector<std::string_view> split(std::string_view text, char separator);

/// The pieces between runs of blanks.
std::vector<std::string_view> words(std::string_view text);

/// The items with commas between them. Past `most`, it says how many more there are.
std::string listed(const std::vector<std::string>& items, Index most = 8);

/// Such as "1 particle" or "4,000 particles".
std::string counted(Index count, std::string_view noun);

/// Such as "12 molecules of 3 to 5 particles", from each one's number of particles.
std::string sizes_text(const std::vector<Index>& sizes, std::string_view noun);

/// Input text in quotes, shortened and made printable for a message.
std::string excerpt(std::string_view text);

/// NULs do not pass, as they would cut a C string.
bool is_utf8(std::string_view text);

/// A finite number, or nothing.
std::optional<double> parse_real(std::string_view text);

/// A whole number, also when it is written as 12.0 or 1.2e1, or nothing.
std::optional<Index> parse_whole(std::string_view text);

}  // namespace mmsm
