#include "report/figure.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "report/scale.h"
#include "report/text.h"

namespace mmsm::report {
namespace {

constexpr std::array palette{"#0072b2", "#d55e00", "#009e73", "#e69f00",
                             "#cc79a7", "#56b4e9", "#000000"};
constexpr double plot_top = 14;
constexpr double plot_bottom = 290;

const char* ink(const Series& series) { return ink_of(series.colour); }

/// From pale yellow to dark blue. The lightness falls all the way, so it also reads in grey.
std::string ramp_ink(double share) {
  constexpr std::array<std::array<double, 3>, 4> stops{
      {{250, 235, 140}, {110, 195, 160}, {40, 125, 185}, {15, 25, 90}}};
  const double place = std::clamp(share, 0.0, 1.0) * 3;
  const auto stop = std::min<std::size_t>(2, static_cast<std::size_t>(place));
  std::string text = "#";
  for (std::size_t channel = 0; channel < 3; ++channel) {
    text +=
        fmt::format("{:02x}", std::lround(std::lerp(stops[stop][channel], stops[stop + 1][channel],
                                                    place - static_cast<double>(stop))));
  }
  return text;
}

bool spans_x(const Series& series) {
  return series.mark == Series::bars || series.mark == Series::cells;
}

std::vector<double> extent(const Figure& figure, bool of_x) {
  std::vector<double> values;
  const auto add = [&](const std::vector<double>& more) {
    values.insert(values.end(), more.begin(), more.end());
  };
  for (const Series& series : figure.series) {
    add(of_x ? series.x : series.y);
    if (!of_x && series.mark == Series::cells && figure.y.scale == Axis::linear) {
      for (const double y : series.y) add({y - series.height / 2, y + series.height / 2});
    }
    if (of_x != spans_x(series)) continue;
    add(series.low);
    add(series.high);
  }
  return values;
}

class Drawing {
 public:
  explicit Drawing(const Figure& figure)
      : figure_(figure),
        left_(figure.y.names.empty() ? 66 : 190),
        right_(page_width - (figure.ramp.label.empty() ? 20 : 88)),
        x_(figure.x, extent(figure, true), left_, right_),
        y_(figure.y, extent(figure, false), plot_bottom, plot_top),
        ramp_(figure.ramp, {figure.ramp.scale == Axis::logarithmic ? faintest : 0, 1}, 0, 1) {}

  std::string svg() {
    const bool graphs = !figure_.series.empty() && figure_.series.front().mark == Series::graph;
    const double height = graphs ? draw_graphs() : draw_plot();
    return svg_document(figure_.title, height, body_);
  }

 private:
  /// Both return the height of the whole figure.
  double draw_plot() {
    for (const Series& series : figure_.series) draw(series);
    draw_axes();
    if (!figure_.ramp.label.empty()) draw_ramp();
    return draw_legend();
  }

  double draw_graphs() {
    std::size_t letters = 0;
    for (const Series& series : figure_.series) letters = std::max(letters, series.label.size());
    const std::size_t columns = std::clamp<std::size_t>(70 / (letters + 1), 1, 3);
    const auto colour = [](std::size_t place, const char* plain) {
      return place == 0 ? plain : palette.at(static_cast<std::size_t>(nth_colour(place - 1)));
    };
    double top = 0;
    for (std::size_t panel = 0; panel < figure_.series.size(); ++panel) {
      const Series& series = figure_.series[panel];
      const double middle =
          page_width * (static_cast<double>(panel % columns) + 0.5) / static_cast<double>(columns);
      top += panel > 0 && panel % columns == 0 ? 150 : 0;
      const auto across = std::ranges::minmax(series.x);
      const auto down = std::ranges::minmax(series.y);
      const double scale =
          std::min({40.0, 140 / (across.max - across.min), 90 / (down.max - down.min)});
      const auto x = [&](std::size_t i) {
        return middle + scale * (series.x[i] - (across.min + across.max) / 2);
      };
      const auto y = [&](std::size_t i) {
        return top + 55 + scale * (series.y[i] - (down.min + down.max) / 2);
      };
      for (const auto& [a, b, rule] : series.links)
        stroke(at(x(a), y(a)) + at(x(b), y(b)), colour(rule, "#999"), 1.5);
      for (std::size_t i = 0; i < series.x.size(); ++i)
        dot(x(i), y(i), series.x.size() > 30 ? 1.5 : 3.5,
            colour(static_cast<std::size_t>(series.value[i]), "#000"), false);
      text(middle, top + 122, escaped(series.label), "middle");
      text(middle, top + 139, escaped(series.remark), "middle");
    }
    return top + 150;
  }

  void text(double x, double y, const std::string& markup, const char* anchor, int turn = 0) {
    body_ += fmt::format(
        R"svg(<text transform="translate({:.1f} {:.1f}) rotate({})" text-anchor="{}">{}</text>)svg",
        x, y, turn, anchor, markup);
  }

  void box(double x0, double y0, double x1, double y1, const std::string& fill) {
    body_ += fmt::format(
        R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}" shape-rendering="crispEdges"/>)",
        std::min(x0, x1), std::min(y0, y1), std::abs(x1 - x0), std::abs(y1 - y0), fill);
  }

  void stroke(const std::string& points, const char* colour, double width, bool dashed = false) {
    body_ += fmt::format(
        R"(<polyline points="{}" fill="none" stroke="{}" stroke-width="{}" stroke-linejoin="round"{}/>)",
        points, colour, width, dashed ? R"( stroke-dasharray="6 4")" : "");
  }

  void dot(double x, double y, double radius, const std::string& colour, bool hollow) {
    body_ += fmt::format(
        R"(<circle cx="{:.1f}" cy="{:.1f}" r="{}" fill="{}" stroke="{}" stroke-width="1.2"/>)", x,
        y, radius, hollow ? "#fff" : colour, colour);
  }

  static std::string at(double x, double y) { return fmt::format("{:.1f},{:.1f} ", x, y); }

  void draw(const Series& series) {
    std::string line;
    std::string lower;
    std::string upper;
    const auto point = [&](std::size_t i) {
      return at(x_.pixel(series.x[i]), y_.pixel(series.y[i]));
    };
    for (const auto& link : series.links) stroke(point(link[0]) + point(link[1]), "#bbb", 0.6);
    for (std::size_t i = 0; i < series.x.size(); ++i) {
      if (!x_.shows(series.x[i]) || !y_.shows(series.y[i])) continue;
      const double x = x_.pixel(series.x[i]);
      const bool ranged = !series.low.empty() && std::isfinite(series.low[i] + series.high[i]);
      if (series.mark != Series::line && series.mark != Series::dashed) {
        draw_mark(series, i, ranged);
        continue;
      }
      line += at(x, y_.pixel(series.y[i]));
      if (!ranged) continue;
      lower += at(x, y_.pixel(series.low[i]));
      upper.insert(0, at(x, y_.pixel(series.high[i])));
    }
    if (!lower.empty())
      body_ += fmt::format(R"(<polygon points="{}{}" fill="{}" opacity="0.14"/>)", lower, upper,
                           ink(series));
    if (!line.empty()) stroke(line, ink(series), 2, series.mark == Series::dashed);
  }

  void draw_mark(const Series& series, std::size_t i, bool ranged) {
    const double x = x_.pixel(series.x[i]);
    const double y = series.y[i];
    const std::string fill =
        series.value.empty() ? ink(series) : ramp_ink(ramp_.pixel(series.value[i]));
    if (series.mark == Series::bars) {
      box(x_.pixel(series.low[i]) + 1, plot_bottom, x_.pixel(series.high[i]) - 1, y_.pixel(y),
          fill);
    } else if (series.mark == Series::cells) {
      const double height = series.heights.empty() ? series.height : series.heights[i];
      box(x_.pixel(series.low[i]), std::min(plot_bottom, y_.pixel(y - height / 2)),
          x_.pixel(series.high[i]) + 0.3, y_.pixel(y + height / 2) - 0.2, fill);
    } else if (series.mark == Series::row_bars) {
      box(left_, y_.pixel(y - 0.35), x, y_.pixel(y + 0.35), fill);
    } else {
      if (ranged)
        stroke(at(x, y_.pixel(series.low[i])) + at(x, y_.pixel(series.high[i])), ink(series), 1);
      dot(x, y_.pixel(y), series.x.size() > 200 ? 1.4 : 3, fill, series.mark == Series::rings);
    }
  }

  void draw_axes() {
    stroke(at(left_, plot_top) + at(left_, plot_bottom) + at(right_, plot_bottom), "#000", 1);
    for (const auto& tick : x_.ticks()) {
      const double x = x_.pixel(tick.value);
      stroke(at(x, plot_bottom) + at(x, plot_bottom + 4), "#000", 1);
      text(x, plot_bottom + 20, tick.text, "middle");
    }
    for (const auto& tick : y_.ticks()) {
      const double y = y_.pixel(tick.value);
      stroke(at(left_ - 4, y) + at(left_, y), "#000", 1);
      text(left_ - 7, y + 4, tick.text, "end");
    }
    text((left_ + right_) / 2, plot_bottom + 40, escaped(figure_.x.label), "middle");
    text(15, (plot_top + plot_bottom) / 2, escaped(figure_.y.label), "middle", -90);
  }

  void draw_ramp() {
    const auto height = [](double share) { return std::lerp(plot_bottom, plot_top, share); };
    for (int slice = 0; slice < 50; ++slice) {
      box(right_ + 12, height(slice / 50.0), right_ + 26, height((slice + 1) / 50.0) - 0.3,
          ramp_ink((slice + 0.5) / 50));
    }
    for (const auto& tick : ramp_.ticks())
      text(right_ + 30, height(ramp_.pixel(tick.value)) + 4, tick.text, "start");
    text(page_width - 8, height(0.5), escaped(figure_.ramp.label), "middle", -90);
  }

  /// Under the plot, where it hides nothing. Returns the height of the whole figure.
  double draw_legend() {
    std::vector<const Series*> listed;
    for (const Series& series : figure_.series) {
      if (figure_.series.size() > 1 && series.in_legend && !series.x.empty() &&
          series.value.empty())
        listed.push_back(&series);
    }
    const std::size_t rows = (listed.size() + 1) / 2;
    for (std::size_t i = 0; i < listed.size(); ++i) {
      const Series& series = *listed[i];
      const double x = i < rows ? 66 : 300;
      const double y = plot_bottom + 62 + 18 * static_cast<double>(i % rows);
      if (series.mark == Series::line || series.mark == Series::dashed) {
        stroke(at(x, y) + at(x + 26, y), ink(series), 2, series.mark == Series::dashed);
      } else {
        dot(x + 13, y, 3, ink(series), series.mark == Series::rings);
      }
      text(x + 32, y + 4, escaped(series.label), "start");
    }
    return plot_bottom + 56 + 18 * static_cast<double>(rows);
  }

  const Figure& figure_;
  double left_;
  double right_;
  Scale x_;
  Scale y_;
  Scale ramp_;
  std::string body_;
};

std::string quoted_cell(const std::string& text) {
  std::string cell = "\"";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

}  // namespace

Colour nth_colour(std::size_t index) { return static_cast<Colour>(index % (palette.size() - 1)); }

const char* ink_of(Colour colour) { return palette.at(static_cast<std::size_t>(colour)); }

std::string svg_document(const std::string& title, double height, const std::string& body) {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}" height="{1}" role="img" )"
      R"(font-family="Helvetica,Arial,sans-serif" font-size="13"><title>{2}</title>)"
      R"(<rect width="100%" height="100%" fill="#fff"/>{3}</svg>)"
      "\n",
      page_width, height, escaped(title), body);
}

std::string svg_of(const Figure& figure) {
  return figure.svg.empty() ? Drawing(figure).svg() : figure.svg;
}

std::string svg_of(const std::vector<Figure>& figures) {
  constexpr std::size_t pitch = 380;
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}" height="{1}">)"
      R"(<rect width="100%" height="100%" fill="#fff"/>)",
      page_width, pitch * figures.size());
  for (std::size_t k = 0; k < figures.size(); ++k)
    svg += fmt::format(R"svg(<g transform="translate(0 {})">{}</g>)svg", pitch * k,
                       svg_of(figures[k]));
  return svg + "</svg>\n";
}

std::string csv_of(const Figure& figure) {
  if (!figure.csv.empty()) return figure.csv;
  std::string csv = "series,x,y,low,high,value\n";
  for (const Series& series : figure.series) {
    for (std::size_t i = 0; i < series.x.size(); ++i) {
      csv += quoted_cell(figure.y.names.empty()
                             ? series.label
                             : figure.y.names.at(static_cast<std::size_t>(series.y[i])));
      for (const auto* column : {&series.x, &series.y, &series.low, &series.high, &series.value}) {
        csv += column->empty() || std::isnan((*column)[i]) ? "," : fmt::format(",{}", (*column)[i]);
      }
      csv += '\n';
    }
  }
  return csv;
}

}  // namespace mmsm::report
