#include "io/text/text_decoder.h"

#include <array>

namespace mmsm {
namespace {

using namespace std::string_view_literals;

void append_utf8(std::string& text, char32_t point) {
  if (point < 0x80) {
    text += static_cast<char>(point);
    return;
  }
  const unsigned trailing = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  text += static_cast<char>((0xFF80U >> trailing) | (point >> (6 * trailing)));
  for (unsigned i = trailing; i-- > 0;) {
    text += static_cast<char>(0x80U | ((point >> (6 * i)) & 0x3FU));
  }
}

}  // namespace

void TextDecoder::decode(std::string& text, std::size_t from) {
  if (unit_ == 0) text.erase(from, detect(std::string_view(text).substr(from)));
  if (unit_ > 1) text.replace(from, std::string::npos, widen(std::string_view(text).substr(from)));
  if (after_return_ || text.find('\r', from) != std::string::npos) unify_line_ends(text, from);
}

std::size_t TextDecoder::detect(std::string_view start) {
  struct Mark {
    std::string_view bytes;
    std::size_t unit;
    bool big_endian;
  };
  constexpr std::array<Mark, 5> marks{{{"\xFF\xFE\0\0"sv, 4, false},
                                       {"\0\0\xFE\xFF"sv, 4, true},
                                       {"\xFF\xFE"sv, 2, false},
                                       {"\xFE\xFF"sv, 2, true},
                                       {"\xEF\xBB\xBF"sv, 1, false}}};
  for (const Mark& mark : marks) {
    if (!start.starts_with(mark.bytes)) continue;
    unit_ = mark.unit;
    big_endian_ = mark.big_endian;
    return mark.bytes.size();
  }
  // Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
  const bool wide = start.size() >= 4 && (start[0] == 0) != (start[1] == 0) &&
                    (start[0] == 0) == (start[2] == 0) && (start[1] == 0) == (start[3] == 0);
  unit_ = wide ? 2 : 1;
  big_endian_ = wide && start[0] == 0;
  return 0;
}

std::string TextDecoder::widen(std::string_view bytes) {
  std::string text;
  for (; bytes.size() >= unit_; bytes.remove_prefix(unit_)) {
    char32_t point = 0;
    for (std::size_t i = 0; i < unit_; ++i) {
      point = (point << 8U) | static_cast<unsigned char>(bytes[big_endian_ ? i : unit_ - 1 - i]);
    }
    if (point >= 0xD800 && point < 0xDC00) {
      high_surrogate_ = point - 0xD800;
    } else if (point >= 0xDC00 && point < 0xE000) {
      append_utf8(text, 0x10000 + (high_surrogate_ << 10U) + (point - 0xDC00));
    } else {
      append_utf8(text, point <= 0x10FFFF ? point : 0xFFFD);
    }
  }
  return text;
}

void TextDecoder::unify_line_ends(std::string& text, std::size_t from) {
  std::size_t kept = from;
  for (std::size_t i = from; i < text.size(); ++i) {
    const char c = text[i];
    if (c != '\n' || !after_return_) text[kept++] = c == '\r' ? '\n' : c;
    after_return_ = c == '\r';
  }
  text.resize(kept);
}

}  // namespace mmsm
