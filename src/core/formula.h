#pragma once

#include <string>
#include <vector>

namespace mmsm {

/// Arithmetic on the two sizes `i` and `j`: numbers, + - * / ^, brackets, and the functions exp,
/// log, sqrt, min and max.
class Formula {
 public:
  /// Fails with the cause if the text is no formula. An empty one is 1.
  explicit Formula(std::string text = "");

  [[nodiscard]] double operator()(double i, double j) const;
  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] bool is_constant() const;

  /// They work on a stack.
  struct Operation {
    enum Kind : char {
      number,
      i,
      j,
      negate,
      exp,
      log,
      sqrt,
      add,
      subtract,
      times,
      over,
      power,
      min,
      max
    };
    Kind kind;
    double value = 0;
  };

 private:
  std::string text_;
  std::vector<Operation> operations_;
};

}  // namespace mmsm
