#include "models/state_labels.h"

#include <set>

#include "core/error.h"
#include "core/text.h"

namespace mmsm {

StatePattern pattern_of_label(std::string_view label) {
  const std::optional<StatePattern> pattern = parse_pattern(
      label.substr(0, label.size() - (label.ends_with(fresh_ending) ? fresh_ending.size() : 0)));
  if (!pattern || pattern->sizes.low != pattern->sizes.high)
    fail(Fault::bad_argument, "{} is not a label such as n12_30", excerpt(label));
  return *pattern;
}

Descriptors descriptors_of(const std::vector<std::string>& labels) {
  const std::size_t numbers = pattern_of_label(labels.front()).numbers.size();
  std::set<std::string> types;
  bool shaped = false;
  for (const std::string& label : labels) {
    const StatePattern pattern = pattern_of_label(label);
    if (pattern.numbers.size() != numbers)
      fail(Fault::bad_argument, "the labels {} and {} differ in length", labels.front(), label);
    for (const auto& term : pattern.types) types.insert(term.first);
    shaped = shaped || (!pattern.shape.empty() && numbers > 0);
  }
  Descriptors descriptors{{}, marked_as_named({types.begin(), types.end()})};
  for (std::size_t k = 1; k <= numbers; ++k)
    descriptors.counts.push_back(fmt::format("count_{}", k));
  if (shaped)
    descriptors.counts.insert(descriptors.counts.end(), shape_count_names.begin(),
                              shape_count_names.end());
  return descriptors;
}

State state_of(std::string_view label, const StateSpace& space) {
  const StatePattern pattern = pattern_of_label(label);
  const Descriptors& descriptors = space.descriptors();
  State state{pattern.sizes.low};
  state.insert(state.end(), pattern.numbers.begin(), pattern.numbers.end());
  state.resize(1 + descriptors.width(), 0);
  for (const auto& [name, count] : pattern.types)
    state[1 + descriptors.counts.size() + space.type_named(name)] = count.low;
  if (descriptors.shape_place() == 0) return state;
  Shape shape = 0;
  for (std::size_t k = 1; k < pattern.shape.size(); ++k)
    shape = 32 * shape + static_cast<Shape>(shape_digits.find(pattern.shape[k]) % 32);
  put_shape(shape, &state[descriptors.shape_place()]);
  return state;
}

}  // namespace mmsm
