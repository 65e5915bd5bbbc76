#pragma once

#include <map>
#include <string>
#include <vector>

#include "io/frame.h"

namespace mmsm {

inline constexpr std::uint8_t gsd_float = 9;

/// A GSD array that is carried along unread, such as the orientations: equal bytes for each row.
struct GsdArray {
  std::uint8_t type = 0;
  std::uint32_t columns = 0;
  std::size_t row_bytes = 0;
  std::vector<char> bytes;

  /// Of single precision.
  static GsdArray of_reals(std::span<const double> values, std::uint32_t columns);

  /// 0 if it is not of single precision, or has no such column.
  [[nodiscard]] double real(Index row, std::uint32_t column) const;
  /// That row of `source`. If that is null or of another shape, the default of an array of this
  /// name.
  void add_row(const std::string& name, const GsdArray* source, Index row);
};

inline constexpr const char* orientation_array = "particles/orientation";
/// Not one of GSD's: the three diameters of each of LAMMPS's ellipsoids.
inline constexpr const char* ellipsoid_array = "ellipsoids";

/// What a frame has beside the types, bodies and positions of its particles.
struct FrameExtras {
  /// By their names in GSD. Each has a row per particle.
  std::map<std::string, GsdArray> arrays;
  /// By "bond", "angle", "dihedral", "improper", "pair" and "constraint".
  std::map<std::string, Terms> terms;
  /// The length of each constraint.
  std::vector<double> constraints;
  /// A row per type; none if the file has no shapes for them.
  GsdArray type_shapes;
  /// As a DataFile has them. Without `properties`, the style is "molecular".
  std::string style = "molecular";
  bool has_molecules = true;
  std::vector<std::string> properties;
  std::string extra_header;
  std::string type_sections;

  [[nodiscard]] Quaternion orientation(Index row) const;
};

/// One frame to start a simulation from. Each body's particles are near each other, not wrapped.
struct Configuration {
  Box box;
  std::vector<std::string> type_names;
  std::vector<Id> types;
  /// As the format numbers them. GSD has no ids.
  std::vector<Index> bodies;
  std::vector<Index> ids;
  std::vector<Vector3> positions;
  FrameExtras extras;
};

/// Its box, grown along each edge that is not periodic until all particles are `margin` inside.
Box enclosing_box(const Configuration& configuration, double margin);

struct WrappedPosition {
  WrappedPosition(const Box& box, Vector3 unwrapped);

  Vector3 position;
  std::array<std::int32_t, 3> image{};
  /// How many edges from the origin the unwrapped position is.
  Vector3 fractions{};
};

/// Real numbers come in single precision, which every version of HOOMD reads.
FrameExtras read_gsd_extras(const std::string& path, Index frame, Index particles);

/// A GSD file of one frame.
std::string to_gsd(const Configuration& configuration);

/// A LAMMPS data file with image flags.
std::string to_lammps_data(const Configuration& configuration);

}  // namespace mmsm
