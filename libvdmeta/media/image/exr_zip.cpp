#include "image/exr_zip.hpp"

#include <libdeflate.h>

#include <bit>

#include "base/error.hpp"
#include "base/owner.hpp"

namespace vdmeta {
namespace {

void check_exr(exr_result_t result) {
  if (result != EXR_ERR_SUCCESS)
    fail("truncated or damaged: {}", exr_get_default_error_message(result));
}

}  // namespace

ZipExrReader::~ZipExrReader() { exr_finish(&context_); }

std::unique_ptr<ZipExrReader> ZipExrReader::open(const Path& path, const ExrLayer& layer) {
  std::unique_ptr<ZipExrReader> reader(new ZipExrReader);
  reader->part_ = layer.part;
  exr_context_initializer_t settings = EXR_DEFAULT_CONTEXT_INITIALIZER;
  settings.error_handler_fn = [](exr_const_context_t, exr_result_t, const char*) {};
  exr_storage_t storage{};
  exr_compression_t compression{};
  const bool is_zip =
      exr_start_read(&reader->context_, path.c_str(), &settings) == EXR_ERR_SUCCESS &&
      exr_get_storage(reader->context_, layer.part, &storage) == EXR_ERR_SUCCESS &&
      storage == EXR_STORAGE_SCANLINE &&
      exr_get_compression(reader->context_, layer.part, &compression) == EXR_ERR_SUCCESS &&
      (compression == EXR_COMPRESSION_ZIP || compression == EXR_COMPRESSION_ZIPS);
  return is_zip && !layer.is_luminance_chroma && reader->find_channels(layer) ? std::move(reader)
                                                                              : nullptr;
}

bool ZipExrReader::find_channels(const ExrLayer& layer) {
  exr_attr_box2i_t window{};
  const exr_attr_chlist_t* list = nullptr;
  check_exr(exr_get_data_window(context_, part_, &window));
  check_exr(exr_get_channels(context_, part_, &list));
  width_ = int64_t{window.max.x} - window.min.x + 1;
  size_t found = 0;
  for (const exr_attr_chlist_entry_t& entry : std::span(list->entries, list->num_channels)) {
    if (entry.x_sampling != 1 || entry.y_sampling != 1) return false;
    for (size_t c = 0; c < 3; ++c) {
      if (layer.channels[c] != entry.name.str || entry.pixel_type == EXR_PIXEL_UINT) continue;
      channels_[c] = {line_bytes_, entry.pixel_type == EXR_PIXEL_HALF};
      ++found;
    }
    line_bytes_ += width_ * (entry.pixel_type == EXR_PIXEL_HALF ? 2 : 4);
  }
  return found == 3;
}

/// Gives the chunk's even bytes, and then its odd ones, which is how ZIP stores them.
void ZipExrReader::unpack(const exr_chunk_info_t& chunk, Bytes& bytes) const {
  if (chunk.unpacked_size != line_bytes_ * chunk.height || chunk.packed_size > chunk.unpacked_size)
    fail("a chunk of pixels is damaged");
  thread_local Bytes packed;
  packed.resize(std::max(packed.size(), chunk.packed_size));
  bytes.resize(chunk.unpacked_size);
  check_exr(exr_read_chunk(context_, part_, &chunk, packed.data()));
  if (chunk.packed_size == chunk.unpacked_size) {  // it would not compress
    for (size_t i = 0; i < bytes.size(); ++i) bytes[i / 2 + i % 2 * (bytes.size() / 2)] = packed[i];
    return;
  }
  thread_local const Owner<libdeflate_decompressor, libdeflate_free_decompressor> inflater(
      libdeflate_alloc_decompressor());
  if (!inflater) throw std::bad_alloc();
  if (libdeflate_zlib_decompress(inflater.get(), packed.data(), chunk.packed_size, bytes.data(),
                                 bytes.size(), nullptr) != LIBDEFLATE_SUCCESS) {
    fail("a chunk of pixels is damaged");
  }
  kernels().sum_byte_steps(bytes.data(), bytes.size());
}

void ZipExrReader::read(int top, int bottom, RgbBand& band) const {
  thread_local Bytes bytes;
  for (int y = top; y <= bottom;) {
    exr_chunk_info_t chunk{};
    check_exr(exr_read_scanline_chunk_info(context_, part_, y, &chunk));
    if (y < chunk.start_y || y >= chunk.start_y + chunk.height)
      fail("a chunk of pixels is damaged");
    unpack(chunk, bytes);
    for (; y <= bottom && y < chunk.start_y + chunk.height; ++y) {
      for (size_t c = 0; c < 3; ++c) {
        const uint8_t* even = &bytes[((y - chunk.start_y) * line_bytes_ + channels_[c].offset) / 2];
        const uint8_t* odd = even + bytes.size() / 2;
        float* out = components(band.row(y - top))[c];
        if (channels_[c].is_half) {
          kernels().join_halves(even, odd, width_, out);
          continue;
        }
        for (size_t x = 0; x < width_; ++x, even += 2, odd += 2) {
          out[x] =
              std::bit_cast<float>(even[0] | odd[0] << 8 | even[1] << 16 | uint32_t{odd[1]} << 24);
        }
      }
    }
  }
}

}  // namespace vdmeta
