// Synthetic HDR panoramas whose light is known exactly.
#pragma once

#include <functional>
#include <map>
#include <string>

#include "files/file.hpp"
#include "math/size.hpp"
#include "math/sphere.hpp"

namespace vdmeta::scenes {

/// Linear BT.709 nits in a direction, at a frame.
using Scene = std::function<Vec3(const Pose&, int frame)>;

inline Vec3 grey(double nits) { return {nits, nits, nits}; }

/// A 5-nit room. A 4,000-nit window covers yaw 60 to 120 and pitch -20 to 20.
Vec3 window(const Pose& pose, int frame);
/// Even grey of 2^(frame / 2) nits: 1 nit at frame 0, 10,000 or more from frame 27.
Vec3 ramp(const Pose& pose, int frame);
/// Even grey of 2^(7 * frame mod 37 / 3 - 1) nits. No two of any 37 frames are alike.
Vec3 shuffle(const Pose& pose, int frame);
/// Even grey of 10 nits, and of 1,000 nits from frame 12.
Vec3 cut(const Pose& pose, int frame);
/// The direction itself, smoothly: R, G and B are 100 + 80 times x, y and z.
Vec3 compass(const Pose& pose, int frame);

const std::map<std::string, Scene>& by_name();

enum class Precision { half, single };

/// Writes one frame as an equirectangular OpenEXR file in which 1.0 is 203 nits.
void write_exr(const Path& path, const Scene& scene, int frame, Size size,
               Precision precision = Precision::single, bool is_zipped = true);

}  // namespace vdmeta::scenes
