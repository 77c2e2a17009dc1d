#include "validation/target_checker.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "codec/codecs.hpp"
#include "isobmff/sphere_boxes.hpp"
#include "isobmff/track_tags.hpp"
#include "nal/parameter_sets.hpp"

namespace vdmeta {

TargetChecker::TargetChecker(const DeliveryTarget& target, const Demuxer& input, Findings& findings)
    : target_(target),
      input_(input),
      findings_(findings),
      codec_(input.require_config("validating").format.codec),
      limits_(target.limits_for(codec_)),
      highest_(find_claims(input.config()->annex_b, {codec_}).value_or(StreamClaims())) {}

void TargetChecker::add(Rule rule, const std::string& fault, const Place& place) {
  findings_.add(
      {rule, fmt::format("{}; `vdmeta encode FILE --target {} -o NEW.mp4` makes a file that fits",
                         fault, target_.name)},
      place);
}

void TargetChecker::check_packet(const OrderedPacket& packet, double seconds, const Place& place) {
  const AccessUnit& unit = *packet.unit;
  if (const auto claims = unit.has(NalKind::parameter_set)
                              ? find_claims(unit.packet(), unit.format())
                              : std::nullopt;
      claims && claims->level > highest_.level)
    highest_ = *claims;
  if (unit.first_slice() == nullptr) return;
  const double peak = rate_.peak();
  rate_.add_picture(unit.packet().size(), seconds);
  if (rate_.peak() > peak) peak_place_ = place;
  since_key_seconds_ = seconds + (unit.is_random_access() ? 0 : since_key_seconds_);
  if (since_key_seconds_ <= longest_key_seconds_) return;
  longest_key_seconds_ = since_key_seconds_;
  longest_key_place_ = place;
}

void TargetChecker::check_format(Size coded, const Place& place) {
  const char* const title = traits_of(codec_).title;
  const AVPixFmtDescriptor* format =
      av_pix_fmt_desc_get(static_cast<AVPixelFormat>(input_.video().codecpar->format));
  if (format != nullptr && (format->comp[0].depth > limits_->depth || format->log2_chroma_h != 1)) {
    add(Rule::target_codec,
        fmt::format("the video is {}, and {} plays {} in 4:2:0 with up to {} bits", format->name,
                    target_.title, title, limits_->depth),
        place);
  }
  if (const double rate = av_q2d(input_.frame_rate()); !limits_->holds(coded, rate)) {
    add(Rule::target_size,
        fmt::format("the picture is {}x{} at {:.4g} fps, and in {} {} plays {} pixels a side, "
                    "{:.1f} million a picture and {:.0f} million a second",
                    coded.width, coded.height, rate, title, target_.title, limits_->longest_side,
                    limits_->samples / 1e6, limits_->samples_per_second / 1e6),
        place);
  }
  if (syntax_of(codec_).claims.level_number(highest_.level) > limits_->level + 0.01) {
    add(Rule::target_level,
        fmt::format("the stream claims level {}, and {} plays {} up to {}",
                    level_name(codec_, highest_), target_.title, title, limits_->level),
        place);
  }
  if (rate_.peak() > limits_->bits_per_second) {
    add(Rule::target_rate,
        fmt::format("the {} s up to here have {} bits a second, and the most for {} is {}",
                    kRateWindowSeconds, rate_text(rate_.peak()), target_.title,
                    rate_text(limits_->bits_per_second)),
        peak_place_);
  }
}

void TargetChecker::check_tags(const Place& place) {
  if (std::ranges::none_of(target_.containers,
                           [&](std::string_view name) { return input_.is_format(name); })) {
    add(Rule::target_tags,
        fmt::format("{} does not open this container ({})", target_.title,
                    input_.format().iformat->name),
        place);
    return;
  }
  if (target_.tags == SphereTags::spherical && !first_stated(input_.tags().layout).projection)
    add(Rule::target_tags,
        fmt::format("the container has no 360-degree tags, so {} would show it flat",
                    target_.title),
        place);
  if (target_.tags != SphereTags::apple) return;
  if (!has_apple_tags(input_.tags().layout))
    add(Rule::target_tags,
        fmt::format("the track has no vexu box with a projection, which {} goes by", target_.title),
        place);
  if (const std::string entry = tag_text(input_.video().codecpar->codec_tag);
      limits_ != nullptr && in_band_entry_type(entry) == entry)
    add(Rule::target_tags, fmt::format("the track is {}, which Apple's players refuse", entry),
        place);
}

void TargetChecker::finish(Size coded, const Place& place) {
  if (limits_ == nullptr) {
    add(Rule::target_codec,
        fmt::format("the video is {}, and the codec for {} is {}", traits_of(codec_).title,
                    target_.title, codec_titles(target_)),
        place);
  } else {
    check_format(coded, place);
  }
  // A whole number of frames may last a little longer.
  if (longest_key_seconds_ >
      target_.longest_key_seconds + av_q2d(av_inv_q(input_.frame_rate())) * 0.75) {
    add(Rule::target_key_frames,
        fmt::format("there are {:.3g} s without a key frame, and the most for {} is {}",
                    longest_key_seconds_, target_.title, target_.longest_key_seconds),
        longest_key_place_);
  }
  check_tags(place);
}

}  // namespace vdmeta
