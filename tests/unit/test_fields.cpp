#include <cmath>
#include <cstdlib>
#include <random>

#include "io/lammps/dump_atoms.h"
#include "io/text/fields.h"

#include "unit.h"

using namespace mmsm;

namespace {

/// Mostly numbers of every length, with now and then a character that does not belong.
std::string random_field(std::mt19937& random) {
  std::string field = random() % 3 == 0 ? "-" : "";
  for (auto left = 1 + random() % (random() % 4 == 0 ? 18 : 10); left > 0; --left)
    field += static_cast<char>('0' + random() % 10);
  if (random() % 4 != 0) field[random() % field.size()] = '.';
  if (random() % 8 == 0) field[random() % field.size()] = "./:-+e,\xAE\xB0\xFF"[random() % 10];
  return field;
}

void fields_are_read_as_the_c_library_reads_them(void** /*state*/) {
  std::mt19937 random(1);
  std::vector<std::string> fields{"00000042"};
  std::string text = "00000042 ";
  for (int k = 0; k < 100'000; ++k) {
    text += fields.emplace_back(random_field(random));
    text += std::array{" ", " ", " ", "\n", "\t", "  ", " \n "}[random() % 7];
  }
  text += '\n';
  const std::size_t length = text.size();
  text.append(field_padding / 2, '7').append(field_padding / 2, ' ');
  std::vector<Id> bounds;
  assert_int_equal(find_field_ends({text.data(), length}, bounds), fields.size());
  for (std::size_t k = 0; k < fields.size(); ++k) {
    const char* const start = text.data() + bounds[k] + 1;
    const char* const end = text.data() + bounds[k + 1];
    assert_true(field_text(start, end) == fields[k]);
    char* stop = nullptr;
    const double expected = std::strtod(fields[k].c_str(), &stop);
    const bool valid = *stop == '\0' && std::isfinite(expected);
    // Fields are read two at a time, so each goes before or after the plain first one.
    const std::array<Id, 4> pair{bounds[k], bounds[k + 1], -1, 8};
    const std::array<Id, 4> swapped{-1, 8, bounds[k], bounds[k + 1]};
    const FieldColumn column{text.data(), (k % 2 == 0 ? pair : swapped).data(), 2, 2};
    std::array<double, 2> reals{};
    assert_true(read_real_column(column, reals.data(), 1) == valid);
    if (valid) assert_memory_equal(&reals[k % 2], &expected, sizeof expected);
    const Index expected_whole = std::strtoll(fields[k].c_str(), &stop, 10);
    std::array<Index, 2> wholes{};
    const bool read = read_whole_column(column, wholes.data());
    if (*stop == '\0' && fields[k][0] != '+')
      assert_true(read && wholes[k % 2] == expected_whole && wholes[1 - k % 2] == 42);
    if (!valid || expected != std::floor(expected)) assert_false(read);
  }
}

std::string refusal_of(const std::string& lines, Index atoms) {
  const RawFrame raw{
      0, 0, missing, atoms, {}, "id type x y", lines + std::string(field_padding, '\0'), 1};
  try {
    Frame frame;
    DumpAtomParser(ReadOptions{}).decode(raw, frame);
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

void lines_that_make_up_for_each_other_are_refused(void** /*state*/) {
  std::string good;
  for (int row = 0; row < 2000; ++row) good += fmt::format("{} 1 0.5 0.5\n", row);
  assert_true(refusal_of(good, 2000).empty());
  assert_true(refusal_of(good + "1 1 1\n1 1 1 1 1\n", 2002).starts_with("line 2001 has fewer"));
  assert_true(refusal_of(good + "1 1 1 1 1 1 1 1\n\n", 2002).starts_with("line 2001 has more"));
  assert_true(refusal_of("1 1\n1 1\n" + good, 2002).starts_with("line 1 has fewer"));
  assert_true(refusal_of("1 1 1 y\nx 1 1 1\n" + good, 2002).starts_with("line 1: 'y'"));
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(fields_are_read_as_the_c_library_reads_them),
                              cmocka_unit_test(lines_that_make_up_for_each_other_are_refused)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
