#pragma once

#include <string>
#include <vector>

/// The little of content MathML that rate equations need.
namespace mmsm::sbml {

std::string variable(const std::string& id);
std::string constant(double value);
std::string time_symbol();

/// `operation` is an element's name, such as "times".
std::string applied(const char* operation, const std::vector<std::string>& operands);
/// As a balanced tree, since readers recurse once per term of a flat sum.
std::string sum_of(std::vector<std::string> terms);

/// The `math` element around an expression.
std::string math(const std::string& expression);

}  // namespace mmsm::sbml
