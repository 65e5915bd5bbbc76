#pragma once

#include <string>

namespace cli::report {

/// Text that HTML and SVG show as it is.
std::string escaped(const std::string& text);

/// To two significant digits, for sentences.
std::string rounded(double value);

/// Replaces the file in one step, so that a failure leaves the earlier one whole.
void save_text(const std::string& path, const std::string& text);

}  // namespace cli::report
