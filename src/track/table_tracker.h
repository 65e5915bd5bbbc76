#pragma once

#include "track/histories/recorder.h"

namespace mmsm {

/// The run that a cluster table describes.
Run track_table(const Context& context, const Input& input, const TrackOptions& options);

}  // namespace mmsm
