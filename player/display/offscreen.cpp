#include "display/offscreen.hpp"
#include "still/png.hpp"

namespace vdmeta {
namespace {

template <typename Sample>
void to_planes(const Sample* pixels, AVFrame& frame) {
  const ptrdiff_t stride = 4 * ptrdiff_t{frame.width};
  for (int y = 0; y < frame.height; y += 2) {
    const Sample* top = pixels + y * stride;
    Sample* upper = row_of<Sample>(frame, 0, y);
    Sample* lower = row_of<Sample>(frame, 0, y + 1);
    Sample* cb = row_of<Sample>(frame, 1, y / 2);
    Sample* cr = row_of<Sample>(frame, 2, y / 2);
    for (int x = 0; x < frame.width; x += 2, top += 8) {
      const Sample* bottom = top + stride;
      upper[x] = top[0];
      upper[x + 1] = top[4];
      lower[x] = bottom[0];
      lower[x + 1] = bottom[4];
      // Ties round up and down in turn, so that they leave no cast.
      const int half = 1 + ((x ^ y) >> 1 & 1);
      cb[x / 2] = static_cast<Sample>((top[1] + top[5] + bottom[1] + bottom[5] + half) / 4);
      cr[x / 2] = static_cast<Sample>((top[2] + top[6] + bottom[2] + bottom[6] + half) / 4);
    }
  }
}

}  // namespace

Offscreen::Offscreen(Size size, PixelLayout layout, Transfer transfer, double peak_nits) {
  const bool pq = transfer == Transfer::pq;
  const double full_scale = pq ? 65535 : 255;
  OutputCoding coding{transfer, peak_nits, Mat3{} * full_scale, {}, 1 / full_scale};
  if (layout == PixelLayout::ycbcr) {
    const double step = pq ? 4 : 1;
    coding.to_codes =
        diagonal(Vec3{219, 224, 224} * step) * inverse(ycbcr_to_rgb(pq ? kBt2020Luma : kBt709Luma));
    coding.code_offset = Vec3{16, 128, 128} * step;
  }
  texture_.reshape({size, static_cast<GLenum>(pq ? GL_RGBA16 : GL_RGBA8)});
  target_ = {texture_.framebuffer(), {0, 0, size}, true, coding};
}

void Offscreen::read(GLenum format, Bytes& pixels) const {
  const Size size = texture_.size();
  pixels.resize(size.area() * (format == GL_RGB ? 3 : 4) * (is_pq() ? 2 : 1));
  glBindFramebuffer(GL_READ_FRAMEBUFFER, target_.framebuffer);
  glPixelStorei(GL_PACK_ALIGNMENT, 1);
  glReadPixels(0, 0, size.width, size.height, format,
               is_pq() ? GL_UNSIGNED_SHORT : GL_UNSIGNED_BYTE, pixels.data());
  check_gl("reading a picture back");
}

Bytes Offscreen::read_rgb() const {
  Bytes pixels;
  read(GL_RGB, pixels);
  return pixels;
}

void Offscreen::save_png(const Destination& destination) const {
  OutputFile output(destination);
  write_png(output.file(), read_rgb(), texture_.size(), is_pq() ? PngKind::pq16 : PngKind::srgb8);
  output.commit();
}

std::function<FramePtr()> Offscreen::read_frame() {
  Bytes& pixels = packed_[turn_ ^= 1];
  read(GL_RGBA, pixels);
  return [&pixels, pq = is_pq(), size = texture_.size()] {
    FramePtr frame = make_frame(pq ? AV_PIX_FMT_YUV420P10LE : AV_PIX_FMT_YUV420P, size);
    if (pq) {
      to_planes(reinterpret_cast<const uint16_t*>(pixels.data()), *frame);
    } else {
      to_planes(pixels.data(), *frame);
    }
    return frame;
  };
}

}  // namespace vdmeta
