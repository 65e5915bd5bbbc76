#include "io/configuration.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <set>

#include "core/text.h"
#include "io/gsd/gsd_file.h"

namespace mmsm {
namespace {

struct Wrapped {
  Vector3 position;
  std::array<std::int32_t, 3> image;
};

Wrapped wrapped(const Box& box, Vector3 position) {
  const auto& edges = box.edges;
  if (edges[0][1] != 0 || edges[0][2] != 0 || edges[1][2] != 0) {
    fail(Fault::bad_input,
         "a start frame needs a box with its first edge along x and its second in the xy plane");
  }
  Wrapped result{position, {}};
  for (int k = 0; k < 3; ++k) position[k] -= box.origin[k];
  for (int axis = box.flat ? 1 : 2; axis >= 0; --axis) {
    const double fraction = position[axis] / edges[axis][axis];
    result.image[axis] = box.periodic[axis] ? static_cast<std::int32_t>(std::floor(fraction)) : 0;
    for (int k = 0; k < 3; ++k) {
      position[k] -= fraction * edges[axis][k];
      result.position[k] -= result.image[axis] * edges[axis][k];
    }
  }
  return result;
}

/// Collects chunks, and lays them out as a GSD 2.0 file.
class GsdWriter {
 public:
  template <class T>
  void add(const std::string& name, std::uint8_t type, std::uint32_t columns,
           const std::vector<T>& values, std::size_t rows) {
    if (rows == 0) return;
    append(index_, std::uint64_t{0}, std::uint64_t{rows}, std::uint64_t{header_size + data_.size()},
           columns, count_++, type, std::uint8_t{0});
    names_.append(name).push_back('\0');
    data_.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T));
  }

  std::string finish() {
    index_.resize(index_.size() + 32);  // An empty entry ends the index.
    names_.resize((names_.size() / 64 + 1) * 64);
    const std::uint64_t index_at = header_size + data_.size();
    std::string header(gsd_magic);
    append(header, index_at, std::uint64_t{index_.size() / 32},
           std::uint64_t{index_at + index_.size()}, std::uint64_t{names_.size() / 64},
           std::uint32_t{0x10004}, std::uint32_t{0x20000});
    header.append("libmultimsm").resize(112);
    header.append("hoomd").resize(header_size);
    return header + data_ + index_ + names_;
  }

 private:
  static constexpr std::size_t header_size = 256;

  template <class... T>
  static void append(std::string& bytes, T... values) {
    (bytes.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
  }

  std::string data_;
  std::string index_;
  std::string names_;
  std::uint16_t count_ = 0;
};

constexpr std::uint8_t gsd_uint8 = 1;
constexpr std::uint8_t gsd_uint32 = 3;
constexpr std::uint8_t gsd_int8 = 5;
constexpr std::uint8_t gsd_int32 = 7;
constexpr std::uint8_t gsd_float = 9;

/// HOOMD names a rigid body by the row of its centre.
std::vector<std::int32_t> hoomd_bodies(const Configuration& configuration) {
  std::map<Index, std::int32_t> centre_rows;
  for (std::size_t row = 0; row < configuration.bodies.size(); ++row) {
    if (configuration.centres[row] != 0)
      centre_rows[configuration.bodies[row]] = static_cast<std::int32_t>(row);
  }
  std::vector<std::int32_t> bodies;
  for (const Index body : configuration.bodies) {
    bodies.push_back(body < 0                     ? -1
                     : centre_rows.contains(body) ? centre_rows[body]
                                                  : static_cast<std::int32_t>(-2 - body));
  }
  return bodies;
}

}  // namespace

std::map<std::string, ParticleArray> read_particle_arrays(const Context& context,
                                                          const std::string& path, Index frame,
                                                          Index particles) {
  const std::set<std::string> in_frame{
      "particles/N",    "particles/types", "particles/type_shapes", "particles/typeid",
      "particles/body", "particles/image", "particles/position"};
  std::map<std::string, ParticleArray> arrays;
  GsdFile file(path);
  // Frame 0 gives the values that the frame itself does not replace.
  for (const GsdChunk* chunk = file.peek();
       chunk != nullptr && chunk->frame <= static_cast<std::uint64_t>(frame);
       file.pop(), chunk = file.peek()) {
    const std::string& name = file.name_of(*chunk);
    if (chunk->frame != 0 && chunk->frame != static_cast<std::uint64_t>(frame)) continue;
    if (name.ends_with("/group") && chunk->rows > 0)
      context.warn("{} is not carried into the start frame; add it again", name);
    if (!name.starts_with("particles/") || in_frame.contains(name) ||
        chunk->rows != static_cast<std::uint64_t>(particles))
      continue;
    ParticleArray& array = arrays[name] = {chunk->type, chunk->columns, 0, {}};
    file.read_bytes(*chunk, array.bytes);
    array.row_bytes = array.bytes.size() / particles;
  }
  return arrays;
}

std::string to_gsd(const Configuration& configuration) {
  const Box& box = configuration.box;
  const auto& [a, b, c] = box.edges;
  const std::size_t count = configuration.types.size();
  Box centred = box;
  centred.periodic = {true, true, true};
  std::vector<float> positions;
  std::vector<std::int32_t> images;
  for (const Vector3& position : configuration.positions) {
    const Wrapped inside = wrapped(centred, position);
    for (int k = 0; k < 3; ++k) {
      const double middle = box.origin[k] + (a[k] + b[k] + (box.flat ? 0 : c[k])) / 2;
      // Rounding to a float must not put a particle on the upper face, which HOOMD refuses.
      positions.push_back(
          box.flat && k == 2 ? 0 : static_cast<float>((inside.position[k] - middle) * (1 - 2e-7)));
      images.push_back(inside.image[k]);
    }
  }
  std::size_t width = 1;
  for (const std::string& name : configuration.type_names) width = std::max(width, name.size() + 1);
  std::vector<char> names(width * configuration.type_names.size(), 0);
  for (std::size_t i = 0; i < configuration.type_names.size(); ++i) {
    std::copy(configuration.type_names[i].begin(), configuration.type_names[i].end(),
              &names[i * width]);
  }
  const std::vector<double> shape{a[0],
                                  b[1],
                                  box.flat ? 0 : c[2],
                                  b[0] / b[1],
                                  box.flat ? 0 : c[0] / c[2],
                                  box.flat ? 0 : c[1] / c[2]};

  GsdWriter writer;
  writer.add("configuration/dimensions", gsd_uint8, 1,
             std::vector<std::uint8_t>{box.flat ? std::uint8_t{2} : std::uint8_t{3}}, 1);
  writer.add("configuration/box", gsd_float, 1, std::vector<float>(shape.begin(), shape.end()), 6);
  writer.add("particles/N", gsd_uint32, 1, std::vector{static_cast<std::uint32_t>(count)}, 1);
  writer.add("particles/types", gsd_int8, width, names, configuration.type_names.size());
  writer.add("particles/typeid", gsd_uint32, 1, configuration.types, count);
  writer.add("particles/body", gsd_int32, 1, hoomd_bodies(configuration), count);
  writer.add("particles/position", gsd_float, 3, positions, count);
  writer.add("particles/image", gsd_int32, 3, images, count);
  for (const auto& [name, array] : configuration.arrays)
    writer.add(name, array.type, array.columns, array.bytes, count);
  return writer.finish();
}

std::string to_lammps_data(const Configuration& configuration) {
  const std::vector<std::string>& names = configuration.type_names;
  // A dump's type numbers stay as they are, and names are numbered in order.
  std::vector<Index> numbers;
  numbers.reserve(names.size());
  for (const std::string& name : names) numbers.push_back(parse_whole(name).value_or(0));
  std::string text = "Start frame from libmultimsm.";
  if (*std::min_element(numbers.begin(), numbers.end()) < 1) {
    for (Index i = 0; i < std::ssize(names); ++i)
      text += fmt::format(" {} is {}.", numbers[i] = i + 1, excerpt(names[i]));
  }
  const Box& box = configuration.box;
  text += fmt::format("\n\n{} atoms\n{} atom types\n\n", configuration.types.size(),
                      *std::max_element(numbers.begin(), numbers.end()));
  for (int k = 0; k < 3; ++k) {
    const bool thin = box.flat && k == 2;
    text += fmt::format("{0} {1} {2}lo {2}hi\n", thin ? -0.5 : box.origin[k],
                        thin ? 0.5 : box.origin[k] + box.edges[k][k], "xyz"[k]);
  }
  if (box.edges[1][0] != 0 || box.edges[2][0] != 0 || box.edges[2][1] != 0) {
    text += fmt::format("{} {} {} xy xz yz\n", box.edges[1][0], box.edges[2][0], box.edges[2][1]);
  }
  text += "\nAtoms # molecular\n\n";
  for (std::size_t row = 0; row < configuration.types.size(); ++row) {
    const auto [r, image] = wrapped(box, configuration.positions[row]);
    text += fmt::format("{} {} {} {} {} {} {} {} {}\n", row + 1, configuration.bodies[row] + 1,
                        numbers[configuration.types[row]], r[0], r[1], box.flat ? 0 : r[2],
                        image[0], image[1], image[2]);
  }
  return text;
}

}  // namespace mmsm
