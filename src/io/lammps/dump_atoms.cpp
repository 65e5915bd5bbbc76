#include "io/lammps/dump_atoms.h"

#include <algorithm>

#include "io/text/fields.h"

namespace mmsm {
namespace {

/// Lines are read column by column, in pieces of about this size, which stay in the cache.
constexpr std::size_t column_piece_bytes = 8192;

std::string_view field_at(const char* start) {
  const char* end = start;
  while (*end != ' ' && *end != '\n' && *end != '\t') ++end;
  return {start, static_cast<std::size_t>(end - start)};
}

bool read_molecules(const FieldColumn& column, Index* bodies) {
  if (!read_whole_column(column, bodies)) return false;
  Index signs = 0;
  for (Index& body : std::span(bodies, column.rows)) {
    signs |= body;
    body = body == 0 ? Particles::no_body : body;
  }
  return signs >= 0;
}

}  // namespace

DumpAtomParser::DumpAtomParser(const ReadOptions& options)
    : extra_name_(lower_case(options.column)), wants_orientations_(options.orientations) {
  if (!options.orientation_columns.empty()) orientation_names_ = options.orientation_columns;
}

void DumpAtomParser::assign_roles(const std::string& columns) {
  columns_.clear();
  column_names_.clear();
  for (const std::string_view name : words(columns)) column_names_.push_back(lower_case(name));
  if (column_names_.empty()) fail(Fault::bad_input, "ITEM: ATOMS names no columns");
  roles_.assign(column_names_.size(), Role::ignored);
  const auto assign = [&](const std::string& name, Role role) {
    const auto found = std::find(column_names_.begin(), column_names_.end(), name);
    if (found != column_names_.end()) roles_[found - column_names_.begin()] = role;
    return found != column_names_.end();
  };
  has_ids_ = assign("id", Role::id);
  assign("mol", Role::molecule);
  for (const char* name : {"type", "typelabel", "element"}) assign(name, Role::name);
  name_columns_.clear();
  for (Index column = 0; column < std::ssize(roles_); ++column) {
    if (roles_[column] == Role::name) name_columns_.push_back(column);
  }
  has_positions_ = true;
  for (int axis = 0; axis < 3; ++axis) {
    const std::string name(1, "xyz"[axis]);
    const auto role = static_cast<Role>(axis);
    const bool plain = assign(name, role) || assign(name + "u", role);
    scaled_[axis] = !plain && (assign(name + "s", role) || assign(name + "su", role));
    if (axis == 2) {
      has_z_ = plain || scaled_[axis];
    } else if (!plain && !scaled_[axis]) {
      has_positions_ = false;
    }
  }
  oriented_ = std::ranges::all_of(orientation_names_, [&](const std::string& name) {
    const auto found = std::ranges::find(column_names_, name);
    return found != column_names_.end() && roles_[found - column_names_.begin()] == Role::ignored;
  });
  for (int k = 0; k < 4 && oriented_ && wants_orientations_; ++k)
    assign(orientation_names_[k], static_cast<Role>(static_cast<int>(Role::quatw) + k));
  const auto extra = std::find(column_names_.begin(), column_names_.end(), extra_name_);
  has_extra_ =
      extra != column_names_.end() && roles_[extra - column_names_.begin()] == Role::ignored;
  if (has_extra_) roles_[extra - column_names_.begin()] = Role::extra;
  particles_.typed = !name_columns_.empty();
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

void DumpAtomParser::read_types(const char* text, Index first_row, Index rows) {
  Id* const types = particles_.types.data() + first_row;
  const Index width = std::ssize(roles_);
  const auto name = [&](Index field) {
    return field_text(text + bounds_[field] + 1, text + bounds_[field + 1]);
  };
  if (name_columns_.empty()) {
    std::fill_n(types, rows, type_of("1"));
  } else if (name_columns_.size() == 1) {
    for (Index row = 0, field = name_columns_[0]; row < rows; ++row, field += width) {
      const Id last = bounds_[field + 1] - 1;
      const Id known = short_types_[static_cast<unsigned char>(text[last])];
      types[row] = known >= 0 && bounds_[field] + 1 == last ? known : type_of(name(field));
    }
  } else {
    for (Index row = 0; row < rows; ++row) {
      joined_names_.clear();
      for (const Index column : name_columns_)
        joined_names_.append(name(row * width + column)).append(" ");
      types[row] = type_of(joined_names_);
    }
  }
}

/// Returns the number of rows, or 0 if there is a fault.
Index DumpAtomParser::parse_lines(std::string_view lines, Index first_row) {
  const char* const text = lines.data();
  const Index width = std::ssize(roles_);
  const Index fields = find_field_ends(lines, bounds_);
  const Index rows = fields / width;
  bool good = rows > 0 && rows * width == fields;
  for (Index row = 1; good && row <= rows; ++row) {
    const char* const end = text + bounds_[row * width];
    good = *end == '\n' || *skip_blanks(end) == '\n';
  }
  for (Index column = 0; good && column < width; ++column) {
    const Role role = roles_[column];
    const FieldColumn field_column{text, &bounds_[column], width, rows};
    if (role <= Role::z) {
      good = read_real_column(field_column, &positions_[3 * first_row + static_cast<int>(role)], 3);
    } else if (role == Role::extra) {
      good = read_real_column(field_column, &extra_[first_row], 1);
    } else if (is_quaternion(role)) {
      const int k = static_cast<int>(role) - static_cast<int>(Role::quatw);
      good = read_real_column(field_column, &orientations_[4 * first_row + k], 4);
    } else if (role == Role::id) {
      good = read_whole_column(field_column, &particles_.ids[first_row]);
    } else if (role == Role::molecule) {
      good = read_molecules(field_column, &particles_.bodies[first_row]);
    }
  }
  if (!good) return 0;
  read_types(text, first_row, rows);
  return rows;
}

/// Names the first fault of lines that are known to have one.
void DumpAtomParser::refuse_lines(const char* at) const {
  for (Index row = 0;; ++row, ++at) {
    for (const Role role : roles_) {
      at = skip_blanks(at);
      if (*at == '\n') refuse(at, row, "");
      const std::string_view field = field_at(at);
      double real = 0;
      Index whole = 0;
      if (role <= Role::z && !read_real_field(field, real)) refuse(at, row, "a finite coordinate");
      if ((role == Role::extra || is_quaternion(role)) && !read_real_field(field, real))
        refuse(at, row, "a finite number");
      if (role == Role::name && words(field).size() != 1) refuse(at, row, "one name of a type");
      if ((role == Role::id && !read_whole_field(field, whole)) ||
          (role == Role::molecule && (!read_whole_field(field, whole) || whole < 0))) {
        refuse(at, row, "an id");
      }
      at += field.size();
    }
    at = skip_blanks(at);
    if (*at != '\n') refuse(at, row, "");
  }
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

void DumpAtomParser::unscale(const RawFrame& raw) {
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

void DumpAtomParser::decode(const RawFrame& raw, Frame& frame) {
  if (raw.header != columns_ || columns_.empty()) assign_roles(raw.header);
  first_line_ = raw.first_line;
  type_ids_.clear();
  short_types_.fill(-1);
  particles_.type_names.clear();
  particles_.types.resize(raw.atoms);
  particles_.bodies.assign(raw.atoms, Particles::no_body);
  particles_.ids.resize(has_ids_ ? raw.atoms : 0);
  extra_.resize(has_extra_ ? raw.atoms : 0);
  orientations_.resize(oriented_ && wants_orientations_ ? 4 * raw.atoms : 0);
  if (!has_z_) positions_.clear();
  positions_.resize(3 * raw.atoms, 0.0);

  std::string_view rest(raw.body.data(), raw.body.size() - field_padding);
  Index row = 0;
  while (!rest.empty()) {
    const std::size_t length = rest.find('\n', std::min(column_piece_bytes, rest.size() - 1)) + 1;
    const Index rows = parse_lines(rest.substr(0, length), row);
    if (rows == 0) break;
    row += rows;
    rest.remove_prefix(length);
  }
  // Each row's last field ends a line, so if no line is left over, no row spans two.
  if (row != raw.atoms) refuse_lines(raw.body.data());
  // Only spaces and tabs end a field, so a type may be another kind of blank, or hold one.
  for (const std::vector<std::string>& aliases : particles_.type_names) {
    if (aliases.size() != std::max<std::size_t>(name_columns_.size(), 1))
      refuse_lines(raw.body.data());
  }
  if (has_positions_ && (scaled_[0] || scaled_[1] || scaled_[2])) unscale(raw);

  frame.box.flat = (has_positions_ && !has_z_) || raw.box.edges[2] == Vector3{};
  frame.positions = std::span(positions_).first(has_positions_ ? positions_.size() : 0);
  frame.column = extra_;
  frame.orientations = orientations_;
  frame.oriented = oriented_;
  frame.column_names = column_names_;
  share(particles_, frame);
}

}  // namespace mmsm
