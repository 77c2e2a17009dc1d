// Each way in which a file says how its picture lies, tried on encode, inject and the player.
#include "base/report.hpp"
#include "base/text.hpp"
#include "payload/fields.hpp"
#include "picture/frame_picture.hpp"
#include "reading/media_reader.hpp"
#include "support/check.hpp"
#include "support/layout_tags.hpp"

namespace vdmeta::test {
namespace {

/// What a file is to be read as.
struct Reading360 {
  std::string layout = "equirectangular mono";
  /// Where the lamp is in the plain picture, from 0 to 1.
  double u = 0.75;
  double v = 0.25;
  Pose rotation;
  bool is_plain = false;
};

const Reading360 kUpright;
const Reading360 kPlainMono{.is_plain = true};
const Reading360 kLeftOfTwo{"vr180 side-by-side", 0.375};
/// Where nothing gives the projection.
const Reading360 kSqueezed{"equirectangular side-by-side", 0.375};
const Reading360 kTopOfTwo{"equirectangular top-bottom", 0.75, 0.125};

Reading360 plain(Reading360 reading) {
  reading.is_plain = true;
  return reading;
}

template <typename LevelAt>
void check_lamp(Size size, const LevelAt& level_at, const Reading360& wanted) {
  double peak = 0;
  for (int i = 0; i < static_cast<int>(size.area()); ++i)
    peak = std::max<double>(peak, level_at(i % size.width, i / size.width));
  Vec3 sum;
  for (int i = 0; i < static_cast<int>(size.area()); ++i) {
    const int y = i / size.width;
    if (level_at(i % size.width, y) > 0.8 * peak)
      sum = sum + Vec3{i % size.width + 0.5, y + 0.5, 1};
  }
  CHECK(std::abs(sum.x / sum.z / size.width - wanted.u) < 0.012);
  CHECK(std::abs(sum.y / sum.z / size.height - wanted.v) < 0.012);
}

void check_metadata(const std::string& file, const Reading360& wanted) {
  const nlohmann::json sequence = inspect(file)["sequence"];
  CHECK(fmt::format("{} {}", sequence["projection"].get<std::string>(),
                    sequence["stereo"].get<std::string>()) == wanted.layout);
  const nlohmann::json turn = sequence.value("rotation", nlohmann::json::object());
  CHECK(degrees_between({turn.value("yaw", 0.0), turn.value("pitch", 0.0), turn.value("roll", 0.0)},
                        wanted.rotation) < 0.1);
}

bool is_video_name(const Path& file) {
  return !mentions(".png .jpg .tif .dpx .heic .exr .hdr", file.extension().string());
}

class Inputs : public Workspace {
 public:
  /// A dim 128x64 picture with a lamp at three quarters across and a quarter down, after a filter.
  static void picture(const std::string& output, const std::string& filter = "null") {
    const char* const codec = output.ends_with(".h264")
                                  ? "-c:v libx264 -crf 5"
                                  : "-c:v libx265 -x265-params log-level=none:crf=5";
    must(
        "ffmpeg -v error -y -f lavfi -i "
        "\"color=s=128x64,format=gray,geq='if(lt(hypot(X-95.5,Y-15.5),6),230,60)'\" -frames:v 1 "
        "-filter_complex '{}' {} {} {}",
        filter, is_video_name(output) ? "-pix_fmt yuv420p -preset ultrafast" : "",
        is_video_name(output) ? codec : "", output);
  }

  /// Two eyes, with the lamp in the left one only.
  static void eyes(const std::string& output, v1::Stereo stereo, bool right_first) {
    const bool beside = stereo == v1::STEREO_SIDE_BY_SIDE;
    picture(output, fmt::format("{}setsar=1,split[l][d];[d]geq=60[r];{}{}stack",
                                beside ? "scale=64:64," : "", right_first ? "[r][l]" : "[l][r]",
                                beside ? 'h' : 'v'));
  }

  static void boxed(const std::string& from, const std::vector<Box>& boxes,
                    const std::string& to = "in.mp4") {
    rebox(from, to, [&](Box& track) {
      for (const Box& box : boxes)
        (box.type == "uuid" ? track : *sample_entries(track)[0]).children.push_back(box);
    });
  }

  static void tagged(const std::string& from, const std::string& properties) {
    must("mkvmerge -q -o in.mkv {} && mkvpropedit -q in.mkv -e track:v1 $(printf -- '-s %s ' {})",
         from, properties);
  }

  static void reads(const std::string& file, const Reading360& wanted) {
    INFO(file, " after ", ++tried_);
    must(
        "vdmeta encode {} -y -o out.mp4 --preset ultrafast --crf 5 && vdmeta validate --strict "
        "out.mp4",
        file);
    check_metadata("out.mp4", wanted);
    const Image coded = decode_rgb("out.mp4").at(0);
    check_lamp(coded.size, [&](int x, int y) { return coded.at(x, y).y; }, wanted);
    if (file.ends_with(".exr") || file.ends_with(".hdr")) return;

    const Silence quiet;
    const PlayableFrame shown = *open_media(file, {.software_decoding = true}, {})->next();
    RgbBand light(shown.picture.size().width, shown.picture.size().height);
    FramePicture(shown.picture).read(0, shown.picture.size().height, light);
    check_lamp(shown.picture.size(), [&](int x, int y) { return light.row(y).g[x]; }, wanted);
    const v1::Sequence& sequence = shown.metadata->sequence->description;
    CHECK(fmt::format("{} {}", spelling(sequence.projection()), spelling(sequence.stereo())) ==
          wanted.layout);
    CHECK(degrees_between(pose_of(sequence.rotation()), wanted.rotation) < 0.1);

    if (!is_video_name(file)) return;
    const std::string injected = "injected" + Path(file).extension().string();
    if (wanted.is_plain) {
      must("vdmeta inject {0} -y -o {1} && vdmeta validate --strict --waive colour-untagged {1}",
           file, injected);
      check_metadata(injected, wanted);
    } else {
      refuses(fmt::format("vdmeta inject {} -y -o {}", file, injected), 3, {"vdmeta encode"});
    }
  }

  static void refused(const std::string& file, const std::string& why) {
    INFO(file, ": ", why);
    refuses(fmt::format("vdmeta encode {} -y -o out.mp4", file), 3, {why});
    CHECK(mentions(shell(fmt::format("vdmeta inject {} -y -o out.mkv", file)).err, why));
  }

 private:
  static inline int tried_ = 0;
};

TEST_CASE_FIXTURE(Inputs, "the right eye may come first, in every spelling") {
  eyes("rl.mp4", v1::STEREO_SIDE_BY_SIDE, true);
  eyes("bt.mp4", v1::STEREO_TOP_BOTTOM, true);
  must("mv rl.mp4 a.mp4 && mv bt.mp4 b.mp4");
  boxed("a.mp4", {full("st3d", Bytes{4})});
  reads("in.mp4", kSqueezed);
  must(
      "vdmeta inject in.mp4 --eye-order left-first -o kept.mp4 && vdmeta validate --strict --waive "
      "colour-untagged kept.mp4");
  refuses("vdmeta inject in.mp4 --metadata kept.mp4 -o no.mp4", 3,
          {"right eye first", "--eye-order"});
  boxed("a.mp4", {apple_box("hequ", "side", 11)});
  reads("in.mp4", kLeftOfTwo);
  boxed("b.mp4", {apple_box("equi", "over", 11)}, "in.mov");
  reads("in.mov", kTopOfTwo);
  tagged("a.mp4", "stereo-mode=11");
  reads("in.mkv", kSqueezed);
  tagged("b.mp4", "stereo-mode=2");
  reads("in.mkv", kTopOfTwo);
  eyes("a.hevc", v1::STEREO_SIDE_BY_SIDE, true);
  add_messages("a.hevc", "in.hevc", {packing_message(3, 2)});
  reads("in.hevc", kSqueezed);
  eyes("b.h264", v1::STEREO_TOP_BOTTOM, true);
  add_messages("b.h264", "in.h264", {packing_message(4, 2)});
  must("ffmpeg -v error -i in.h264 -c copy -bsf:v setts=ts=N in.ts");
  reads("in.ts", kTopOfTwo);
  add_messages(
      "a.hevc", "in.hevc",
      {packing_message(3, 1), kEquirectangularMessage,
       regions_message({256, 64}, {128, 64},
                       {{0, 64, 64, 0, 160, 64, 64, 0, 0}, {0, 64, 64, 0, 32, 64, 64, 0, 64}})});
  reads("in.hevc", kLeftOfTwo);
  must("cp a.mp4 a_180_RL.mp4 && cp b.mp4 b_BT.mp4");
  reads("a_180_RL.mp4", kLeftOfTwo);
  reads("b_BT.mp4", kTopOfTwo);
  eyes("c_BT.exr", v1::STEREO_TOP_BOTTOM, true);
  reads("c_BT.exr", kTopOfTwo);
  eyes("in.png", v1::STEREO_SIDE_BY_SIDE, true);
  mark_cross_eyed("in.png");
  reads("in.png", kSqueezed);
  picture("in.png", "scale=124:64");
  mark_cross_eyed("in.png");
  refuses("vdmeta encode in.png -y -o out.mp4", 3, {"gap between the eyes"});
  picture("grade_BT.2020.mp4");
  reads("grade_BT.2020.mp4", kPlainMono);
}

TEST_CASE_FIXTURE(Inputs, "every orientation of a still is undone") {
  // How each of EXIF's orientations, from 2, is stored.
  const Words stored{"hflip",       "hflip,vflip", "vflip",      "transpose=0",
                     "transpose=2", "transpose=3", "transpose=1"};
  for (size_t index = 0; index < stored.size(); ++index) {
    const std::string file = index % 3 == 0 ? "in.jpg" : Words{"in.png", "in.tif"}[index % 3 - 1];
    picture(file, stored[index]);
    must("exiftool -q -overwrite_original -n -EXIF:Orientation={} {}", index + 2, file);
    reads(file, kUpright);
  }
  picture("in.dpx", "vflip,format=rgb24");
  std::string dpx = read_file("in.dpx");
  dpx[dpx[0] == 'S' ? 769 : 768] = 2;
  write_file("in.dpx", dpx);
  reads("in.dpx", kUpright);
  // The property takes the place of one that no reader needs.
  for (const auto& [property, filter] :
       {std::pair{"irot\1", "transpose=1"}, std::pair{"irot\2", "hflip,vflip"},
        std::pair{"imir\1", "hflip"}}) {
    picture("stored.png", std::string(filter) + ",format=rgb24");
    must("heif-enc -q 90 stored.png -o in.heic");
    std::string heif = read_file("in.heic");
    write_file("in.heic", heif.replace(heif.find("pixi"), 5, property));
    reads("in.heic", kUpright);
  }
}

TEST_CASE_FIXTURE(Inputs, "a turned or mirrored video is read upright") {
  picture("turned.mp4", "transpose=1");
  must("ffmpeg -v error -i turned.mp4 -c copy -metadata:s:v rotate=90 in.mov");
  reads("in.mov", kUpright);
  tagged("turned.mp4", "projection-type=0 projection-pose-roll=90");
  reads("in.mkv", kUpright);
  picture("mirrored.mp4", "hflip");
  rebox("mirrored.mp4", "in.mp4", [](Box& track) { track.at("tkhd").put(40, 4, 0xffff0000); });
  reads("in.mp4", kUpright);
  must(
      "vdmeta inject in.mp4 --as-stored -o kept.mp4 && vdmeta validate --strict --waive "
      "colour-untagged kept.mp4");
  tagged("mirrored.mp4", "projection-type=0 projection-pose-yaw=180");
  reads("in.mkv", kUpright);
  picture("turned.hevc", "transpose=1");
  add_messages("turned.hevc", "in.hevc", {{47, {0x08, 0x00, 0x18}}});
  reads("in.hevc", kUpright);
  must("ffmpeg -v error -y -i turned.mp4 -c copy -metadata:s:v rotate=30 in.mp4");
  refused("in.mp4", "turned by 30");
}

TEST_CASE_FIXTURE(Inputs, "a crop is made, and a stretch is not taken for stereo") {
  picture("padded.mp4", "pad=160:80:21:6:white");
  boxed("padded.mp4", {{"clap", numbers(4, {128, 1, 64, 1, 5, 1, -2, 1})}});
  reads("in.mp4", kUpright);
  tagged("padded.mp4",
         "pixel-crop-left=21 pixel-crop-top=6 pixel-crop-right=11 pixel-crop-bottom=10 "
         "display-width=128 display-height=64");
  reads("in.mkv", kUpright);
  picture("padded.hevc", "pad=144:64:8:0:white");
  add_messages("padded.hevc", "in.hevc", {{150, {0x60, 8, 8}}});
  reads("in.hevc", kUpright);

  for (const char* file : {"in.mp4", "in.mkv", "in.ts", "in.png", "in.jpg", "in.exr"}) {
    picture(file, "scale=64:64,setsar=2");
    reads(file, kPlainMono);
    CHECK(probe_video("out.mp4")["width"] == 128);
  }
  // Radiance gives a pixel's height over its width.
  std::string radiance = "#?RADIANCE\nPIXASPECT=0.5\nFORMAT=32-bit_rle_rgbe\n\n-Y 64 +X 64\n";
  for (int y = 0; y < 64; ++y) {
    for (int x = 0; x < 64; ++x)
      radiance += std::hypot(2 * x - 95, y - 15.5) < 6 ? "\x80\x80\x80\x81" : "\x80\x80\x80\x7c";
  }
  write_file("in.hdr", radiance);
  reads("in.hdr", kPlainMono);
  CHECK(probe_video("out.mp4")["width"] == 128);
}

TEST_CASE_FIXTURE(Inputs, "a part of the sphere is put in its place") {
  // Yaw 45 to 135, and pitch 0 to 67.5.
  picture("part.mp4", "crop=32:24:80:8");
  const Bytes bounds = numbers(4, {1 << 29, 1LL << 31, 5LL << 29, 1 << 29});
  boxed("part.mp4", {v2_box(full("equi", bounds))});
  reads("in.mp4", kUpright);
  tagged("part.mp4", "projection-type=1 projection-private=0x00000000" + to_hex(bounds));
  reads("in.mkv", kUpright);
  const std::vector<std::pair<std::string, std::string>> crop{
      {"FullPanoWidthPixels", "1280"},        {"FullPanoHeightPixels", "640"},
      {"CroppedAreaImageWidthPixels", "320"}, {"CroppedAreaImageHeightPixels", "240"},
      {"CroppedAreaLeftPixels", "800"},       {"CroppedAreaTopPixels", "80"}};
  boxed("part.mp4", {v1_box(crop)});
  reads("in.mp4", kUpright);
  must("ffmpeg -v error -y -i part.mp4 -c copy -metadata:s:v spherical-video=\"{}\" in.mkv",
       v1_xml(crop));
  reads("in.mkv", kUpright);
  picture("part.hevc", "crop=32:24:80:8");
  add_messages("part.hevc", "in.hevc",
               {kEquirectangularMessage,
                regions_message({128, 64}, {32, 24}, {{0, 32, 24, 8, 80, 32, 24, 0, 0}})});
  reads("in.hevc", kUpright);
  std::string gpano = "-XMP-GPano:ProjectionType=equirectangular";
  for (const auto& [name, value] : crop) gpano += fmt::format(" -XMP-GPano:{}={}", name, value);
  for (const std::string file : {"in.jpg", "in.png", "in.tif"}) {
    picture(file, "crop=32:24:80:8");
    must("exiftool -q -overwrite_original {} {}", gpano, file);
    reads(file, kUpright);
  }

  // No view has the lamp. The second is three quarters empty, and the last is empty.
  const double wall = meter("out.mp4", "--yaw 58 --pitch 8 --fov 8")["average_nits"];
  CHECK(wall > 8);
  CHECK(stops_between(meter("out.mp4", "--yaw 45 --fov 25")["average_nits"], wall) < 0.05);
  CHECK(meter("out.mp4", "--yaw -90 --fov 25")["average_nits"] > wall);
  must("vdmeta validate --deep --strict out.mp4 && vdmeta inject out.mp4 -o again.mp4");
  CHECK(inspect("again.mp4")["sequence"]["extent"] ==
        nlohmann::json{{"left", 45}, {"top", 67.5}, {"width", 90}, {"height", 67.5}});

  // Across the seam, from yaw 45 to -90.
  picture("seam.png", "scroll=hpos=0.375,crop=80:64:0:0");
  must(
      "exiftool -q -overwrite_original {} -XMP-GPano:CroppedAreaImageWidthPixels=800 "
      "-XMP-GPano:CroppedAreaImageHeightPixels=640 -XMP-GPano:CroppedAreaTopPixels=0 seam.png",
      gpano);
  reads("seam.png", kUpright);
}

TEST_CASE_FIXTURE(Inputs, "tags that need no rearranging are described as they are") {
  picture("mono.mp4");
  eyes("two.mp4", v1::STEREO_SIDE_BY_SIDE, false);
  Reading360 turned = kPlainMono;
  turned.rotation = {-30};
  boxed("mono.mp4", {v2_box(full("equi", Bytes(16)), 30)});
  reads("in.mp4", turned);
  CHECK(probe_video("out.mp4").dump().find("\"yaw\":30") != std::string::npos);
  tagged("mono.mp4", "projection-type=1 projection-pose-yaw=30");
  reads("in.mkv", turned);
  CHECK(probe_video("injected.mkv").dump().find("\"yaw\":30") != std::string::npos);
  boxed("mono.mp4",
        {v1_box({{"InitialViewHeadingDegrees", "30"}, {"InitialViewPitchDegrees", "10"}})});
  reads("in.mp4", turned);
  picture("in.jpg");
  must(
      "exiftool -q -overwrite_original "
      "-XMP-GPano:{ProjectionType=equirectangular,PoseHeadingDegrees=330,PosePitchDegrees=20,"
      "PoseRollDegrees=-5} in.jpg");
  turned.rotation = {-30, 20, -5};
  reads("in.jpg", turned);

  boxed("two.mp4", {apple_box("hequ", "side", 3)});
  reads("in.mp4", plain(kLeftOfTwo));
  CHECK(must("exiftool -s3 -XMP-GSpherical:StereoMode -XMP-GSpherical:FullPanoWidthPixels out.mp4")
            .out == "left-right\n256\n");
  boxed("two.mp4", {v1_box({{"StereoMode", "left-right"},
                            {"FullPanoWidthPixels", "256"},
                            {"CroppedAreaImageWidthPixels", "128"},
                            {"CroppedAreaLeftPixels", "64"}})});
  reads("in.mp4", plain(kLeftOfTwo));
  must("mkvmerge -q -o in.mkv --stereo-mode 0:side_by_side_left_first two.mp4");
  reads("in.mkv", plain(kSqueezed));
  must("mkvmerge -q -o in.mkv --aspect-ratio 0:16/9 mono.mp4 && vdmeta inject in.mkv -y -o a.mp4");
  reads("in.mkv", kPlainMono);
  picture("mono.hevc");
  add_messages("mono.hevc", "in.hevc",
               {kEquirectangularMessage, regions_message({256, 128}, {128, 64},
                                                         {{0, 128, 128, 0, 0, 64, 64, 0, 0},
                                                          {0, 128, 128, 0, 128, 64, 64, 0, 64}})});
  reads("in.hevc", kPlainMono);
}

TEST_CASE_FIXTURE(Inputs, "what cannot be mapped is refused by name") {
  picture("mono.mp4");
  boxed("mono.mp4", {v2_box(full("mshp", Bytes(8)))});
  refused("in.mp4", "a mesh");
  must("ffmpeg -v error -i mono.mp4 -c copy -movflags faststart first.mp4");
  boxed("first.mp4", {v2_box(full("mshp", Bytes(8)))});
  refuses("cat in.mp4 | vdmeta encode - --no-audio -o piped.mp4", 3, {"a mesh"});
  tagged("mono.mp4", "projection-type=3");
  refused("in.mkv", "a mesh");
  boxed("mono.mp4", {v2_box(full("cbmp", numbers(4, {0, 4})))});
  refused("in.mp4", "cubemap with padding");
  boxed("mono.mp4", {apple_box("fish", "side", 3)});
  refused("in.mp4", "fisheye");
  tagged("mono.mp4", "stereo-mode=7");
  refused("in.mkv", "interleaved");
  must("vdmeta encode in.mkv --stereo mono -y -o out.mp4");
  boxed("mono.mp4", {full("st3d", Bytes{3})});
  refused("in.mp4", "custom stereo");
  picture("mono.hevc");
  add_messages("mono.hevc", "in.hevc", {packing_message(5, 1)});
  refused("in.hevc", "interleaved");
  add_messages("mono.hevc", "in.hevc",
               {kEquirectangularMessage,
                regions_message({128, 64}, {128, 64}, {{1, 128, 64, 0, 0, 128, 64, 0, 0}})});
  refused("in.hevc", "packed by regions");
  add_messages("mono.hevc", "in.hevc", {{151, {0x60}}});
  refused("in.hevc", "another order of faces");
  add_messages("mono.hevc", "in.hevc", {{152, {0x40, 0}}});
  refused("in.hevc", "a fisheye");
}

TEST_CASE_FIXTURE(Inputs, "probe gives each fact's origin, and the disagreements") {
  eyes("two.hevc", v1::STEREO_SIDE_BY_SIDE, false);
  add_messages("two.hevc", "left.hevc", {packing_message(3, 1)});
  must(
      "ffmpeg -v error -i left.hevc -c copy -bsf:v setts=ts=N -metadata:s:v stereo_mode=right_left "
      "'a \"b\"_180.mkv'");
  const nlohmann::json probed = must("vdmeta probe a*.mkv --json --transfer pq").json();
  CHECK(probed["file"] == "a \"b\"_180.mkv");
  const auto fact = [&](const char* name) {
    return fmt::format("{} {}", probed["facts"][name]["value"].get<std::string>(),
                       probed["facts"][name]["origin"].get<std::string>());
  };
  CHECK(fact("projection") == "vr180 name");
  CHECK(fact("eye_order") == "right-first container");
  CHECK(fact("transfer") == "pq flag");
  CHECK(fact("range").ends_with("bitstream"));
  CHECK(fact("rotation") == "0,0,0 default");
  CHECK(mentions(probed["disagreements"].dump(),
                 "the standard SEI gives the eye order as left-first"));
  CHECK(probed["commands"]["encode"]["refuses"].is_null());
  CHECK(mentions(probed["commands"]["inject"]["refuses"].dump(), "right eye first"));
  CHECK(mentions(must("cat a*.mkv | vdmeta probe -").out, "right-first"));
  CHECK(mentions(must("vdmeta analyze a*.mkv -o a.vdm").err,
                 "warning: a \"b\"_180.mkv: the standard SEI"));
  // With that sidecar, the player swaps the eyes too, so the lamp is in the right one.
  CHECK(render("a*.mkv", "--metadata a.vdm --eye right --yaw 45 --pitch 45 --fov 10 --tone none")
            .centre()
            .y > 200);
}

TEST_CASE_FIXTURE(Inputs, "a released file's container yaw gets a warning that names the fix") {
  must("cp '{}' old.mkv", VDMETA_SOURCE_DIR "/spec/vectors/valid/settings.mkv");
  CHECK(mentions(must("vdmeta validate old.mkv").out, "vdmeta inject FILE --metadata FILE -o NEW"));
  must("vdmeta inject old.mkv --metadata old.mkv -o new.mkv && vdmeta validate --strict new.mkv");
  CHECK(meter("old.mkv", "--yaw 70") == meter("new.mkv", "--yaw 70"));
  must("vdmeta strip old.mkv -o bare.mkv");
  CHECK(must("vdmeta probe bare.mkv --json").json()["facts"]["rotation"]["value"] == "40,-20,10");
}

}  // namespace
}  // namespace vdmeta::test
