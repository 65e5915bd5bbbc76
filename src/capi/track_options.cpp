#include "capi/boundary.h"
#include "capi/handles.h"
#include "core/limits.h"
#include "core/text.h"
#include "track/options.h"

using namespace mmsm;
using namespace mmsm::capi;

namespace {

constexpr Index any_index = std::numeric_limits<Index>::max();

std::optional<double> given_amount(double value, const char* name) {
  if (value == 0) return std::nullopt;
  require_positive(value, name);
  return value;
}

std::vector<std::string> listed_names(const char* list, const char* what) {
  std::vector<std::string> names;
  if (list == nullptr) return names;
  for (const std::string_view name : split(list, ',')) {
    if (name.empty() || !is_utf8(name) || std::count(names.begin(), names.end(), name) > 0)
      fail(Fault::bad_argument, "{} is not a list of distinct {}", excerpt(list), what);
    names.emplace_back(name);
  }
  return names;
}

std::optional<std::vector<Index>> free_labels_from(const char* list) {
  if (list == nullptr) return std::nullopt;
  std::vector<Index> labels;
  if (std::string_view(list) == "none") return labels;
  for (const std::string& name : listed_names(list, "labels")) {
    const std::optional<Index> label = parse_whole(name);
    if (!label)
      fail(Fault::bad_argument, "the free label {} is neither a whole number nor none",
           excerpt(name));
    labels.push_back(*label);
  }
  return labels;
}

Annotations annotations_from(const Context& context, const mmsm_track_options& fields) {
  if (fields.dimensions != 0) require_between(fields.dimensions, 2, 3, "the number of dimensions");
  require_between(fields.molecules, MMSM_MOLECULES_BY_CHAINS, limits::particles,
                  "the particles in a molecule");
  Annotations given{nullptr, fields.molecules, std::nullopt, fields.dimensions};
  if (fields.box_count != 0)
    given.box = box_from_numbers(array(fields.box, fields.box_count, "box"));
  if (fields.topology == nullptr) return given;
  Input file(fields.topology);
  // Only a PDB file's bonds cost a pass of their own, and can fail where its atoms do not.
  const bool with_bonds = fields.molecules == MMSM_MOLECULES_BY_BONDS || file.kind != FileKind::pdb;
  given.topology = located(fields.topology, [&] {
    return std::make_shared<const Topology>(context, std::move(file), with_bonds);
  });
  return given;
}

}  // namespace

std::vector<std::string> mmsm::capi::paths_from(const char* const* paths, mmsm_index count) {
  require_between(count, 1, any_index, "the number of paths");
  return texts(paths, count, "paths");
}

TrackOptions mmsm::capi::converted(const Context& context, const mmsm_track_options* given) {
  const mmsm_track_options fields = read_options(given, mmsm_track_options_init);
  require_between(fields.first_frame, 0, any_index, "the first frame");
  if (fields.last_frame != -1)
    require_between(fields.last_frame, fields.first_frame, any_index, "the last frame");
  require_between(fields.stride, 1, any_index, "the stride");
  require_between(fields.shapes, -1, 1, "the choice of shapes");
  require_positive(fields.cutoff_scale, "the cutoff scale");
  TrackOptions options;
  options.range = {fields.first_frame, fields.last_frame, fields.stride};
  options.composition = fields.composition != 0;
  options.named_labels = fields.named_labels != 0 || fields.subunit_name_count > 0;
  options.shapes = fields.shapes > 0;
  options.drops_shapes = fields.shapes < 0;
  options.cutoff_scale = fields.cutoff_scale;
  options.labels.volume = given_amount(fields.volume, "the volume");
  options.labels.frame_time = given_amount(fields.frame_time, "the frame time");
  if (fields.group != nullptr) options.labels.group = fields.group;
  options.labels.parameters =
      parameter_values(fields.parameter_names, fields.parameter_values, fields.parameter_count);
  options.subunit_types = listed_names(fields.subunit_types, "types");
  options.file_bonds = listed_names(fields.file_bonds, "types of bond");
  options.cluster_column = text_or_empty(fields.cluster_column);
  if (!options.file_bonds.empty() && !options.cluster_column.empty())
    fail(Fault::bad_argument, "give the file's bonds or a column of cluster labels, but not both");
  if (fields.orientation != nullptr) {
    options.orientation_columns = listed_names(lower_case(fields.orientation).c_str(), "columns");
    if (options.orientation_columns.size() != 4)
      fail(Fault::bad_argument, "an orientation is in four columns, for w, x, y and z, not in {}",
           excerpt(fields.orientation));
  }
  options.free_labels = free_labels_from(fields.free_labels);
  options.annotations = annotations_from(context, fields);
  return options;
}

void mmsm_track_options_init(mmsm_track_options* options, mmsm_index size) {
  mmsm_track_options defaults{};
  defaults.last_frame = -1;
  defaults.stride = 1;
  defaults.cutoff_scale = 1;
  defaults.shard_count = 1;
  init_options(options, size, defaults);
}
