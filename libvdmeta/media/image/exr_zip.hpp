#pragma once

#include <openexr.h>

#include <memory>

#include "files/file.hpp"
#include "image/exr_layers.hpp"
#include "picture/picture.hpp"

namespace vdmeta {

/// Reads the commonest kind of OpenEXR, ZIP scan lines, from its raw chunks. libdeflate inflates
/// them in well under half of zlib's time, and only the wanted channels are converted.
class ZipExrReader {
 public:
  /// Null for any other kind of file.
  static std::unique_ptr<ZipExrReader> open(const Path& path, const ExrLayer& layer);
  ~ZipExrReader();
  ZipExrReader(const ZipExrReader&) = delete;
  ZipExrReader& operator=(const ZipExrReader&) = delete;

  /// Rows `top` to `bottom` of the data window, in the file's coordinates. Safe from any thread.
  void read(int top, int bottom, RgbBand& band) const;

 private:
  struct Channel {
    size_t offset = 0;  ///< bytes from the start of a line
    bool is_half = true;
  };

  ZipExrReader() = default;
  bool find_channels(const ExrLayer& layer);
  void unpack(const exr_chunk_info_t& chunk, Bytes& bytes) const;

  exr_context_t context_ = nullptr;
  int part_ = 0;
  size_t width_ = 0;
  size_t line_bytes_ = 0;
  std::array<Channel, 3> channels_;
};

}  // namespace vdmeta
