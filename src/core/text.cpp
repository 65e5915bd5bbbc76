#include "core/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace mmsm {
namespace {

/// Fixed-width exports pad with NULs.
bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r') || c == '\0'; }

constexpr std::array<std::string_view, 4> wide_blanks = {"\xC2\xA0", "\xE2\x80\x8B", "\xE2\x80\xAF",
                                                         "\xEF\xBB\xBF"};

Index blank_at_start(std::string_view text) {
  if (text.empty()) return 0;
  if (static_cast<unsigned char>(text.front()) < 0x80) return is_blank(text.front()) ? 1 : 0;
  for (const std::string_view blank : wide_blanks) {
    if (text.starts_with(blank)) return std::ssize(blank);
  }
  return 0;
}

Index blank_at_end(std::string_view text) {
  if (text.empty()) return 0;
  if (static_cast<unsigned char>(text.back()) < 0x80) return is_blank(text.back()) ? 1 : 0;
  for (const std::string_view blank : wide_blanks) {
    if (text.ends_with(blank)) return std::ssize(blank);
  }
  return 0;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  while (const Index length = blank_at_start(text)) text.remove_prefix(length);
  while (const Index length = blank_at_end(text)) text.remove_suffix(length);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (;;) {
    const std::size_t end = text.find(separator);
    pieces.push_back(trimmed(text.substr(0, end)));
    if (end == std::string_view::npos) return pieces;
    text.remove_prefix(end + 1);
  }
}

std::vector<std::string_view> words(std::string_view text) {
  std::vector<std::string_view> pieces;
  for (text = trimmed(text); !text.empty(); text = trimmed(text)) {
    std::size_t end = 0;
    while (end < text.size() && blank_at_start(text.substr(end)) == 0) ++end;
    pieces.push_back(text.substr(0, end));
    text.remove_prefix(end);
  }
  return pieces;
}

std::string listed(const std::vector<std::string>& items, Index most) {
  std::string result;
  for (Index i = 0; i < std::min(most, std::ssize(items)); ++i) {
    result.append(i > 0 ? ", " : "").append(items[i]);
  }
  if (std::ssize(items) > most) result += fmt::format(" and {} more", std::ssize(items) - most);
  return result;
}

std::string counted(Index count, std::string_view noun) {
  std::string digits = std::to_string(count);
  for (Index at = std::ssize(digits) - 3; at > 0; at -= 3) digits.insert(digits.begin() + at, ',');
  return fmt::format("{} {}{}", digits, noun, count == 1 ? "" : "s");
}

std::string sizes_text(const std::vector<Index>& sizes, std::string_view noun) {
  if (sizes.empty()) return counted(0, noun);
  const auto [least, most] = std::ranges::minmax(sizes);
  return fmt::format("{} of {}{}", counted(std::ssize(sizes), noun),
                     least < most ? fmt::format("{} to ", least) : "", counted(most, "particle"));
}

std::string excerpt(std::string_view text) {
  const std::string_view shown = text.substr(0, 60);
  const bool readable = is_utf8(shown);
  std::string result = "'";
  for (const char c : shown) {
    const auto byte = static_cast<unsigned char>(c);
    const bool plain = byte >= 0x20 && (byte < 0x7F || (byte > 0x7F && readable));
    result += plain ? std::string(1, c) : fmt::format("\\x{:02x}", byte);
  }
  return result + (shown.size() < text.size() ? "...'" : "'");
}

bool is_utf8(std::string_view text) {
  int owed = 0;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte == 0 || ((byte & 0xC0U) == 0x80) != (owed > 0)) return false;
    if (owed > 0) {
      --owed;
    } else if (byte >= 0x80) {
      if (byte < 0xC2 || byte > 0xF4) return false;
      owed = 1 + static_cast<int>(byte >= 0xE0) + static_cast<int>(byte >= 0xF0);
    }
  }
  return owed == 0;
}

std::optional<double> parse_real(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, problem] = std::from_chars(text.data(), end, value);
  if (stop != end || text.empty()) return std::nullopt;
  const bool underflow =
      problem == std::errc::result_out_of_range && lower_case(text).find("e-") != std::string::npos;
  if (underflow) return 0.0;
  if (problem != std::errc() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::optional<Index> parse_whole(std::string_view text) {
  Index whole = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, problem] = std::from_chars(text.data(), end, whole);
  if (stop == end && problem == std::errc()) return whole;
  const std::optional<double> real = parse_real(text);
  if (!real || *real != std::floor(*real) || std::abs(*real) > 0x1p53) return std::nullopt;
  return static_cast<Index>(*real);
}

}  // namespace mmsm
