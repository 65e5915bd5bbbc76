#include "cli/stages.h"

namespace cli {
namespace {

void frame(Session& session, const Arguments& arguments) {
  arguments.exclude("--state", "--frame");
  const Tracking tracking(session, arguments);
  const std::vector<std::string> paths = arguments.all("INPUT");
  std::string run;
  const std::string target = arguments.text("--target");
  const std::string molecule = arguments.text("--molecule");
  mmsm_start_options options;
  mmsm_start_options_init(&options, sizeof options);
  options.frame = arguments.whole("--frame", 0);
  if (arguments.has("--state")) {
    const Result found(session, mmsm_history_find, tracking.track(session, paths).get(),
                       arguments.text("--state").c_str());
    if (!arguments.has("--output")) return found.print();
    if (found.rows() == 0)
      throw std::runtime_error("no frame in the range shows " + arguments.text("--state"));
    run = found.text("run");
    options.frame = static_cast<mmsm_index>(found.real("frame"));
    session.note("frame " + std::to_string(options.frame) + " of " + run);
  }
  if (!arguments.has("--output"))
    throw UsageError("give one run and -o FILE, or --state to search");
  const std::vector<const char*> inputs = c_strings(paths);
  options.inputs = inputs.data();
  options.input_count = std::ssize(inputs);
  options.subunits =
      static_cast<mmsm_index>(arguments.has("--subunits") && arguments.positive("--subunits", 0) > 0
                                  ? arguments.whole("--subunits", 0)
                                  : 0);
  options.capsids = arguments.whole("--capsids", 0);
  options.target = target.c_str();
  options.clearance = arguments.positive("--clearance", 0);
  options.molecule = molecule.c_str();
  options.seed = arguments.whole("--seed", 0);
  Result(session, mmsm_write_start_frame, run.c_str(), tracking.rules.get(), &tracking.options,
         &options, arguments.text("--output").c_str())
      .print();
}

}  // namespace

Command frame_command() {
  return {
      "frame", "Find the frames that show a state, or write a frame to start new runs from",
      "The output is GSD if its name ends in .gsd, a cluster table if in .csv, and LAMMPS data "
      "otherwise.\n\n"
      "Example: mmsm frame run.dump --bond 4 4 0.3 --subunits 64 --molecule pentagon.mol -o "
      "start.data",
      tracking_options() +
          Options{
              shape_option(),
              {"--state", "LIST",
               "List the first frame of each run that shows one of these, or with -o write the "
               "first"},
              {"--frame", "N", "The frame to write, for a continued run (default: 0)"},
              {"--subunits", "N", "A reduced run: keep N monomers only"},
              {"--capsids", "K",
               "Plant K settled clusters of the run: made from monomers, or beside --subunits"},
              {"--target", "LIST", "Those clusters (default: the largest well-populated state)"},
              {"--clearance", "D", "Room between placed pieces (default: a subunit's radius)"},
              {"--molecule", "FILE",
               "A LAMMPS molecule file, to restore sites that the dump left out"},
              {"--seed", "S", "The random seed (default: 0)"},
              {"-o,--output", "FILE", "The start frame"}},
      frame};
}

}  // namespace cli
