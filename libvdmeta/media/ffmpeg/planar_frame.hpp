#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>

#include "ffmpeg/tags.hpp"
#include "layout/description.hpp"
#include "math/transfer.hpp"

namespace vdmeta {

/// What the user says about colour, over any tag.
struct ColourOverrides {
  std::optional<Transfer> transfer;
  std::optional<Primaries> primaries;
  std::optional<Vec3> luma_weights;
  std::optional<bool> full_range;
  /// A still's SDR picture is read by itself.
  bool ignores_gain_map = false;
  /// A picture then gives R'G'B' as it is, for a transform of the caller's.
  bool keeps_signal = false;
};

/// A decoded picture as planes of 8 or 16-bit samples, and what they mean.
struct PlanarFrame {
  std::shared_ptr<const AVFrame> frame;
  /// The frame's planes for Y', Cb and Cr, or for R', G' and B'.
  std::array<int, 3> planes{0, 1, 2};
  int depth = 8;
  int chroma_shift_x = 0;
  int chroma_shift_y = 0;
  /// Where the first chroma sample lies, in pixels from the centre of the first luma sample.
  double chroma_x = 0;
  double chroma_y = 0;
  /// R'G'B', from 0 to 1, is `to_rgb * (samples - black)`.
  Mat3 to_rgb;
  Vec3 black;
  Transfer transfer = Transfer::srgb;
  Primaries primaries = kBt709;
  /// 10-bit limited-range 4:2:0 BT.2020 PQ, of even size: an encoder can take it as it is.
  bool is_hdr10 = false;
  /// Cb and Cr take turns in one plane, as hardware decoders give them.
  bool pairs_chroma = false;
  /// See ColourOverrides::keeps_signal.
  bool keeps_signal = false;

  [[nodiscard]] Size size() const { return {frame->width, frame->height}; }
  [[nodiscard]] Size plane_size(int component) const;
  [[nodiscard]] int sample_bytes() const { return depth > 8 ? 2 : 1; }
  /// Samples from one of a component's to its next.
  [[nodiscard]] int step_of(int component) const { return pairs_chroma && component > 0 ? 2 : 1; }
  template <typename Sample>
  [[nodiscard]] const Sample* row(int component, int y) const {
    return row_of<Sample>(*frame, planes[component], y) + (pairs_chroma && component == 2 ? 1 : 0);
  }
};

/// The size of the panorama in a frame: one exposure's, where it is packed. It is an error if the
/// frame does not hold what the sequence says.
Size panorama_size(const PlanarFrame& frame, const v1::Sequence& sequence);

/// As the flags spell them; primaries without a name are given by their chromaticities.
const char* transfer_name(Transfer transfer);
std::string primaries_name(const Primaries& primaries);

/// Why Dolby Vision's own colour space is not read, and the way out.
inline constexpr const char* kDolbyRefusal =
    "this is Dolby Vision profile 5, whose colours only Dolby's own processing can restore; export "
    "the master as HDR10 or as profile 8, or convert it with FFmpeg's libplacebo filter";

/// Works out what each frame of one file means. It says once what it had to assume.
class FrameInterpreter {
 public:
  FrameInterpreter(std::string file_name, const ColourTags& container,
                   const ColourOverrides& overrides);
  void say_nothing() { reported_ = true; }
  /// What a profile or the like says, which counts for more than tags and less than flags.
  void use_profile(const ColourOverrides& profile, std::string place);
  PlanarFrame interpret(FramePtr frame);

  /// How the first frame was read. A code point is unspecified where there is none for a flag's
  /// value.
  [[nodiscard]] const ColourTags& tags_as_read() const { return as_read_; }
  [[nodiscard]] const std::vector<Fact>& facts() const { return facts_; }

 private:
  FramePtr to_planar(FramePtr frame);
  ColourTags choose_tags(const AVFrame& frame, bool is_rgb);

  void note_facts(const ColourTags& coded, const ColourTags& chosen, const PlanarFrame& planar);

  std::string file_name_;
  ColourTags container_;
  ColourOverrides flags_;
  ColourOverrides overrides_;  ///< the flags, over any profile
  std::string profile_place_;
  ColourTags as_read_;
  std::vector<Fact> facts_;
  ScalerPtr scaler_;
  bool reported_ = false;
};

}  // namespace vdmeta
