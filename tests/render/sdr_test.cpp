#include "math/primaries.hpp"
#include "math/transfer.hpp"
#include "support/source_light.hpp"

namespace vdmeta::test {
namespace {

/// Eight stops, smoothly, from the shade on the left to the sun on the right.
Vec3 street(const Pose& pose, int /*frame*/) {
  const Vec3 d = direction_of(pose);
  return Vec3{1, 0.8, 0.6} * std::exp2(5.5 + 3.5 * d.x + 1.5 * d.y + d.z);
}

/// The street, with the sun going round it, and a cut to night at frame 30.
Vec3 street_film(const Pose& pose, int frame) {
  return street({pose.yaw_degrees + frame, pose.pitch_degrees}, 0) * (frame < 30 ? 1 : 1 / 32.0);
}

double hdr_stops_apart(const std::string& film, const std::string& master,
                       const std::string& view) {
  const auto nits = [&](const std::string& file) {
    Image image = render(file, "--tone none --display-peak 10000 " + view, 16);
    for (Vec3& pixel : image.pixels)
      pixel = {nits_from_pq(pixel.x / 65535), nits_from_pq(pixel.y / 65535),
               nits_from_pq(pixel.z / 65535)};
    return image;
  };
  return mean_stops_between(nits(film), nits(master));
}

/// What an ordinary player shows of a pixel, in stops below white.
double plain_stops(const Image& picture, int x, int y = 64) {
  return std::log2(linear_from_srgb(picture.at(x, y).x / 255));
}

nlohmann::json mappings_in(const std::string& file) {
  const nlohmann::json sidecar = must("vdmeta extract {0} -y -o m.json && cat m.json", file).json();
  nlohmann::json mappings;
  for (const nlohmann::json& frame : sidecar["frames"])
    mappings.push_back(frame.value("sdr", nlohmann::json()));
  return mappings;
}

TEST_CASE_FIXTURE(Workspace, "each codec and depth is ordinary SDR, and gives the light back") {
  encode_scene("master.mp4", street, 2);
  for (const std::string flags :
       {"--codec h264", "--codec hevc", "--codec av1", "--depth 10", "--codec av1 --depth 10"}) {
    CAPTURE(flags);
    must(
        "vdmeta encode frames -y -o a.mp4 --pipeline sdr --crf 4 --preset fast {} && vdmeta "
        "validate --deep --strict a.mp4",
        flags);
    const nlohmann::json video = probe_video("a.mp4");
    CHECK(video["pix_fmt"] == (flags.ends_with("10") ? "yuv420p10le" : "yuv420p"));
    CHECK(video["color_primaries"] == "bt709");
    CHECK(video["height"] == 128);
    CHECK(mentions(video.dump(), "equirectangular"));
    CHECK_FALSE(mentions(video.dump(), "Mastering"));
    CHECK(inspect("a.mp4")["format_version"] == 2);
    CHECK(hdr_stops_apart("a.mp4", "master.mp4", "--yaw 70") < 0.03);
    CHECK(mean_stops_between(light_of("a.mp4"), light_of("master.mp4")) < 0.03);
  }
  CHECK(inspect("master.mp4")["format_version"] == 1);
}

TEST_CASE_FIXTURE(Workspace, "every projection and eye gets the gain of its own direction") {
  write_frames(street, 1);
  must("vdmeta encode frames -o flat.mp4 --crf 2 --intent auto");
  for (const auto& [filter, flags] : {
           std::pair{"v360=e:c3x2:w=192:h=128", "--projection cubemap"},
           {"v360=e:eac:w=192:h=128", "--projection eac"},
           {"v360=e:sinusoidal", "--projection sinusoidal"},
           {"crop=128:128,split,hstack", "--projection vr180 --stereo side-by-side"},
           {"split,vstack", "--stereo top-bottom --rotation 40,20,0"},
           {"scale=2560:1280", ""},
       }) {
    CAPTURE(std::string(filter));
    must(
        "ffmpeg -v error -y -i flat.mp4 -filter_complex '{0}' -c:v ffv1 in.mkv && for p in hdr10 "
        "sdr; "
        "do vdmeta encode in.mkv -y -o $p.mp4 --pipeline $p --crf 2 --preset ultrafast --intent "
        "auto {1}; done",
        filter, flags);
    // The last view is so coarse that it reads the reduced copy.
    for (const char* view : {"--yaw 45 --pitch 50", "--yaw -50 --eye right", "--size 16x16"})
      CHECK(hdr_stops_apart("sdr.mp4", "hdr10.mp4", view) < 0.03);
    CHECK(mean_stops_between(light_of("sdr.mp4"), light_of("hdr10.mp4")) < 0.03);
  }
}

TEST_CASE_FIXTURE(Workspace, "an ordinary player sees lifted shade, a dark night and no seam") {
  encode_scene("a.mp4", street_film, 36, "--pipeline sdr --codec h264 --crf 6");
  const std::vector<Image> plain = decode_rgb("a.mp4");
  // Yaw -90 and 90 are seven stops apart in the scene.
  CHECK(plain_stops(plain[0], 192) - plain_stops(plain[0], 64) < 4);
  CHECK(plain_stops(plain[0], 64) > std::log2(street({-90}, 0).x / 203) + 1);
  CHECK(plain_stops(plain[29], 128) - plain_stops(plain[30], 128) > 3.5);
  for (int y = 0; y < 128; ++y)
    CHECK(largest_difference(plain[0].at(0, y), plain[0].at(255, y)) < 5);
  CHECK(std::ranges::max(plain[0].pixels, {}, &Vec3::x).x < 254);
  for (const int x : {64, 128, 192}) {
    const Image view = render("a.mp4", fmt::format("--yaw {}", (x - 128) * 360 / 256));
    CHECK(std::abs(plain_stops(view, view.size.width / 2, view.size.height / 2) -
                   plain_stops(plain[0], x)) < 0.9);
  }
  must("vdmeta strip a.mp4 -o bare.mp4");
  CHECK(largest_difference(decode_rgb("bare.mp4")[5], plain[5]) == 0);
}

TEST_CASE_FIXTURE(Workspace, "the author's settings and each shot's trim reach the SDR picture") {
  write_frames([](const Pose&, int) { return scenes::grey(5); }, 4);
  write_file("trim.json", R"({"trims": [{"start": 1, "tone": {"exposure_bias": 2}}]})");
  must(
      "vdmeta encode frames -o a.mp4 --pipeline sdr --fps 2 --exposure-bias 1 --effects trim.json "
      "&& "
      "vdmeta encode frames -o b.mp4 --pipeline sdr --intent auto");
  const std::vector<Image> plain = decode_rgb("a.mp4", 16);
  const auto nits = [](const Image& image) {
    return 203 * linear_from_srgb(image.centre().y / 65535);
  };
  CHECK(stops_between(nits(plain[1]), 10) < 0.1);
  CHECK(stops_between(nits(plain[2]), 20) < 0.1);
  CHECK(stops_between(nits(decode_rgb("b.mp4", 16)[0]), 50) < 0.2);
}

TEST_CASE_FIXTURE(Workspace, "an SDR source comes through unchanged, however often") {
  must(
      "ffmpeg -v error -f lavfi -i gradients=256x128:c0=black:c1=white:x0=0:y0=0:x1=255:y1=0 "
      "-frames:v 1 in.png && vdmeta encode in.png -o a.mp4 --target web --crf 2 && "
      "vdmeta encode a.mp4 -o b.mp4 --target web --crf 2");
  for (const char* file : {"a.mp4", "b.mp4"})
    CHECK(largest_difference(decode_rgb(file)[0], decode_rgb("in.png")[0]) <= 3);
}

TEST_CASE_FIXTURE(Workspace, "ranges, chunks and packages have the gains of the whole film") {
  write_frames(street_film, 60, {128, 64});
  const std::string flags = "--fps 8 --codec h264 --preset ultrafast --pipeline sdr";
  must(
      "vdmeta encode frames -o whole.mp4 {0} && vdmeta encode frames -o a.mp4 --frames :17 {0} && "
      "vdmeta encode frames -o b.mp4 --frames 17: {0} && vdmeta concat a.mp4 b.mp4 -o joined.mp4 "
      "&& "
      "printf 'input,output\\nframes,batch.mp4\\n' >jobs.csv && vdmeta batch jobs.csv -o . "
      "--chunk-frames 11 {0} && "
      "vdmeta package frames -o p --chunk-frames 16 --ladder 128x64:400k {0} && "
      "cat p/renditions/h264-sdr-*/{{init.mp4,*.m4s}} >rung.mp4",
      flags);
  const nlohmann::json whole = mappings_in("whole.mp4");
  CHECK(whole[0] != whole[20]);
  for (const char* file : {"joined.mp4", "batch.mp4", "rung.mp4"})
    CHECK(mappings_in(file) == whole);
}

TEST_CASE_FIXTURE(Workspace, "new records leave each picture with its own mapping") {
  encode_scene("master.mp4", street_film, 6);
  must(
      "vdmeta encode master.mp4 -o a.mp4 --pipeline sdr --crf 4 && vdmeta strip a.mp4 -o bare.mp4");
  const nlohmann::json own = mappings_in("a.mp4");
  for (const std::string command :
       {"inject a.mp4 --tiles 8x4 -o b.mp4", "inject a.mp4 --metadata master.mp4 -o b.mp4",
        "inject - -o - --format ts < <(ffmpeg -v error -i a.mp4 -c copy -f mpegts -) | cat >b.ts",
        "inject bare.mp4 --metadata a.mp4 -o b.mp4", "analyze a.mp4 -o b.vdm"}) {
    CAPTURE(command);
    must("rm -f b.*; vdmeta {} && vdmeta validate --deep b.*", command);
    CHECK(mappings_in("b.*") == own);
  }
  CHECK(largest_difference(render("a.mp4", "--frame 3 --metadata master.mp4"),
                           render("a.mp4", "--frame 3")) <= 2);
  CHECK(largest_difference(render("master.mp4", "--metadata a.mp4"), render("master.mp4", "")) <=
        2);
  must("vdmeta inject master.mp4 --metadata a.mp4 -o c.mp4 && vdmeta validate --deep c.mp4");
  CHECK(inspect("c.mp4")["format_version"] == 1);
  refuses("vdmeta inject a.mp4 --stereo side-by-side -o d.mp4", 3, {"exposed as", "vdmeta encode"});
  CHECK(mentions(must("vdmeta report a.mp4 -o - && vdmeta inspect a.mp4 >&2").out, "SDR mapping"));
}

TEST_CASE_FIXTURE(Workspace,
                  "sdr is the default for the web, and dual8's own flags still choose it") {
  write_frames(street, 1);
  const auto made = [](const std::string& flags) {
    const Outcome outcome = must("vdmeta encode frames -y -o a.mp4 --preset ultrafast {}", flags);
    const nlohmann::json facts = inspect("a.mp4");
    CHECK(mentions(outcome.err, "--pipeline sdr") == facts["sequence"].contains("packing"));
    if (facts.contains("sdr")) return std::string("sdr");
    return std::string(facts["sequence"].contains("packing") ? "dual8" : "hdr10");
  };
  for (const char* flags : {"--target web", "--target web --codec av1",
                            "--target quest2 --codec h264", "--target youtube --pipeline sdr"})
    CHECK(made(flags) == "sdr");
  for (const char* flags :
       {"--target web --exposures 3", "--target web --hide-exposures", "--pipeline dual8"})
    CHECK(made(flags) == "dual8");
  CHECK(made("--target web --codec av1 --pipeline hdr10") == "hdr10");
  CHECK(made("--target quest2 --depth 10") == "hdr10");
  refuses("vdmeta encode frames -o b.mp4 --depth 8", 2, {"--pipeline sdr"});
  refuses("vdmeta encode frames -o b.mp4 --target web --depth 10", 2, {"8 bits only"});
  refuses("vdmeta encode frames -o b.mp4 --pipeline sdr --exposures 3", 2, {"dual8"});
  refuses("vdmeta encode frames -o b.heic --pipeline sdr", 2, {".jpg"});

  const auto families = [](const std::string& flags) {
    return must(
               "vdmeta package frames -y -o p --ladder 128x64:2M --preset ultrafast {} && ls "
               "p/renditions | sed s/-128.*// | xargs",
               flags)
        .out;
  };
  CHECK(families("") == "av1 h264-sdr hevc\n");
  CHECK(families("--target web") == "av1 h264-sdr hevc\n");
  CHECK(families("--exposures 3") == "av1 h264-dual8 hevc\n");
  CHECK(families("--codec h264,hevc:sdr,h264:hdr10") == "h264 h264-sdr hevc-sdr\n");
}

TEST_CASE_FIXTURE(Workspace, "the SDR picture of an Ultra HDR photo keeps a night dark") {
  write_frames([](const Pose& pose, int) { return street(pose, 0) * (1 / 32.0); }, 1);
  must(
      "vdmeta encode frames/f.0000.exr -o a.jpg && vdmeta encode frames/f.0000.exr -o b.jpg "
      "--intent auto");
  const double own_stops = std::log2(street({}, 0).x / 32 / 203);
  CHECK(std::abs(plain_stops(decode_rgb("a.jpg")[0], 128) - own_stops) < 0.7);
  CHECK(plain_stops(decode_rgb("b.jpg")[0], 128) > own_stops + 3);
  CHECK(mean_stops_between(light_of("a.jpg"), light_of("frames/f.0000.exr")) < 0.05);
}

}  // namespace
}  // namespace vdmeta::test
