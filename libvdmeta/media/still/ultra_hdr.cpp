#include "still/ultra_hdr.hpp"

#include "base/error.hpp"
#include "exposure/sdr_planner.hpp"
#include "photo/gain_map.hpp"
#include "photo/gpano.hpp"
#include "photo/jpeg_segments.hpp"
#include "picture/sdr_picture.hpp"
#include "still/icc.hpp"
#include "still/jpeg.hpp"
#include "stream/record_tracker.hpp"
#include "tone/curve.hpp"

namespace vdmeta {

namespace {

using namespace std::string_view_literals;

constexpr std::string_view kXmpLabel = "http://ns.adobe.com/xap/1.0/\0"sv;
/// Of both pictures. It is below the usual 1/64, so that a night scene's light survives.
constexpr double kGainOffset = 1.0 / 1024;

struct SplitPicture {
  /// Both have three bytes a pixel.
  Bytes sdr;
  Bytes map;
  double least_stops = 0;
  double most_stops = 0.01;
  /// The HDR picture's peak, over SDR white.
  double headroom_stops = 0.01;
};

SplitPicture split_picture(const Picture& picture, const PictureMapping& mapping) {
  const size_t count = 3 * static_cast<size_t>(picture.size().area());
  SplitPicture split{Bytes(count), Bytes(count)};
  std::vector<float> stops(count);
  std::array<double, 256> shown_light{};
  for (size_t code = 0; code < shown_light.size(); ++code)
    shown_light[code] = linear_from_srgb(static_cast<double>(code) / 255);
  std::vector<double> peaks(picture.size().height);
  const Mat3 to_srgb = rgb_to_rgb(kBt2020, kBt709) * (1 / kReferenceWhiteNits);
  for_each_band(picture, [&](int first_row, int rows, RgbBand& band) {
    const RgbBand mapped(band.width(), 1);
    const RgbRow shown = mapped.row(0);
    for (int y = 0; y < rows; ++y) {
      const RgbRow row = band.row(y);
      for (size_t c = 0; c < 3; ++c)
        std::copy_n(components(row)[c], band.width(), components(shown)[c]);
      mapping.map_row(first_row + y, shown);
      size_t at = 3 * static_cast<size_t>(first_row + y) * band.width();
      for (int x = 0; x < band.width(); ++x) {
        const auto limited = [](float nits) { return std::min<double>(nits, kPqPeakNits); };
        const Vec3 nits{limited(row.r[x]), limited(row.g[x]), limited(row.b[x])};
        const Vec3 hdr = into_gamut(to_srgb * nits, kBt709Luma);
        const Vec3 sdr{shown.r[x], shown.g[x], shown.b[x]};
        for (const auto component : {&Vec3::x, &Vec3::y, &Vec3::z}) {
          split.sdr[at] = std::lround(255 * srgb_from_linear(std::clamp(sdr.*component, 0.0, 1.0)));
          stops[at] = static_cast<float>(std::log2((std::max(hdr.*component, 0.0) + kGainOffset) /
                                                   (shown_light[split.sdr[at]] + kGainOffset)));
          peaks[first_row + y] = std::max(peaks[first_row + y], hdr.*component);
          ++at;
        }
      }
    }
  });
  const auto [least, most] = std::ranges::minmax(stops);
  // As they are written, so that a reader has the same numbers.
  split.least_stops = std::floor(1000 * std::min<double>(least, split.least_stops)) / 1000;
  split.most_stops = std::ceil(1000 * std::max<double>(most, split.most_stops)) / 1000;
  split.headroom_stops = std::max(
      split.headroom_stops, std::round(1000 * std::log2(std::ranges::max(peaks) + 1e-9)) / 1000);
  for (size_t at = 0; at < count; ++at)
    split.map[at] =
        std::lround(255 * (stops[at] - split.least_stops) / (split.most_stops - split.least_stops));
  return split;
}

std::string xmp_packet(const std::string& descriptions) {
  return fmt::format(R"(<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
{}</rdf:RDF>
</x:xmpmeta>)",
                     descriptions);
}

/// A JPEG file with more segments after its JFIF one, and where those end.
std::pair<Bytes, size_t> with_segments(const Bytes& jpeg, const Bytes& segments) {
  const ByteView jfif = jpeg_segments(jpeg).at(0).content;
  const size_t at = jfif.data() + jfif.size() - jpeg.data();
  Bytes file = jpeg;
  file.insert(file.begin() + static_cast<ptrdiff_t>(at), segments.begin(), segments.end());
  return {std::move(file), at + segments.size()};
}

Bytes map_segments(const SplitPicture& split) {
  const std::string xmp = xmp_packet(fmt::format(
      R"(<rdf:Description rdf:about="" xmlns:hdrgm="{0}"
 hdrgm:Version="1.0" hdrgm:BaseRenditionIsHDR="False" hdrgm:GainMapMin="{1}" hdrgm:GainMapMax="{2}"
 hdrgm:Gamma="1" hdrgm:OffsetSDR="{3}" hdrgm:OffsetHDR="{3}"
 hdrgm:HDRCapacityMin="0" hdrgm:HDRCapacityMax="{4}"/>
)",
      kAdobeGainMapSpace, split.least_stops, split.most_stops, kGainOffset, split.headroom_stops));
  constexpr uint8_t kUsesBasePrimaries = 0x40;
  constexpr int64_t kDenominator = int64_t{1024} * 1000;
  Bytes iso{0, 0, 0, 0, kUsesBasePrimaries};
  for (const double value : {0.0, split.headroom_stops, split.least_stops, split.most_stops, 1.0,
                             kGainOffset, kGainOffset}) {
    append_big_endian(iso, std::llround(value * kDenominator), 4);
    append_big_endian(iso, kDenominator, 4);
  }
  Bytes segments;
  append_jpeg_segment(segments, kJpegApp1, kXmpLabel, as_bytes(xmp));
  append_jpeg_segment(segments, kJpegApp2, kIsoGainMapLabel, iso);
  return segments;
}

/// CIPA DC-007's list of the two pictures. The map's place counts from this list's own start.
Bytes picture_list(size_t first_bytes, size_t map_bytes, size_t map_place) {
  constexpr size_t kEntriesPlace = 50;
  constexpr size_t kBaselinePrimary = 0x030000;
  Bytes list{'M', 'M', 0, 42, 0, 0, 0, 8, 0, 3};
  // Each tag with its type, a count and a value; no further directory; and then the two entries.
  for (const size_t word : std::initializer_list<size_t>{
           0xb0000007, 4, 0x30313030, 0xb0010004, 1, 2, 0xb0020007, 32, kEntriesPlace, 0,
           kBaselinePrimary, first_bytes, 0, 0, 0, map_bytes, map_place, 0})
    append_big_endian(list, word, 4);
  return list;
}

Bytes main_segments(const std::string& gpano, ByteView payload, size_t map_bytes) {
  const std::string container =
      fmt::format(R"(<rdf:Description rdf:about="" xmlns:hdrgm="{}" hdrgm:Version="1.0"
 xmlns:Container="http://ns.google.com/photos/1.0/container/"
 xmlns:Item="http://ns.google.com/photos/1.0/container/item/">
<Container:Directory><rdf:Seq>
<rdf:li rdf:parseType="Resource"><Container:Item Item:Semantic="Primary" Item:Mime="image/jpeg"/></rdf:li>
<rdf:li rdf:parseType="Resource"><Container:Item Item:Semantic="GainMap" Item:Mime="image/jpeg" Item:Length="{}"/></rdf:li>
</rdf:Seq></Container:Directory>
</rdf:Description>
)",
                  kAdobeGainMapSpace, map_bytes);
  std::string xmp = gpano.empty() ? xmp_packet("") : gpano;
  // Some readers look only at the first description.
  xmp.insert(std::min(xmp.find("<rdf:Description"), xmp.find("</rdf:RDF>")), container);
  Bytes segments;
  append_jpeg_segment(segments, kJpegApp1, kXmpLabel, as_bytes(xmp));
  append_jpeg_segment(segments, kJpegApp2, "ICC_PROFILE\0\1\1"sv, srgb_profile());
  append_jpeg_segment(segments, kJpegApp2, kIsoGainMapLabel, Bytes(4));
  append_jpeg_payload(segments, payload);
  append_jpeg_segment(segments, kJpegApp2, "MPF\0"sv, picture_list(0, 0, 0));
  return segments;
}

}  // namespace

void write_ultra_hdr(File& file, const Picture& picture, ByteView payload, bool follows_intent,
                     int quality) {
  RecordTracker tracker;
  if (const std::optional<Problem> problem = tracker.take(payload)) fail("{}", problem->message);
  const FrameMetadata& metadata = *tracker.current();
  const v1::Sequence& sequence = metadata.sequence->description;
  v1::ToneSettings tone = metadata.tone();
  if (!follows_intent) tone.set_intent(v1::INTENT_GRADED);
  const SplitPicture split = split_picture(
      picture, {plan_sdr_still(sequence, metadata.record.light(), tone), sequence, picture.size()});
  const Bytes map =
      with_segments(encode_jpeg(split.map, picture.size(), quality), map_segments(split)).first;
  auto [first, list_end] =
      with_segments(encode_jpeg(split.sdr, picture.size(), quality),
                    main_segments(make_gpano(sequence, picture.size()), payload, map.size()));
  const size_t list_start = list_end - picture_list(0, 0, 0).size();
  std::ranges::copy(picture_list(first.size(), map.size(), first.size() - list_start),
                    first.begin() + static_cast<ptrdiff_t>(list_start));
  file.write(first);
  file.write(map);
}

}  // namespace vdmeta
