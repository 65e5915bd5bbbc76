#pragma once

#include "core/context.h"
#include "track/histories/history.h"

namespace mmsm {

void save_history(const History& history, const std::string& path);

/// Its errors do not name the file.
History load_history(const Context& context, const std::string& path);

void encode(Encoder& encoder, const Run& run);
std::shared_ptr<const Run> decode_run(const Context& context, Decoder& decoder);
void encode(Encoder& encoder, const RunInfo& info);
RunInfo decode_run_info(Decoder& decoder);

}  // namespace mmsm
