#include "capi/boundary.h"

#include <chrono>
#include <cmath>
#include <filesystem>
#include <new>
#include <stdexcept>

#include "core/float_mode.h"

namespace mmsm::capi {
namespace {

constexpr std::size_t most_warnings = 1000;

static_assert(static_cast<int>(Fault::bad_argument) == MMSM_BAD_ARGUMENT &&
              static_cast<int>(Fault::internal) == MMSM_INTERNAL);

mmsm_status record(mmsm_context& context, mmsm_status status, const char* message) noexcept {
  try {
    context.message = message;
    context.error = context.message.c_str();
    return status;
  } catch (const std::bad_alloc&) {
    context.error = "out of memory";
    return MMSM_OUT_OF_MEMORY;
  }
}

void deliver(mmsm_context& context, const FloatMode& mode, Level level,
             const std::string& message) {
  if (level == Level::warning && context.warnings.size() <= most_warnings) {
    context.warnings.push_back(context.warnings.size() < most_warnings
                                   ? message
                                   : "there were more warnings, which are left out");
  }
  if (context.log == nullptr) return;
  const FloatMode host(mode.earlier());
  context.log(context.log_user, static_cast<mmsm_index>(level), message.c_str());
}

double clock_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace

mmsm_status run_guarded(mmsm_context* context, void (*call)(const void*, const Context&),
                        const void* body) noexcept {
  if (context == nullptr) return MMSM_BAD_ARGUMENT;
  const FloatMode mode;
  try {
    Context inner{context->threads, context->memory_limit, {}, {}};
    inner.on_message = [&](Level level, const std::string& message) {
      deliver(*context, mode, level, message);
    };
    double reported_at = clock_seconds();
    if (context->progress != nullptr) {
      inner.on_progress = [&](const char* stage, double fraction) {
        const bool spaced = context->progress_interval > 0;
        if (spaced && clock_seconds() - reported_at < context->progress_interval) return true;
        const FloatMode host(mode.earlier());
        const bool go_on = context->progress(context->progress_user, stage, fraction) == 0;
        // After a request to stop, no report is held back: each must repeat it.
        if (spaced) reported_at = go_on ? clock_seconds() : -infinity;
        return go_on;
      };
    }
    call(body, inner);
    return MMSM_OK;
  } catch (const Error& error) {
    return record(*context, static_cast<mmsm_status>(error.fault()), error.what());
  } catch (const std::bad_alloc&) {
    return record(*context, MMSM_OUT_OF_MEMORY, "out of memory");
  } catch (const std::length_error&) {
    return record(*context, MMSM_OUT_OF_MEMORY, "out of memory: an array would be too large");
  } catch (const std::filesystem::filesystem_error& error) {
    return record(*context, MMSM_IO_ERROR, error.what());
  } catch (const std::exception& error) {
    return record(*context, MMSM_INTERNAL, error.what());
  } catch (...) {
    return record(*context, MMSM_INTERNAL, "an unknown exception, perhaps from a callback");
  }
}

std::vector<std::string> texts(const char* const* values, mmsm_index length, const char* name) {
  std::vector<std::string> result;
  for (const char* const value : array(values, length, name)) {
    if (value == nullptr) fail(Fault::bad_argument, "item {} of '{}' is NULL", result.size(), name);
    result.emplace_back(value);
  }
  return result;
}

NamedValues named_values(const char* const* names, const double* values, mmsm_index count) {
  NamedValues named;
  const std::span<const double> numbers = array(values, count, "values");
  for (const std::string& name : texts(names, count, "names")) {
    const double value = numbers[named.size()];
    if (name.empty()) fail(Fault::bad_argument, "the value {} has no name", value);
    if (!std::isfinite(value)) fail(Fault::bad_argument, "{} is given as {}", name, value);
    if (!named.emplace(name, value).second) fail(Fault::bad_argument, "{} is given twice", name);
  }
  return named;
}

NamedValues parameter_values(const char* const* names, const double* values, mmsm_index count) {
  NamedValues parameters;
  for (const auto& [name, value] : named_values(names, values, count)) {
    if (!parameters.emplace(parameter_name(name), value).second)
      fail(Fault::bad_argument, "{} is given twice", name);
  }
  return parameters;
}

void require_capacity(const void* buffer, mmsm_index capacity, Index needed, const char* name) {
  if (capacity < needed) {
    fail(Fault::short_buffer, "'{}' has room for {} values, but {} are needed", name, capacity,
         needed);
  }
  if (needed > 0) required(static_cast<const char*>(buffer), name);
}

void check_struct_size(mmsm_index size, std::size_t known) {
  if (size < 8 || size % 8 != 0 || size > 4096) {
    fail(Fault::bad_argument,
         "the options have struct_size {}; fill them with their _init function", size);
  }
  if (size > static_cast<Index>(known)) {
    fail(Fault::too_new, "the options come from a header newer than this library ({})",
         mmsm_version());
  }
}

}  // namespace mmsm::capi
