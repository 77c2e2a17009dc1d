#include "author/overview.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "grading/sphere_samples.hpp"
#include "math/lab.hpp"
#include "preview/thumbnail.hpp"
#include "tone/curve.hpp"

namespace vdmeta {
namespace {

constexpr Size kMapSize{256, 128};
/// Pixels of a map that share one look, each way.
constexpr int kLookCell = 4;

/// The colour effects as in spec 9.4. One that a map cannot show, if it is `marked`, is a wash.
Vec3 map_colour(Vec3 nits, const ToneCurve& curve, const Look& look, v1::Effect marked) {
  const Vec3 signal = signal_with_look(nits, curve, look);
  const bool is_shown = marked >= v1::EFFECT_TINT && marked <= v1::EFFECT_CONTRAST;
  const double wash = is_shown ? 0 : 0.7 * std::sqrt(widget_strength(marked, look[marked]));
  return signal + (Vec3{1, 0.1, 0.8} - signal) * wash;
}

Bytes draw_map(const PlayableFrame& frame, const EffectSet& effects, v1::Effect marked) {
  const FrameMetadata& metadata = *frame.metadata;
  const View any;
  const ToneCurve curve = make_tone_curve(
      metadata.read({&any, 1}, Metering::global),
      effects.trimmed(metadata.sequence->description.tone(), metadata.record.time()), {});
  const std::vector<Vec3> nits = sample_sphere(frame, kMapSize);
  Bytes rgba;
  std::array<Look, kMapSize.width / kLookCell> looks;
  for (int y = 0; y < kMapSize.height; ++y) {
    for (int x = 0; x < kMapSize.width; ++x) {
      Look& look = looks[x / kLookCell];
      if (x % kLookCell == 0 && y % kLookCell == 0)
        look = effects.at(map_direction(kMapSize, x + kLookCell / 2.0, y + kLookCell / 2.0),
                          metadata.record.time());
      const Vec3 colour = map_colour(nits[y * kMapSize.width + x], curve, look, marked);
      for (const double value : {colour.x, colour.y, colour.z, 1.0})
        rgba.push_back(static_cast<uint8_t>(std::lround(255 * std::clamp(value, 0.0, 1.0))));
    }
  }
  return rgba;
}

std::vector<EffectCurve> trace_curves(const EffectSet& effects, Vec3 gaze, const Span& shown) {
  std::vector<EffectCurve> curves;
  for (int effect = 0; effect < v1::Effect_ARRAYSIZE; ++effect) {
    if (effects.uses(static_cast<v1::Effect>(effect)))
      curves.push_back({static_cast<v1::Effect>(effect), {}});
  }
  for (int i = 0; i < kCurveSamples; ++i) {
    const Look look =
        effects.at(gaze, std::lerp(shown.start, shown.end, (i + 0.5) / kCurveSamples));
    for (EffectCurve& curve : curves) curve.values.push_back(look[curve.effect]);
  }
  return curves;
}

void upload_map(Texture& texture, const Bytes& rgba) {
  texture.reshape({kMapSize, GL_RGBA8, false, true});
  texture.upload_rgba(rgba.data(), GL_UNSIGNED_BYTE);
  texture.build_mipmaps();
}

}  // namespace

Overview::Overview(Path film, ReaderOptions options)
    : film_(std::move(film)), options_(std::move(options)) {
  options_.no_sound = options_.software_decoding = true;
}

void Overview::update_thumbnails(double duration) {
  try {
    if (const std::optional<Bytes> rgba = thumbnail_maker_.take())
      upload_map(thumbnails_[thumbnail_count_++], *rgba);
  } catch (const Error& error) {
    warn("the timeline has no thumbnails: {}", error.what());
    has_thumbnails_to_make_ = false;
  }
  if (!has_thumbnails_to_make_ || thumbnail_maker_.is_busy() || thumbnail_count_ == kThumbnails)
    return;
  thumbnail_maker_.start([this, index = thumbnail_count_, duration] {
    if (!reader_) {
      const Silence said_already;
      reader_ = open_media(film_, options_, {});
    }
    reader_->seek(duration * (index + 0.5) / kThumbnails);
    const std::optional<PlayableFrame> frame = reader_->next();
    if (!frame) fail("{}: it cannot be read a second time", film_.string());
    if (index == kThumbnails - 1) reader_.reset();
    return draw_map(*frame, EffectSet({}), v1::EFFECT_TINT);
  });
}

void Overview::update(const PlayableFrame& frame, Editor& editor, double duration,
                      const Span& shown) {
  update_thumbnails(duration);
  const std::shared_ptr<const EffectSet>& effects = editor.project().solved();
  if (const std::optional<Bytes> rgba = map_maker_.take()) upload_map(minimap_, *rgba);
  if (const MapSubject wanted{frame.metadata, effects, editor.effect()};
      !map_maker_.is_busy() && wanted != mapped_) {
    mapped_ = wanted;
    map_maker_.start([frame, wanted] { return draw_map(frame, *wanted.effects, wanted.effect); });
  }
  if (auto fresh = curve_maker_.take()) curves_ = std::move(*fresh);
  if (const std::tuple wanted{effects, editor.here().gaze, shown.start, shown.end};
      !curve_maker_.is_busy() && wanted != traced_) {
    traced_ = wanted;
    curve_maker_.start([effects, gaze = editor.here().gaze, shown] {
      return trace_curves(*effects, gaze, shown);
    });
  }
}

}  // namespace vdmeta
