#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "report/network_view.h"
#include "report/report.h"
#include "report/text.h"

namespace mmsm::report {
namespace {

constexpr double least_trapped_mass = 0.005;
constexpr std::size_t most_named_groups = 4;

Finding path_finding(const NetworkView& network) {
  const auto [route, share] = network.main_route();
  const std::vector<double> shares = network.groups.value().reals("share");
  std::vector<std::string> names;
  double least = 1;
  const std::size_t between = route.size() - 2;
  const std::size_t named = std::min(between, most_named_groups);
  for (std::size_t k = 0; k < named; ++k) {
    const Id group = route[1 + (2 * k + 1) * between / (2 * named)];
    names.push_back(network.names[group]);
    least = std::min(least, shares[group]);
  }
  if (names.empty())
    return {
        "Path", {fmt::format("{:.0f}% of the flux goes straight to the target.", 100 * share)}, 1};
  return {"Path",
          {fmt::format("The main route is through {}.", listed(names)),
           fmt::format("At least {:.0f}% of the flux passes through each of those, and {:.0f}% "
                       "takes this very route.",
                       100 * least, 100 * share)},
          1};
}

/// The group that traps most, or -1.
Index main_trap(const TableView& groups) {
  const std::vector<double> trapped = groups.reals("trapped");
  const auto most = std::ranges::max_element(trapped);
  return *most < least_trapped_mass ? -1 : most - trapped.begin();
}

Finding trap_finding(const Study& study, const NetworkView& network) {
  const TableView& groups = network.groups.value();
  const Index trap = main_trap(groups);
  double total = 0;
  for (const double mass : groups.reals("trapped")) total += mass;
  if (trap < 0)
    return {
        "Traps",
        {fmt::format("They hold {} of the mass.", total < 0.001 ? "under 0.001" : rounded(total))},
        1};
  Finding finding{"Traps",
                  {fmt::format("By then {:.2f} of the mass is stuck, most of all in {}.", total,
                               network.names[trap])},
                  1};
  finding.sentences.push_back(
      fmt::format("That group traps {:.3f}{}: its clusters would take over a tenth of the time up "
                  "to {} to finish or dissolve.",
                  groups.reals("trapped")[trap],
                  groups.has("trapped_low")
                      ? fmt::format(" ({:.3f} to {:.3f})", groups.reals("trapped_low")[trap],
                                    groups.reals("trapped_high")[trap])
                      : "",
                  told_time(study)));
  return finding;
}

Finding limit_finding(const TableView& limits) {
  if (!(limits.real("gain") >= 0.002))
    return {"Limit", {"Doubling or halving any one rate gains under 0.002 in yield."}, 1};
  return {"Limit",
          {fmt::format("{} the rate of {} would add {} to the yield.",
                       limits.real("factor") > 1 ? "Doubling" : "Halving", limits.text("reaction"),
                       rounded(limits.real("gain")))},
          1};
}

Finding nucleus_finding(const Study& study, const TableView& nucleus, const NetworkView& network) {
  const double size = nucleus.real("critical_size");
  if (!(size > 0))
    return {"Nucleus", {"No size below the target is more likely to grow than to dissolve."}};
  const double error = nucleus.has("critical_nucleus_sd") ? nucleus.real("critical_nucleus_sd") : 0;
  Finding finding{
      "Nucleus",
      {fmt::format("At {}, while monomers hold {:.2f} of the mass, a cluster is more likely to "
                   "finish than to dissolve once it has {} subunits{}.",
                   rough_time(study, nucleus.real("time")), nucleus.real("monomer_fraction"), size,
                   error > 0 ? fmt::format(" (the odds are even at {:.1f} \u00b1 {:.1f})",
                                           nucleus.real("critical_nucleus"), error)
                             : "")}};
  if (const Index trap = network.groups ? main_trap(*network.groups) : -1;
      trap >= 0 && network.groups->reals("largest")[trap] >= size) {
    finding.sentences.push_back(fmt::format(
        "That can take long: {} is past this size and seldom dissolves, but it is slow to "
        "finish{}.",
        network.names[trap],
        study.table("answer").reals("n1")[told_row(study)] < nucleus.real("monomer_fraction") / 2
            ? " once the monomers run low"
            : ""));
  }
  return finding;
}

}  // namespace

std::vector<Finding> mechanism_findings(const Study& study) {
  std::vector<Finding> findings;
  if (!study.has_product) return findings;
  const NetworkView network(study);
  if (!network.main_route().first.empty()) findings.push_back(path_finding(network));
  if (network.groups) findings.push_back(trap_finding(study, network));
  if (const auto limits = find(study, "limits"); limits && limits->rows() > 0)
    findings.push_back(limit_finding(*limits));
  for (const char* name : {"nucleus", "nucleus-early"}) {
    const auto nucleus = find(study, name);
    if (!nucleus || nucleus->real("time") > study.table("answer").reals("time")[told_row(study)])
      continue;
    findings.push_back(nucleus_finding(study, *nucleus, network));
    break;
  }
  // The summary says only what can be trusted.
  for (Finding& finding : findings)
    finding.brief = last_trusted_row(study.table("answer")) ? finding.brief : 0;
  return findings;
}

}  // namespace mmsm::report
