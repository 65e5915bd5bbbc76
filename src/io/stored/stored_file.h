#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "core/context.h"
#include "io/stored/encoding.h"

/// The envelope of stored histories and models: magic, version, length, content and checksum.
namespace mmsm {

inline constexpr std::string_view history_magic = "\x89MMSMH\r\n";
inline constexpr std::string_view model_magic = "\x89MMSMM\r\n";

/// A shard's part of a bootstrap, which is kept only until the shards are merged.
inline constexpr std::string_view replicates_magic = "\x89MMSMB\r\n";

/// The rounds of a sampling loop, in its folder.
inline constexpr std::string_view rounds_magic = "\x89MMSMR\r\n";

/// Raise it when the content changes, and keep reading every earlier one.
inline constexpr std::uint32_t format_version = 4;

/// The content in its envelope.
std::string sealed(std::string_view magic, const Encoder& content);
void write_stored(const std::string& path, std::string_view magic, const Encoder& content);

/// Checks the envelope, and has `decode` read all the content. Errors do not name the file.
void read_stored(const Context& context, const std::string& path, std::string_view magic,
                 const std::function<void(Decoder&)>& decode);

}  // namespace mmsm
