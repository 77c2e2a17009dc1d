#include "still/png.hpp"

#include <libdeflate.h>
#include <png.h>

#include "base/error.hpp"

namespace vdmeta {
namespace {

constexpr size_t kSignatureAndHeaderBytes = 8 + 25;

/// Copies a PNG file with a cICP chunk in place of the colour chunks that libpng chose.
Bytes tagged_as_pq(ByteView png) {
  Bytes tagged(png.begin(), png.begin() + kSignatureAndHeaderBytes);
  Bytes chunk{0, 0, 0, 4, 'c', 'I', 'C', 'P', 9, 16, 0, 1};  // BT.2020, PQ, RGB, full range
  append_big_endian(chunk, libdeflate_crc32(0, &chunk[4], 8), 4);
  append(tagged, chunk);
  ByteView rest = png.subspan(kSignatureAndHeaderBytes);
  while (as_text(rest.subspan(4, 4)) != "IDAT") {
    rest = rest.subspan(12 + read_big_endian(rest.first(4)));
  }
  append(tagged, rest);
  return tagged;
}

}  // namespace

Bytes encode_png(ByteView pixels, Size size, PngKind kind) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = size.width;
  image.height = size.height;
  image.format = kind == PngKind::pq16 ? PNG_FORMAT_LINEAR_RGB : PNG_FORMAT_RGB;
  Bytes png(PNG_IMAGE_PNG_SIZE_MAX(image));
  png_alloc_size_t bytes = png.size();
  if (png_image_write_to_memory(&image, png.data(), &bytes, 0, pixels.data(), 0, nullptr) == 0) {
    fail("cannot encode the picture: {}", image.message);
  }
  png.resize(bytes);
  return kind == PngKind::pq16 ? tagged_as_pq(png) : png;
}

void write_png(File& file, ByteView pixels, Size size, PngKind kind) {
  file.write(within(file.name(), [&] { return encode_png(pixels, size, kind); }));
}

}  // namespace vdmeta
