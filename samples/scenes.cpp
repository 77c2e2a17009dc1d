#include "scenes.hpp"

#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfOutputFile.h>
#include <half.h>

#include "math/transfer.hpp"

namespace vdmeta::scenes {
namespace {

template <typename Sample>
void write_samples(const Path& path, const Scene& scene, int frame, Size size, Imf::PixelType type,
                   bool is_zipped) {
  std::vector<Sample> samples;
  samples.reserve(3 * size.area());
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const Pose pose{360 * ((x + 0.5) / size.width - 0.5), 180 * (0.5 - (y + 0.5) / size.height)};
      const Vec3 nits = scene(pose, frame);
      for (const double value : {nits.x, nits.y, nits.z}) {
        samples.emplace_back(static_cast<float>(value / kReferenceWhiteNits));
      }
    }
  }
  Imf::Header header(size.width, size.height);
  header.compression() = is_zipped ? Imf::ZIP_COMPRESSION : Imf::NO_COMPRESSION;
  Imf::FrameBuffer buffer;
  const Sample* first = samples.data();
  for (const char* name : {"R", "G", "B"}) {
    header.channels().insert(name, Imf::Channel(type));
    buffer.insert(name, Imf::Slice::Make(type, first++, header.dataWindow(), 3 * sizeof(Sample)));
  }
  Imf::OutputFile file(path.c_str(), header);
  file.setFrameBuffer(buffer);
  file.writePixels(size.height);
}

}  // namespace

Vec3 window(const Pose& pose, int /*frame*/) {
  const bool inside = std::abs(pose.yaw_degrees - 90) < 30 && std::abs(pose.pitch_degrees) < 20;
  return grey(inside ? 4000 : 5);
}

Vec3 ramp(const Pose& /*pose*/, int frame) { return grey(std::exp2(frame / 2.0)); }

Vec3 shuffle(const Pose& /*pose*/, int frame) { return grey(std::exp2(7 * frame % 37 / 3.0 - 1)); }

Vec3 cut(const Pose& /*pose*/, int frame) { return grey(frame < 12 ? 10 : 1000); }

Vec3 compass(const Pose& pose, int /*frame*/) { return grey(100) + direction_of(pose) * 80; }

const std::map<std::string, Scene>& by_name() {
  static const std::map<std::string, Scene> all = {
      {"window", window}, {"ramp", ramp}, {"shuffle", shuffle}, {"cut", cut}, {"compass", compass}};
  return all;
}

void write_exr(const Path& path, const Scene& scene, int frame, Size size, Precision precision,
               bool is_zipped) {
  if (precision == Precision::half) {
    write_samples<Imath::half>(path, scene, frame, size, Imf::HALF, is_zipped);
  } else {
    write_samples<float>(path, scene, frame, size, Imf::FLOAT, is_zipped);
  }
}

}  // namespace vdmeta::scenes
