#pragma once

#include "adapt/options.h"
#include "adapt/rounds.h"

/// What the sampling loop refuses.
namespace mmsm {

/// Before anything is simulated.
void check_sampler_options(const SamplerOptions& options);

/// For Rounds::settings.
std::vector<std::string> lasting_settings(const SamplerOptions& options);
void require_same_settings(const std::vector<std::string>& stored,
                           const std::vector<std::string>& given);

/// Tracks the output of an order, and sets it against the earlier runs. It keeps only the frames
/// that were asked for.
Run checked_output(const Context& context, const std::string& path, const RunOrder& order,
                   const SamplerOptions& options, const History& earlier);

}  // namespace mmsm
