// Each group has a row, so that no two pictures or names can collide, and the arrows bend around
// them.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <complex>

#include "core/text.h"
#include "io/tables/export.h"
#include "report/bond_graph.h"
#include "report/network_view.h"
#include "report/report.h"
#include "report/text.h"

namespace mmsm::report {
namespace {

using Place = std::complex<double>;

constexpr double radius = 27;
constexpr double row_height = 80;
constexpr double main_lane = 165;
constexpr double lane_width = 85;
constexpr double names_left = 335;
constexpr double shown_flux = 0.95;
constexpr double least_trapped = 0.01;

/// The run's cluster that is most like a state: of its size, with the nearest number of bonds.
const Sketch* sketch_like(const Study& study, const std::string& label) {
  const ModelBasis& basis = study.basis();
  Id state = 0;
  while (state + 1 < basis.states->count() && basis.states->label(state) != label) ++state;
  const Sketch* best = nullptr;
  const auto rank = [&](const Sketch& sketch) {
    const std::string_view bonds = std::string_view(sketch.graph).substr(0, sketch.graph.find('|'));
    const Index wanted = basis.states->bonds_of(state);
    return std::pair(wanted > 0 ? std::abs(std::ranges::count(bonds, '-') - wanted) : 0,
                     -sketch.sightings);
  };
  for (const RunCounts& run : basis.counts->runs) {
    if (!run.frames || !run.frames->info.sketches) continue;
    for (const Sketch& sketch : *run.frames->info.sketches) {
      if (sketch.size == basis.states->size_of(state) &&
          (best == nullptr || rank(sketch) < rank(*best)))
        best = &sketch;
    }
  }
  return best;
}

class NetworkDrawing {
 public:
  NetworkDrawing(const Study& study, const NetworkView& network, std::size_t shown)
      : study_(study),
        network_(network),
        groups_(network.groups.value()),
        places_(network.names.size()) {
    const std::span edges = std::span(network.edges).first(shown);
    std::vector<double> trapped = groups_.reals("trapped");
    // Clusters that are still growing, and the crumbs beside a large trap, would only distract.
    const double least = study.has_product ? std::ranges::max(trapped) / 6 : infinity;
    std::ranges::replace_if(
        trapped, [&](double mass) { return mass < least; }, 0);
    std::vector<char> linked(places_.size(), 0);
    for (const auto& [from, to, share] : edges) linked[from] = linked[to] = 1;
    // The groups come by rising size.
    for (Id group = 0; group < std::ssize(places_); ++group) {
      if (group != 1 && (linked[group] != 0 || trapped[group] >= least_trapped))
        rows_.push_back(group);
    }
    const std::vector<double> sizes = groups_.reals("smallest");
    rows_.insert(std::find_if(rows_.begin() + 1, rows_.end(),
                              [&](Id group) { return sizes[group] > groups_.reals("largest")[1]; }),
                 1);
    const std::vector<Id> route = network.main_route().first;
    double side = 1;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      const bool main = std::ranges::count(route, rows_[row]) > 0;
      places_[rows_[row]] = {main_lane + (main ? 0 : (side = -side) * lane_width),
                             radius + 8 + row_height * static_cast<double>(row)};
    }
    for (const auto& [from, to, share] : edges) draw_arrow(from, to, share);
    const std::vector<std::string> names = groups_.texts("group");
    for (const Id group : rows_) {
      const auto feeder =
          static_cast<Id>(std::ranges::find(names, groups_.texts("fed_by")[group]) - names.begin());
      if (linked[group] == 0)
        draw_arrow(std::ranges::count(rows_, feeder) > 0 ? feeder : 0, group, 0);
    }
    for (const Id group : rows_) draw_group(group, trapped[group]);
  }

  [[nodiscard]] std::string svg() const {
    return svg_document("Pathways", row_height * static_cast<double>(rows_.size()) - 10,
                        body_ + texts_);
  }
  [[nodiscard]] bool has_pictures() const { return has_pictures_; }

 private:
  /// A parabola, at `t` from 0 to 1.
  struct Arc {
    Place from, control, to;
    [[nodiscard]] Place at(double t) const {
      return (1 - t) * (1 - t) * from + 2 * t * (1 - t) * control + t * t * to;
    }
  };

  [[nodiscard]] double clearance(Place place, Id from, Id to) const {
    double least = std::min(place.real() - 8, names_left - 14 - place.real());
    for (const Id group : rows_) {
      if (group != from && group != to)
        least = std::min(least, std::abs(place - places_[group]) - radius);
    }
    return least;
  }

  /// The straightest that keeps clear of the other groups, and away from the middles of earlier
  /// arcs.
  [[nodiscard]] Arc arc_between(Id from, Id to) const {
    std::pair<double, Arc> best{infinity, {}};
    for (int bend = -14; bend <= 14; ++bend) {
      const Arc arc{places_[from], (places_[from] + places_[to]) / 2.0 + 22.0 * bend, places_[to]};
      double cost = std::abs(bend);
      for (int k = 1; k < 40; ++k)
        cost += 3 * std::max(0.0, 7 - clearance(arc.at(k / 40.0), from, to));
      for (const Place middle : middles_)
        cost += std::max(0.0, 16 - std::abs(arc.at(0.5) - middle)) / 2;
      if (cost < best.first) best = {cost, arc};
    }
    return best.second;
  }

  /// With no share, it is the dashed way into a dead end.
  void draw_arrow(Id from, Id to, double share) {
    const Arc arc = arc_between(from, to);
    middles_.push_back(arc.at(0.5));
    const double width = share > 0 ? 1 + 9 * std::min(1.0, share) : 1.5;
    const double head = 6 + 0.6 * width;
    std::string points;
    Place last = arc.from;
    for (int k = 0; k <= 200 && std::abs(last - arc.to) > radius + head + 1; ++k) {
      last = arc.at(k / 200.0);
      if (k % 8 == 0) points += fmt::format("{:.1f},{:.1f} ", last.real(), last.imag());
    }
    const Place along = (arc.to - last) / std::abs(arc.to - last);
    const Place across = along * Place(0, 0.5 * width + 3.5);
    const auto text = [](Place place) {
      return fmt::format("{:.1f},{:.1f} ", place.real(), place.imag());
    };
    body_ += fmt::format(
        R"(<g opacity="0.75"><polyline points="{0}{1}" fill="none" stroke="{2}" stroke-width="{3:.1f}"{4}/><polygon points="{5}{6}{7}" fill="{2}"/></g>)",
        points, text(last), ink_of(share > 0 ? Colour::blue : Colour::vermilion), width,
        share > 0 ? "" : R"( stroke-dasharray="5 4")", text(last + across), text(last - across),
        text(last + along * head));
    if (share >= 0.045) label_arrow(arc, width, share);
  }

  void label_arrow(const Arc& arc, double width, double share) {
    for (const double t : {0.48, 0.38, 0.6, 0.28, 0.7}) {
      for (const double side : {1.0, -1.0}) {
        const Place place =
            arc.at(t) +
            (arc.control.real() < (arc.from + arc.to).real() / 2 ? -side : side) * (width / 2 + 21);
        const auto near = [&](Place other) {
          return std::abs((other - place).real()) < 38 && std::abs((other - place).imag()) < 16;
        };
        if (std::min(clearance(place - 12.0, -1, -1), clearance(place + 12.0, -1, -1)) < 7 ||
            std::ranges::any_of(labels_, near))
          continue;
        labels_.push_back(place);
        return write(
            place, fmt::format("{:.0f}%", 100 * share),
            R"(text-anchor="middle" font-size="12" stroke="#fff" stroke-width="3" paint-order="stroke")");
      }
    }
  }

  void draw_group(Id group, double trapped) {
    const Place place = places_[group];
    const bool trap = trapped >= least_trapped;
    const char* const ink = trap ? ink_of(Colour::vermilion) : group < 2 ? "#000" : "#999";
    body_.insert(0, fmt::format(R"(<path d="M{:.0f} {:.0f}H{}" stroke="#ddd"/>)", place.real(),
                                place.imag(), names_left - 6));
    body_ += fmt::format(
        R"(<circle cx="{:.0f}" cy="{:.0f}" r="{}" fill="#fff" stroke="{}" stroke-width="{}"/>)",
        place.real(), place.imag(), radius, ink, trap ? 2.5 : 1.2);
    if (const Sketch* const sketch = sketch_like(study_, groups_.texts("state")[group])) {
      draw_cluster(bond_graph(sketch->graph, sketch->size, types_), place);
    } else {
      write(place, fmt::format("{:.3g}", groups_.reals("smallest")[group]),
            R"(text-anchor="middle" font-size="15")");
    }
    std::vector<std::string> lines{network_.names[group].substr(0, 26)};
    const double lifetime = groups_.reals("lifetime")[group];
    if (group > 1 && lifetime < infinity)
      lines.push_back("lifetime " + duration_text(study_, lifetime));
    if (const double mass = trap        ? trapped
                            : group < 2 ? 0
                                        : groups_.reals("mass")[group];
        mass >= least_trapped)
      lines.push_back(fmt::format("{} {:.2f} of the mass", trap ? "traps" : "holds", mass));
    for (std::size_t line = 0; line < lines.size(); ++line) {
      write({names_left, place.imag() + 16.5 * (static_cast<double>(line) -
                                                static_cast<double>(lines.size() - 1) / 2)},
            lines[line],
            line == 0                          ? R"(font-weight="bold")"
            : line + 1 == lines.size() && trap ? fmt::format(R"(fill="{}")", ink)
                                               : R"(fill="#444")");
    }
  }

  void draw_cluster(const Series& graph, Place centre) {
    has_pictures_ = true;
    const std::size_t count = graph.x.size();
    Place mean;
    for (std::size_t k = 0; k < count; ++k)
      mean += Place(graph.x[k], graph.y[k]) / static_cast<double>(count);
    double scale = 15;
    const double dot = std::clamp(7 / std::sqrt(static_cast<double>(count)), 1.0, 4.5);
    for (std::size_t k = 0; k < count; ++k)
      scale = std::min(scale, (radius - 3 - dot) / std::abs(Place(graph.x[k], graph.y[k]) - mean));
    const auto at = [&](std::size_t k) {
      return centre + scale * (Place(graph.x[k], graph.y[k]) - mean);
    };
    std::string bonds;
    for (const auto& [first, second, rule] : graph.links)
      bonds += fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}", at(first).real(), at(first).imag(),
                           at(second).real(), at(second).imag());
    body_ += fmt::format(R"(<path d="{}" stroke="#555" stroke-width="{:.1f}"/>)", bonds, dot / 2.5);
    for (std::size_t k = 0; k < count; ++k) {
      body_ += fmt::format(
          R"(<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}" fill="{}"/>)", at(k).real(), at(k).imag(),
          dot,
          ink_of(graph.value[k] == 0 ? Colour::black
                                     : nth_colour(static_cast<std::size_t>(graph.value[k]) + 1)));
    }
  }

  void write(Place place, const std::string& text, const std::string& style) {
    texts_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" {}>{}</text>)", place.real(),
                          place.imag() + 4.5, style, escaped(text));
  }

  const Study& study_;
  const NetworkView& network_;
  TableView groups_;
  /// By group.
  std::vector<Place> places_;
  /// The groups that are drawn, from the top.
  std::vector<Id> rows_;
  std::vector<Place> middles_;
  std::vector<Place> labels_;
  std::vector<std::string> types_;
  bool has_pictures_ = false;
  std::string body_;
  std::string texts_;
};

}  // namespace

Figure network_figure(const Study& study) {
  const NetworkView network(study);
  if (network.main_route().first.empty()) return {};
  std::size_t shown = 1;
  while (shown < network.edges.size() &&
         (network.carried(shown) < shown_flux || network.edges[shown].share > 0.05))
    ++shown;
  const NetworkDrawing drawing(study, network, shown);
  Figure figure{
      "network",
      "Pathways",
      fmt::format(
          "Each cluster that has reached the target by {} is traced back, at each join into the "
          "larger partner. An arrow's "
          "width is the net share of them that went that way, and these arrows carry {:.0f}% of "
          "the flux. A circle is a group of "
          "like states, {}. Its lifetime is how long a cluster stays in it. Traps are orange.",
          told_time(study), std::floor(100 * network.carried(shown) + 0.01),
          drawing.has_pictures() ? "with the bonds of a typical cluster from the runs"
                                 : "with its smallest size"),
      {},
      {}};
  figure.svg = drawing.svg();
  figure.csv = to_csv(study.table("network"));
  return figure;
}

}  // namespace mmsm::report
