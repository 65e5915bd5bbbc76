#include <algorithm>
#include <set>

#include "io/configuration.h"
#include "io/gsd/gsd_terms.h"

namespace mmsm {
namespace {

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
constexpr std::uint8_t gsd_double = 10;

GsdArray read_array(const GsdFile& file, const GsdChunk& chunk) {
  GsdArray array{chunk.type, chunk.columns, 0, {}};
  file.read_bytes(chunk, array.bytes);
  if (chunk.type == gsd_double) {
    std::vector<double> values;
    file.read_reals(chunk, static_cast<Index>(chunk.rows), chunk.columns, array.bytes, values);
    return GsdArray::of_reals(values, chunk.columns);
  }
  array.row_bytes = array.bytes.size() / std::max<std::uint64_t>(1, chunk.rows);
  return array;
}

void add_names(GsdWriter& writer, const std::string& chunk, const std::vector<std::string>& names) {
  std::size_t width = 1;
  for (const std::string& name : names) width = std::max(width, name.size() + 1);
  std::vector<char> rows(width * names.size(), 0);
  for (std::size_t i = 0; i < names.size(); ++i)
    std::copy(names[i].begin(), names[i].end(), &rows[i * width]);
  writer.add(chunk, gsd_int8, width, rows, names.size());
}

void add_extras(GsdWriter& writer, const FrameExtras& extras, std::size_t particles,
                std::size_t types) {
  for (const auto& [name, array] : extras.arrays)
    writer.add(name, array.type, array.columns, array.bytes, particles);
  const GsdArray& shapes = extras.type_shapes;
  if (shapes.bytes.size() == shapes.row_bytes * types && !shapes.bytes.empty())
    writer.add("particles/type_shapes", shapes.type, shapes.columns, shapes.bytes, types);
  for (const auto& [kind, terms] : extras.terms) {
    const std::size_t count = terms.types.size();
    writer.add(kind + "s/N", gsd_uint32, 1, std::vector{static_cast<std::uint32_t>(count)}, 1);
    writer.add(kind + "s/group", gsd_uint32, terms.width,
               std::vector<std::uint32_t>(terms.members.begin(), terms.members.end()), count);
    if (kind == "constraint") {
      writer.add("constraints/value", gsd_float, 1,
                 std::vector<float>(extras.constraints.begin(), extras.constraints.end()), count);
    } else {
      add_names(writer, kind + "s/types", terms.type_names);
      writer.add(kind + "s/typeid", gsd_uint32, 1, terms.types, count);
    }
  }
}

}  // namespace

FrameExtras read_gsd_extras(const std::string& path, Index frame, Index particles) {
  GsdFile file(path);
  // Frame 0 gives the values that the frame itself does not replace.
  std::map<std::string, GsdChunk> chunks;
  for (const GsdChunk* chunk = file.peek();
       chunk != nullptr && chunk->frame <= static_cast<std::uint64_t>(frame);
       file.pop(), chunk = file.peek()) {
    if (chunk->frame == 0 || chunk->frame == static_cast<std::uint64_t>(frame))
      chunks[file.name_of(*chunk)] = *chunk;
  }
  const std::set<std::string> in_frame{"particles/N",    "particles/types", "particles/typeid",
                                       "particles/body", "particles/image", "particles/position"};
  FrameExtras extras;
  for (const auto& [name, chunk] : chunks) {
    if (name == "particles/type_shapes") {
      extras.type_shapes = read_array(file, chunk);
    } else if (name.starts_with("particles/") && !in_frame.contains(name) &&
               chunk.rows == static_cast<std::uint64_t>(particles)) {
      extras.arrays[name] = read_array(file, chunk);
    }
  }
  for (const auto& [kind, width] : {std::pair{"bond", 2},
                                    {"angle", 3},
                                    {"dihedral", 4},
                                    {"improper", 4},
                                    {"pair", 2},
                                    {"constraint", 2}}) {
    const std::string stem = std::string(kind) + "s/";
    GsdTermChunks parts{chunks[stem + "N"], chunks[stem + "types"], chunks[stem + "typeid"],
                        chunks[stem + "group"]};
    if (!parts.count.present()) continue;
    if (parts.types.rows != parts.groups.rows) parts.types = {};
    Terms terms = read_gsd_terms(file, parts, width, particles);
    if (terms.count() > 0 || !terms.type_names.empty()) extras.terms[kind] = std::move(terms);
  }
  if (const auto found = extras.terms.find("constraint"); found != extras.terms.end()) {
    std::vector<char> scratch;
    const GsdChunk& values = chunks["constraints/value"];
    extras.constraints.assign(found->second.count(), 0.0);
    if (values.present())
      file.read_reals(values, found->second.count(), 1, scratch, extras.constraints);
  }
  return extras;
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
    const WrappedPosition inside(centred, position);
    for (int k = 0; k < 3; ++k) {
      const double middle = box.origin[k] + (a[k] + b[k] + (box.flat ? 0 : c[k])) / 2;
      // Rounding to a float must not put a particle on the upper face, which HOOMD refuses.
      positions.push_back(
          box.flat && k == 2 ? 0 : static_cast<float>((inside.position[k] - middle) * (1 - 2e-7)));
      images.push_back(inside.image[k]);
    }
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
  add_names(writer, "particles/types", configuration.type_names);
  writer.add("particles/typeid", gsd_uint32, 1, configuration.types, count);
  writer.add("particles/body", gsd_int32, 1,
             std::vector<std::int32_t>(configuration.bodies.begin(), configuration.bodies.end()),
             count);
  writer.add("particles/position", gsd_float, 3, positions, count);
  writer.add("particles/image", gsd_int32, 3, images, count);
  add_extras(writer, configuration.extras, count, configuration.type_names.size());
  return writer.finish();
}

}  // namespace mmsm
