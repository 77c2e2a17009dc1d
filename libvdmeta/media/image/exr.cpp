#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>

#include <algorithm>

#include "base/error.hpp"
#include "ffmpeg/size_limits.hpp"
#include "image/exr_environment.hpp"
#include "image/exr_layers.hpp"
#include "image/exr_zip.hpp"
#include "image/still.hpp"
#include "resample/stereo_pair.hpp"

namespace vdmeta {
namespace {

/// Runs `work`, and turns whatever it throws into an Error that names the file.
template <typename Work>
auto reading_exr(const Path& path, const Work& work) {
  return within(path.string(), [&] {
    try {
      return work();
    } catch (const Iex::BaseExc& error) {
      fail("truncated, damaged or too large: {}", error.what());
    }
  });
}

Size size_of(const Imath::Box2i& box, int64_t max_pixels) {
  return checked_size(int64_t{box.max.x} - box.min.x + 1, int64_t{box.max.y} - box.min.y + 1,
                      max_pixels);
}

std::optional<Primaries> exr_primaries(const Imf::Header& header, const SourceOptions& options) {
  if (!Imf::hasChromaticities(header)) return std::nullopt;
  const Imf::Chromaticities& c = Imf::chromaticities(header);
  const Primaries primaries{
      {c.red.x, c.red.y}, {c.green.x, c.green.y}, {c.blue.x, c.blue.y}, {c.white.x, c.white.y}};
  if (!is_usable(primaries) && !options.colour.primaries)
    fail("the chromaticities do not describe a colour space; pass --primaries");
  return primaries;
}

std::optional<double> exr_white_nits(const Imf::Header& header) {
  const double white = Imf::hasWhiteLuminance(header) ? Imf::whiteLuminance(header) : 0;
  return white > 0 && white < 1e9 ? std::optional(white) : std::nullopt;
}

Mat3 exr_to_nits(const Imf::Header& header, const SourceOptions& options) {
  return scene_to_nits(options, exr_primaries(header, options).value_or(kBt709),
                       exr_white_nits(header).value_or(kReferenceWhiteNits));
}

/// One view of one layer, placed in `window`. Through the library, each band opens the file anew,
/// because its reader cannot be shared between threads.
class ExrPicture final : public Picture {
 public:
  ExrPicture(Path path, const Imf::Header& header, ExrLayer layer, const Imath::Box2i& window,
             const SourceOptions& options, SampleCounter replaced)
      : path_(std::move(path)),
        layer_(std::move(layer)),
        window_(window),
        data_(header.dataWindow()),
        size_(size_of(window_, options.demux.max_pixels)),
        data_width_(size_of(data_, options.demux.max_pixels).width),
        to_nits_(to_floats(exr_to_nits(header, options))),
        replaced_(std::move(replaced)),
        zip_(ZipExrReader::open(path_, layer_)) {
    // One chunk, which then stays in the cache through every step.
    if (zip_) band_rows_ = 16;
    if (header.compression() == Imf::DWAB_COMPRESSION) band_rows_ = 256;
    if (header.hasTileDescription()) {
      const unsigned tile_rows = std::min(header.tileDescription().ySize, 512U);
      band_rows_ = std::max(band_rows_, static_cast<int>(tile_rows + tile_rows % 2));
    }
  }

  [[nodiscard]] Size size() const override { return size_; }
  [[nodiscard]] int band_rows() const override { return band_rows_; }

  void read(int first_row, int count, RgbBand& band) const override {
    const int top = window_.min.y + first_row;
    const Imath::Box2i stored({data_.min.x, std::max(top, data_.min.y)},
                              {data_.max.x, std::min(top + count - 1, data_.max.y)});
    if (stored == Imath::Box2i({window_.min.x, top}, {window_.max.x, top + count - 1})) {
      read_stored(stored, band);
    } else {
      read_and_place(stored, top, count, band);
    }
    for (int index = 0; index < count; ++index) {
      for (float* values : components(band.row(index))) {
        if (const size_t bad = kernels().replace_non_finite(values, size_.width)) {
          *replaced_ += static_cast<int64_t>(bad);
        }
      }
      kernels().transform(band.row(index), size_.width, to_nits_, 0);
    }
  }

 private:
  void read_and_place(const Imath::Box2i& stored, int top, int count, RgbBand& band) const {
    for (int index = 0; index < count; ++index) {
      for (float* values : components(band.row(index))) std::fill_n(values, size_.width, 0.F);
    }
    const int left = std::max(window_.min.x, data_.min.x);
    const int right = std::min(window_.max.x, data_.max.x);
    if (stored.isEmpty() || left > right) return;
    RgbBand whole(data_width_, count);
    read_stored(stored, whole);
    for (int y = stored.min.y; y <= stored.max.y; ++y) {
      const auto from = components(whole.row(y - stored.min.y));
      const auto to = components(band.row(y - top));
      for (size_t c = 0; c < 3; ++c) {
        std::copy_n(from[c] + (left - data_.min.x), right - left + 1,
                    to[c] + (left - window_.min.x));
      }
    }
  }

  void read_stored(const Imath::Box2i& rows, RgbBand& band) const {
    reading_exr(path_, [&] {
      if (zip_) {
        zip_->read(rows.min.y, rows.max.y, band);
      } else if (layer_.is_luminance_chroma) {
        read_luminance_chroma(rows, band);
      } else {
        read_channels(rows, band);
      }
    });
  }

  void read_channels(const Imath::Box2i& rows, RgbBand& band) const {
    Imf::MultiPartInputFile file(path_.c_str(), 0);
    Imf::InputPart part(file, layer_.part);
    if (part.header().dataWindow() != data_) fail("the file changed while it was being read");
    Imf::FrameBuffer buffer;
    const auto first = components(band.row(0));
    for (size_t c = 0; c < (layer_.is_colour ? 3 : 1); ++c) {
      buffer.insert(layer_.channels[c], Imf::Slice::Make(Imf::FLOAT, first[c], rows, sizeof(float),
                                                         band.row_stride() * sizeof(float)));
    }
    part.setFrameBuffer(buffer);
    part.readPixels(rows.min.y, rows.max.y);
    for (int index = 0; !layer_.is_colour && index <= rows.size().y; ++index) {
      const RgbRow row = band.row(index);
      std::copy_n(row.r, data_width_, row.g);
      std::copy_n(row.r, data_width_, row.b);
    }
  }

  void read_luminance_chroma(const Imath::Box2i& rows, RgbBand& band) const {
    if (layer_.part != 0) fail("luminance and chroma can be read from the first part only");
    Imf::RgbaInputFile file(path_.c_str(), layer_.prefix, 0);
    if (file.dataWindow() != data_) fail("the file changed while it was being read");
    std::vector<Imf::Rgba> pixels(static_cast<size_t>(data_width_) * (rows.size().y + 1));
    file.setFrameBuffer(Imf::ComputeBasePointer(pixels.data(), rows), 1, data_width_);
    file.readPixels(rows.min.y, rows.max.y);
    auto pixel = pixels.begin();
    for (int index = 0; index <= rows.size().y; ++index) {
      const RgbRow row = band.row(index);
      for (int x = 0; x < data_width_; ++x, ++pixel) {
        row.r[x] = pixel->r;
        row.g[x] = pixel->g;
        row.b[x] = pixel->b;
      }
    }
  }

  Path path_;
  ExrLayer layer_;
  Imath::Box2i window_;
  Imath::Box2i data_;
  Size size_;
  int data_width_;
  std::array<float, 9> to_nits_;
  SampleCounter replaced_;
  std::unique_ptr<ZipExrReader> zip_;
  int band_rows_ = 64;
};

}  // namespace

Still open_exr(const Path& path, const SourceOptions& options, const SampleCounter& replaced) {
  // OpenEXR then refuses a larger header before it allocates the table of its chunks.
  Imf::Header::setMaxImageSize(kMaxSidePixels, kMaxSidePixels);
  Imf::Header::setMaxTileSize(kMaxSidePixels, kMaxSidePixels);
  return reading_exr(path, [&] {
    const Imf::MultiPartInputFile file(path.c_str(), 0);
    Still still;
    LayoutHints layout;
    std::vector<PicturePtr> views;
    for (const ExrLayer& layer : choose_exr_layer(file, options.layer)) {
      const Imf::Header& header = file.header(layer.part);
      if (!file.partComplete(layer.part)) fail("the file is truncated");
      // An environment map is its data window, whatever the display window says.
      const bool is_map = Imf::hasEnvmap(header);
      PicturePtr view = std::make_shared<ExrPicture>(
          path, header, layer, is_map ? header.dataWindow() : header.displayWindow(), options,
          replaced);
      still.tags.file_size = view->size();
      if (is_map) {
        layout.projection = options.layout.projection.value_or(v1::PROJECTION_EQUIRECTANGULAR);
        view = unwrap_environment(*view,
                                  Imf::envmap(header) == Imf::ENVMAP_CUBE
                                      ? EnvironmentMap::cube
                                      : EnvironmentMap::latitude_longitude,
                                  *layout.projection, options.demux.max_pixels);
      }
      if (!is_map) layout.pixel_aspect = header.pixelAspectRatio();
      views.push_back(view);
      still.tags.facts =
          scene_light_facts(options, exr_primaries(header, options), exr_white_nits(header));
      still.tags.facts.push_back({"layer", layer.name.empty() ? "(default)" : layer.name,
                                  options.layer.empty() ? Origin::fallback : Origin::flag,
                                  layer.others});
    }
    const v1::Stereo stereo = options.layout.stereo.value_or(v1::STEREO_TOP_BOTTOM);
    still.picture = views.front();
    if (views.size() == 2 && stereo != v1::STEREO_MONO) {
      still.picture = join_eyes(views[0], views[1], stereo, options.demux.max_pixels);
      layout.set_eyes(stereo, false);
    }
    still.tags.layout = {{Origin::container, "the OpenEXR header", layout}};
    return still;
  });
}

}  // namespace vdmeta
