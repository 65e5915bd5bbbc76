#include "io/lammps/dump_atoms.h"

#include <algorithm>

#include "core/text.h"

namespace mmsm {
namespace {

// Every line ends in '\n', so these loops need no other bound.

const char* skip_blanks(const char* at) {
  while (*at == ' ' || *at == '\t') ++at;
  return at;
}

bool ends_field(char c) { return c == ' ' || c == '\n' || c == '\t'; }

std::string_view field_at(const char* start) {
  const char* end = start;
  while (!ends_field(*end)) ++end;
  return {start, static_cast<std::size_t>(end - start)};
}

const char* add_digits(const char* at, std::uint64_t& number) {
  for (unsigned digit = 0; (digit = static_cast<unsigned>(*at - '0')) < 10; ++at) {
    number = number * 10 + digit;
  }
  return at;
}

/// The slow path of both readers below. Returns the field's end, or null.
template <class T>
const char* read_any(const char* at, std::optional<T> (*parse)(std::string_view), T& value) {
  const std::string_view field = field_at(at);
  const std::optional<T> parsed = parse(field);
  if (!parsed) return nullptr;
  value = *parsed;
  return at + field.size();
}

const char* read_whole(const char* at, Index& value) {
  std::uint64_t number = 0;
  const char* const end = add_digits(at, number);
  if (end == at || end - at > 18 || !ends_field(*end)) return read_any(at, parse_whole, value);
  value = static_cast<Index>(number);
  return end;
}

/// Up to 15 digits and their power of ten are both exact doubles, so one division rounds correctly.
const char* read_real(const char* at, double& value) {
  static constexpr std::array<double, 16> powers{1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
  static constexpr std::array<double, 2> signs{1, -1};
  const int negative = *at == '-' ? 1 : 0;
  std::uint64_t number = 0;
  const char* const point = add_digits(at + negative, number);
  const char* const end = *point == '.' ? add_digits(point + 1, number) : point;
  const Index decimals = end == point ? 0 : end - point - 1;
  const Index digits = point - at - negative + decimals;
  if (digits == 0 || digits > 15 || !ends_field(*end)) return read_any(at, parse_real, value);
  value = signs[negative] * static_cast<double>(static_cast<Index>(number)) / powers[decimals];
  return end;
}

}  // namespace

void DumpAtomParser::assign_roles(const std::string& columns) {
  columns_.clear();
  column_names_.clear();
  for (const std::string_view name : words(columns)) column_names_.push_back(lower_case(name));
  roles_.assign(column_names_.size(), Role::ignored);
  const auto assign = [&](const std::string& name, Role role) {
    const auto found = std::find(column_names_.begin(), column_names_.end(), name);
    if (found != column_names_.end()) roles_[found - column_names_.begin()] = role;
    return found != column_names_.end();
  };
  has_ids_ = assign("id", Role::id);
  assign("mol", Role::molecule);
  name_columns_ = 0;
  for (const char* name : {"type", "typelabel", "element"}) {
    name_columns_ += assign(name, Role::name) ? 1 : 0;
  }
  for (int axis = 0; axis < 3; ++axis) {
    const std::string name(1, "xyz"[axis]);
    const auto role = static_cast<Role>(axis);
    const bool plain = assign(name, role) || assign(name + "u", role);
    scaled_[axis] = !plain && (assign(name + "s", role) || assign(name + "su", role));
    if (axis == 2) {
      has_z_ = plain || scaled_[axis];
    } else if (!plain && !scaled_[axis]) {
      fail(Fault::bad_input, "the atoms have no {0}, {0}u, {0}s or {0}su column, only {1}", name,
           listed(column_names_, 20));
    }
  }
  columns_ = columns;
}

Id DumpAtomParser::type_of(std::string_view names) {
  Id* const cached =
      names.size() == 1 ? &short_types_[static_cast<unsigned char>(names[0])] : nullptr;
  if (cached != nullptr && *cached >= 0) return *cached;
  const auto [entry, added] =
      type_ids_.try_emplace(std::string(names), static_cast<Id>(type_ids_.size()));
  if (added) {
    std::vector<std::string>& aliases = particles_.type_names.emplace_back();
    for (const std::string_view name : words(names)) {
      // A data-frame library may have turned type 4 into 4.0.
      const bool decimal = name.find('.') != std::string_view::npos && parse_whole(name);
      aliases.push_back(decimal ? std::to_string(*parse_whole(name)) : std::string(name));
    }
  }
  if (cached != nullptr) *cached = entry->second;
  return entry->second;
}

const char* DumpAtomParser::parse_line(const char* at, Index row) {
  std::string_view names = "1";
  if (name_columns_ > 1) joined_names_.clear();
  for (const Role role : roles_) {
    at = skip_blanks(at);
    if (*at == '\n') refuse(at, row, "");
    const char* end = nullptr;
    if (role <= Role::z) {
      end = read_real(at, positions_[3 * row + static_cast<int>(role)]);
    } else if (role == Role::id) {
      end = read_whole(at, particles_.ids[row]);
    } else if (role == Role::molecule) {
      Index molecule = 0;
      end = read_whole(at, molecule);
      if (molecule < 0) end = nullptr;
      particles_.bodies[row] = molecule == 0 ? Particles::no_body : molecule;
    } else {
      const std::string_view field = field_at(at);
      end = at + field.size();
      if (role == Role::name) {
        names = name_columns_ == 1 ? field : joined_names_.append(field).append(" ");
      }
    }
    if (end == nullptr) refuse(at, row, role <= Role::z ? "a finite coordinate" : "an id");
    at = end;
  }
  at = skip_blanks(at);
  if (*at != '\n') refuse(at, row, "");
  particles_.types[row] = type_of(names);
  return at + 1;
}

void DumpAtomParser::refuse(const char* at, Index row, std::string_view expected) const {
  const std::string_view field = field_at(at);
  if (field.find("ITEM:") != std::string_view::npos) {
    fail(Fault::bad_input,
         "line {}: a new frame starts after {} of {} atoms; remove the half-written frame",
         first_line_ + row, row, particles_.types.size());
  }
  if (expected.empty()) {
    fail(Fault::bad_input, "line {} has {} values than the {} columns {}", first_line_ + row,
         field.empty() ? "fewer" : "more", roles_.size(), listed(column_names_, 20));
  }
  fail(Fault::bad_input, "line {}: {} is not {}", first_line_ + row, excerpt(field), expected);
}

void DumpAtomParser::unscale(const DumpFrame& raw) {
  const auto& [a, b, c] = raw.box.edges;
  const bool all_scaled = scaled_[0] && scaled_[1] && (scaled_[2] || !has_z_);
  if (!all_scaled && (a[1] != 0 || a[2] != 0 || b[2] != 0)) {
    fail(Fault::bad_input, "scaled and unscaled coordinates cannot be mixed in a rotated box");
  }
  for (std::size_t at = 0; at < positions_.size(); at += 3) {
    double* const r = &positions_[at];
    // Mixed columns: solve the triangular system for the fractions that were not given.
    const double zs = scaled_[2] || !has_z_ ? r[2] : (r[2] - raw.box.origin[2]) / c[2];
    const double ys = scaled_[1] ? r[1] : (r[1] - raw.box.origin[1] - zs * c[1]) / b[1];
    const double xs = scaled_[0] ? r[0] : (r[0] - raw.box.origin[0] - ys * b[0] - zs * c[0]) / a[0];
    for (int axis = 0; axis < 3; ++axis) {
      if (scaled_[axis])
        r[axis] = raw.box.origin[axis] + xs * a[axis] + ys * b[axis] + zs * c[axis];
    }
  }
}

const Frame& DumpAtomParser::parse(const DumpFrame& raw) {
  if (raw.columns != columns_ || columns_.empty()) assign_roles(raw.columns);
  first_line_ = raw.first_line;
  type_ids_.clear();
  short_types_.fill(-1);
  particles_.type_names.clear();
  particles_.types.resize(raw.atoms);
  particles_.bodies.assign(raw.atoms, Particles::no_body);
  particles_.ids.resize(has_ids_ ? raw.atoms : 0);
  positions_.assign(3 * raw.atoms, 0.0);

  const char* at = raw.lines.data();
  for (Index row = 0; row < raw.atoms; ++row) at = parse_line(at, row);
  if (scaled_[0] || scaled_[1] || scaled_[2]) unscale(raw);

  frame_.number = raw.number;
  frame_.step = raw.step;
  frame_.time = raw.time;
  frame_.box = raw.box;
  frame_.box.flat = !has_z_ || raw.box.edges[2] == Vector3{};
  frame_.positions = positions_;
  if (!frame_.particles || *frame_.particles != particles_) {
    frame_.particles = std::make_shared<const Particles>(particles_);
  }
  return frame_;
}

}  // namespace mmsm
