#pragma once

#include "audio/sound_tracks.hpp"
#include "delivery/targets.hpp"
#include "encode/dual8.hpp"
#include "encode/sdr_pipeline.hpp"
#include "files/output_file.hpp"
#include "mux/muxer.hpp"
#include "sidecar/binary.hpp"

namespace vdmeta {

enum class Pipeline { hdr10, sdr, dual8 };

/// As the flags spell them, in that order.
inline constexpr std::array<const char*, 3> kPipelineNames{"hdr10", "sdr", "dual8"};
inline const char* name_of(Pipeline pipeline) {
  return kPipelineNames.at(static_cast<size_t>(pipeline));
}

struct AudioOptions {
  /// A file whose sound replaces the source's own.
  std::optional<Path> file;
  bool none = false;
  /// Tag it as AmbiX, whatever it says itself.
  bool ambisonic = false;
};

struct EncodeJob {
  Path input;
  Destination output;
  std::optional<Container> container;
  AnalysisOptions analysis;
  /// Without one, the target may choose. Otherwise captures are packed, and the rest is HDR10.
  std::optional<Pipeline> pipeline;
  /// Bits a sample. Only `sdr` has a choice.
  std::optional<int> depth;
  CodecOptions codec;
  PackingOptions packing;
  std::optional<Size> size;
  AudioOptions audio;
  /// False for a chunk of a batch, which gets them when it is joined.
  bool carries_other_tracks = true;
  /// The device that the result is fitted to, if any.
  const DeliveryTarget* target = nullptr;
  /// If the user named no codec, the target or the container may choose it.
  bool names_codec = false;
};

struct EncodeResult {
  int64_t frames = 0;
  Size size;
  ContentLight content_light;
};

Pipeline pipeline_of(const EncodeJob& job);
int depth_of(const EncodeJob& job);
/// Whether it has an option that only packed exposures, or captures, can use.
bool has_exposure_options(const EncodeJob& job);
RecordContent record_content_of(const EncodeJob& job);
/// A usage error for options that cannot go together.
void check_encode_job(const EncodeJob& given);
bool is_still_output(const EncodeJob& job);
/// The sound that a job's output gets, if any. `input` is where the source can be read again.
std::optional<std::pair<SourcePart, SoundChoices>> choose_sound(const EncodeJob& job,
                                                                const Path& input,
                                                                const SourceInfo& source);

/// Warns of a size that no hardware decodes.
void check_coded_size(const EncodeJob& job, const SourceInfo& source, Size size);
/// Warns if other players would show the job's pictures wrongly.
void warn_of_packing(const EncodeJob& job, const SourceInfo& source);

/// What a first pass has found, for the pipelines that need a second.
struct FirstPass {
  FirstPass(const v1::Sequence& sequence, AVRational frame_rate, bool plans_sdr,
            const std::function<File()>& make_scratch);
  void run(Source& source, const v1::Sequence& sequence, const AnalysisOptions& options,
           PictureConsumer* consumer = nullptr);

  RecordSpool records;
  std::optional<SdrPlan> sdr_plan;
  AnalysisResult result;
};

/// The second pass of `sdr` or `dual8`. `source` has the size to be coded. The first pass's records
/// go into `records`, with what says how to undo the pictures.
EncodedTitle code_second_pass(const EncodeJob& job, Source& source, const v1::Sequence& sequence,
                              FirstPass& first, TitleEncoder& encoder, RecordSpool& records);

EncodeResult encode(const EncodeJob& job);

}  // namespace vdmeta
