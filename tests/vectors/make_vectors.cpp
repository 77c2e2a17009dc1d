// Writes the conformance vectors that are missing from a folder. It never replaces one: a released
// vector is a promise.
#include <cstdio>

#include "base/error.hpp"
#include "base/report.hpp"
#include "base/text.hpp"
#include "encode/encode.hpp"
#include "expected_values.hpp"
#include "input/open_payloads.hpp"
#include "isobmff/rewriter.hpp"
#include "isobmff/sphere_boxes.hpp"
#include "light/tilings.hpp"
#include "nal/parameter_sets.hpp"
#include "nal/standard_sei.hpp"
#include "operations/inject.hpp"
#include "payload/fields.hpp"
#include "payload/payload.hpp"
#include "records/seal.hpp"
#include "scenes.hpp"
#include "sidecar/sidecar.hpp"

namespace vdmeta::vectors {
namespace {

namespace fs = std::filesystem;
using Edit = std::function<Bytes(const AccessUnit&, int64_t frame)>;
using Tweak = std::function<void(EncodeJob&)>;

/// Slopes of light and a lamp. It brightens steadily, and cuts at frame 4.
Vec3 scene(const Pose& pose, int frame) {
  const Vec3 d = direction_of(pose);
  const double lamp = dot(d, direction_of({frame < 4 ? 60.0 : -170.0, 20})) > 0.95 ? 30 : 1;
  return Vec3{1, 0.8, 0.5} * (lamp * std::exp2(2 * d.x + d.y + 0.25 * frame + (frame < 4 ? 5 : 1)));
}

void run(const std::string& command) {
  if (std::system(command.c_str()) != 0) fail("cannot run: {}", command);
}

class Maker {
 public:
  explicit Maker(Path folder) : folder_(std::move(folder)), work_(folder_ / "work") {
    for (const char* part : {"valid", "invalid", "work"}) fs::create_directories(folder_ / part);
  }
  ~Maker() {
    std::error_code ignored;
    fs::remove_all(work_, ignored);
  }
  Maker(const Maker&) = delete;
  Maker& operator=(const Maker&) = delete;

  void encoded(const std::string& name, const Tweak& tweak, Size size = {64, 32},
               int frames = 6) const {
    if (fs::exists(folder_ / name)) return;
    for (int frame = 0; frame < frames; ++frame)
      scenes::write_exr(work_ / fmt::format("{}.exr", frame), scene, frame, size);
    EncodeJob job{work_ / (frames > 1 ? "%d.exr" : "0.exr"), {folder_ / name}};
    job.analysis.source.demux.frame_rate = {8, 1};
    job.analysis.light.tiling = ring_tiling(4, 8);
    job.codec.crf = 16;
    job.codec.x265_params = "info=0:keyint=4:min-keyint=4:scenecut=0:bframes=2:b-adapt=0";
    tweak(job);
    encode(job);
  }

  void edited(const std::string& name, const Edit& edit,
              const std::string& from = "valid/basic.hevc") const {
    if (fs::exists(folder_ / name)) return;
    Demuxer input(folder_ / from, {});
    OutputFile output({folder_ / name});
    remux(input, output, {}, {[&](const AccessUnit& unit, std::optional<int64_t> frame) {
            return edit(unit, frame.value_or(0));
          }});
    output.commit();
  }

  /// basic.mp4 with other boxes in its video track.
  void reboxed(const std::string& name, const std::function<void(Box& entry)>& edit) const {
    if (fs::exists(folder_ / name)) return;
    IsoRewriter rewriter(File::open(folder_ / "valid/boxes.mp4"), 0);
    edit(*sample_entries(find_track(rewriter.movie(), 1)).at(0));
    OutputFile output({folder_ / name});
    rewriter.write(output.file(), nullptr);
    output.commit();
  }

  void written(const Path& name, const std::function<void(File&)>& write) const {
    if (fs::exists(folder_ / name)) return;
    OutputFile output({folder_ / name});
    write(output.file());
    output.commit();
  }

  [[nodiscard]] Path path(const Path& name) const { return folder_ / name; }

  /// Gives each valid stream its sidecar and its expected values.
  void describe_valid() const {
    for (const Path& stream : std::vector<Path>(fs::directory_iterator(folder_ / "valid"), {})) {
      if (!container_named(stream)) continue;
      const std::string stem = "valid/" + stream.stem().string();
      const auto sidecar = [&](SidecarFormat format) {
        return [&, format](File& file) {
          const auto source = open_payloads(stream, {});
          const auto sink = make_sidecar_writer(file, format);
          while (const auto entry = source->next()) sink->write(entry->payload);
          sink->finish();
        };
      };
      written(stem + ".vdm", sidecar(SidecarFormat::binary));
      if (stream.stem() == "unknown-fields")
        written(stem + ".sidecar.json", sidecar(SidecarFormat::json));
      if (stem.starts_with("valid/sdr") && !fs::exists(path(stem + ".sdr.expected.json")))
        run(fmt::format("{0}/tests/vectors/sdr_values.py {1}.vdm >{1}.sdr.expected.json",
                        shell_quoted(VDMETA_SOURCE_DIR), shell_quoted(path(stem).string())));
      written(stem + ".expected.json",
              [&](File& file) { file.write(expected_values(*open_payloads(stream, {}))); });
    }
  }

 private:
  Path folder_;
  Path work_;
};

Bytes unchanged(const AccessUnit& unit) {
  return unit.rewritten([](const SeiMessage&) { return false; }, {});
}

Edit on_frame(int64_t chosen, const std::function<Bytes(const AccessUnit&)>& edit) {
  return [=](const AccessUnit& unit, int64_t frame) {
    return frame == chosen ? edit(unit) : unchanged(unit);
  };
}

Bytes with_payload(const AccessUnit& unit, Bytes payload) {
  const SeiMessage message{sei::kUserDataUnregistered, std::move(payload)};
  return unit.rewritten(is_ours, {&message, 1});
}

Bytes with_record(const AccessUnit& unit, const std::function<void(v1::Record&)>& change) {
  v1::Record record;
  if (open_payload(unit.find_ours()->sei.payload, record)) fail("a vector's source is damaged");
  change(record);
  return with_payload(unit, seal_payload(record));
}

Edit record_of(int64_t frame, const std::function<void(v1::Record&)>& change) {
  return on_frame(frame, [=](const AccessUnit& unit) { return with_record(unit, change); });
}

Edit payload_of(int64_t frame, const std::function<void(Bytes&)>& change) {
  return on_frame(frame, [=](const AccessUnit& unit) {
    Bytes payload = unit.find_ours()->sei.payload;
    change(payload);
    return with_payload(unit, payload);
  });
}

Edit replacing(size_t type, const std::vector<SeiMessage>& by = {}) {
  return on_frame(0, [=](const AccessUnit& unit) {
    return unit.rewritten([=](const SeiMessage& message) { return message.type == type; }, by);
  });
}

Edit appending(const Bytes& nal) {
  return on_frame(1, [=](const AccessUnit& unit) {
    Bytes packet = unchanged(unit);
    append_nal(packet, nal, {});
    return packet;
  });
}

void make_valid(const Maker& make) {
  make.encoded("valid/basic.hevc", [](EncodeJob&) {});
  make.encoded("valid/boxes.mp4",
               [](EncodeJob& job) { job.analysis.tone.set_mode(v1::TONE_MODE_LINEAR); });
  make.encoded("valid/fragments.mp4", [](EncodeJob& job) {
    job.container = Container::fragmented_mp4;
    job.analysis.tone.set_mode(v1::TONE_MODE_NONE);
  });
  make.encoded("valid/settings.mkv",
               [](EncodeJob& job) {
                 job.analysis.light.tiling = uniform_tiling(5, 3);
                 job.analysis.light.percentile = 90;
                 job.analysis.source.layout = {{}, v1::STEREO_TOP_BOTTOM, Pose{40, -20, 10}};
                 v1::ToneSettings& tone = job.analysis.tone;
                 tone.set_adaptation(0.5);
                 tone.set_max_lift(1);
                 tone.set_max_cut(0.5);
                 tone.set_exposure_bias(-0.5);
                 tone.set_contrast(1.25);
                 tone.set_local_contrast(0.5);
                 tone.set_seconds_to_light(0);
                 tone.set_seconds_to_dark(2);
               },
               {64, 64});
  make.encoded("valid/open-gop.ts", [](EncodeJob& job) { job.codec.x265_params += ":open-gop=1"; });
  make.encoded("valid/vr180.hevc", [](EncodeJob& job) {
    job.analysis.source.layout.projection = v1::PROJECTION_VR180;
  });
  make.encoded("valid/view-table.hevc", [](EncodeJob& job) {
    job.analysis.light.view_table = parse_view_table("8x5:90");
    job.analysis.source.layout.rotation = {-30, 15, 5};
  });
  make.encoded("valid/effects.hevc", [](EncodeJob& job) {
    job.analysis.effects = VDMETA_SOURCE_DIR "/tests/vectors/effects.json";
  });
  make.encoded(
      "valid/spans.hevc",
      [](EncodeJob& job) { job.analysis.effects = VDMETA_SOURCE_DIR "/tests/vectors/spans.json"; },
      {64, 32}, 12);
  make.encoded("valid/cubemap.mp4", [](EncodeJob&) {}, {96, 64});
  make.encoded("valid/dual8.h264", [](EncodeJob& job) {
    job.pipeline = Pipeline::dual8;
    job.codec = {Codec::h264, 16, "medium", "", "keyint=4"};
  });
  make.encoded("valid/hidden-exposures.mp4", [](EncodeJob& job) {
    job.pipeline = Pipeline::dual8;
    job.packing = {3, true};
  });
  for (const auto& [name, peak_nits] : {std::pair{"graded", 4000.F}, {"graded-600", 600.F}}) {
    make.encoded(fmt::format("valid/{}.hevc", name), [peak = peak_nits](EncodeJob& job) {
      job.analysis.tone.set_intent(v1::INTENT_GRADED);
      job.analysis.tone.set_content_peak_nits(peak);
    });
  }
  for (const v1::Intent intent : {v1::INTENT_GRADED, v1::INTENT_AUTO}) {
    make.encoded(fmt::format("valid/{}-settings.hevc", spelling(intent)), [=](EncodeJob& job) {
      job.analysis.source.layout.rotation = {40, -20, 10};
      v1::ToneSettings& tone = job.analysis.tone;
      tone.set_intent(intent);
      tone.set_adaptation(0.5);
      tone.set_max_lift(1);
      tone.set_exposure_bias(0.5);
      tone.set_contrast(1.25);
      tone.set_local_contrast(3);
    });
  }
  make.edited("valid/extent.hevc", [](const AccessUnit& unit, int64_t) {
    return with_record(unit, [](v1::Record& record) {
      if (!record.has_sequence()) return;
      v1::Extent& extent = *record.mutable_sequence()->mutable_extent();
      extent.set_left(45);
      extent.set_width(225);
      extent.set_top(45);
      extent.set_height(90);
    });
  });
  make.encoded("valid/auto.hevc",
               [](EncodeJob& job) { job.analysis.tone.set_intent(v1::INTENT_AUTO); });
  make.edited("valid/unknown-fields.hevc", [](const AccessUnit& unit, int64_t) {
    return with_record(unit, [](v1::Record& record) {
      *record.mutable_unknown_fields() = "\xa2\x38\x05later";              // field 900
      *record.mutable_light()->mutable_unknown_fields() = "\xa8\x38\x07";  // field 901
    });
  });
  const auto as_av1 = [](EncodeJob& job) {
    job.codec = {.codec = Codec::av1, .crf = 16, .key_interval = 4};
  };
  make.encoded("valid/av1.mp4", as_av1, {128, 64});
  make.encoded("valid/av1-dual8.webm",
               [&](EncodeJob& job) {
                 as_av1(job);
                 job.pipeline = Pipeline::dual8;
               },
               {128, 64});
  make.encoded("valid/sdr.h264", [](EncodeJob& job) {
    job.pipeline = Pipeline::sdr;
    job.codec = {Codec::h264, 16, "medium", "", "keyint=4"};
  });
  make.encoded("valid/sdr-settings.mp4", [](EncodeJob& job) {
    job.pipeline = Pipeline::sdr;
    job.depth = 10;
    job.analysis.source.layout.rotation = {40, -20, 10};
    job.analysis.tone.set_intent(v1::INTENT_AUTO);
    job.analysis.tone.set_contrast(1.25);
  });
  make.describe_valid();
}

void make_bad_payloads(const Maker& make) {
  const auto bad = [&](const std::string& rule, const Edit& edit) {
    make.edited("invalid/" + rule + ".hevc", edit);
  };
  bad("nal-syntax", appending({39 << 1, 1, 200, 3, 0, 0, 2, 0x80}));
  bad("sei-syntax", appending({40 << 1, 1, 200, 9, 1, 0x80}));
  bad("payload-size", payload_of(1, [](Bytes& payload) { payload.resize(18); }));
  bad("payload-crc", payload_of(1, [](Bytes& payload) { payload[60] ^= 4; }));
  bad("payload-version", payload_of(1, [](Bytes& payload) { payload = seal_message({}, 200); }));
  bad("payload-syntax",
      payload_of(1, [](Bytes& payload) { payload = seal_message(Bytes{0x22, 0x7f, 1}); }));
  bad("field-missing", record_of(1, [](v1::Record& record) { record.clear_light(); }));
  bad("field-range", record_of(1, [](v1::Record& record) { record.set_time(-1); }));
  bad("light-layout", record_of(1, [](v1::Record& record) {
        record.mutable_light()->mutable_tile_averages()->pop_back();
      }));
  bad("light-order", record_of(1, [](v1::Record& record) {
        record.mutable_light()->mutable_tile_quantiles()->at(3) = 1;
      }));
  bad("record-missing",
      on_frame(1, [](const AccessUnit& unit) { return unit.rewritten(is_ours, {}); }));
  bad("record-doubled", on_frame(1, [](const AccessUnit& unit) {
        return unit.rewritten(is_ours, std::vector(2, unit.find_ours()->sei));
      }));
  bad("record-position", on_frame(1, [](const AccessUnit& unit) {
        Bytes packet = unit.rewritten(is_ours, {});
        append_nal(packet, make_sei_nal(Bytes{40 << 1, 1}, {&unit.find_ours()->sei, 1}), {});
        return packet;
      }));
  bad("sequence-missing", record_of(4, [](v1::Record& record) { record.clear_sequence(); }));
  bad("time-order", record_of(2, [](v1::Record& record) { record.set_time(0); }));
  bad("projection-sei-missing", replacing(sei::kEquirectangular));
  bad("projection-sei-mismatch", replacing(sei::kEquirectangular, {{sei::kCubemap, {0x60}}}));
  bad("hdr10-sei-missing", replacing(sei::kMasteringDisplay));
  bad("content-light-low", replacing(sei::kContentLight, {content_light_message({100, 10})}));
  make.edited(
      "invalid/effect-weights.hevc",
      record_of(0,
                [](v1::Record& record) {
                  record.mutable_sequence()->mutable_effects()->mutable_tracks(0)->set_alpha(0.5);
                }),
      "valid/effects.hevc");
  bad("sdr-colour", record_of(1, [](v1::Record& record) {
        *record.mutable_sdr()->mutable_nodes() = uniform_tiling(1, 1);
        record.mutable_sdr()->add_gains(4096);
        record.mutable_sdr()->set_white_nits(1000);
      }));
  bad("light-mismatch", record_of(1, [](v1::Record& record) {
        for (char& code : *record.mutable_light()->mutable_tile_averages())
          code = static_cast<char>(code - 24);
      }));
}

/// Runs FFmpeg's program, for what our own encoder refuses to write.
void ffmpeg(const Maker& make, const std::string& from, const std::string& flags,
            const std::string& name) {
  if (fs::exists(make.path(name))) return;
  run(fmt::format("cd '{}' && ffmpeg -v error -i {} {} {}", make.path("").string(), from, flags,
                  name));
}

/// basic.hevc with this much filler data in each picture, and these messages.
void padded(const Maker& make, const std::string& name, size_t filler_bytes,
            const std::vector<SeiMessage>& messages) {
  make.edited(name, [&](const AccessUnit& unit, int64_t frame) {
    Bytes packet = unit.rewritten([](const SeiMessage&) { return false; },
                                  frame == 0 ? messages : std::vector<SeiMessage>());
    Bytes filler{38 << 1, 1};
    filler.resize(filler_bytes, 0xff);
    filler.push_back(0x80);
    append_nal(packet, filler, {});
    return packet;
  });
}

void make_untrue_claims(const Maker& make) {
  padded(make, "invalid/level-bit-rate.hevc", 11000, {});
  SeiMessage note{sei::kUserDataUnregistered, *parse_hex("2ca2de09b51747dbbb55a4fe7fc2fc4e")};
  append(note.payload, as_bytes("x265 - options: vbv-maxrate=20 vbv-bufsize=10"));
  padded(make, "invalid/rate-cap.hevc", 500, {note});
  make.written("invalid/non-packed-flag.hevc", [&](File& file) {
    file.write(edit_parameter_sets(read_head(make.path("valid/basic.hevc"), 1 << 20), {},
                                   [](const Nal& nal) {
                                     return with_claims(nal, Codec::hevc, [](StreamClaims claims) {
                                       claims.is_non_packed = true;
                                       return claims;
                                     });
                                   }));
  });
  ffmpeg(make, "valid/boxes.mp4", "-c copy -strict unofficial -bsf:v hevc_mp4toannexb -tag:v hvc1",
         "invalid/parameter-sets-in-samples.mp4");
  ffmpeg(make, "valid/boxes.mp4", "-c copy -bsf:v hevc_metadata=chroma_sample_loc_type=2",
         "invalid/chroma-siting.mkv");
  ffmpeg(make, "valid/boxes.mp4", "-c copy -strict unofficial -metadata:s:v rotate=180",
         "invalid/picture-arrangement.mp4");
  make.written("invalid/container-yaw-sign.mkv", [&](File& file) {
    file.write(read_head(make.path("valid/settings.mkv"), 1 << 20));
  });
}

void make_bad_streams(const Maker& make) {
  make.encoded("invalid/picture-shape.hevc", [](EncodeJob&) {}, {96, 32});
  make.encoded(
      "invalid/codec-level.hevc",
      [](EncodeJob& job) {
        job.analysis.source.demux.frame_rate = {480, 1};
        job.codec.crf = 34;
      },
      {4352, 2176}, 1);
  ffmpeg(make, "valid/basic.hevc", "-c copy -bsf:v hevc_metadata=colour_primaries=2",
         "invalid/colour-untagged.hevc");
  make.reboxed("invalid/container-tags-missing.mp4",
               [](Box& entry) { entry.at("sv3d").type = "free"; });
  make.reboxed("invalid/container-mismatch.mp4", [](Box& entry) { entry.at("st3d").put(4, 1, 1); });
  make.reboxed("invalid/container-hdr10-mismatch.mp4",
               [](Box& entry) { entry.at("clli").put(0, 2, 123); });
  make.written("invalid/stream-damaged.mp4", [&](File& file) {
    File whole = File::open(make.path("valid/boxes.mp4"));
    file.copy_from(whole, whole.size() - 100);
  });
  make.edited("invalid/packing-size.hevc", [](const AccessUnit& unit, int64_t) {
    return with_record(unit, [](v1::Record& record) {
      if (!record.has_sequence()) return;
      v1::ExposurePacking& packing = *record.mutable_sequence()->mutable_packing();
      for (const float white : {4000.F, 200.F}) packing.add_white_nits(white);
      packing.set_rows(32);
      packing.set_hidden(true);
    });
  });
  if (const Path shifted = make.path("invalid/light-shifted.hevc"); !fs::exists(shifted)) {
    inject({{make.path("valid/basic.hevc"), {shifted}}, make.path("valid/basic.vdm"), {-1}});
  }
}

}  // namespace
}  // namespace vdmeta::vectors

int main(int argc, char** argv) {
  using namespace vdmeta;
  try {
    if (argc != 2) fail_usage("usage: make-vectors FOLDER");
    const vectors::Maker make(argv[1]);
    vectors::make_valid(make);
    vectors::make_bad_payloads(make);
    vectors::make_bad_streams(make);
    vectors::make_untrue_claims(make);
    return 0;
  } catch (const std::exception& error) {
    report_error(error.what());
    return 1;
  }
}
