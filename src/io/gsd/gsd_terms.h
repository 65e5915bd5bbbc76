#pragma once

#include "io/frame.h"
#include "io/gsd/gsd_file.h"

namespace mmsm {

/// The chunks of one kind of bonded term, such as bonds/N, bonds/types, bonds/typeid, bonds/group.
struct GsdTermChunks {
  GsdChunk count;
  GsdChunk names;
  GsdChunk types;
  GsdChunk groups;
};

/// `count` must be present.
Terms read_gsd_terms(const GsdFile& file, const GsdTermChunks& chunks, Index width,
                     Index particles);

}  // namespace mmsm
