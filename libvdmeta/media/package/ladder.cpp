#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/report.hpp"
#include "base/text.hpp"
#include "codec/codecs.hpp"
#include "codec/encoder_parameters.hpp"
#include "encode/target_fit.hpp"
#include "filter/shaped_source.hpp"
#include "input/open_source.hpp"
#include "package/package.hpp"

namespace vdmeta {

namespace {

constexpr double kUsualSegmentSeconds = 2;
/// A rung's cap, over its average.
constexpr double kUsualHeadroom = 1.5;

/// Through Apple's 20 Mbit/s for 4096x2048, and near its 60 for 8K.
double usual_bitrate(Size size, double frames_per_second) {
  return 20e6 * std::pow(static_cast<double>(size.area()) / (4096 * 2048), 0.85) *
         std::pow(frames_per_second / 30, 0.6);
}

/// The top size, and up to three more. Each has at most 0.6 of the pixels of the one before.
std::vector<Size> usual_sizes(Size top) {
  const auto with_area = [&](double area) {
    const double scale = std::sqrt(area / static_cast<double>(top.area()));
    const int height = 16 * static_cast<int>(std::lround(top.height * scale / 16));
    return Size{
        4 * static_cast<int>(std::lround(static_cast<double>(height) * top.width / top.height / 4)),
        height};
  };
  std::vector<Size> sizes{top};
  for (const double width : {5760, 4096, 2880, 1920, 1280}) {
    if (sizes.size() < 4 && width * width / 2 <= 0.6 * static_cast<double>(sizes.back().area()))
      sizes.push_back(with_area(width * width / 2));
  }
  if (sizes.size() == 1 && std::min(top.width, top.height) >= 128)
    sizes.push_back(with_area(static_cast<double>(top.area()) / 4));
  return sizes;
}

std::vector<CodecChoice> codecs_of(const PackageJob& job) {
  const EncodeJob& common = job.encode;
  if (std::vector<CodecChoice> named = job.options.codecs; !named.empty()) {
    // Hardly any hardware decodes 10-bit H.264.
    for (CodecChoice& choice : named) {
      if (choice.codec == Codec::h264 && !choice.pipeline && !common.pipeline &&
          !has_exposure_options(common))
        choice.pipeline = Pipeline::sdr;
    }
    return named;
  }
  std::vector<CodecChoice> usual =
      parse_codecs((common.target == nullptr ? web_target() : *common.target).package_codecs);
  for (CodecChoice& choice : usual) {
    if (choice.pipeline && (common.pipeline == Pipeline::dual8 || has_exposure_options(common)))
      choice.pipeline = Pipeline::dual8;
  }
  if (common.packing.hidden)
    std::erase_if(usual,
                  [](const CodecChoice& choice) { return !traits_of(choice.codec).hides_rows; });
  return usual;
}

/// One codec's part of the job, and what limits its size, if anything does.
struct Family {
  EncodeJob job;
  const CodecLimits* limits = nullptr;
  /// The user did not ask for it: it is for players that take nothing else.
  bool is_fallback = false;
};

Family family_of(const PackageJob& package, const CodecChoice& choice) {
  Family family{package.encode};
  EncodeJob& job = family.job;
  job.output = {"rung.mp4"};
  job.names_codec = true;
  job.codec.codec = choice.codec;
  for (const CodecTraits& other : all_codecs()) {
    if (other.codec != choice.codec) (job.codec.*other.params).clear();
  }
  if (choice.pipeline) {
    job.pipeline = choice.pipeline;
    job.packing.hidden = choice.pipeline == Pipeline::dual8 && traits_of(choice.codec).hides_rows;
  } else if (job.target == &web_target() && choice.codec != Codec::h264) {
    job.pipeline = pipeline_of(job);  // the H.264 rungs are there for pages that need SDR
  }
  if (pipeline_of(job) != Pipeline::dual8 && !job.packing.hidden)
    job.packing.exposures.reset();  // they are for the packed rungs
  job.codec.has_fixed_keys = true;
  family.is_fallback = choice.pipeline && package.options.codecs.empty();
  const bool names_sdr =
      !package.options.codecs.empty() &&
      std::ranges::count(codecs_of(package), Pipeline::sdr, &CodecChoice::pipeline) > 0;
  if (family.is_fallback || (names_sdr && pipeline_of(job) != Pipeline::sdr))
    job.depth.reset();  // it is for the SDR rungs that were asked for
  if (job.target == &web_target() && job.target->limits_for(choice.codec) == nullptr) {
    // Not every browser plays it, but one that does takes it at the size of the others.
    family.limits = &job.target->codecs.back();
    job.target = nullptr;
  } else if (job.target != nullptr || family.is_fallback) {
    family.limits = (job.target == nullptr ? web_target() : *job.target).limits_for(choice.codec);
  }
  check_encode_job(job);
  job = with_delivery_defaults(job);
  return family;
}

std::vector<LadderStep> usual_ladder(const Family& family, const SourceInfo& source,
                                     const v1::Sequence& sequence) {
  const EncodeJob& job = family.job;
  const double rate = av_q2d(source.frame_rate);
  const Size own = own_size(job, source);
  const Size top = family.limits == nullptr ? own : size_within(*family.limits, job, own, rate);
  const double metadata =
      8 * rate *
      static_cast<double>(metadata_size(sequence, {pipeline_of(job) == Pipeline::sdr}).key_frame);
  // A rate that the user gave is that of the largest picture, whatever the codec.
  double scale = job.codec.codec == Codec::av1 ? 0.8 : 1;
  if (job.codec.bitrate)
    scale = (*job.codec.bitrate - metadata) / usual_bitrate(family.is_fallback ? own : top, rate);
  std::vector<LadderStep> ladder;
  for (const Size size : usual_sizes(top)) {
    const double wanted = metadata + std::max(scale * usual_bitrate(size, rate),
                                              job.codec.bitrate ? 0 : metadata / 2);
    const double most = std::min(
        job.codec.max_bitrate.value_or(INFINITY),
        family.limits == nullptr ? INFINITY : family.limits->bits_per_second / kUsualHeadroom);
    ladder.push_back(
        {size, job.codec.bitrate && size == own
                   ? *job.codec.bitrate
                   : round_to_digits(std::min(std::max(wanted, 1.2 * metadata), most), 3)});
  }
  return ladder;
}

std::vector<LadderStep> ladder_of(const PackageJob& package, const Family& family,
                                  const SourceInfo& source, const v1::Sequence& sequence) {
  std::vector<LadderStep> ladder = package.options.ladder;
  std::ranges::sort(ladder, std::greater{}, [](const LadderStep& step) {
    return std::pair{step.size.area(), step.bitrate};
  });
  if (ladder.empty()) ladder = usual_ladder(family, source, sequence);
  const auto fitted = [&](Size size) {
    return family.limits == nullptr
               ? size
               : size_within(*family.limits, family.job, size, av_q2d(source.frame_rate));
  };
  const auto is_too_large = [&](const LadderStep& step) { return fitted(step.size) != step.size; };
  if (family.is_fallback) {
    ladder.back().size = fitted(ladder.back().size);
    std::erase_if(ladder, is_too_large);
    if (ladder.size() > 2) ladder.erase(ladder.begin() + 1, ladder.end() - 1);
  } else if (const LadderStep& top = ladder.front(); is_too_large(top)) {
    fail_usage("--ladder: {}x{} is more than {} plays; the most of that shape is {}x{}",
               top.size.width, top.size.height, package.encode.target->title,
               fitted(top.size).width, fitted(top.size).height);
  }
  return ladder;
}

Rung make_rung(const Family& family, const LadderStep& step, const v1::Sequence& sequence) {
  Rung rung{.job = family.job};
  EncodeJob& job = rung.job;
  const Size size = codable_size(step.size, sequence.stereo());
  job.size = size;
  rung.family = traits_of(job.codec.codec).name;
  if (pipeline_of(job) != Pipeline::hdr10)
    rung.family += fmt::format("-{}", name_of(pipeline_of(job)));
  rung.name =
      fmt::format("{}-{}x{}-{:.0f}k", rung.family, size.width, size.height, step.bitrate / 1000);
  const double cap = job.codec.max_bitrate.value_or(INFINITY);
  if (step.bitrate > cap)
    fail_usage("--ladder: {} is past the greatest rate, which is {}", rate_text(step.bitrate),
               rate_text(cap));
  // With a quality, the step's rate is its cap.
  job.codec.bitrate = job.codec.crf ? std::nullopt : std::optional(step.bitrate);
  job.codec.max_bitrate = std::min(cap, step.bitrate * (job.codec.crf ? 1 : kUsualHeadroom));
  return rung;
}

}  // namespace

std::vector<CodecChoice> parse_codecs(std::string_view text) {
  std::vector<CodecChoice> choices;
  const std::string lower = lower_case(text);
  for (std::string_view name : split(lower, ',')) {
    name = trim(name);
    std::optional<Pipeline> pipeline;
    for (size_t index = 0; index < kPipelineNames.size(); ++index) {
      if (name.ends_with(fmt::format(":{}", kPipelineNames[index])))
        pipeline = static_cast<Pipeline>(index);
    }
    if (pipeline) name = name.substr(0, name.rfind(':'));
    const auto found = std::ranges::find(
        all_codecs(), name, [](const CodecTraits& codec) { return std::string_view(codec.name); });
    if (found == all_codecs().end())
      fail_usage(
          "--codec {} must be from hevc, h264 and av1, each alone or with :hdr10, :sdr or :dual8",
          text);
    if (const CodecChoice choice{found->codec, pipeline}; std::ranges::count(choices, choice) == 0)
      choices.push_back(choice);
  }
  return choices;
}

void check_package_job(const PackageJob& job) {
  const EncodeJob& common = job.encode;
  if (common.container) fail_usage("a package is always CMAF, so it takes no --format");
  if (!job.options.ladder.empty() && (common.size || common.codec.bitrate))
    fail_usage("--ladder gives the sizes and the rates, so it cannot go with --size or --bitrate");
  const std::vector<CodecChoice> codecs = codecs_of(job);
  for (const CodecTraits& codec : all_codecs()) {
    if (!(common.codec.*codec.params).empty() &&
        std::ranges::count(codecs, codec.codec, &CodecChoice::codec) == 0)
      fail_usage("{} needs --codec {}", codec.params_flag, codec.name);
  }
  for (const CodecChoice& choice : codecs) family_of(job, choice);
  const DeliveryTarget* target = common.target;
  if (target != nullptr && job.options.segment_seconds > target->longest_key_seconds)
    fail_usage("--segment-seconds must be at most {} for {}", target->longest_key_seconds,
               target->title);
}

std::vector<Rung> plan_rungs(const PackageJob& job, const SourceInfo& source,
                             const v1::Sequence& sequence) {
  if (job.encode.target != nullptr) require_shown(*job.encode.target, sequence, source.name);
  std::vector<Rung> rungs;
  for (const CodecChoice& choice : codecs_of(job)) {
    Family family = family_of(job, choice);
    family.job.codec.key_interval =
        frames_in(job.options.segment_seconds.value_or(kUsualSegmentSeconds), source.frame_rate);
    for (const LadderStep& step : ladder_of(job, family, source, sequence)) {
      Rung rung = make_rung(family, step, sequence);
      CodecOptions tried = rung.job.codec;
      within(rung.name, [&] {
        leave_room_for_metadata(metadata_size(sequence, record_content_of(rung.job)),
                                av_q2d(source.frame_rate), tried);
      });
      if (std::ranges::count(rungs, rung.name, &Rung::name) == 0) rungs.push_back(std::move(rung));
    }
  }
  return rungs;
}

std::vector<Rung> plan_rungs(const PackageJob& job) {
  const Silence silence;  // encoding says it all
  const SourceInfo source = open_source(job.encode.input, job.encode.analysis.source)->info();
  return plan_rungs(job, source,
                    describe_source(source, job.encode.analysis, OnUnknownProjection::fail));
}

}  // namespace vdmeta
