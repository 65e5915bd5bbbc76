#pragma once

#include <array>
#include <string>
#include <vector>

/// A figure as data, and its two written forms.
namespace mmsm::report {

/// Of the Okabe-Ito palette, which readers with any common colour blindness can tell apart.
enum class Colour : unsigned char { blue, vermilion, green, orange, purple, sky, black };

/// The colours in turn.
Colour nth_colour(std::size_t index);

struct Series {
  enum Mark : unsigned char { line, dashed, dots, rings, bars, row_bars, cells, graph };

  /// Its name in the legend and in the CSV file.
  std::string label;
  Mark mark = line;
  Colour colour = Colour::blue;
  std::vector<double> x{};
  std::vector<double> y{};
  /// A band around a line, error bars on dots, or the left and right edges of bars and cells.
  std::vector<double> low{};
  std::vector<double> high{};
  /// Colours dots and cells along the figure's ramp.
  std::vector<double> value{};
  /// Of cells: one for all, or else one each.
  double height = 1;
  std::vector<double> heights{};
  /// A graph has a panel of its own, without axes. Its values are colours from 1, or 0 for black,
  /// and a link is two of its points and such a colour, or 0 for grey.
  /// Dots can have links too, which are all grey.
  std::vector<std::array<std::size_t, 3>> links{};
  std::string remark{};
  bool in_legend = true;
};

struct Axis {
  std::string label;
  enum Scale : unsigned char { linear, whole, logarithmic } scale = linear;
  /// Names for the places 0, 1, 2 and so on, in place of numbers.
  std::vector<std::string> names{};
  /// False for a quantity whose 0 means nothing, such as a temperature.
  bool from_zero = true;
  /// Whether its numbers are times of the model, or ratios to c0, which may have real units.
  enum Measure : unsigned char { plain, time, ratio } measure = plain;
};

struct Figure {
  /// Of its files.
  std::string name;
  std::string title;
  std::string caption;
  Axis x;
  Axis y;
  std::vector<Series> series{};
  /// With a label, values from 0 to 1, or if logarithmic from `faintest` to 1, get a colour bar.
  Axis ramp{};
  /// A figure that is no plot has both its forms ready.
  std::string svg{};
  std::string csv{};
};

constexpr double faintest = 1e-4;

/// Such as "#0072b2".
const char* ink_of(Colour colour);
/// A whole document around `body`.
std::string svg_document(const std::string& title, double height, const std::string& body);
constexpr double page_width = 540;

std::string svg_of(const Figure& figure);
/// One below the other.
std::string svg_of(const std::vector<Figure>& figures);
std::string csv_of(const Figure& figure);

}  // namespace mmsm::report
