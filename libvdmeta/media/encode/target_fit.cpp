#include "encode/target_fit.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "codec/codecs.hpp"
#include "exposure/packing_planner.hpp"
#include "isobmff/sphere_boxes.hpp"
#include "payload/fields.hpp"

namespace vdmeta {

namespace {

void require_container(const EncodeJob& job) {
  const DeliveryTarget& target = *job.target;
  const Container container = choose_container(job.output.path, job.container);
  std::string_view reader = muxer_name(container, traits_of(job.codec.codec).id);
  if (is_iso_media(container)) reader = "mov";
  if (is_matroska(container)) reader = "matroska";
  if (std::ranges::count(target.containers, reader) == 0)
    fail_usage("{}: {} does not open this container; write .mp4", job.output.path.string(),
               target.title);
  if (target.tags != SphereTags::optional && is_iso_media(container) && is_stream(job.output.path))
    fail_usage("--target {} needs tags that cannot be written to a pipe; write a file",
               target.name);
}

void choose_pipeline(EncodeJob& job, const CodecLimits& limits) {
  const DeliveryTarget& target = *job.target;
  const CodecTraits& codec = traits_of(job.codec.codec);
  if (limits.depth == 8 && job.pipeline == Pipeline::hdr10)
    fail_usage("{} plays {} in 8 bits only; leave out --pipeline, or choose another --codec",
               target.title, codec.title);
  if (job.depth > limits.depth)
    fail_usage("{} plays {} in 8 bits only; leave out --depth, or choose another --codec",
               target.title, codec.title);
  if (target.tags != SphereTags::optional) {
    if (job.pipeline == Pipeline::dual8)
      fail_usage("{} cannot merge packed exposures; leave out --pipeline dual8", target.title);
    job.pipeline = job.pipeline.value_or(Pipeline::hdr10);
  }
  if (job.pipeline) return;
  if (!has_exposure_options(job)) {
    // A page that knows nothing of us washes HDR10 out, whatever its codec.
    if (limits.depth == 8 || &target == &web_target()) job.pipeline = Pipeline::sdr;
  } else if (limits.depth == 8) {
    // Other players then show one exposure, and not a stack of them.
    job.pipeline = Pipeline::dual8;
    job.packing.hidden = true;
  }
}

std::string describe_pictures(const EncodeJob& job) {
  if (pipeline_of(job) == Pipeline::dual8) return "packed as dual8 in";
  return fmt::format("{}-bit{}", depth_of(job), pipeline_of(job) == Pipeline::sdr ? " SDR in" : "");
}

int coded_rows(const EncodeJob& job, int rows) {
  if (pipeline_of(job) != Pipeline::dual8) return rows;
  const auto captures = static_cast<int>(job.analysis.source.high_exposures.size());
  return first_row_of(make_packing({}, rows, false),
                      captures > 0 ? captures + 1 : job.packing.exposures.value_or(2));
}

}  // namespace

EncodeJob with_delivery_defaults(EncodeJob job) {
  const bool is_webm =
      (job.container ? job.container : container_named(job.output.path)) == Container::webm;
  if (!job.names_codec && (is_webm || job.target != nullptr))
    job.codec.codec = is_webm ? Codec::av1 : job.target->codecs.front().codec;
  if (job.target == nullptr) return job;
  const DeliveryTarget& target = *job.target;
  if (is_still_output(job)) fail_usage("--target is for video, and a HEIC or a JPEG is a still");
  const CodecLimits* limits = target.limits_for(job.codec.codec);
  if (limits == nullptr)
    fail_usage("the codec for {} is {}, and not {}", target.title, codec_titles(target),
               traits_of(job.codec.codec).title);
  require_container(job);
  choose_pipeline(job, *limits);
  if (const double asked =
          std::max(job.codec.bitrate.value_or(0), job.codec.max_bitrate.value_or(0));
      asked > limits->bits_per_second)
    fail_usage("a rate of {} is past the {} that {} plays; lower it", rate_text(asked),
               rate_text(limits->bits_per_second), target.title);
  if (!job.codec.max_bitrate) job.codec.max_bitrate = limits->bits_per_second;
  // A level limits the pictures that are kept for reference, and x264's slow presets keep many.
  const std::string& preset = job.codec.preset;
  if (job.codec.codec == Codec::h264 &&
      (preset.find("slow") != std::string::npos || preset == "placebo") &&
      !job.codec.x264_params.starts_with("ref="))
    job.codec.x264_params =
        job.codec.x264_params.empty() ? "ref=4" : "ref=4:" + job.codec.x264_params;
  return job;
}

Size own_size(const EncodeJob& job, const SourceInfo& source) {
  return job.size.value_or(square_pixel_size(source.size, source.layout.pixel_aspect));
}

Size size_within(const CodecLimits& limits, const EncodeJob& job, Size size,
                 double frames_per_second) {
  // Heights in these steps give every projection whole blocks.
  constexpr int kStepRows = 32;
  const double aspect = static_cast<double>(size.width) / size.height;
  while (size.height > kStepRows &&
         !limits.holds({size.width, coded_rows(job, size.height)}, frames_per_second)) {
    size.height = (size.height - 1) / kStepRows * kStepRows;
    size.width = 4 * static_cast<int>(std::lround(size.height * aspect / 4));
  }
  return size;
}

void require_shown(const DeliveryTarget& target, const v1::Sequence& sequence,
                   const std::string& name) {
  if ((target.tags == SphereTags::apple && !has_apple_projection(sequence)) ||
      (target.tags == SphereTags::spherical && !has_standard_projection(sequence))) {
    fail(
        "{}: {} has no tag for the {} projection; convert it to equirectangular first, as FFmpeg's "
        "v360 filter does",
        name, target.title, spelling(sequence.projection()));
  }
  if (target.tags == SphereTags::apple && !is_same_pose(pose_of(sequence.rotation()), {}))
    warn(
        "{}: Apple's tags have no place for its rotation, so {} will show the sphere as it is "
        "stored",
        name, target.title);
}

void fit_to_target(EncodeJob& job, const SourceInfo& source, const v1::Sequence& sequence) {
  if (job.target == nullptr) return;
  const DeliveryTarget& target = *job.target;
  require_shown(target, sequence, source.name);
  const Size own = own_size(job, source);
  const Size size =
      size_within(*target.limits_for(job.codec.codec), job, own, av_q2d(source.frame_rate));
  if (size != own && job.size)
    fail_usage("--size {}x{} is more than {} plays; the most of that shape is {}x{}", own.width,
               own.height, target.title, size.width, size.height);
  if (size != own) job.size = size;
  job.codec.key_interval = frames_in(target.key_seconds, source.frame_rate);
  note("{}: for {}, it is {}{} {}, with at most {} bits a second and a key frame every {:g} s{}",
       source.name, target.title,
       size == own ? ""
                   : fmt::format("resized from {}x{} to {}x{}, and is ", own.width, own.height,
                                 size.width, size.height),
       describe_pictures(job), traits_of(job.codec.codec).title, rate_text(*job.codec.max_bitrate),
       target.key_seconds, target.tags == SphereTags::apple ? ", and Apple's tags" : "");
}

}  // namespace vdmeta
