#pragma once

#include <variant>

namespace mmsm {

/// A std::variant that survives running out of memory while it is copied. GCC 12's then destroys
/// a value that it never made.
template <class... Types>
struct OneOf : std::variant<Types...> {
  using Base = std::variant<Types...>;
  using Base::Base;

  OneOf(const OneOf& other)
      : Base(std::visit([](const auto& value) { return Base(value); },
                        static_cast<const Base&>(other))) {}
  OneOf(OneOf&&) noexcept = default;
  OneOf& operator=(const OneOf&) = default;
  OneOf& operator=(OneOf&&) noexcept = default;
  ~OneOf() = default;
};

}  // namespace mmsm
