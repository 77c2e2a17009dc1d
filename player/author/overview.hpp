#pragma once

#include "author/editor.hpp"
#include "reading/media_reader.hpp"
#include "render/gl.hpp"

namespace vdmeta {

inline constexpr int kThumbnails = 8;
inline constexpr int kCurveSamples = 160;

struct EffectCurve {
  v1::Effect effect;
  /// The effect's values at evenly spaced times.
  std::vector<EffectValues> values;
};

/// The timeline's pictures and curves. They are made on other threads, and so follow a little late.
class Overview {
 public:
  Overview(Path film, ReaderOptions options);

  /// Needs the OpenGL context. `shown` is the content time that the curves are for.
  void update(const PlayableFrame& frame, Editor& editor, double duration, const Span& shown);
  /// Whether an update has more to bring.
  [[nodiscard]] bool is_busy() const {
    return thumbnail_maker_.is_busy() || map_maker_.is_busy() || curve_maker_.is_busy();
  }

  /// The whole sphere. Null until it is ready.
  [[nodiscard]] const Texture* thumbnail(int index) const {
    return index < thumbnail_count_ ? &thumbnails_[index] : nullptr;
  }
  /// The sphere now, with each direction's own look.
  [[nodiscard]] const Texture* minimap() const {
    return minimap_.name() != 0 ? &minimap_ : nullptr;
  }
  /// Each effect, for the present view.
  [[nodiscard]] const std::vector<EffectCurve>& curves() const { return curves_; }

 private:
  struct MapSubject {
    std::shared_ptr<const FrameMetadata> metadata;
    std::shared_ptr<const EffectSet> effects;
    v1::Effect effect{};
    bool operator==(const MapSubject&) const = default;
  };

  void update_thumbnails(double duration);

  Path film_;
  ReaderOptions options_;
  std::unique_ptr<MediaReader> reader_;
  std::array<Texture, kThumbnails> thumbnails_;
  int thumbnail_count_ = 0;
  bool has_thumbnails_to_make_ = true;
  Texture minimap_;
  MapSubject mapped_;
  std::vector<EffectCurve> curves_;
  std::tuple<std::shared_ptr<const EffectSet>, Vec3, double, double> traced_;
  IdleTask<Bytes> thumbnail_maker_;
  IdleTask<Bytes> map_maker_;
  IdleTask<std::vector<EffectCurve>> curve_maker_;
};

}  // namespace vdmeta
