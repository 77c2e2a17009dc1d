#include "validation/validate.hpp"

#include "authoring/solved_effects.hpp"
#include "base/error.hpp"
#include "base/report.hpp"
#include "decode/video_decoder.hpp"
#include "demux/media_payloads.hpp"
#include "input/open_payloads.hpp"
#include "input/video_source.hpp"
#include "isobmff/sphere_boxes.hpp"
#include "nal/level.hpp"
#include "picture/frame_picture.hpp"
#include "picture/hdr10.hpp"
#include "picture/merged_picture.hpp"
#include "sidecar/sidecar.hpp"
#include "still/coded_still.hpp"
#include "still/heif.hpp"
#include "validate/claims_checker.hpp"
#include "validate/stream_checker.hpp"
#include "validation/fidelity_checker.hpp"
#include "validation/target_checker.hpp"
#include "validation/validate_package.hpp"

namespace vdmeta {
namespace {

bool is_close(const MasteringDisplay& a, const MasteringDisplay& b) {
  const auto apart = [&](Chromaticity Primaries::* point) {
    return std::hypot((a.primaries.*point).x - (b.primaries.*point).x,
                      (a.primaries.*point).y - (b.primaries.*point).y);
  };
  return std::abs(a.peak_nits - b.peak_nits) < 1 && std::abs(a.black_nits - b.black_nits) < 1e-3 &&
         std::max({apart(&Primaries::red), apart(&Primaries::green), apart(&Primaries::blue),
                   apart(&Primaries::white)}) < 1e-3;
}

bool forbids_sets_in_samples(const Demuxer& input) {
  const std::string entry = tag_text(input.video().codecpar->codec_tag);
  return input.is_format("mov") && in_band_entry_type(entry) != entry;
}

class VideoValidator {
 public:
  VideoValidator(const Path& path, const ValidateOptions& options, Findings& findings,
                 const VideoObserver& observer)
      : deep_(options.deep),
        observer_(observer),
        findings_(findings),
        input_(path, options.demux),
        decoder_(input_, OnDamage::fail),
        interpreter_(make_interpreter(input_, options.colour)),
        checker_(findings),
        claims_(findings, input_.require_config("validating"), forbids_sets_in_samples(input_)),
        fidelity_(findings) {
    input_.ignore_other_tracks();
    if (options.target != nullptr) target_.emplace(*options.target, input_, findings);
    if (!deep_) decoder_.peek_only();
    decoder_.on_packet = [this](const OrderedPacket& packet) { check_packet(packet); };
    checker_.on_record = [this](const Place& place, const auto& metadata) {
      observer_.on_record(*metadata);
      if (metadata->record.has_sdr() && !first_mapped_) first_mapped_ = place;
      if (deep_) records_.emplace(*place.frame, std::pair{place, metadata});
    };
  }

  int64_t run() {
    reading([&] { decode(); });
    reading([&] { decoder_.read_to_end(); });
    checker_.finish();
    fidelity_.finish();
    if (coded_colour_) check_colour(*coded_colour_);
    if (const auto& sequence = checker_.opening().sequence) {
      check_size(sequence->description);
      check_container(sequence->description);
    }
    if (target_) {
      const auto& sequence = checker_.opening().sequence;
      const bool hides_rows = sequence && sequence->description.packing().hidden();
      target_->finish({input_.size().width, hides_rows ? coded_rows_ : input_.size().height},
                      checker_.opening().place);
    }
    observer_.on_end(input_);
    return checker_.frames();
  }

 private:
  template <typename Work>
  void reading(const Work& work) {
    try {
      work();
    } catch (const Error& error) {
      if (findings_.counts().contains(Rule::stream_damaged)) return;
      findings_.add({Rule::stream_damaged, error.what()}, last_place_);
    }
  }

  void add(Rule rule, std::string message) {
    findings_.add({rule, std::move(message)}, checker_.opening().place);
  }

  void check_packet(const OrderedPacket& packet) {
    PacketPlace place{packet.slot, packet.shown, packet.frame};
    if (packet.av->pos >= 0) place.byte = packet.av->pos;
    // A Matroska block has its track, time and flags before the data.
    if (place.byte && input_.is_format("matroska")) *place.byte += 4;
    place.contiguous = !input_.is_format("mpegts") && !input_.is_format("hls");
    last_place_ = {packet.frame, place.byte};
    checker_.check_packet(*packet.unit, place);
    const bool is_timed = packet.av->duration > 0 && decoder_.clock().follows_file();
    const double period = av_q2d(av_inv_q(input_.frame_rate()));
    const double own =
        is_timed ? to_seconds(packet.av->duration, input_.video().time_base) : period;
    claims_.check_packet(*packet.unit, std::max(period, own), last_place_);
    if (target_) target_->check_packet(packet, std::max(period, own), last_place_);
    observer_.on_packet(packet, own);
    progress_.update(checker_.frames(), input_.fraction());
  }

  /// The first picture is always decoded: only a decoder says what the parameter sets alone hold.
  void decode() {
    while (std::optional<DecodedFrame> decoded = decoder_.next()) {
      if (!coded_colour_) {
        coded_colour_ = colour_tags(*decoded->picture);
        coded_rows_ = decoded->picture->height;
        hidden_rows_ = decoded->hidden_rows;
      }
      if (!deep_) return;
      records_.erase(records_.begin(), records_.lower_bound(decoded->frame));
      const auto found = records_.find(decoded->frame);
      if (found == records_.end()) continue;
      const auto& [place, metadata] = found->second;
      const v1::Sequence& sequence = metadata->sequence->description;
      decoded->reveal(sequence);
      if (sequence.has_packing() &&
          decoded->picture->height < packed_rows_needed(sequence.packing()))
        continue;
      fidelity_.add(place, metadata,
                    measure_light(*panorama_of(interpreter_.interpret(std::move(decoded->picture)),
                                               *metadata)));
    }
  }

  void check_colour(const ColourTags& coded) {
    const ColourTags none;
    if (coded.transfer == none.transfer || coded.primaries == none.primaries ||
        coded.matrix == none.matrix) {
      const char* advice =
          input_.config()->has_layers()
              ? "only the encoder of MV-HEVC can add tags"
              : "`vdmeta inject` adds tags, if it is given --transfer and --primaries";
      add(Rule::colour_untagged,
          fmt::format("the parameter sets say only: {}; {}", describe(coded), advice));
    }
    if (disagree(coded, input_.container_colour())) {
      add(Rule::container_mismatch,
          fmt::format("the container says {}, but the bitstream says {}; {} corrects it",
                      describe(input_.container_colour()), describe(coded), kReinject));
    }
    const AVChromaLocation stated = input_.container_chroma_location();
    const AVChromaLocation sited = input_.video().codecpar->chroma_location;
    if (stated != AVCHROMA_LOC_UNSPECIFIED && sited != AVCHROMA_LOC_UNSPECIFIED &&
        stated != sited) {
      add(Rule::chroma_siting,
          fmt::format("the container sites chroma {}, and the parameter sets {}; if `chromaloc` "
                      "was given to the encoder, encode it again without",
                      av_chroma_location_name(stated), av_chroma_location_name(sited)));
    }
    if (first_mapped_ && is_hdr_transfer(coded.transfer)) {
      findings_.add({Rule::sdr_colour, fmt::format("the record has an SDR mapping, and the video "
                                                   "is {}; `vdmeta inject` measures it again",
                                                   describe(coded))},
                    *first_mapped_);
    }
    const StreamChecker::Opening& opening = checker_.opening();
    if (coded.transfer == AVCOL_TRC_SMPTE2084 && !(opening.mastering && opening.content_light)) {
      add(Rule::hdr10_sei_missing,
          fmt::format("the first picture has no {} SEI",
                      opening.mastering ? "content light level" : "mastering display"));
    }
    const auto mastering = read_mastering(input_.video());
    const auto light = read_content_light(input_.video());
    if ((mastering && opening.mastering && !is_close(*mastering, *opening.mastering)) ||
        (light && opening.content_light && light != opening.content_light)) {
      add(Rule::container_hdr10_mismatch,
          "the container and the SEI give different mastering or content light values");
    }
  }

  void check_size(const v1::Sequence& sequence) {
    Size panorama = input_.size();
    if (sequence.has_packing()) {
      panorama.height = static_cast<int>(sequence.packing().rows());
      if (sequence.packing().hidden()) coded_rows_ += hidden_rows_;
      if (coded_rows_ > 0 && coded_rows_ < packed_rows_needed(sequence.packing())) {
        add(Rule::packing_size, fmt::format("the picture has {} rows, and its exposures need {}",
                                            coded_rows_, packed_rows_needed(sequence.packing())));
      }
    }
    const AVRational aspect =
        av_guess_sample_aspect_ratio(&input_.format(), &input_.video(), nullptr);
    if (!has_natural_shape(sequence, panorama) &&
        !has_natural_shape(sequence,
                           square_pixel_size(panorama, aspect.num > 0 ? av_q2d(aspect) : 1)))
      add(Rule::picture_shape, describe_odd_shape(sequence, panorama));
    const Size coded{panorama.width, std::max(coded_rows_, input_.size().height)};
    if (auto excess = exceeds_top_level(input_.require_config("validating").format.codec, coded,
                                        av_q2d(input_.frame_rate())))
      add(Rule::codec_level, std::move(*excess));
  }

  void check_container(const v1::Sequence& sequence) {
    if (!input_.is_format("mov") && !input_.is_format("matroska")) return;
    for (const Statement& statement : input_.tags().layout) {
      if (const std::optional<std::string> steps = find_rearrangement(statement.hints))
        add(Rule::picture_arrangement, fmt::format("{} says {}", statement.place, *steps));
    }
    LayoutHints tags = first_stated(input_.tags().layout);
    if (tags.rotation && has_unconverted_yaw(*tags.rotation, pose_of(sequence.rotation()))) {
      add(Rule::container_yaw_sign, describe_unconverted_yaw());
      tags.rotation.reset();
    }
    if (tags.projection) tags.stereo = tags.stereo.value_or(v1::STEREO_MONO);
    if (const std::optional<std::string> conflict = find_conflict(tags, sequence)) {
      add(Rule::container_mismatch,
          fmt::format("the container says {}; {} corrects it", *conflict, kReinject));
    } else if (!tags.projection && has_standard_projection(sequence)) {
      add(Rule::container_tags_missing,
          fmt::format("the container has no 360-degree tags, so other players will show it flat; "
                      "{} restores "
                      "them, and FFmpeg keeps them in MP4 with `-strict unofficial`",
                      kReinject));
    }
  }

  bool deep_;
  const VideoObserver& observer_;
  Findings& findings_;
  Demuxer input_;
  VideoDecoder decoder_;
  FrameInterpreter interpreter_;
  StreamChecker checker_;
  ClaimsChecker claims_;
  FidelityChecker fidelity_;
  std::optional<TargetChecker> target_;
  Progress progress_{"validating"};
  std::map<int64_t, std::pair<Place, std::shared_ptr<const FrameMetadata>>> records_;
  std::optional<ColourTags> coded_colour_;
  std::optional<Place> first_mapped_;
  int coded_rows_ = 0;
  int hidden_rows_ = 0;
  Place last_place_;
};

int64_t validate_still(const Path& path, const ValidateOptions& options, Findings& findings) {
  const std::unique_ptr<PayloadSource> payloads = open_payloads(path, options.demux);
  StreamChecker checker(findings);
  checker.on_record = [&](const Place& place,
                          const std::shared_ptr<const FrameMetadata>& metadata) {
    const v1::Sequence& sequence = metadata->sequence->description;
    const Size size = dynamic_cast<const MediaPayloads&>(*payloads).facts().size;
    if (!has_natural_shape(sequence, size))
      findings.add({Rule::picture_shape, describe_odd_shape(sequence, size)}, place);
    if (!options.deep) return;
    FidelityChecker fidelity(findings);
    fidelity.add(
        place, metadata,
        measure_light(*panorama_of(
            read_coded_still(path, {options.colour, options.demux.max_pixels}).frame, *metadata)));
    fidelity.finish();
  };
  checker.check_sidecar(*payloads);
  checker.finish();
  return checker.frames();
}

}  // namespace

int64_t validate_video(const Path& path, const ValidateOptions& options, Findings& findings,
                       const VideoObserver& observer) {
  return VideoValidator(path, options, findings, observer).run();
}

int64_t validate(const Path& path, const ValidateOptions& options, Findings& findings) {
  if (const std::optional<int64_t> frames = validate_package(path, options, findings))
    return *frames;
  if (options.target != nullptr &&
      (is_effects_file(path) || is_heif(path) || is_jpeg(path) || is_sidecar(path)))
    warn("{}: it is not a video, so --target adds nothing", path.string());
  if (is_effects_file(path)) {
    try {
      read_effects(File::open(path));
    } catch (const Error& error) {
      findings.add({Rule::field_range, error.what()}, {});
    }
    return 0;
  }
  if (is_heif(path) || is_jpeg(path)) return validate_still(path, options, findings);
  if (!is_sidecar(path)) return validate_video(path, options, findings);
  if (options.deep) warn("{}: a sidecar has no pictures, so --deep adds nothing", path.string());
  StreamChecker checker(findings);
  checker.check_sidecar(*open_sidecar(File::open(path)));
  checker.finish();
  return checker.frames();
}

}  // namespace vdmeta
