#pragma once

#include "base/bytes.hpp"
#include "input/frame_reader.hpp"
#include "picture/picture.hpp"
#include "stream/record_tracker.hpp"
#include "tone/curve.hpp"

namespace vdmeta {

// Small pictures of one view, drawn without GL: the tone curve and the colour effects alone.

inline constexpr Size kThumbnailSize{320, 180};

View thumbnail_view(const Pose& pose);

/// An sRGB signal, with the tint, exposure, saturation and contrast of spec 9.4.
Vec3 signal_with_look(Vec3 nits, const ToneCurve& curve, const Look& look);

/// A JPEG file of the left eye's view, for an SDR display.
Bytes draw_thumbnail(const PlayableFrame& frame, const Pose& pose);

/// The same of the view ahead at a film's start, or after its fade from black. The film may be a
/// package, and need have no metadata.
Bytes film_thumbnail(const Path& film, const std::optional<Path>& sidecar);

}  // namespace vdmeta
