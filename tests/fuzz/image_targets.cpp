// The picture readers that are our own work. Each opens a path, so the bytes go into a file in
// memory.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

#include "base/error.hpp"
#include "image/still.hpp"
#include "targets.hpp"

namespace vdmeta::fuzz {
namespace {

Path file_of(ByteView data) {
  static const int descriptor = memfd_create("fuzz", 0);
  insist(ftruncate(descriptor, 0) == 0 &&
         pwrite(descriptor, data.data(), data.size(), 0) == std::ssize(data));
  return fmt::format("/proc/self/fd/{}", descriptor);
}

/// Whatever is accepted must be light, which is finite and not negative.
void read_light(const std::function<Still(const SourceOptions&)>& open) {
  try {
    const PicturePtr picture = open({.demux = {.max_pixels = 1 << 16}}).picture;
    const auto [width, height] = picture->size();
    RgbBand band(width, 5);
    for (int first = 0; first < height; first += 5) {
      const int count = std::min(5, height - first);
      picture->read(first, count, band);
      for (const float* values : components(band.row(count - 1)))
        insist(std::all_of(values, values + width,
                           [](float nits) { return nits >= 0 && nits < INFINITY; }));
    }
  } catch (const Error& error) {
    insist(error.fault() == Fault::input);
  }
}

void append_little_endian(Bytes& bytes, std::initializer_list<int64_t> values, int length = 4) {
  for (const int64_t value : values) {
    for (int byte = 0; byte < length; ++byte)
      bytes.push_back(static_cast<uint8_t>(value >> 8 * byte));
  }
}

/// A sound header, in the shape that `choice` gives: the width, the height, the top row, and a byte
/// for the compression and each channel's type.
Bytes exr_header(ByteView choice) {
  Bytes header{'v', '/', '1', 1, 2, 0, 0, 0};
  const auto attribute = [&](const char* name, const char* type, const Bytes& value) {
    append(header, as_bytes(fmt::format("{1}{0}{2}{0}", '\0', name, type)));
    append_little_endian(header, {std::ssize(value)});
    append(header, value);
  };
  Bytes channels;
  int type_bit = 0;
  for (const char name : {'A', 'B', 'G', 'R'}) {
    append_little_endian(channels, {name}, 2);
    append_little_endian(channels, {1 + (choice[3] >> ++type_bit & 1), 0, 1, 1});
  }
  channels.push_back(0);
  const int64_t top = choice[2] - 128;
  Bytes window;
  append_little_endian(window, {0, top, choice[0] % 32, top + choice[1] % 40});
  const Bytes one{0, 0, 0x80, 0x3f};
  attribute("channels", "chlist", channels);
  attribute("compression", "compression", {static_cast<uint8_t>(2 + (choice[3] & 1))});
  attribute("dataWindow", "box2i", window);
  attribute("displayWindow", "box2i", window);
  attribute("lineOrder", "lineOrder", {0});
  attribute("pixelAspectRatio", "float", one);
  attribute("screenWindowCenter", "v2f", Bytes(8));
  attribute("screenWindowWidth", "float", one);
  header.push_back(0);
  return header;
}

}  // namespace

void radiance_files(ByteView data) {
  read_light([&](const SourceOptions& options) { return open_radiance(file_of(data), options); });
}

// OpenEXR's own library parses the header, so that is made here. The bytes after the first four are
// the chunks. Each has two bytes of length, a byte that is added to its row, and its data.
void exr_chunks(ByteView data) {
  if (data.size() < 4) return;
  Bytes file = exr_header(data.first(4));
  const int rows_in_chunk = (data[3] & 1) == 0 ? 1 : 16;
  const int chunks = data[1] % 40 / rows_in_chunk + 1;
  const int64_t start = std::ssize(file) + 8 * chunks;
  ByteView rest = data.subspan(4);
  Bytes body;
  for (int chunk = 0; chunk < chunks && rest.size() >= 3; ++chunk) {
    const auto length = static_cast<int64_t>(read_big_endian(rest.first(2)));
    append_little_endian(file, {start + std::ssize(body)}, 8);
    append_little_endian(body, {data[2] - 128 + chunk * rows_in_chunk + rest[2], length});
    const ByteView stored = rest.subspan(3, std::min<size_t>(length, rest.size() - 3));
    append(body, stored);
    rest = rest.subspan(3 + stored.size());
  }
  append(file, body);
  read_light([&](const SourceOptions& options) {
    return open_exr(file_of(file), options, std::make_shared<std::atomic<int64_t>>());
  });
}

}  // namespace vdmeta::fuzz
