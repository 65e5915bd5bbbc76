#pragma once

#include "core/states.h"

/// States from the labels that a user gives.
namespace mmsm {

/// Fails unless the label names one state. It may end as a fresh one's does.
StatePattern pattern_of_label(std::string_view label);

/// Those that all the labels need. Fails if two differ in how many numbers they have.
Descriptors descriptors_of(const std::vector<std::string>& labels);

/// `space` has the descriptors that the label needs.
State state_of(std::string_view label, const StateSpace& space);

}  // namespace mmsm
