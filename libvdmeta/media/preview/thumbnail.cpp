#include "preview/thumbnail.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "input/open_source.hpp"
#include "math/lab.hpp"
#include "picture/merged_picture.hpp"
#include "source/source.hpp"
#include "still/jpeg.hpp"
#include "streaming/package_input.hpp"
#include "tone/curve.hpp"

namespace vdmeta {

namespace {

/// Samples along each side of a thumbnail's pixel.
constexpr int kFineness = 3;
constexpr Size kSampledSize{kFineness * kThumbnailSize.width, kFineness* kThumbnailSize.height};

/// Nits, row by row.
std::vector<Vec3> sample_view(const Picture& picture, const v1::Sequence& layout,
                              const View& view) {
  const Rect eye = eye_rect(layout.stereo(), picture.size(), 0);
  const Mat3 to_picture = world_to_picture(layout) * view.rotation;
  // For each row of the picture, the columns that are wanted and the samples that they are for.
  std::vector<std::vector<std::pair<int, int>>> wanted(picture.size().height);
  for (int index = 0; index < kSampledSize.width * kSampledSize.height; ++index) {
    const auto [row, column] = std::div(index, kSampledSize.width);
    const double across = (column + 0.5) / kSampledSize.width;
    const double down = (row + 0.5) / kSampledSize.height;
    const Vec3 ray{std::lerp(view.frustum.left, view.frustum.right, across),
                   std::lerp(view.frustum.up, view.frustum.down, down), 1};
    const std::optional<Pixel> pixel =
        has_directions(layout.projection())
            ? pixel_towards(layout.projection(), eye.size, normalised(to_picture * ray))
            : Pixel{static_cast<int>(across * eye.size.width),
                    static_cast<int>(down * eye.size.height)};
    if (pixel) wanted[eye.y + pixel->y].emplace_back(eye.x + pixel->x, index);
  }
  std::vector<Vec3> samples(static_cast<size_t>(kSampledSize.width) * kSampledSize.height);
  for_each_band(picture, [&](int first_row, int count, RgbBand& band) {
    for (int y = 0; y < count; ++y) {
      const RgbRow row = band.row(y);
      for (const auto& [x, index] : wanted[first_row + y])
        samples[index] = {row.r[x], row.g[x], row.b[x]};
    }
  });
  return samples;
}

Bytes jpeg_of(const std::vector<Vec3>& samples, const ToneCurve& curve, const Look& look = {}) {
  std::vector<Vec3> means(static_cast<size_t>(kThumbnailSize.width) * kThumbnailSize.height);
  for (int index = 0; index < std::ssize(samples); ++index) {
    const auto [row, column] = std::div(index, kSampledSize.width);
    Vec3& mean = means[row / kFineness * kThumbnailSize.width + column / kFineness];
    mean = mean + samples[index] * (1.0 / (kFineness * kFineness));
  }
  Bytes pixels;
  for (const Vec3 mean : means) {
    const Vec3 signal = signal_with_look(mean, curve, look);
    for (const double value : {signal.x, signal.y, signal.z})
      pixels.push_back(std::lround(255 * std::clamp(value, 0.0, 1.0)));
  }
  return encode_jpeg(pixels, kThumbnailSize, 80);
}

Reading reading_of(const std::vector<Vec3>& samples) {
  std::vector<double> levels;
  double stops = 0;
  for (const Vec3 nits : samples) {
    levels.push_back(std::max({nits.x, nits.y, nits.z, nits_from_code(kLowestCode)}));
    stops += std::log2(levels.back()) / static_cast<double>(samples.size());
  }
  const auto percentile = levels.begin() + std::ssize(levels) * 95 / 100;
  std::ranges::nth_element(levels, percentile);
  const double average = std::exp2(stops);
  return {*percentile, average, average, average,
          std::max(std::ranges::max(levels), kUsualPeakNits)};
}

/// A frame that is darker is passed over, if it is among the first few.
constexpr double kBlackNits = 0.2;
constexpr int kMostFramesPassed = 60;

Bytes measured_thumbnail(const Path& film) {
  SourceOptions options;
  if (const std::optional<PackageInput> package = PackageInput::open(film, options.demux))
    options.demux = package->demux_from(0, false);
  const std::unique_ptr<Source> source = open_source(film, options);
  v1::Sequence layout;
  source->info().layout.fill_in(layout);
  std::vector<Vec3> samples;
  while (const std::optional<SourceFrame> frame = source->next()) {
    samples = sample_view(*frame->picture, layout, thumbnail_view({}));
    if (frame->frame >= kMostFramesPassed || reading_of(samples).average_nits > kBlackNits) break;
  }
  if (samples.empty()) fail("{}: it has no picture", film.string());
  v1::ToneSettings tone;
  tone.set_intent(v1::INTENT_GRADED);
  if (is_sdr(source->info().tags.transfer)) tone.set_mode(v1::TONE_MODE_NONE);
  return jpeg_of(samples, make_tone_curve(reading_of(samples), tone, {}));
}

}  // namespace

Vec3 signal_with_look(Vec3 nits, const ToneCurve& curve, const Look& look) {
  static const Mat3 to_bt709 = rgb_to_rgb(kBt2020, kBt709);
  static const Mat3 to_bt2020 = inverse(to_bt709);
  const auto [red, green, blue] = look[v1::EFFECT_TINT];
  const Vec3 gains = Vec3{red, green, blue} * std::exp2(look[v1::EFFECT_EXPOSURE][0]);
  const Vec3 light = tone_map(curve, to_bt2020 * (diagonal(gains) * (to_bt709 * nits)));
  const Vec3 white{1, 1, 1};
  Vec3 signal = srgb_from_linear(light);
  const Vec3 grey = white * dot(signal, {0.25, 0.5, 0.25});
  signal = grey + (signal - grey) * look[v1::EFFECT_SATURATION][0];
  return white * 0.5 + (signal - white * 0.5) * look[v1::EFFECT_CONTRAST][0];
}

View thumbnail_view(const Pose& pose) {
  constexpr double kAspect = static_cast<double>(kThumbnailSize.width) / kThumbnailSize.height;
  return {rotation_of(pose), Frustum::symmetric(100, kAspect), {}};
}

Bytes draw_thumbnail(const PlayableFrame& frame, const Pose& pose) {
  const v1::Sequence& sequence = frame.metadata->sequence->description;
  const View view = thumbnail_view(pose);
  const Reading reading = frame.metadata->read({&view, 1}, Metering::distribution);
  return jpeg_of(
      sample_view(*panorama_of(frame.picture, *frame.metadata), sequence, view),
      make_tone_curve(reading, frame.metadata->tone(), {}),
      frame.metadata->sequence->effects->at(direction_of(pose), frame.metadata->record.time()));
}

Bytes film_thumbnail(const Path& film, const std::optional<Path>& sidecar) {
  std::unique_ptr<FrameReader> reader;
  std::optional<PlayableFrame> frame;
  try {
    reader = open_frame_reader(film, {.metadata = sidecar});
    frame = reader->first();
  } catch (const Error&) {
    return measured_thumbnail(film);
  }
  const View view = thumbnail_view({});
  while (frame->frame < kMostFramesPassed &&
         frame->metadata->read({&view, 1}, Metering::global).average_nits <= kBlackNits) {
    std::optional<PlayableFrame> next = reader->next();
    if (!next) break;
    frame = std::move(next);
  }
  return draw_thumbnail(*frame, {});
}

}  // namespace vdmeta
