#include "cli/encode_flags.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/common_flags.hpp"
#include "codec/codecs.hpp"

namespace vdmeta {

namespace {

double parse_rate(const std::string& flag, std::string_view given) {
  std::string text = lower_case(trim(given));
  double unit = 1;
  if (text.ends_with('k') || text.ends_with('m')) {
    unit = text.back() == 'k' ? 1e3 : 1e6;
    text.pop_back();
  }
  const double rate = unit * parse_number(trim(text)).value_or(0);
  if (rate < 1e3 || rate > 2e9)
    fail_usage("{} {} must be bits a second, from 1k to 2000M, such as 800k or 40M", flag, given);
  return rate;
}

std::vector<LadderStep> parse_ladder(const std::string& text) {
  constexpr size_t kMostSteps = 16;
  std::vector<LadderStep> ladder;
  for (const std::string_view step : split(text, ',')) {
    const std::vector<std::string_view> parts = split(step, ':');
    if (parts.size() != 2)
      fail_usage("--ladder {} must be sizes with rates, as in 4096x2048:20M,2048x1024:6M", text);
    ladder.push_back({parse_size("--ladder", trim(parts[0])), parse_rate("--ladder", parts[1])});
  }
  if (ladder.size() > kMostSteps)
    fail_usage("--ladder has {} steps, and the most is {}", ladder.size(), kMostSteps);
  return ladder;
}

void add_codec_flag(Flags& flags, EncodeJob& job) {
  std::vector<std::string> names;
  for (const CodecTraits& codec : all_codecs()) names.emplace_back(codec.name);
  flags.choose("--codec", names, "Default hevc; for WebM, av1", [&job](size_t index) {
    job.codec.codec = all_codecs()[index].codec;
    job.names_codec = true;
  });
}

void add_ladder_flags(Flags& flags, PackageJob& job) {
  flags.option("--codec", "C,C",
               "From hevc, av1 and h264, each alone or with a pipeline (a package's "
               "default: hevc,av1,h264:sdr)",
               [&job](const std::string& text) {
                 job.options.codecs = parse_codecs(text);
                 job.encode.codec.codec = job.options.codecs.front().codec;
                 job.encode.names_codec = true;
               });
  flags.option("--ladder", "WxH:RATE,...",
               "A package's sizes and bit rates (default: up to four, from the input's size)",
               [&job](const std::string& text) { job.options.ladder = parse_ladder(text); });
  flags.number("--segment-seconds", "S", job.options.segment_seconds, 0.1, 30.0,
               "The length of its segments, each of which starts with a key frame (default 2)");
}

void add_job_flags(Flags& flags, EncodeJob& job, const std::function<void()>& add_codecs) {
  add_format_flag(flags, job.container);
  add_length_flags(flags, job.analysis);

  add_effects_flag(flags, job.analysis.effects, "Embed this effects file");
  add_size_flag(flags, job.size, "Resize the whole picture, with both eyes, in linear light");
  flags.group("Sound");
  flags.text("--audio", "FILE", job.audio.file,
             "Take the sound from this file, not from the input");
  flags.flag("--ambisonic", job.audio.ambisonic, "Tag it as AmbiX (4 channels, or 4+2, 9 or 16)");
  flags.flag("--no-audio", job.audio.none, "Leave it out");
  flags.exclude("--no-audio", {"--audio", "--ambisonic"});
  flags.group("Compression");
  flags.choose("--pipeline", {kPipelineNames.begin(), kPipelineNames.end()},
               "10-bit PQ (the default); SDR that our players make HDR again (the default for "
               "--target web); or exposures packed in 8 bits (the default for captures)",
               [&job](size_t index) { job.pipeline = static_cast<Pipeline>(index); });
  flags.choice<int>("--depth", job.depth, {{"8", 8}, {"10", 10}},
                    "Bits a sample, for the sdr pipeline (default 8)");
  add_codecs();
  add_target_flag(flags, job.target,
                  "Fit the codec, size, rate, key frames and tags to this device");
  flags.number("--exposures", "N", job.packing.exposures, 2, 4,
               "How many dual8 derives from an HDR input (default 2)");
  flags.flag("--hide-exposures", job.packing.hidden,
             "Ordinary players show one exposure, as a plain 360-degree video");
  flags.number("--crf", "N", job.codec.crf, 0.0, 63.0,
               "Quality; lower is better (up to 51, default 20; for AV1, up to 63, default 24)");
  flags.option(
      "--bitrate", "RATE",
      "Or the video's average bits a second, with its metadata, such as 800k or 40M",
      [&job](const std::string& text) { job.codec.bitrate = parse_rate("--bitrate", text); });
  flags.exclude("--bitrate", {"--crf"});
  flags.option("--max-bitrate", "RATE", "The most that it may have over any 2 seconds",
               [&job](const std::string& text) {
                 job.codec.max_bitrate = parse_rate("--max-bitrate", text);
               });
  Choices<std::string> presets;
  for (const char* name : {"ultrafast", "superfast", "veryfast", "faster", "fast", "medium", "slow",
                           "slower", "veryslow", "placebo"}) {
    presets.emplace_back(name, name);
  }
  flags.choice("--preset", job.codec.preset, presets, "Speed against size (default medium)");
  flags.number("--latitude-qp", "STRENGTH", job.codec.latitude_qp, 0.0, 2.0,
               "Spend fewer bits toward the poles, which are oversampled (default 1; HEVC only)");
  for (const CodecTraits& codec : all_codecs())
    flags.text(codec.params_flag, "K=V:K=V", job.codec.*codec.params,
               fmt::format("Passed to the {} encoder", codec.title));
  add_analysis_flags(flags, job.analysis);
  flags.exclude("--exposures", {"--high-exposure"});
}

}  // namespace

void add_encode_flags(Flags& flags, EncodeJob& job) {
  add_job_flags(flags, job, [&] { add_codec_flag(flags, job); });
}

void add_package_flags(Flags& flags, PackageJob& job) {
  add_job_flags(flags, job.encode, [&] { add_ladder_flags(flags, job); });
}

}  // namespace vdmeta
