#pragma once

#include "design/start_frames/arrangement.h"
#include "design/start_frames/donors.h"

namespace mmsm {

enum class StartFormat : unsigned char { lammps_data, gsd, table };

/// By the ending: .gsd, .csv, or any other.
StartFormat start_format_of(std::string_view output);
/// The format that suits the file that a run is named after. Without positions it is a table.
StartFormat start_format_for(const Run& run);
const char* ending_of(StartFormat format);

/// What holds for all the starts of a system.
struct StartSettings {
  /// The room between the spheres around placed pieces. NaN takes a subunit's radius or the cutoff.
  double clearance = missing;
  /// A LAMMPS molecule file, to restore the sites that a dump left out.
  std::string molecule = {};
  /// Inputs among which the other files of a run may be.
  std::vector<std::string> inputs = {};
};

/// One start: a frame of a run, and what is done to it.
struct StartRecipe {
  std::string run;
  /// Its place in the file.
  Index frame = 0;
  /// If above 0, this many monomers are kept and no other subunit, and the copies are added to
  /// those. Else the copies are made from monomers.
  Index subunits = 0;
  std::vector<Donor> donors = {};
  Index copies = 0;
  bool may_fall_short = false;
  Index seed = 0;
};

/// The run that `trajectory` is the first file of, or if that is empty the only one.
RunPlan plan_of_run(const Context& context, const std::string& trajectory,
                    const std::vector<std::string>& inputs, const TrackOptions& tracking);

/// Writes starts, and reads each donor's frame only once.
class StartWriter {
 public:
  /// The donors are of `history`, which a table needs too. All must outlive it.
  StartWriter(const History& history, const Rules& rules, const TrackOptions& tracking,
              const StartSettings& settings);

  /// Returns one row: `particles`, `subunits`, `monomers`, the number of `planted` clusters, how
  /// many of them are `different` ones, and their `states`.
  Table write(const Context& context, const StartRecipe& recipe, const std::string& output);

 private:
  Arrangement read(const Context& context, const std::string& run, Index frame, StartFormat format);
  std::vector<Piece> pieces_of(const Context& context, const StartRecipe& recipe,
                               StartFormat format);
  [[nodiscard]] double clearance_in(const Arrangement& arrangement) const;

  const History& history_;
  const Rules& rules_;
  TrackOptions tracking_;
  const StartSettings& settings_;
  Molecule molecule_;
  std::map<std::string, RunPlan> plans_;
  /// By run and frame.
  std::map<std::pair<Index, Index>, std::vector<Piece>> clusters_;
};

}  // namespace mmsm
