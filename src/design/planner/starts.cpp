#include <filesystem>

#include "design/planner/planner.h"

namespace mmsm {

StartRecipe recipe_of(const Plan& plan, const Request& request, Index seed) {
  return {plan.model->basis().counts->runs[request.run].info.name,
          request.frame,
          request.start == Request::Start::reduced ? request.subunits : 0,
          request.donors,
          request.copies,
          true,
          seed};
}

std::vector<std::string> write_starts(const Context& context, const Plan& plan, const Rules& rules,
                                      const TrackOptions& tracking, const StartSettings& settings,
                                      const std::string& folder, Index seed) {
  const Counts& counts = *plan.model->basis().counts;
  if (!counts.has_frames())
    fail(Fault::bad_argument,
         "the model is from an earlier release, and lacks its runs' frames; build it again");
  std::error_code problem;
  std::filesystem::create_directories(folder, problem);
  if (problem) fail(Fault::io, "{}: cannot create the folder: {}", folder, problem.message());
  const History runs = counts.history();
  StartWriter writer(runs, rules, tracking, settings);
  std::vector<std::string> files;
  for (const Request& request : plan.requests) {
    const Index number = std::ssize(files);
    std::string& file = files.emplace_back();
    if (request.start == Request::Start::fresh) continue;
    const Run& run = *runs[request.run];
    const StartFormat format = start_format_for(run);
    if (format == StartFormat::table && !run.info.rules.empty())
      context.warn("the trajectory {} is not there, so its starts are cluster tables",
                   run.info.name);
    file = std::filesystem::path(folder) / fmt::format("{:04}{}", number, ending_of(format));
    writer.write(context.part_of(number, 0, std::ssize(plan.requests)),
                 recipe_of(plan, request, seed + number), file);
  }
  return files;
}

}  // namespace mmsm
