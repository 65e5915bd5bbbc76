#include "track/runs/linking.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/text.h"

namespace mmsm {
namespace {

/// `later` may continue `earlier`.
struct Seam {
  Index earlier;
  Index later;
  Index repeated;
  double separation;
};

/// A name without the number that counts its frames: any that is its step, or else the last one.
std::vector<std::string> series_names(const Stretch& stretch) {
  std::vector<std::string> all;
  std::vector<std::string> by_step;
  for (auto& [number, rest] : numbers_in(stretch.name)) {
    if (number == stretch.first) by_step.push_back(rest);
    if (all.empty()) all.push_back(std::move(rest));
  }
  return by_step.empty() ? all : by_step;
}

bool one_series(const Stretch& a, const Stretch& b) {
  const std::vector<std::string> names = series_names(a);
  return std::ranges::find_first_of(names, series_names(b)) != names.end();
}

class Linker {
 public:
  explicit Linker(const std::vector<Stretch>& stretches)
      : all_(stretches), next_(all_.size(), Link{-1, 0}), previous_(all_.size(), -1) {}

  void link_family(const std::vector<Index>& members) {
    std::multimap<double, Index> by_start;
    std::map<double, std::vector<Index>> singles;
    for (const Index i : members) {
      by_start.emplace(all_[i].first, i);
      if (all_[i].single_frame) singles[all_[i].first].push_back(i);
    }
    link_continued(members, by_start);
    link_single_frames(singles);
    if (singles.size() == 1 && members.size() > 1 &&
        singles.begin()->second.size() == members.size()) {
      for (const Index i : members) unordered_.push_back(all_[i].name);
    }
  }

  [[nodiscard]] std::vector<std::vector<Link>> runs() const {
    std::vector<std::vector<Link>> result;
    for (Index i = 0; i < std::ssize(all_); ++i) {
      if (previous_[i] >= 0) continue;
      std::vector<Link>& run = result.emplace_back();
      for (Link link{i, 0}; link.stretch >= 0; link = next_[link.stretch]) run.push_back(link);
    }
    return result;
  }

  void warn(const Context& context) const {
    std::vector<std::string> items;
    std::set<Index> named;
    for (const auto& [seam, why] : doubts_) {
      if (previous_[seam.later] < 0 && named.insert(seam.later).second)
        items.push_back(
            fmt::format("{} after {} ({})", all_[seam.later].name, all_[seam.earlier].name, why));
    }
    if (!items.empty()) {
      context.warn("taken as separate runs, though one may continue another: {}; {}",
                   listed(items, 3), run_column_advice);
    }
    if (!unordered_.empty()) {
      context.warn(
          "{} files hold one frame each, with no steps to order them by, and are taken as separate "
          "runs: {}; {}",
          unordered_.size(), listed(unordered_, 3), run_column_advice);
    }
  }

 private:
  [[nodiscard]] bool open(const Seam& seam) const {
    return next_[seam.earlier].stretch < 0 && previous_[seam.later] < 0;
  }

  /// Joins the seams that have no rival at either end. A rival that is `margin` times as far does
  /// not count.
  void join_unrivalled(std::vector<Seam>& seams, double margin) {
    std::erase_if(seams, [&](const Seam& seam) { return !open(seam); });
    std::map<Index, std::multiset<double>> leaving;
    std::map<Index, std::multiset<double>> arriving;
    for (const Seam& seam : seams) {
      leaving[seam.earlier].insert(seam.separation);
      arriving[seam.later].insert(seam.separation);
    }
    for (const Seam& seam : seams) {
      const double reach = std::max(margin * seam.separation, 2 * all_[seam.earlier].motion);
      const auto alone = [&](const std::multiset<double>& rivals) {
        return rivals.size() == 1 || (std::isfinite(margin) && *std::next(rivals.begin()) > reach);
      };
      if (!alone(leaving[seam.earlier]) || !alone(arriving[seam.later])) continue;
      next_[seam.earlier] = {seam.later, seam.repeated};
      previous_[seam.later] = seam.earlier;
    }
    std::erase_if(seams, [&](const Seam& seam) { return !open(seam); });
  }

  void doubt(const std::vector<Seam>& seams, const char* why) {
    for (const Seam& seam : seams) {
      if (open(seam)) doubts_.emplace_back(seam, why);
    }
  }

  void link_continued(const std::vector<Index>& members,
                      const std::multimap<double, Index>& by_start) {
    std::vector<Seam> repeats;
    std::vector<Seam> near;
    std::vector<Seam> unlike;
    for (const Index a : members) {
      const Stretch& earlier = all_[a];
      for (const auto& [other, frames] : earlier.overlaps) {
        if (frames > 0) repeats.push_back({other, a, frames, 0});
        doubts_.emplace_back(Seam{other, a, 0, 0}, "it may start from a frame inside it");
      }
      if (earlier.single_frame || std::isnan(earlier.last) || earlier.last <= earlier.first)
        continue;
      for (auto at = by_start.lower_bound(earlier.last); at != by_start.end(); ++at) {
        const Stretch& later = all_[at->second];
        const double rise = later.first - earlier.last;
        // A lone frame is more likely a checkpoint than a piece.
        if (later.single_frame && (rise == 0 || rise > 1.5 * earlier.spacing)) continue;
        const bool alike = later.start.count == earlier.end.count;
        if (rise > 1.5 * earlier.spacing) {
          if (alike) unlike.push_back({a, at->second, 0, infinity});
          if (alike) break;
          continue;
        }
        const Separation apart(earlier.end, later.start);
        const Seam seam{a, at->second, rise == 0 ? 1 : 0, apart.mean};
        const bool close =
            apart.mean <= std::max(0.1, 2 * std::max(earlier.motion, later.motion)) &&
            (alike || apart.mean < 0.5);
        if (rise == 0 && apart.same()) {
          repeats.push_back(seam);
        } else if (rise > 0 && close) {
          near.push_back(seam);
        } else if (alike && (rise > 0 || close)) {
          unlike.push_back(seam);
        }
      }
    }
    join_unrivalled(repeats, infinity);
    doubt(repeats, "it is not the only one to share that frame");
    // The ends of branches stay open.
    std::erase_if(near, [&](const Seam& seam) {
      return std::any_of(repeats.begin(), repeats.end(), [&](const Seam& branch) {
        return branch.earlier == seam.earlier || branch.later == seam.later;
      });
    });
    join_unrivalled(near, 3);
    doubt(near, "another file fits as well");
    doubt(unlike, "its steps come later, but its first frame does not follow");
  }

  void link_single_frames(const std::map<double, std::vector<Index>>& singles) {
    std::vector<Seam> seams;
    std::vector<double> nearest;
    std::vector<double> rises;
    for (auto at = singles.begin(); at != singles.end() && std::next(at) != singles.end(); ++at) {
      rises.push_back(std::next(at)->first - at->first);
      for (const Index a : at->second) {
        nearest.push_back(infinity);
        for (const Index b : std::next(at)->second) {
          const double apart = Separation(all_[a].start, all_[b].start).mean;
          if (apart >= 0.5 && all_[a].start.count != all_[b].start.count) continue;
          seams.push_back({a, b, 0, apart});
          nearest.back() = std::min(nearest.back(), apart);
        }
      }
    }
    if (seams.empty()) return;
    std::sort(nearest.begin(), nearest.end());
    std::sort(rises.begin(), rises.end());
    const double usual = rises[(rises.size() - 1) / 2];
    const auto is_usual = [&](double rise) { return std::abs(rise / usual - 1) < 0.05; };
    // Where frames are too far apart to resemble each other, only an even pace tells of one run.
    const bool by_pace =
        nearest[nearest.size() / 2] >= 0.25 && std::count_if(rises.begin(), rises.end(), is_usual) >
                                                   std::max<Index>(1, std::ssize(rises) / 2);
    const auto far = std::stable_partition(seams.begin(), seams.end(), [&](const Seam& seam) {
      return by_pace || seam.separation < 0.5;
    });
    const std::vector<Seam> unlike(far, seams.end());
    seams.erase(far, seams.end());
    join_unrivalled(seams, 3);
    std::vector<Seam> named_alike;
    std::copy_if(
        seams.begin(), seams.end(), std::back_inserter(named_alike),
        [&](const Seam& seam) { return one_series(all_[seam.earlier], all_[seam.later]); });
    join_unrivalled(named_alike, infinity);
    doubt(seams, "another file fits as well");
    doubt(unlike, "its step comes later, but its frame does not follow");
  }

  const std::vector<Stretch>& all_;
  std::vector<Link> next_;
  std::vector<Index> previous_;
  std::vector<std::pair<Seam, const char*>> doubts_;
  std::vector<std::string> unordered_;
};

}  // namespace

std::vector<std::vector<Link>> link_stretches(const Context& context,
                                              const std::vector<Stretch>& stretches) {
  std::map<Index, std::vector<Index>> families;
  for (Index i = 0; i < std::ssize(stretches); ++i) families[stretches[i].family].push_back(i);
  Linker linker(stretches);
  for (const auto& family : families) linker.link_family(family.second);
  linker.warn(context);
  return linker.runs();
}

std::vector<std::pair<double, std::string>> numbers_in(const std::string& name) {
  constexpr std::string_view digits = "0123456789";
  std::vector<std::pair<double, std::string>> numbers;
  for (std::size_t start = name.find_first_of(digits); start != std::string::npos;) {
    const std::size_t end = std::min(name.size(), name.find_first_not_of(digits, start));
    numbers.emplace(numbers.begin(),
                    parse_real(std::string_view(name).substr(start, end - start)).value_or(missing),
                    name.substr(0, start) + '*' + name.substr(end));
    start = name.find_first_of(digits, end);
  }
  return numbers;
}

void note_joined(const Context& context, const std::vector<std::vector<std::string>>& runs) {
  std::vector<std::string> items;
  std::size_t files = 0;
  for (const std::vector<std::string>& names : runs) {
    if (names.size() < 2) continue;
    files += names.size();
    items.push_back(
        fmt::format("{} + {}{}", names.front(), names.size() > 2 ? "... + " : "", names.back()));
  }
  if (items.empty()) return;
  context.note("joined {} files into {} {}: {}", files, items.size(),
               items.size() == 1 ? "run" : "runs", listed(items, 3));
}

}  // namespace mmsm
