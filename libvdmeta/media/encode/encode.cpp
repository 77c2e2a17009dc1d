#include "encode/encode.hpp"

#include "audio/sound_tracks.hpp"
#include "base/error.hpp"
#include "base/report.hpp"
#include "codec/codecs.hpp"
#include "codec/encoder_parameters.hpp"
#include "demux/frame_clock.hpp"
#include "encode/hdr10_consumer.hpp"
#include "encode/target_fit.hpp"
#include "ffmpeg/size_limits.hpp"
#include "filter/shaped_source.hpp"
#include "input/open_source.hpp"
#include "input/rereadable.hpp"
#include "mux/other_tracks.hpp"
#include "nal/level.hpp"
#include "photo/gpano.hpp"
#include "picture/hdr10.hpp"
#include "sidecar/binary.hpp"
#include "still/heif.hpp"
#include "still/ultra_hdr.hpp"

namespace vdmeta {
namespace {

bool is_jpeg_output(const EncodeJob& job) {
  const std::string extension = extension_of(job.output.path);
  return !job.container && (extension == ".jpg" || extension == ".jpeg");
}

/// Keeps the one picture that is measured, in linear light.
class PictureKeeper final : public PictureConsumer {
 public:
  explicit PictureKeeper(PicturePtr& kept) : kept_(kept) {}
  CodedFrames convert(const SourceFrame& frame, LightPlane& light) const override {
    kept_ = frame.picture;
    light = measure_light(*frame.picture);
    return {};
  }
  void consume(const CodedFrames& /*pictures*/, const SourceFrame& /*frame*/) override {}

 private:
  PicturePtr& kept_;
};

class Encoding {
 public:
  explicit Encoding(const EncodeJob& job)
      : job_(job), options_(job.analysis), output_(job.output), input_(job.input) {
    // Y4M has no sound, so it is streamed. Any other pipe is read again for its sound.
    const bool wants_sound = !job.audio.none && !job.audio.file;
    if (is_stream(job.input) &&
        (pipeline_of(job) != Pipeline::hdr10 || (wants_sound && peek_stream(job.input) != 'Y'))) {
      input_ = copy_.emplace(job.input, output_, options_.source.demux).path();
    }
    source_ = open_source(input_, options_.source);
    std::vector<Path> inputs = source_->info().files;
    inputs.insert(
        inputs.end(),
        {job.audio.file.value_or(""), options_.effects.value_or(""), options_.cuts.value_or(""),
         options_.source.studio.lut.value_or(""), options_.source.studio.config.value_or("")});
    check_destination({job.output.path, job.output.overwrite, inputs});
    sequence_ = describe_source(source_->info(), options_, OnUnknownProjection::fail);
    fit_to_target(job_, source_->info(), sequence_);
    warn_of_packing(job_, source_->info());
    source_ = shaped(std::move(source_));
  }

  EncodeResult still() {
    const int64_t first = options_.frames.first;
    if (info().has_sound || info().has_other_tracks)
      note("{}: a still holds one picture, so sound, other tracks and tags are left out",
           info().name);
    options_.frames.end = first + 1;
    PicturePtr light;
    PictureKeeper keeper(light);
    FramePtr picture;
    Hdr10Consumer coder(sequence_, {info().size}, [&](const AVFrame& frame, int64_t) {
      picture.reset(allocated(av_frame_clone(&frame)));
    });
    RecordSpool records(output_.scratch());
    const AnalysisResult result =
        analyse(*source_, sequence_, options_, records.sink(),
                is_jpeg_output(job_) ? static_cast<PictureConsumer*>(&keeper) : &coder);
    const Bytes payload = records.read().next().value().payload;
    if (light) {
      // The default factor of 20 gives a quality of 94.
      write_ultra_hdr(output_.file(), *light, payload, options_.tone.has_intent(),
                      static_cast<int>(std::min(104 - crf_of(job_.codec) / 2, 100.0)));
    } else {
      write_heic(output_.file(), *picture, job_.codec, payload, make_gpano(sequence_, info().size));
    }
    output_.commit();
    return {1, info().size, result.content_light};
  }

  EncodeResult video() {
    const Container container = choose_container(job_.output.path, job_.container);
    // It is opened before encoding starts, so that a fault in it wastes no time.
    std::vector<std::unique_ptr<SideTracks>> side_tracks;
    if (const auto chosen = choose_sound(job_, input_, info()))
      side_tracks.push_back(
          std::make_unique<SoundTracks>(std::vector{chosen->first}, container, chosen->second));
    if (info().has_other_tracks && is_stream(input_)) {
      warn(
          "{}: subtitles, chapters, timecode and tags are left out, since --audio and --no-audio "
          "read a pipe only once",
          info().name);
    } else if (info().has_other_tracks && job_.carries_other_tracks) {
      const bool is_piped = container == Container::mp4 && !output_.seekable();
      side_tracks.push_back(open_other_tracks({{input_, info().start_seconds}},
                                              is_piped ? Container::fragmented_mp4 : container));
    }
    PictureSpool pictures(output_);
    RecordSpool records(output_.scratch());
    TitleEncoder encoder(job_.codec, info(), sequence_, record_content_of(job_), pictures);
    EncodedTitle title = pipeline_of(job_) == Pipeline::hdr10
                             ? code_hdr10(encoder, records)
                             : code_in_two_passes(encoder, records);
    title.has_apple_tags = job_.target != nullptr && job_.target->tags == SphereTags::apple;
    write_title(title, pictures, records.read(), side_tracks, output_, container);
    output_.commit();
    return {std::ssize(title.ticks), title.format.size, title.content_light};
  }

 private:
  [[nodiscard]] const SourceInfo& info() const { return source_->info(); }

  [[nodiscard]] std::unique_ptr<Source> shaped(std::unique_ptr<Source> source) const {
    return shape_for_coding(std::move(source), sequence_, job_.size,
                            options_.source.demux.max_pixels);
  }

  EncodedTitle code_hdr10(TitleEncoder& encoder, RecordSpool& records) {
    check_coded_size(job_, info(), info().size);
    Hdr10Consumer consumer(sequence_, {info().size}, [&](const AVFrame& picture, int64_t ticks) {
      encoder.add(picture, ticks);
    });
    return encoder.finish(
        analyse(*source_, sequence_, options_, records.sink(), &consumer).content_light);
  }

  EncodedTitle code_in_two_passes(TitleEncoder& encoder, RecordSpool& records) {
    FirstPass first(sequence_, info().frame_rate, pipeline_of(job_) == Pipeline::sdr,
                    [&] { return output_.scratch(); });
    first.run(*source_, sequence_, options_);
    {
      const Silence again;  // the first pass has said it all
      source_ = shaped(open_source(input_, options_.source));
    }
    return code_second_pass(job_, *source_, sequence_, first, encoder, records);
  }

  EncodeJob job_;
  AnalysisOptions options_;
  OutputFile output_;
  std::optional<Rereadable> copy_;
  Path input_;
  std::unique_ptr<Source> source_;
  v1::Sequence sequence_;
};

void check_still_job(const EncodeJob& job) {
  if (pipeline_of(job) == Pipeline::dual8 || !traits_of(job.codec.codec).codes_stills ||
      job.audio.file || job.analysis.source.duration_seconds || job.codec.bitrate ||
      job.codec.max_bitrate) {
    fail_usage(
        "a HEIC or a JPEG is one picture, with no --pipeline dual8, other --codec, --audio, "
        "--duration or bit rate");
  }
  if (pipeline_of(job) == Pipeline::sdr && !is_jpeg_output(job))
    fail_usage("a HEIC is always HDR; for a still that every viewer shows, write .jpg");
  if (job.depth && job.depth != (is_jpeg_output(job) ? 8 : 10))
    fail_usage("a JPEG has 8 bits and a HEIC has 10; leave out --depth");
}

}  // namespace

Pipeline pipeline_of(const EncodeJob& job) {
  const bool has_captures = !job.analysis.source.high_exposures.empty() && !is_still_output(job);
  return job.pipeline.value_or(has_captures ? Pipeline::dual8 : Pipeline::hdr10);
}

int depth_of(const EncodeJob& job) {
  const Pipeline pipeline = pipeline_of(job);
  if (pipeline == Pipeline::sdr) return job.depth.value_or(8);
  return pipeline == Pipeline::hdr10 && !is_jpeg_output(job) ? 10 : 8;
}

bool has_exposure_options(const EncodeJob& job) {
  const SourceOptions& source = job.analysis.source;
  return job.packing.exposures || job.packing.hidden || source.exposure_ratio ||
         !source.high_exposures.empty();
}

RecordContent record_content_of(const EncodeJob& job) {
  return {pipeline_of(job) == Pipeline::sdr, job.analysis.light.most_lights};
}

bool is_still_output(const EncodeJob& job) {
  const std::string extension = extension_of(job.output.path);
  return is_jpeg_output(job) || (!job.container && (extension == ".heic" || extension == ".heif"));
}

void check_encode_job(const EncodeJob& given) {
  const EncodeJob job = with_delivery_defaults(given);
  const CodecTraits& codec = traits_of(job.codec.codec);
  const SourceOptions& source = job.analysis.source;
  const bool packs = pipeline_of(job) == Pipeline::dual8;
  if (is_still_output(job)) {
    check_still_job(job);
  } else {
    require_container_for(codec.codec, choose_container(job.output.path, job.container),
                          job.output.path);
  }
  if (job.depth && job.depth != depth_of(job))
    fail_usage("{} has {} bits, so --depth {} needs --pipeline sdr", name_of(pipeline_of(job)),
               depth_of(job), *job.depth);
  if (job.packing.hidden && !codec.hides_rows)
    fail_usage("{} cannot hide rows, so --hide-exposures needs another --codec", codec.title);
  if (crf_of(job.codec) > codec.highest_crf)
    fail_usage("--crf {} must be from 0 to {} for {}", crf_of(job.codec), codec.highest_crf,
               codec.title);
  if (job.codec.bitrate > job.codec.max_bitrate && job.codec.max_bitrate)
    fail_usage("--bitrate must not be above --max-bitrate");
  if (!packs && (job.packing.exposures || job.packing.hidden))
    fail_usage("--exposures and --hide-exposures need --pipeline dual8");
  if (source.exposure_ratio && !packs && source.high_exposures.empty())
    fail_usage("--exposure-ratio needs --pipeline dual8 or --high-exposure");
  refuse_untrue_parameters(job.codec);
  for (const CodecTraits& other : all_codecs()) {
    if (other.codec != job.codec.codec && !(job.codec.*other.params).empty())
      fail_usage("{} needs --codec {}", other.params_flag, other.name);
  }
  const CodecTraits* named = find_codec(extension_of(job.output.path));
  if (named != nullptr && named->codec != job.codec.codec) {
    fail_usage("{}: the name is for another codec than --codec gives", job.output.path.string());
  }
}

std::optional<std::pair<SourcePart, SoundChoices>> choose_sound(const EncodeJob& job,
                                                                const Path& input,
                                                                const SourceInfo& source) {
  const AudioOptions& audio = job.audio;
  const AnalysisOptions& options = job.analysis;
  if (audio.none || (!audio.file && (!source.has_sound || is_stream(input)))) return std::nullopt;
  if (choose_container(job.output.path, job.container) == Container::raw) {
    if (audio.file) fail_usage("a raw stream cannot hold --audio; write .mp4, .mov, .mkv or .ts");
    warn("{}: a raw stream is video alone, so the sound is left out", source.name);
    return std::nullopt;
  }
  if (!audio.file && options.source.demux.frame_rate)
    warn("{}: --fps does not retime the sound", source.name);
  const bool is_cut =
      audio.file || options.frames.end != FrameRange().end || options.source.duration_seconds;
  return {{{audio.file.value_or(input), audio.file ? 0 : source.start_seconds},
           {is_cut, audio.ambisonic}}};
}

void check_coded_size(const EncodeJob& job, const SourceInfo& source, Size size) {
  const double rate = av_q2d(source.frame_rate);
  within(source.name,
         [&] { checked_size(size.width, size.height, job.analysis.source.demux.max_pixels); });
  if (const auto excess = exceeds_top_level(job.codec.codec, size, rate)) {
    warn("{}: {}", source.name, *excess);
  } else if (const CodecLimits& usual = *web_target().limits_for(Codec::h264);
             job.codec.codec == Codec::h264 && job.target == nullptr && !usual.holds(size, rate)) {
    warn("{}: hardware decoders refuse H.264 at {}x{}; --target web fits it to them", source.name,
         size.width, size.height);
  }
}

void warn_of_packing(const EncodeJob& job, const SourceInfo& source) {
  if (pipeline_of(job) != Pipeline::dual8) return;
  warn("{}: players other than ours show dual8 as {}; `--pipeline sdr` is made for them",
       source.name, job.packing.hidden ? "one clipped exposure" : "a stack of exposures");
}

FirstPass::FirstPass(const v1::Sequence& sequence, AVRational frame_rate, bool plans_sdr,
                     const std::function<File()>& make_scratch)
    : records(make_scratch()) {
  if (plans_sdr) sdr_plan.emplace(sequence, frame_rate, make_scratch());
}

void FirstPass::run(Source& source, const v1::Sequence& sequence, const AnalysisOptions& options,
                    PictureConsumer* consumer) {
  result =
      analyse(source, sequence, options, records.sink(), consumer, sdr_plan ? &*sdr_plan : nullptr);
}

EncodedTitle code_second_pass(const EncodeJob& job, Source& source, const v1::Sequence& sequence,
                              FirstPass& first, TitleEncoder& encoder, RecordSpool& records) {
  const SourceInfo& info = source.info();
  const int64_t first_frame = job.analysis.frames.first;
  if (pipeline_of(job) == Pipeline::sdr) {
    SdrPlan& plan = first.sdr_plan.value();
    describe_mappings(first.records.read(), plan, records.sink());
    check_coded_size(job, info, info.size);
    encode_mapped(source, sequence, first_frame, first.result.frames, plan, depth_of(job), encoder);
  } else {
    const PackingPlan plan =
        plan_exposures(first.records.read(), info, job.packing, job.analysis.source.exposure_ratio);
    describe_packing(first.records.read(), plan, records.sink());
    check_coded_size(job, info, {info.size.width, packed_rows_needed(plan.at(0))});
    encode_packed(source, sequence, first_frame, first.result.frames, plan, encoder);
  }
  EncodedTitle title = encoder.finish(first.result.content_light);
  if (job.packing.hidden) hide_rows_below(title, info.size.height);
  return title;
}

EncodeResult encode(const EncodeJob& job) {
  check_encode_job(job);
  check_destination({job.output.path, job.output.overwrite, {job.input}});
  Encoding encoding(with_delivery_defaults(job));
  return is_still_output(job) ? encoding.still() : encoding.video();
}

}  // namespace vdmeta
