#pragma once

#include <string>

namespace cli {

/// The library's messages name an option as `free_label` or `free_label = 0`, which suits every
/// language. This writes those as --free-label and --free-label 0.
std::string with_flags(std::string message);

/// Any text as one word that the shell takes as it is.
std::string shell_word(const std::string& text);

}  // namespace cli
