#include "io/stored/encoding.h"

#include <bit>
#include <cmath>

#include "core/error.h"

namespace mmsm {

void Encoder::integer(Index value) {
  const auto bits = static_cast<std::uint64_t>(value);
  natural(static_cast<Index>(value < 0 ? ~(bits << 1U) : bits << 1U));
}

void Encoder::real(double value) {
  const auto bits = std::bit_cast<std::uint64_t>(value);
  for (unsigned shift = 0; shift < 64; shift += 8) bytes_ += static_cast<char>(bits >> shift);
}

void Encoder::amount(double value) {
  if (!std::isfinite(value) || value < 0)
    fail(Fault::internal, "an amount of {} cannot be stored", value);
  real(value);
}

void Encoder::text(std::string_view value) {
  natural(std::ssize(value));
  bytes_ += value;
}

void Encoder::texts(const std::vector<std::string>& values) {
  natural(std::ssize(values));
  for (const std::string& value : values) text(value);
}

void Encoder::reals(std::span<const double> values) {
  natural(std::ssize(values));
  for (const double value : values) amount(value);
}

void Encoder::states(const StateSpace& space) {
  texts(space.descriptors().counts);
  texts(space.descriptors().types);
  natural(space.count());
  for (Id id = 0; id < space.count(); ++id) {
    for (const Id number : space[id]) integer(number);
  }
  if (space.descriptors().shape_place() == 0) return;
  for (Id id = 0; id < space.count(); ++id) text(space.graph(id));
}

void Encoder::matrix(const SparseMatrix& value) {
  for (Id i = 0; i < value.size(); ++i) {
    natural(std::ssize(value.row(i)));
    for (const SparseMatrix::Entry& entry : value.row(i)) {
      natural(entry.column);
      real(entry.value);
    }
  }
}

void Decoder::refuse(std::string_view why) {
  fail(Fault::bad_input, "its content is not valid: {}", why);
}

std::uint64_t Decoder::long_bits() {
  std::uint64_t value = 0;
  for (unsigned shift = 0; shift < 64 && !bytes_.empty(); shift += 7) {
    const auto byte = static_cast<unsigned char>(bytes_.front());
    bytes_.remove_prefix(1);
    value |= static_cast<std::uint64_t>(byte & 0x7FU) << shift;
    if (byte < 0x80) return value;
  }
  refuse("a number does not end");
}

Index Decoder::length() {
  const Index value = natural();
  if (value > std::ssize(bytes_)) refuse("a list is longer than the file");
  return value;
}

double Decoder::real() {
  if (bytes_.size() < 8) refuse("it ends inside a number");
  std::uint64_t value = 0;
  for (int i = 7; i >= 0; --i) value = (value << 8U) | static_cast<unsigned char>(bytes_[i]);
  bytes_.remove_prefix(8);
  return std::bit_cast<double>(value);
}

double Decoder::amount() {
  const double value = real();
  if (!std::isfinite(value) || value < 0) refuse("an amount is negative or not finite");
  return value;
}

double Decoder::positive_or_missing() {
  const double value = real();
  if (value <= 0 || std::isinf(value)) refuse("a volume, time or unit is not above 0");
  return value;
}

std::string Decoder::text() {
  const Index size = length();
  std::string value(bytes_.substr(0, size));
  bytes_.remove_prefix(size);
  return value;
}

std::vector<std::string> Decoder::texts() {
  std::vector<std::string> values;
  for (Index left = length(); left > 0; --left) values.push_back(text());
  return values;
}

std::vector<double> Decoder::reals() {
  std::vector<double> values;
  for (Index left = length(); left > 0; --left) values.push_back(amount());
  return values;
}

StateSpace Decoder::states() {
  Descriptors descriptors;
  descriptors.counts = texts();
  descriptors.types = texts();
  StateSpace space(descriptors);
  State state(1 + descriptors.width());
  const Index count = length();
  for (Index id = 0; id < count; ++id) {
    for (Id& number : state) {
      const Index value = integer();
      number = static_cast<Id>(value);
      if (number != value) refuse("a state holds a number out of range");
    }
    if (state[0] < 1 || space.intern(state) != id) refuse("a state is empty or repeated");
  }
  if (count == 0) refuse("there are no states");
  if (descriptors.shape_place() == 0) return space;
  if (descriptors.shape_place() < 2) refuse("a shape has no bond counts");
  for (Id id = 0; id < count; ++id) space.set_graph(id, text());
  return space;
}

SparseMatrix Decoder::matrix(Id size) {
  std::vector<Triplet> entries;
  for (Id i = 0; i < size; ++i) {
    for (Index left = length(); left > 0; --left) entries.push_back({i, below(size), amount()});
  }
  return {size, entries};
}

}  // namespace mmsm
