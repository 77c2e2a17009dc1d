// Untrusted bytes go through StreamChecker, as they do in `vdmeta validate`. Whatever it accepts is
// then used as a player or a tool would use it.
#include "targets.hpp"

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "base/report.hpp"
#include "cuts/cut_list.hpp"
#include "files/cube_file.hpp"
#include "isobmff/fragments.hpp"
#include "isobmff/rewriter.hpp"
#include "isobmff/sphere_boxes.hpp"
#include "isobmff/track_tags.hpp"
#include "layout/description.hpp"
#include "manifest/codec_string.hpp"
#include "manifest/manifest.hpp"
#include "matroska/track_entries.hpp"
#include "nal/parameter_sets.hpp"
#include "nal/standard_sei.hpp"
#include "payload/obu.hpp"
#include "payload/payload.hpp"
#include "photo/gain_map.hpp"
#include "photo/jpeg_segments.hpp"
#include "photo/still_tags.hpp"
#include "records/seal.hpp"
#include "records/stated_layout.hpp"
#include "sidecar/sidecar.hpp"
#include "tone/curve.hpp"
#include "tone/sdr.hpp"
#include "validate/claims_checker.hpp"
#include "validate/stream_checker.hpp"

namespace vdmeta::fuzz {
namespace {

void play(const Place& /*place*/, const std::shared_ptr<const FrameMetadata>& metadata) {
  const View view{rotation_of({170, 60}), {}};
  const v1::Sequence& sequence = metadata->sequence->description;
  for (const Metering method : {Metering::distribution, Metering::tile_average}) {
    const Reading reading = metadata->read({&view, 1}, method);
    insist(reading.percentile_nits > 0.004 && reading.percentile_nits < 10001);
    const Vec3 shown = tone_map(make_tone_curve(reading, sequence.tone(), {}), {5, 500, 50});
    insist(shown.y >= 0 && shown.y < 1.001);
  }
  if (const v1::SdrMapping& mapping = metadata->record.sdr(); metadata->record.has_sdr()) {
    const double gain = sdr_gain_towards(mapping, {0, 0, 1});
    const double nits = nits_from_sdr(sdr_curve_of(mapping), gain, {0.1, 0.9, 0}).y;
    insist(nits >= 0 && nits < 1.001 * mapping.white_nits());
  }
  insist(sphere_messages(sequence, Codec::hevc, {64, 32}).size() <= 4);
}

template <typename Work>
void check(const Work& work) {
  Findings findings;
  StreamChecker checker(findings);
  checker.on_record = play;
  work(checker);
  checker.finish();
}

void check_packet(ByteView packet, NalFormat format) {
  const AccessUnit unit(packet, format);
  check([&](StreamChecker& checker) { checker.check_packet(unit, {}); });
  const Bytes same = unit.rewritten([](const SeiMessage&) { return false; }, {});
  insist(std::ranges::equal(same, packet));
}

void nal(ByteView data) {
  for (const Codec codec : {Codec::hevc, Codec::h264}) {
    for (const int length_size : {0, 1, 4}) check_packet(data, {codec, length_size});
    try {
      insist(parse_decoder_config(codec, data).format.length_size <= 4);
    } catch (const Error& error) {
      insist(error.fault() == Fault::input);
    }
  }
}

/// A key frame after one SEI unit.
Bytes picture_after(ByteView sei_nal) {
  Bytes packet;
  append_nal(packet, sei_nal, {});
  append_nal(packet, Bytes{19 << 1, 1, 0xaf}, {});
  return packet;
}

void sei_unit(ByteView data) {
  Bytes unit = prefix_sei_header(Codec::hevc, 0);
  append_escaped(unit, data);
  const Bytes packet = picture_after(unit);
  check_packet(packet, {});
  const Bytes stripped = AccessUnit(packet, {}).rewritten(is_ours, {});
  insist(AccessUnit(stripped, {}).find_ours() == nullptr);
}

Bytes through_json(ByteView payload) {
  File file = File::scratch(std::filesystem::temp_directory_path());
  const auto writer = make_sidecar_writer(file, SidecarFormat::json);
  writer->write(payload);
  writer->finish();
  file.seek(0);
  return open_sidecar(std::move(file))->next()->payload;
}

/// The CRC is made right, or nothing would get past it.
void payload(ByteView data) {
  const SeiMessage message{sei::kUserDataUnregistered, seal_message(data)};
  check_packet(picture_after(make_sei_nal(prefix_sei_header(Codec::hevc, 0), {&message, 1})), {});
  insist(through_json(message.payload) == message.payload);
}

void sidecar(ByteView data) {
  if (data.empty()) return;
  try {
    check([&](StreamChecker& checker) {
      checker.check_sidecar(*open_sidecar(File::in_memory(data, "input")));
    });
  } catch (const Error& error) {
    insist(error.fault() == Fault::input);
  }
}

/// What `inject` does to an MP4 file's index.
void boxes(ByteView data) {
  File input = File::scratch(std::filesystem::temp_directory_path());
  input.write(data);
  input.flush();
  try {
    IsoRewriter rewriter(std::move(input), 1);
    if (!rewriter.obstacle().empty()) return;
    Box& track = find_track(rewriter.movie(), 1);
    set_sphere_boxes(track, {});
    File output = File::scratch(std::filesystem::temp_directory_path());
    rewriter.write(output, [](const SamplePlace& sample) { return Bytes(sample.size + 3); });
  } catch (const Error& error) {
    insist(error.fault() == Fault::input);
  }
}

/// Whatever the tags say must be refused, or give a valid sequence and a picture of some size.
void describe(const Statements& statements) {
  try {
    const InputLayout layout = describe_layout("input", {}, statements, {640, 360});
    v1::Sequence sequence;
    layout.fill_in(sequence);
    insist(std::abs(sequence.rotation().yaw()) <= 180 &&
           std::abs(sequence.rotation().pitch()) <= 90);
    const Size plain = layout.steps.plain_size({640, 360});
    insist(plain.width >= 0 && plain.height >= 0);
    const Extent extent = filled_extent(sequence);
    insist(extent.width >= 1 && extent.width <= 360 && extent.height >= 1 &&
           std::abs(extent.left) <= 180);
  } catch (const Error& error) {
    insist(error.fault() == Fault::input);
  }
}

/// Every reader of a container's or a still's header.
void tags(ByteView data) {
  const ByteReader read = reader_of(data);
  describe(read_still_tags(data).statements);
  for (const MatroskaTrack& track : read_matroska_tracks(read))
    describe({{Origin::container, "", track.layout}});
  try {
    std::optional<Box> movie = find_movie(read);
    for (Box* track : movie ? movie->all("trak") : std::vector<Box*>()) {
      if (!is_encrypted(*track) && count_edit_parts(*track) > 0) describe(read_track_tags(*track));
    }
  } catch (const Error& error) {
    insist(error.fault() == Fault::input);
  }
}

/// The standard messages, the parameter sets and the encoder's note.
void headers(ByteView data) {
  for (const Codec codec : {Codec::hevc, Codec::h264}) {
    const AccessUnit unit(data, {codec});
    describe(read_stated_layout(unit));
    Findings findings;
    ClaimsChecker(findings, {}, true).check_packet(unit, 0.04, {});
    const auto raised = [&](const Nal& nal) {
      return with_claims(nal, codec, [](const StreamClaims&) { return StreamClaims{0, 60}; });
    };
    const auto same = [](const Nal& nal) { return Bytes(nal.bytes.begin(), nal.bytes.end()); };
    insist(std::ranges::equal(edit_parameter_sets(data, {codec}, same), data));
    try {
      edit_decoder_config(codec, data, raised, false);
    } catch (const Error& error) {
      insist(error.fault() == Fault::input);
    }
  }
}

/// AV1's units, its metadata and its sequence header.
void obus(ByteView data) {
  check_packet(data, {Codec::av1});
  const AccessUnit unit(data, {Codec::av1});
  const AccessUnit::Message* ours = unit.find_ours();
  insist(std::ranges::equal(find_av1_payload(data), ours == nullptr ? Bytes() : ours->sei.payload));
  insist(find_av1_payload(unit.rewritten(is_ours, {})).empty());
  const auto raised = [](const Nal& nal) {
    return with_claims(nal, Codec::av1,
                       [](const StreamClaims& own) { return StreamClaims{own.profile, 13}; });
  };
  const Bytes edited = edit_parameter_sets(data, {Codec::av1}, raised);
  if (find_claims(data, {Codec::av1}))
    insist(find_claims(edited, {Codec::av1}).value_or(StreamClaims()).level == 13);
  const Bytes config = edit_decoder_config(Codec::av1, data, raised, true);
  insist(codec_string(Codec::av1, "av01", config, {}).size() < 40);
}

void cut_lists(ByteView data) {
  const Silence silence;
  try {
    const CutList list =
        read_cut_list(File::in_memory(data, "cuts"), 30000.0 / 1001, "01:00:00;00");
    insist(list.shots.empty() || list.shots.begin()->first >= 0);
  } catch (const Error& error) {
    insist(error.fault() == Fault::input);
  }
}

void cube_files(ByteView data) {
  try {
    const auto [curves, grid] = read_cube(File::in_memory(data, "cube"));
    insist(curves.rows.size() == curves.size &&
           grid.rows.size() == grid.size * grid.size * grid.size);
  } catch (const Error& error) {
    insist(error.fault() == Fault::input);
  }
}

void gain_maps(ByteView data) {
  insist(read_jpeg_payload(data).size() <= data.size());
  try {
    const std::optional<JpegGainMap> map = find_jpeg_gain_map(data);
    const std::optional<GainMapInfo> info = map ? map->info : find_apple_gain_info(data);
    for (const double value : {0.0, 0.5, 1.0})
      insist(!info || std::isfinite(static_cast<float>(info->gain(1, value))));
  } catch (const Error& error) {
    insist(error.fault() == Fault::input);
  }
}

/// Both kinds of manifest, and the segments of sound that a player renumbers.
void manifests(ByteView data) {
  const std::string text(as_text(data));
  const std::string list = text.substr(std::min(text.size(), text.find('\f')));
  for (const std::optional<Manifest>& manifest :
       {read_hls(text, "http://a/b",
                 [&](const std::string&) -> const std::string& { return list; }),
        read_dash(text, "a/b")}) {
    if (!manifest) continue;
    const Rendition& video = manifest->videos.front();
    insist(video.seconds() > 0 && video.target_seconds() > 0 &&
           manifest->sounds_of(video).size() <= manifest->sounds.size());
  }
  try {
    Bytes segment(data.begin(), data.end());
    renumber_fragments(segment, 2);
  } catch (const Error& error) {
    insist(error.fault() == Fault::input);
  }
}

}  // namespace

Target target_named(std::string_view name) {
  static const std::map<std::string_view, Target> all = {
      {"nal", nal},         {"sei", sei_unit},    {"payload", payload},
      {"sidecar", sidecar}, {"boxes", boxes},     {"tags", tags},
      {"headers", headers}, {"obu", obus},        {"manifest", manifests},
      {"cuts", cut_lists},  {"cube", cube_files}, {"gainmap", gain_maps}};
  return all.at(name);
}

}  // namespace vdmeta::fuzz
