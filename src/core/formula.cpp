#include "core/formula.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "core/error.h"
#include "core/text.h"

namespace mmsm {
namespace {

using Operation = Formula::Operation;

constexpr int most_nesting = 20;
/// A level of nesting leaves at most a sum, a product and a base or a first argument waiting.
constexpr std::size_t most_waiting = 3 * most_nesting + 4;

class FormulaParser {
 public:
  explicit FormulaParser(std::string_view text) : text_(text), rest_(text) {}

  std::vector<Operation> parse() {
    sum(0);
    if (!trimmed(rest_).empty()) refuse("an operator such as * is needed");
    return std::move(operations_);
  }

 private:
  [[noreturn]] void refuse(std::string_view why) const {
    fail(Fault::bad_input, "in the formula {}, {} {}", excerpt(text_), why,
         trimmed(rest_).empty() ? "at the end" : "before " + excerpt(trimmed(rest_)));
  }

  bool takes(std::string_view token) {
    rest_ = trimmed(rest_);
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  void expect(std::string_view token) {
    if (!takes(token)) refuse(fmt::format("'{}' is needed", token));
  }

  // NOLINTBEGIN(misc-no-recursion): the nesting is bounded
  void sum(int depth) {
    product(depth);
    for (bool adds = false; (adds = takes("+")) || takes("-");) {
      product(depth);
      operations_.push_back({adds ? Operation::add : Operation::subtract});
    }
  }

  void product(int depth) {
    power(depth);
    for (bool times = false; (times = takes("*")) || takes("/");) {
      power(depth);
      operations_.push_back({times ? Operation::times : Operation::over});
    }
  }

  void power(int depth) {
    if (depth > most_nesting) refuse("the brackets go too deep");
    if (takes("-")) {
      power(depth + 1);
      return operations_.push_back({Operation::negate});
    }
    operand(depth + 1);
    if (!takes("^") && !takes("**")) return;
    power(depth + 1);
    operations_.push_back({Operation::power});
  }

  void operand(int depth) {
    constexpr std::array<std::pair<std::string_view, Operation::Kind>, 5> functions{
        {{"exp", Operation::exp},
         {"log", Operation::log},
         {"sqrt", Operation::sqrt},
         {"min", Operation::min},
         {"max", Operation::max}}};
    for (const auto& [name, kind] : functions) {
      if (!takes(name)) continue;
      expect("(");
      sum(depth);
      if (kind >= Operation::min) {
        expect(",");
        sum(depth);
      }
      expect(")");
      return operations_.push_back({kind});
    }
    if (takes("(")) {
      sum(depth);
      return expect(")");
    }
    if (takes("i")) return operations_.push_back({Operation::i});
    if (takes("j")) return operations_.push_back({Operation::j});
    double value = 0;
    const auto [end, problem] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    if (problem != std::errc() || !std::isfinite(value)) refuse("a number, i or j is needed");
    rest_.remove_prefix(end - rest_.data());
    operations_.push_back({Operation::number, value});
  }
  // NOLINTEND(misc-no-recursion)

  std::string_view text_;
  std::string_view rest_;
  std::vector<Operation> operations_;
};

double applied(Operation::Kind kind, double a, double b) {
  switch (kind) {
    case Operation::negate:
      return -b;
    case Operation::exp:
      return std::exp(b);
    case Operation::log:
      return std::log(b);
    case Operation::sqrt:
      return std::sqrt(b);
    case Operation::add:
      return a + b;
    case Operation::subtract:
      return a - b;
    case Operation::times:
      return a * b;
    case Operation::over:
      return a / b;
    case Operation::power:
      return std::pow(a, b);
    case Operation::min:
      return std::min(a, b);
    default:
      return std::max(a, b);
  }
}

}  // namespace

Formula::Formula(std::string text)
    : text_(std::move(text)),
      operations_(FormulaParser(text_.empty() ? "1" : std::string_view(text_)).parse()) {}

bool Formula::is_constant() const {
  return std::ranges::none_of(operations_, [](const Operation& operation) {
    return operation.kind == Operation::i || operation.kind == Operation::j;
  });
}

double Formula::operator()(double i, double j) const {
  std::array<double, most_waiting>
      stack;  // NOLINT(cppcoreguidelines-pro-type-member-init): written first
  std::size_t size = 0;
  for (const auto& [kind, value] : operations_) {
    if (kind <= Operation::j) {
      stack[size++] = kind == Operation::number ? value : kind == Operation::i ? i : j;
      continue;
    }
    const double last = stack[size - 1];
    if (kind >= Operation::add) --size;
    stack[size - 1] = applied(kind, stack[size - 1], last);
  }
  return stack[0];
}

}  // namespace mmsm
