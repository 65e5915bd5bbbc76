#include "uncertainty/replicate_store.h"

#include <filesystem>

#include "io/stored/stored_file.h"

namespace mmsm {

ReplicateStore::ReplicateStore(std::string folder, std::string_view request)
    : folder_(std::move(folder)) {
  std::uint64_t hash = 0xCBF29CE484222325;  // FNV-1a
  for (const char c : request) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001B3;
  prefix_ = fmt::format("replicates-{:016x}-", hash);
}

Replicates ReplicateStore::load(const Context& context, Index count, Index width) const {
  Replicates replicates(count);
  if (folder_.empty()) return replicates;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(folder_, absent)) {
    if (!entry.path().filename().string().starts_with(prefix_)) continue;
    try {
      read_stored(context, entry.path(), replicates_magic, [&](Decoder& decoder) {
        for (Index left = decoder.length(); left > 0; --left) {
          const Index replicate = decoder.natural();
          std::vector<double> values(width);
          for (double& value : values) value = decoder.real();
          if (replicate < count) replicates[replicate] = std::move(values);
        }
      });
    } catch (const Error& error) {
      context.warn("{}: {}; its replicates are computed again", entry.path().string(),
                   error.what());
    }
  }
  return replicates;
}

void ReplicateStore::save(const Replicates& replicates, std::span<const Index> which) const {
  if (folder_.empty()) return;
  Encoder encoder;
  encoder.natural(std::ssize(which));
  for (const Index replicate : which) {
    encoder.natural(replicate);
    for (const double value : replicates[replicate]) encoder.real(value);
  }
  std::error_code ignored;  // Writing says what is wrong with the folder.
  std::filesystem::create_directories(folder_, ignored);
  write_stored(fmt::format("{}/{}{}.mmb", folder_, prefix_, which.front()), replicates_magic,
               encoder);
}

}  // namespace mmsm
