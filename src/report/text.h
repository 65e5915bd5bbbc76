#pragma once

#include <string>

namespace mmsm::report {

/// Text that HTML and SVG show as it is.
std::string escaped(const std::string& text);

/// A message with a capital and a full stop.
std::string sentence_of(std::string text);

/// To two significant digits, for sentences.
std::string rounded(double value);

}  // namespace mmsm::report
