#include "still/coded_still.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "ffmpeg/size_limits.hpp"
#include "photo/jpeg_segments.hpp"
#include "photo/still_tags.hpp"
#include "still/gain_map_picture.hpp"
#include "still/heif.hpp"
#include "still/icc.hpp"

namespace vdmeta {
namespace {

AVCodecID still_codec(const Path& path) {
  // These start as their first picture does, and are video.
  const std::string extension = extension_of(path);
  if (extension == ".apng" || extension == ".mjpeg" || extension == ".mjpg")
    return AV_CODEC_ID_NONE;
  const Bytes bytes = read_head(path, 4);
  const std::string_view head = as_text(bytes);
  using namespace std::string_view_literals;
  if (head == "\x89PNG") return AV_CODEC_ID_PNG;
  if (head.starts_with("\xff\xd8\xff")) return AV_CODEC_ID_MJPEG;
  if (head == "II*\0"sv || head == "MM\0*"sv) return AV_CODEC_ID_TIFF;
  if (head == "SDPX" || head == "XPDS") return AV_CODEC_ID_DPX;
  return AV_CODEC_ID_NONE;
}

FramePtr decode_still(AVCodecID id, ByteView file, int64_t max_pixels) {
  if (file.size() > INT_MAX / 2)
    fail("the file has {} bytes, and the limit of FFmpeg's decoder is 1 GiB", file.size());
  const AVCodec* codec = avcodec_find_decoder(id);
  if (codec == nullptr) fail("FFmpeg has no decoder for {}", avcodec_get_name(id));
  capture_av_log();
  const CodecContextPtr context(allocated(avcodec_alloc_context3(codec)));
  context->max_pixels = std::min<int64_t>(max_pixels, INT_MAX);
  // The TIFF decoder would then refuse every tag that it does not know.
  if (id != AV_CODEC_ID_TIFF) context->err_recognition |= AV_EF_EXPLODE;
  av_check(avcodec_open2(context.get(), codec, nullptr), "cannot start the decoder");
  take_av_log();
  FramePtr frame = make_frame();
  int result = avcodec_send_packet(context.get(), make_packet(file).get());
  if (result >= 0) result = avcodec_receive_frame(context.get(), frame.get());
  av_check(result, id == AV_CODEC_ID_TIFF
                       ? "truncated, too large, or a kind of TIFF (floating-point, tiled) that "
                         "needs converting to OpenEXR"
                       : "truncated, damaged or too large");
  checked_size(frame->width, frame->height, max_pixels);
  return frame;
}

bool is_tagged_hdr(const AVFrame& frame) {
  return frame.color_trc == AVCOL_TRC_SMPTE2084 || frame.color_trc == AVCOL_TRC_ARIB_STD_B67;
}

/// Gives the interpreter what the file says of its colour, in the order of the PNG specification.
/// The result is a profile that has to be applied, since its curves are none of ours.
std::optional<IccProfile> take_colour(const std::string& name, const StillTags& tags,
                                      AVFrame& frame, FrameInterpreter& interpreter) {
  if (const auto& points = tags.code_points) {
    frame.color_primaries = static_cast<AVColorPrimaries>((*points)[0] & 31);
    frame.color_trc = static_cast<AVColorTransferCharacteristic>((*points)[1] & 31);
    interpreter.use_profile({.full_range = (*points)[3] != 0}, "PNG's cICP chunk");
    return std::nullopt;
  }
  if (is_tagged_hdr(frame)) return std::nullopt;
  std::optional<IccProfile> profile;
  const AVFrameSideData* embedded = av_frame_get_side_data(&frame, AV_FRAME_DATA_ICC_PROFILE);
  if (embedded != nullptr) {
    profile = IccProfile::open({embedded->data, embedded->size});
    if (!profile)
      report_once("warning",
                  name + ": its ICC profile is damaged, or is not for RGB or grey, and is ignored");
  } else if (tags.gamma && std::abs(*tags.gamma - 2.2) > 0.05) {  // programs write 2.2 for sRGB
    profile = IccProfile::of_gamma(*tags.gamma, tags.primaries.value_or(kBt709));
  } else if (tags.primaries) {
    interpreter.use_profile({.primaries = tags.primaries}, "PNG's cHRM chunk");
  }
  if (!profile) return std::nullopt;
  ColourOverrides colour = profile->colour();
  const bool is_ours = colour.transfer.has_value();
  if (!is_ours) colour.transfer = Transfer::srgb;
  interpreter.use_profile(colour, embedded != nullptr ? "its ICC profile" : "PNG's gAMA chunk");
  return is_ours ? std::nullopt : profile;
}

bool has_gain_map(std::string_view file) {
  return std::ranges::any_of(
      std::array{"hdrgm:", "hdr-gain-map", "hdrgainmap", "HDRGainMap", "iso:ts:21496"},
      [&](const char* mark) { return file.find(mark) != std::string_view::npos; });
}

struct FoundGainMap {
  FramePtr picture;
  GainMapInfo info;
};

std::optional<FoundGainMap> read_gain_map(const Path& path, ByteView file, int64_t max_pixels) {
  if (is_heif(path)) {
    FramePtr picture = HeifFile(path).decode_apple_gain_map(max_pixels);
    const std::optional<GainMapInfo> info = picture ? find_apple_gain_info(file) : std::nullopt;
    if (!info) return std::nullopt;
    return FoundGainMap{std::move(picture), *info};
  }
  const std::optional<JpegGainMap> map = is_jpeg(path) ? find_jpeg_gain_map(file) : std::nullopt;
  if (!map) return std::nullopt;
  return FoundGainMap{decode_still(AV_CODEC_ID_MJPEG, map->picture, max_pixels), map->info};
}

Primaries gain_primaries(const FoundGainMap& map, const Primaries& base) {
  const AVFrameSideData* embedded =
      av_frame_get_side_data(map.picture.get(), AV_FRAME_DATA_ICC_PROFILE);
  if (map.info.uses_base_primaries || embedded == nullptr) return base;
  const std::optional<IccProfile> profile = IccProfile::open({embedded->data, embedded->size});
  return profile ? profile->colour().primaries.value_or(base) : base;
}

/// `primaries` are those that the picture was stored in.
void take_gain_map(const Path& path, ByteView file, const StillOptions& options,
                   const Primaries& primaries, CodedStill& still) {
  const std::string name = path.string();
  if (options.colour.ignores_gain_map || !has_gain_map(as_text(file))) return;
  if (!is_sdr(still.frame.transfer)) {
    if (!options.quiet) note("{}: its main picture is HDR, so its gain map is not needed", name);
    return;
  }
  try {
    if (std::optional<FoundGainMap> map = read_gain_map(path, file, options.max_pixels);
        map && !map->info.is_base_hdr) {
      const Primaries own = gain_primaries(*map, primaries);
      still.frame = apply_gain_map(std::move(still.frame), std::move(map->picture), map->info, own);
      still.facts.push_back({"gain_map", map->info.kind, Origin::container});
      if (!options.quiet && !still.metadata)
        note("{}: its gain map is applied (see --no-gain-map)", name);
      return;
    }
  } catch (const Error& error) {
    fail("{}: its gain map cannot be used: {}; --no-gain-map reads the SDR picture alone", name,
         error.what());
  }
  report_once("warning", name +
                             ": it has a gain map that cannot be reached, and only the SDR picture "
                             "was read; export it as JPEG, OpenEXR or PQ for its HDR light");
}

}  // namespace

bool is_jpeg(const Path& path) {
  return !is_stream(path) && still_codec(path) == AV_CODEC_ID_MJPEG;
}

bool is_coded_still(const Path& path) {
  return is_heif(path) || (!is_stream(path) && still_codec(path) != AV_CODEC_ID_NONE);
}

CodedStill read_coded_still(const Path& path, const StillOptions& options) {
  File file = File::open(path);
  Bytes bytes(file.size());
  file.read(bytes);
  const AVCodecID codec = still_codec(path);
  const std::string& name = file.name();
  StillTags tags = read_still_tags(bytes);
  CodedStill still;
  FramePtr frame = within(name, [&] {
    if (RecordTracker ours; !ours.take(read_jpeg_payload(bytes))) still.metadata = ours.current();
    if (codec != AV_CODEC_ID_NONE) return decode_still(codec, bytes, options.max_pixels);
    const HeifFile heif(path);
    if (heif.count_images() > 1) tags.other_pictures = "further pictures, such as a second eye";
    if (RecordTracker ours; !ours.take(heif.payload())) still.metadata = ours.current();
    return heif.decode(options.max_pixels);
  });
  still.layout = std::move(tags.statements);
  if (still.metadata)
    still.layout.push_back(
        {Origin::metadata, "", layout_of(still.metadata->sequence->description)});
  if (const AVRational aspect = frame->sample_aspect_ratio; aspect.num > 0 && aspect.den > 0)
    still.layout.push_back(
        {Origin::container, "its pixel density", {.pixel_aspect = av_q2d(aspect)}});

  FrameInterpreter interpreter(name, {}, options.colour);
  const std::optional<IccProfile> profile = take_colour(name, tags, *frame, interpreter);
  if (options.quiet) {
    interpreter.say_nothing();
  } else if (!tags.other_pictures.empty()) {
    warn("{}: only its main picture is read, and it also holds {}", name, tags.other_pictures);
  }
  still.frame = interpreter.interpret(std::move(frame));
  still.facts = interpreter.facts();
  const Primaries primaries = still.frame.primaries;
  if (profile && !options.colour.transfer) {
    still.frame = within(
        name, [&] { return profile->convert(std::move(still.frame), options.colour.primaries); });
    still.facts[0].value = "its own curves";
  }
  take_gain_map(path, bytes, options, primaries, still);
  return still;
}

}  // namespace vdmeta
