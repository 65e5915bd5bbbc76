#include <algorithm>

#include "core/text.h"
#include "design/planner/planner.h"

namespace mmsm {
namespace {

std::string advice_for(const ModelBasis& basis, const Request& request, Index runs) {
  std::string text = fmt::format(
      "start {} of {} frames", runs == 1 ? "a run" : fmt::format("{} runs", runs), request.frames);
  if (!request.setting.empty())
    text += fmt::format(" at {},", listed(basis.parameters.named(request.setting)));
  switch (request.start) {
    case Request::Start::fresh:
      return text + " from monomers";
    case Request::Start::continued:
      return text + fmt::format(" from frame {} of {}", request.frame,
                                basis.counts->runs[request.run].info.name);
    case Request::Start::planted:
      return text + fmt::format(" with {} {} of {} subunits planted among the monomers",
                                request.copies, request.copies == 1 ? "cluster" : "clusters",
                                request.size);
    case Request::Start::reduced:
      return text + fmt::format(" with {} monomers in the same box", request.subunits);
  }
  return text;
}

bool same_kind(const Request& a, const Request& b) {
  return std::tie(a.start, a.frames, a.setting, a.size, a.copies, a.run) ==
         std::tie(b.start, b.frames, b.setting, b.size, b.copies, b.run);
}

}  // namespace

Table request_table(const Plan& plan) {
  const ModelBasis& basis = plan.model->basis();
  Table table{{"start", Table::Texts{}},       {"frames", Table::Integers{}},
              {"parent", Table::Texts{}},      {"parent_frame", Table::Integers{}},
              {"size", Table::Integers{}},     {"planted", Table::Integers{}},
              {"subunits", Table::Integers{}}, {"concentration", Table::Reals{}}};
  Table outlook{
      {"error", Table::Reals{}}, {"error_after", Table::Reals{}}, {"advice", Table::Texts{}}};
  for (const Request& request : plan.requests) {
    const auto [run, frame] = request.parent();
    table.add_row({std::string(name_of(request.start)), request.frames,
                   run < 0 ? "" : basis.counts->runs[run].info.name, run < 0 ? -1 : frame,
                   request.size, request.copies, request.subunits, request.concentration});
    outlook.add_row({plan.error, request.error_after, advice_for(basis, request, 1)});
  }
  for (Index p = 0; p < basis.parameters.count(); ++p) {
    Table::Reals values;
    for (const Request& planned : plan.requests) values.push_back(planned.setting[p]);
    table.add_column(basis.parameters.list[p].name, std::move(values));
  }
  table.add_columns(outlook);
  return table;
}

std::string plan_advice(const Plan& plan) {
  const auto like = [&](const Request& one) {
    return std::ranges::count_if(plan.requests,
                                 [&](const Request& other) { return same_kind(one, other); });
  };
  const auto most = std::ranges::max_element(
      plan.requests, {}, [&](const Request& request) { return like(request) * request.frames; });
  return most == plan.requests.end() ? "" : advice_for(plan.model->basis(), *most, like(*most));
}

}  // namespace mmsm
