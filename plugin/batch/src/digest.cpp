#include "digest.hpp"

#define XXH_INLINE_ALL
#include <fmt/format.h>
#include <xxhash.h>

#include <fstream>

namespace tolsmith::batch {

Digest digest_of(std::string_view text, Digest before) { return XXH64(text.data(), text.size(), before); }

Digest digest_of_file(const std::filesystem::path& path, Digest before) {
  // To open a pipe would be to wait for it, and to use it up.
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) return digest_of("no file", ~before);
  std::ifstream file(path, std::ios::binary);
  std::string block(std::size_t{1} << 16, '\0');
  while (file) {
    file.read(block.data(), static_cast<std::streamsize>(block.size()));
    before = digest_of({block.data(), static_cast<std::size_t>(file.gcount())}, before);
  }
  return file.eof() ? before : digest_of("unreadable", ~before);
}

std::string hex(Digest digest) { return fmt::format("{:016x}", digest); }

}  // namespace tolsmith::batch
