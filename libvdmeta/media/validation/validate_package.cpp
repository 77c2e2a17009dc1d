#include "validation/validate_package.hpp"

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "demux/codec_name.hpp"
#include "demux/frame_clock.hpp"
#include "manifest/manifest_writer.hpp"
#include "nal/bit_rate.hpp"
#include "payload/payload.hpp"
#include "streaming/package_input.hpp"

namespace vdmeta {

namespace {

/// What a rung's segments really hold.
struct RungFacts {
  struct SegmentFacts {
    int64_t frame = 0;
    int64_t timestamp = 0;
    double start_seconds = 0;
    double seconds = 0;
    bool starts_with_key = false;
  };
  std::string name;
  std::vector<SegmentFacts> segments;
  /// Of each frame's record, but for the packing and the SDR mapping.
  std::vector<uint32_t> checksums;
  int64_t frames = 0;
  std::string codec;
  Size size;
  double frame_rate = 0;
  std::string video_range;
  std::string layout;
};

uint32_t light_checksum(const FrameMetadata& metadata) {
  v1::Record record = metadata.record;
  *record.mutable_sequence() = metadata.sequence->description;
  record.mutable_sequence()->clear_packing();
  record.clear_sdr();
  return payload_crc(as_bytes(record.SerializePartialAsString()));
}

std::vector<std::string> files_of(const Rendition& rendition) {
  std::vector<std::string> files{rendition.init_uri};
  for (const Segment& segment : rendition.segments) files.push_back(segment.uri);
  return files;
}

class PackageValidator {
 public:
  PackageValidator(const ValidateOptions& options, Findings& findings)
      : options_(options), findings_(findings) {}

  void check(Manifest manifest, const std::string& manifest_name) {
    bool has_all_sound = true;
    for (Rendition& sound : manifest.sounds) has_all_sound = find_sizes(sound) && has_all_sound;
    // A device passes over the rungs that it has no decoder for, if there are others.
    const auto is_for_target = [&](const Rendition& video) {
      const CodecTraits* codec = codec_of(video);
      return options_.target != nullptr &&
             (codec == nullptr || options_.target->limits_for(codec->codec) != nullptr);
    };
    const bool has_some = std::ranges::any_of(manifest.videos, is_for_target);
    for (Rendition& video : manifest.videos) {
      if (!find_sizes(video)) continue;
      auto [known, is_new] = rungs_.try_emplace(files_of(video));
      RungFacts& facts = known->second;
      if (is_new)
        read_rung(video, has_some && !is_for_target(video) ? nullptr : options_.target, facts);
      if (facts.frames == 0) continue;
      if (first_ == nullptr) first_ = &facts;
      if (is_new) compare_with_first(facts);
      findings_.set_part(fmt::format("{}: {}", manifest_name, video.name));
      check_lengths(video, facts);
      check_picture_claims(video, facts, manifest.is_hls);
      if (has_all_sound) check_bandwidth(video, manifest);
    }
    findings_.set_part("");
  }

  [[nodiscard]] int64_t frames() const { return first_ == nullptr ? 0 : first_->frames; }

 private:
  void add(Rule rule, std::string message, std::optional<int64_t> frame = {}) {
    findings_.add({rule, std::move(message)}, {frame, {}});
  }

  /// False if a file is missing.
  bool find_sizes(Rendition& rendition) {
    findings_.set_part(rendition.name);
    bool is_whole = true;
    const auto size_of = [&](const std::string& uri) {
      std::error_code error;
      const auto bytes = static_cast<int64_t>(std::filesystem::file_size(uri, error));
      if (!error && bytes > 0) return bytes;
      is_whole = false;
      add(Rule::package_segments, fmt::format("{} is missing or empty", uri));
      return int64_t{0};
    };
    if (!rendition.init_uri.empty()) size_of(rendition.init_uri);
    for (Segment& segment : rendition.segments) segment.bytes = size_of(segment.uri);
    return is_whole;
  }

  void read_rung(const Rendition& video, const DeliveryTarget* target, RungFacts& facts) {
    facts.name = video.name;
    ValidateOptions options = options_;
    options.target = target;
    options.demux.name = video.name;
    options.demux.video_track.reset();
    options.demux.stream = read_rendition(video, nullptr, 0, options.demux);
    auto end_byte = static_cast<int64_t>(
        video.init_uri.empty() ? 0 : std::filesystem::file_size(video.init_uri));
    VideoObserver observer;
    observer.on_packet = [&](const OrderedPacket& packet, double seconds) {
      while (facts.segments.empty() ||
             (packet.av->pos >= end_byte && facts.segments.size() < video.segments.size())) {
        end_byte += video.segments[facts.segments.size()].bytes;
        facts.segments.push_back(
            {packet.frame, packet.av->pts, 0, 0, packet.unit->is_random_access()});
      }
      facts.segments.back().seconds += seconds;
    };
    observer.on_record = [&](const FrameMetadata& metadata) {
      if (facts.checksums.empty()) facts.layout = video_layout_of(metadata.sequence->description);
      facts.checksums.push_back(light_checksum(metadata));
    };
    observer.on_end = [&](const Demuxer& input) {
      facts.codec = codec_string_of(input);
      facts.size = input.size();
      facts.frame_rate = av_q2d(input.frame_rate());
      facts.video_range = video_range_of(
          completed(colour_tags(*input.video().codecpar), input.container_colour()).transfer);
      for (RungFacts::SegmentFacts& segment : facts.segments)
        segment.start_seconds =
            static_cast<double>(segment.timestamp) * av_q2d(input.video().time_base);
    };
    try {
      facts.frames = validate_video(video.name, options, findings_, observer);
    } catch (const Error& error) {
      add(Rule::stream_damaged, error.what());
    }
    for (const RungFacts::SegmentFacts& segment : facts.segments) {
      if (!segment.starts_with_key)
        add(Rule::package_segments, "a segment starts here, and this is not a key frame",
            segment.frame);
    }
  }

  void compare_with_first(const RungFacts& facts) {
    const auto is_at_once = [](const RungFacts::SegmentFacts& a, const RungFacts::SegmentFacts& b) {
      return std::abs(a.start_seconds - b.start_seconds) < 2e-3;
    };
    if (const auto [own, other] =
            std::ranges::mismatch(facts.segments, first_->segments, is_at_once);
        own != facts.segments.end() || other != first_->segments.end()) {
      add(Rule::package_alignment,
          fmt::format("from segment {} on, its segments do not start when those of {} do, so a "
                      "player cannot switch cleanly; `vdmeta package` aligns them",
                      own - facts.segments.begin() + 1, first_->name));
    }
    if (const auto [own, other] = std::ranges::mismatch(facts.checksums, first_->checksums);
        own != facts.checksums.end() || other != first_->checksums.end()) {
      add(Rule::package_light,
          fmt::format("its records differ from those of {}, so exposure may jump at a switch; "
                      "`vdmeta package` measures once for every rung",
                      first_->name),
          own - facts.checksums.begin());
    }
  }

  void check_lengths(const Rendition& video, const RungFacts& facts) {
    for (size_t index = 0; index < video.segments.size(); ++index) {
      const Segment& stated = video.segments[index];
      const double actual = index < facts.segments.size() ? facts.segments[index].seconds : 0;
      if (std::abs(actual - stated.seconds) >
          (video.has_nominal_lengths ? stated.seconds / 2 : 0) + 1.5 / facts.frame_rate)
        add(Rule::package_segments,
            fmt::format("segment {} is said to last {:.3f} s, and lasts {:.3f}", index + 1,
                        stated.seconds, actual));
    }
  }

  void check_picture_claims(const Rendition& video, const RungFacts& facts, bool is_hls) {
    const auto untrue = [&](const char* what, const auto& stated, const auto& actual) {
      add(Rule::package_claims,
          fmt::format("its {} is given as {}, and is {}", what, stated, actual));
    };
    if (video.size.area() > 0 && video.size != facts.size)
      untrue("size", fmt::format("{}x{}", video.size.width, video.size.height),
             fmt::format("{}x{}", facts.size.width, facts.size.height));
    if (video.frame_rate > 0 && std::abs(video.frame_rate / facts.frame_rate - 1) > 0.01)
      untrue("frame rate", video.frame_rate, fmt::format("{:.3f}", facts.frame_rate));
    if (!video.video_range.empty() && video.video_range != facts.video_range)
      untrue("range", video.video_range, facts.video_range);
    if (!video.layout.empty() && video.layout != facts.layout)
      untrue("layout", video.layout,
             facts.layout.empty() ? "none that HLS can name" : facts.layout);
    const auto is_own = [&](const std::string& stated) {
      return is_same_codec_string(stated, facts.codec);
    };
    const auto is_bare = [&](const std::string& stated) {
      return facts.codec.starts_with(stated + ".");
    };
    if (!facts.codec.empty() && std::ranges::none_of(video.codecs, is_own)) {
      const bool is_vague = video.codecs.empty() || std::ranges::any_of(video.codecs, is_bare);
      add(is_vague ? Rule::package_claims_loose : Rule::package_claims,
          fmt::format("its codec is given as \"{}\", and is {}", fmt::join(video.codecs, ","),
                      facts.codec));
    }
    if (is_hls && video.video_range.empty() && facts.video_range != "SDR")
      add(Rule::package_claims_loose,
          fmt::format("it has no VIDEO-RANGE, so players take it for SDR, and it is {}",
                      facts.video_range));
  }

  void check_bandwidth(const Rendition& video, const Manifest& manifest) {
    // Apple's rules for HLS allow this much either way.
    constexpr double kSlack = 1.1;
    double sound_peak = 0;
    double sound_average = 0;
    for (const Rendition* sound :
         manifest.is_hls ? manifest.sounds_of(video) : std::vector<const Rendition*>()) {
      sound_peak = std::max(sound_peak, sound->peak_bits_per_second());
      sound_average = std::max(sound_average, sound->average_bits_per_second());
    }
    const double peak = video.peak_bits_per_second() + sound_peak;
    const double average = video.average_bits_per_second() + sound_average;
    // DASH's figure may be anything from the average to the peak, by the buffer that it asks for.
    const double least = manifest.is_hls ? peak : average;
    if (video.bandwidth * kSlack < least || video.bandwidth > peak * kSlack) {
      add(video.bandwidth < least ? Rule::package_claims : Rule::package_claims_loose,
          fmt::format("its bandwidth is given as {}, and its segments reach {}",
                      rate_text(video.bandwidth), rate_text(peak)));
    }
    if (video.average_bandwidth > 0 &&
        std::abs(std::log(video.average_bandwidth / average)) > std::log(kSlack))
      add(Rule::package_claims,
          fmt::format("its average bandwidth is given as {}, and is {}",
                      rate_text(video.average_bandwidth), rate_text(average)));
  }

  const ValidateOptions& options_;
  Findings& findings_;
  std::map<std::vector<std::string>, RungFacts> rungs_;  ///< by their files
  const RungFacts* first_ = nullptr;
};

}  // namespace

std::optional<int64_t> validate_package(const Path& path, const ValidateOptions& options,
                                        Findings& findings) {
  const std::optional<Path> found = manifest_path(path, options.demux);
  // A track that is named is checked alone, as a video.
  if (!found || (options.demux.video_track && found == path)) return std::nullopt;
  std::vector<Path> manifests{*found};
  if (const Path dash = path / kDashName;
      found != path && found != dash && std::filesystem::exists(dash))
    manifests.push_back(dash);
  PackageValidator validator(options, findings);
  for (const Path& one : manifests) {
    std::optional<Manifest> manifest = open_manifest(one, options.demux);
    if (!manifest && one == path) return std::nullopt;
    if (!manifest)
      fail("{}: it does not list whole renditions in whole files, as a package does", one.string());
    validator.check(std::move(*manifest), one.filename());
  }
  return validator.frames();
}

}  // namespace vdmeta
