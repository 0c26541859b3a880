// Gets a STEP file's text from the disk, unpacking it if it is compressed.
#include <fmt/format.h>
#include <zlib.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <memory>
#include <span>

#include "tolsmith/core/error.hpp"
#include "tolsmith/geometry/step_file.hpp"

namespace tolsmith {
namespace {

[[noreturn]] void refuse_file(const std::filesystem::path& path, std::string_view why) {
  throw Error(Fault::input, "bad-step", std::string(why)).at(path.string());
}

void check_size(const std::filesystem::path& path, std::uintmax_t bytes) {
  if (bytes <= StepLimits::file_bytes) return;
  refuse_file(path, fmt::format("the model is larger than the limit of {} GiB. Export only the sub-assembly that "
                                "holds the requirement.",
                                StepLimits::file_bytes >> 30));
}

std::string read_bytes(const std::filesystem::path& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) refuse_file(path, fmt::format("the model cannot be read ({}). Check its path.", error.message()));
  check_size(path, size);
  std::string bytes(size, '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size))) {
    refuse_file(path, fmt::format("the model cannot be read ({}). Check its permissions.", std::strerror(errno)));
  }
  return bytes;
}

std::uintmax_t little_endian(const std::string& bytes, std::size_t at, std::size_t count) {
  std::uintmax_t value = 0;
  while (count-- > 0) value = value << 8 | static_cast<unsigned char>(bytes[at + count]);
  return value;
}

// A deflated stream, and the size that its archive declares for it.
struct Packed {
  std::span<char> bytes;
  int window_bits = 0;  // tells zlib the framing: gzip, or the bare stream of a zip entry
  std::uintmax_t declared = 0;
};

constexpr std::size_t held_unmeasured = std::size_t{32} << 20;

// Returns the whole size, but keeps only the first `room` bytes. A truncated archive may declare anything, so a
// declared size is believed only as far as the rate of unpacking bears it out.
std::size_t inflate_into(std::string& text, std::size_t room, const std::filesystem::path& path, const Packed& packed) {
  z_stream stream{};
  if (inflateInit2(&stream, packed.window_bits) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> ending(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(packed.bytes.data());
  stream.avail_in = static_cast<uInt>(packed.bytes.size());
  std::string block(std::size_t{1} << 18, '\0');
  std::size_t size = 0;
  int status = Z_OK;
  while (status == Z_OK) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = static_cast<uInt>(block.size());
    status = inflate(&stream, Z_NO_FLUSH);
    size += block.size() - stream.avail_out;
    check_size(path, size);
    if (size > held_unmeasured)
      check_size(path, std::min<std::uintmax_t>(packed.declared, size * packed.bytes.size() / stream.total_in));
    if (size <= room) text.append(block, 0, block.size() - stream.avail_out);
  }
  if (status != Z_STREAM_END) refuse_file(path, "the compressed file is truncated or damaged. Copy it again.");
  return size;
}

// An archive may declare any size, so a large one is measured before it is held.
std::string inflated(const std::filesystem::path& path, const Packed& packed) {
  std::string text;
  const std::size_t size = inflate_into(text, held_unmeasured, path, packed);
  if (size <= held_unmeasured) return text;
  text.clear();
  text.reserve(size);
  inflate_into(text, size, path, packed);
  return text;
}

// The first entry of a zip archive, from its local header.
std::string unzipped(const std::filesystem::path& path, std::string& archive) {
  constexpr std::size_t header = 30;
  const auto field = [&](std::size_t at, std::size_t bytes = 2) { return little_endian(archive, at, bytes); };
  const std::size_t start = archive.size() < header ? header : header + field(26) + field(28);
  if (start > archive.size()) refuse_file(path, "the compressed file is truncated. Copy it again.");
  const std::size_t method = field(8), stored_size = field(18, 4), extra = header + field(26);
  if (method == 0) return archive.substr(start, stored_size);
  const bool wide = field(22, 4) == 0xFFFFFFFF && field(28) >= 12 && field(extra) == 1;  // as ZIP64 has it
  return inflated(path, {std::span(archive).subspan(start), -MAX_WBITS, wide ? field(extra + 4, 8) : field(22, 4)});
}

}  // namespace

std::shared_ptr<const StepFile> read_step_file(const std::filesystem::path& path) {
  std::string bytes = read_bytes(path);
  if (bytes.starts_with("\x1f\x8b")) {
    bytes = inflated(path, {bytes, 16 + MAX_WBITS, bytes.size() > 18 ? little_endian(bytes, bytes.size() - 4, 4) : 0});
  } else if (bytes.starts_with("PK\x03\x04")) {
    bytes = unzipped(path, bytes);
  }
  return std::make_shared<const StepFile>(path, std::move(bytes));
}

}  // namespace tolsmith
