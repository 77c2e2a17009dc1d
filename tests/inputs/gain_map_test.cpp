// Gain maps: others' kinds, damaged ones, and our own Ultra HDR photo spheres.
#include "photo/gain_map.hpp"
#include "photo/jpeg_segments.hpp"
#include "support/source_light.hpp"
#include "support/tagged_inputs.hpp"

namespace vdmeta::test {
namespace {

/// A grey JPEG, with one more segment.
std::string grey_jpeg(const char* size, int code, uint8_t marker, std::string_view label,
                      ByteView content) {
  must(
      "ffmpeg -v error -y -f lavfi -i color=s={},format=gray,geq={} -frames:v 1 -q:v 1 "
      "grey.jpg",
      size, code);
  Bytes segment;
  append_jpeg_segment(segment, marker, label, content);
  return read_file("grey.jpg").insert(2, as_text(segment));
}

std::string with_xmp(const char* size, int code, const std::string& properties) {
  return grey_jpeg(
      size, code, kJpegApp1, {"http://ns.adobe.com/xap/1.0/\0", 29},
      as_bytes(fmt::format(
          R"(<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">)"
          R"(<rdf:Description xmlns:g="{}" xmlns:HDRGainMap="http://ns.apple.com/HDRGainMap/1.0/" {}</rdf:Description></rdf:RDF></x:xmpmeta>)",
          kAdobeGainMapSpace, properties)));
}

std::string with_iso(ByteView content) {
  return grey_jpeg("16x8", 51, kJpegApp2, kIsoGainMapLabel, content);
}

TEST_CASE_FIXTURE(Workspace, "each kind of gain map is applied by its own formula") {
  const std::string base = with_xmp("64x32", 128, ">");
  const double sdr = linear_from_srgb(128 / 255.0);
  const auto check = [&](const std::string& map, Vec3 wanted) {
    write_file("in.jpg", base + map);
    CHECK(largest_difference(light_of("in.jpg").centre(),
                             rgb_to_rgb(kBt709, kBt2020) * wanted * 203) < wanted.x);
  };
  // The maps hold 0.2, or 1.
  check(with_xmp("16x8", 51, R"(g:GainMapMax="5">)"),
        scenes::grey((sdr + 1 / 64.0) * 2 - 1 / 64.0));
  check(with_xmp("16x8", 51,
                 R"(g:GainMapMin="-1" g:Gamma="0.5" g:OffsetSDR="0" g:OffsetHDR="0"><g:GainMapMax>)"
                 "<rdf:Seq><rdf:li>24</rdf:li><rdf:li>11.5</rdf:li><rdf:li>-1</rdf:li></rdf:Seq></"
                 "g:GainMapMax>"),
        Vec3{1, std::sqrt(0.5), 0.5} * sdr);
  check(with_xmp("16x8", 255, R"(HDRGainMap:HDRGainMapHeadroom="3.5">)"), scenes::grey(3.5 * sdr));
  Bytes iso{0, 0, 0, 0, 0x40};
  append(iso, numbers(4, {0, 1, 3, 1, 1, 2, 6, 2, 1, 1, 1, 10, 1, 20}));
  check(with_iso(iso), scenes::grey((sdr + 0.1) * 2 - 0.05));
  CHECK(must("vdmeta probe in.jpg --json").json()["facts"]["gain_map"]["value"] == "ISO 21496-1");
  CHECK(stops_between(analysed_nits("in.jpg --no-gain-map"), 203 * sdr) < 0.05);
}

TEST_CASE_FIXTURE(Workspace, "a damaged or oversized gain map is refused, with a way out") {
  const std::string base = with_xmp("64x32", 128, ">");
  const std::string good = with_xmp("16x8", 51, R"(g:GainMapMax="5">)");
  std::string huge = good;
  huge.replace(huge.find("\xff\xc0") + 5, 4, "\xea\x60\xea\x60");
  for (const auto& [map, reason] : std::vector<std::pair<std::string, std::string>>{
           {good.substr(0, good.size() - 4), "cut short"},
           {huge, "gain map"},
           {with_xmp("16x64", 51, R"(g:GainMapMax="5">)"), "shape"},
           {with_xmp("16x8", 51, R"(g:GainMapMax="500">)"), "500 stops"},
           {with_xmp("16x8", 51, R"(g:GainMapMax="much">)"), "GainMapMax"},
           {with_iso(Bytes(12)), "cut short"},
           {with_iso(Bytes(61)), "divides by 0"}}) {
    write_file("in.jpg", base + map);
    refuses("vdmeta encode in.jpg -o a.mp4", 3, {reason, "--no-gain-map"});
  }
  must("vdmeta encode in.jpg -o a.mp4 --no-gain-map");
}

TEST_CASE_FIXTURE(Workspace, "our JPEG is an Ultra HDR photo sphere that keeps its light") {
  for (const scenes::Scene& scene :
       {scenes::Scene(scenes::compass), scenes::Scene(scenes::window)}) {
    write_frames(scene, 1);
    must("vdmeta encode frames/f.0000.exr -y -o a.jpg && vdmeta validate a.jpg --deep --strict");
    CHECK(mean_stops_between(light_of("a.jpg"), light_of("frames/f.0000.exr")) < 0.05);
  }
  CHECK(stops_between(meter("a.jpg", "--yaw 90 --fov 20")["average_nits"], 4000) < 0.2);
  CHECK(render("a.jpg", "--yaw 90").centre().y > render("a.jpg", "--yaw 90").at(0, 0).y + 50);
  const nlohmann::json tags =
      must("exiftool -j -validate -warning -XMP:all -MPF:all a.jpg").json()[0];
  CHECK(tags["ProjectionType"] == "equirectangular");
  CHECK(tags["FullPanoWidthPixels"] == 256);
  CHECK(tags["NumberOfImages"] == 2);
  CHECK(mentions(tags["Validate"].dump(), "all minor"));  // segments that it does not know
  // Found by its listed place, the map has the numbers that our reader takes from ISO's segment.
  const std::string file = read_file("a.jpg");
  CHECK(must("exiftool -b -MPImage2 a.jpg | exiftool -j -").json()[0]["GainMapMax"].get<double>() ==
        doctest::Approx(find_jpeg_gain_map(as_bytes(file)).value().info.channels[0].most_stops));
  write_file("cut.jpg", file.substr(0, tags["MPImageStart"].get<size_t>()));
  refuses("vdmeta encode cut.jpg -o b.mp4", 3, {"does not hold it"});
  must(
      "mkdir in && cp a.jpg in && vdmeta batch in -o out --extension jpg && vdmeta validate "
      "out/a.jpg");
}

}  // namespace
}  // namespace vdmeta::test
