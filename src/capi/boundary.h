#pragma once

#include <algorithm>
#include <cstring>
#include <deque>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/context.h"
#include "core/named_values.h"
#include "core/table.h"
#include "core/units.h"
#include "multimsm/multimsm.h"

/// What every C function does at the boundary: check pointers, and turn exceptions into statuses.

struct mmsm_context {
  mmsm::Index threads = 1;
  double memory_limit = mmsm::infinity;
  mmsm_log_callback log = nullptr;
  void* log_user = nullptr;
  mmsm_progress_callback progress = nullptr;
  void* progress_user = nullptr;
  double progress_interval = 0;
  /// Points into `message`, or at a constant when there was no memory for that.
  const char* error = "";
  std::string message;
  /// A deque, so that a new warning does not move the ones that the user holds.
  std::deque<std::string> warnings;
};

namespace mmsm::capi {

mmsm_status run_guarded(mmsm_context* context, void (*call)(const void*, const Context&),
                        const void* body) noexcept;

/// Runs `body(context)` in the default floating-point mode, and lets no exception out.
template <class Body>
mmsm_status guarded(mmsm_context* context, const Body& body) noexcept {
  return run_guarded(
      context,
      [](const void* held, const Context& inner) { (*static_cast<const Body*>(held))(inner); },
      &body);
}

template <class T>
T& required(T* pointer, const char* name) {
  if (pointer == nullptr) fail(Fault::bad_argument, "the argument '{}' is NULL", name);
  return *pointer;
}

/// For a call that returns a new handle around the value of `make(context)`.
template <class Handle, class Make>
mmsm_status creating(mmsm_context* context, Handle** result, const Make& make) noexcept {
  if (result != nullptr) *result = nullptr;
  return guarded(context, [&](const Context& inner) {
    if (result == nullptr) fail(Fault::bad_argument, "the pointer for the result is NULL");
    *result = new Handle{make(inner)};  // NOLINT(bugprone-unhandled-exception-at-new): guarded
  });
}

inline std::string text(const char* value, const char* name) { return &required(value, name); }

inline std::string text_or_empty(const char* value) { return value == nullptr ? "" : value; }

inline std::string_view shown(const char* show) { return show == nullptr ? "sizes" : show; }

template <class T>
std::span<const T> array(const T* data, mmsm_index length, const char* name) {
  if (length < 0) fail(Fault::bad_argument, "the length of '{}' is {}", name, length);
  if (length == 0) return {};
  return {&required(data, name), static_cast<std::size_t>(length)};
}

/// Empty for NULL.
template <class T>
std::span<const T> optional_array(const T* data, mmsm_index length, const char* name) {
  return array(data, data == nullptr ? 0 : length, name);
}

template <class T>
std::vector<T> copied(const T* data, mmsm_index length, const char* name) {
  const std::span<const T> values = array(data, length, name);
  return {values.begin(), values.end()};
}

/// For options in which 0 means "not given".
inline double amount_or_missing(double value, const char* name) {
  if (value == 0) return missing;
  require_positive(value, name);
  return value;
}

/// NaN for NULL or "".
inline double amount_in(const char* value, Dimension dimension, const char* name) {
  return text_or_empty(value).empty() ? missing : real_amount(value, dimension, name);
}

std::vector<std::string> texts(const char* const* values, mmsm_index length, const char* name);

/// Refuses a name that is empty or repeated, and a value that is not finite.
NamedValues named_values(const char* const* names, const double* values, mmsm_index count);
/// The same, with the names as parameter_name() gives them.
NamedValues parameter_values(const char* const* names, const double* values, mmsm_index count);

void require_capacity(const void* buffer, mmsm_index capacity, Index needed, const char* name);

template <class From, class To>
void copy_out(const std::vector<From>& values, To* buffer, mmsm_index capacity, const char* name) {
  require_capacity(buffer, capacity, std::ssize(values), name);
  std::transform(values.begin(), values.end(), buffer,
                 [](From value) { return static_cast<To>(value); });
}

/// Fills as much of the user's struct as both releases know.
template <class Options>
void init_options(Options* options, mmsm_index size, Options defaults) {
  if (options == nullptr || size < Index{sizeof size}) return;
  defaults.struct_size = size;
  std::memset(options, 0, size);
  std::memcpy(options, &defaults, std::min<std::size_t>(size, sizeof defaults));
}

void check_struct_size(mmsm_index size, std::size_t known);

/// The user's options, with defaults for the fields that an earlier release lacked.
template <class Options>
Options read_options(const Options* given, void (*init)(Options*, mmsm_index)) {
  Options options{};
  init(&options, sizeof options);
  if (given != nullptr) {
    check_struct_size(given->struct_size, sizeof options);
    std::memcpy(&options, given, given->struct_size);
  }
  return options;
}

}  // namespace mmsm::capi
