// Time, and everything that a file holds beside its picture.
#include "support/check.hpp"
#include "support/tagged_inputs.hpp"
#include "support/video_facts.hpp"

namespace vdmeta::test {
namespace {

/// Gives every track of film.mp4 an edit list. Each part is a first frame and a count.
void write_edited(const std::vector<std::pair<int, int>>& parts) {
  rebox("film.mp4", "in.mp4", [&](Box& track) {
    track.at("edts").open(0);
    Box& list = track.at("edts/elst");
    const auto lead = static_cast<int64_t>(list.get(12, 4));
    const auto per_frame = static_cast<int64_t>(track.at("mdia/mdhd").get(12, 4)) / 25;
    list.fields = numbers(4, {0, std::ssize(parts)});
    for (const auto& [first, count] : parts)
      append(list.fields, numbers(4, {count * 40, lead + first * per_frame, 0x10000}));
  });
}

/// When the first loud sample is heard, from the first picture.
double beep_seconds(const std::string& file) {
  const std::string heard =
      must(
          "ffmpeg -v error -copyts -i {} -vn -af silencedetect=n=0.1:d=0.02,ametadata=print:file=- "
          "-f null - | sed -n 's/.*silence_end=//p' | head -1",
          file)
          .out;
  return std::stod(heard) - std::stod(probe_video(file)["start_time"].get<std::string>());
}

TEST_CASE_FIXTURE(Workspace, "edit lists give the same frames in every output, or a refusal") {
  grey_clip("silent.mp4", 60, "200+9*N");
  must(
      "ffmpeg -v error -i silent.mp4 -f lavfi -i "
      "\"aevalsrc='sin(6000*t)*between(t,1.6,1.7)':d=2.4\" -c:v copy film.mp4");
  const std::vector<double> whole =
      average_nits_by_frame((must("vdmeta analyze film.mp4 -o whole.vdm"), "whole.vdm"));
  struct Edit {
    std::vector<std::pair<int, int>> parts;
    Words outputs;
    Words refused;
  };
  for (const Edit& edit :
       {Edit{{{5, 40}}, {"a.mp4", "a.mov"}, {"a.mkv", "a.ts", "- --format fmp4"}},
        Edit{{{12, 12}, {36, 12}}, {"a.mp4", "a.mov", "a.mkv", "a.ts"}, {}},
        Edit{{{38, 9}, {3, 14}}, {"a.mp4"}, {"a.mov", "a.mkv"}}}) {
    write_edited(edit.parts);
    std::vector<double> wanted;
    double beep = 0;
    for (const auto& [first, count] : edit.parts) {
      if (first <= 40 && first + count > 40)
        beep = static_cast<double>(std::ssize(wanted) + 40 - first) / 25;
      wanted.insert(wanted.end(), whole.begin() + first, whole.begin() + first + count);
    }
    for (const std::string& output : edit.outputs) {
      INFO(output, " from frame ", edit.parts[0].first);
      must("vdmeta inject in.mp4 -y -o {0} && vdmeta validate --deep {0}", output);
      CHECK(average_nits_by_frame(output) == wanted);
      CHECK(std::abs(beep_seconds(output) - beep) < 0.03);
    }
    for (const std::string& output : edit.refused)
      refuses("vdmeta inject in.mp4 -y -o " + output, 3, {"edit list", "vdmeta encode"});
    for (const char* output : {"b.mp4", "b.mkv", "b.ts"}) {
      INFO(output, " from frame ", edit.parts[0].first);
      must("vdmeta encode in.mp4 -y -o {} --preset ultrafast", output);
      const std::vector<double> coded = average_nits_by_frame(output);
      CHECK(coded == wanted);
      CHECK(std::abs(beep_seconds(output) - beep) < 0.03);
    }
  }
  write_edited({{0, 12}, {0, 12}});
  refuses("vdmeta inject in.mp4 -y -o a.mp4", 3, {"a second time", "vdmeta encode"});
}

TEST_CASE_FIXTURE(Workspace, "a frame rate survives a change of container") {
  for (const char* rate : {"25/1", "24000/1001", "60000/1001"}) {
    grey_clip(fmt::format("-vf setpts=N/\\({0}\\)/TB -r {0} a.mp4", rate), 30, "400");
    must("ffmpeg -v error -y -i a.mp4 -c copy a.mkv && ffmpeg -v error -y -i a.mp4 -c copy a.ts");
    for (const char* job : {"inject a.mkv", "inject a.ts", "encode a.mkv --preset ultrafast"}) {
      must("vdmeta {} -y -o b.mp4", job);
      CHECK_MESSAGE(probe_video("b.mp4")["avg_frame_rate"] == rate, job);
    }
  }
}

TEST_CASE_FIXTURE(Workspace, "frame numbers may be negative") {
  must(
      "mkdir shot && for n in -2 -1 0 1; do ffmpeg -v error -f lavfi -i "
      "color=s=32x16,format=gray,geq=$((160 + 40 * n)) -frames:v 1 shot/a.$(printf %04d $n).png; "
      "done");
  must("vdmeta analyze shot -o a.vdm && rm shot/a.000?.png && vdmeta analyze shot -o b.vdm");
  const std::vector<double> nits = average_nits_by_frame("a.vdm");
  CHECK((nits.size() == 4 && std::ranges::is_sorted(nits)));
  CHECK(average_nits_by_frame("b.vdm") == std::vector(nits.begin(), nits.begin() + 2));
}

TEST_CASE_FIXTURE(Workspace,
                  "coding noise in a slow fade is no shift, and a shift of the whole fade is") {
  grey_clip("fade.mp4", 50, "200+3*N", ":lossless=1");
  for (const int crf : {20, 24, 28, 36})
    must(
        "vdmeta encode fade.mp4 -y -o a.mp4 --preset ultrafast --crf {} && vdmeta validate --deep "
        "a.mp4",
        crf);
  grey_clip("fade.mp4", 20, "200+8*N", ":lossless=1");
  must(
      "vdmeta inject fade.mp4 -o b.mp4 && vdmeta inject b.mp4 --metadata b.mp4 --offset 1 -o "
      "late.mp4");
  CHECK(mentions(shell("vdmeta validate --deep late.mp4").out, "--offset -1"));
}

TEST_CASE_FIXTURE(Workspace, "timecode, subtitles, chapters and covers are carried, or named") {
  grey_clip("plain.mp4", 25, "400");
  write_file("text.srt", "1\n00:00:00,200 --> 00:00:00,800\nHello\n");
  write_file("tags.txt",
             ";FFMETADATA1\ntitle=A "
             "<film>\n[CHAPTER]\nTIMEBASE=1/25\nSTART=0\nEND=10\ntitle=One\n[CHAPTER]\nTIMEBASE=1/"
             "25\nSTART=10\nEND=25\ntitle=Two\n");
  must(
      "ffmpeg -v error -i plain.mp4 -frames:v 1 cover.jpg && ffmpeg -v error -i plain.mp4 -i "
      "text.srt -i tags.txt -i cover.jpg -map 0 -map 1 -map 3 "
      "-map_metadata 2 -c copy -c:s mov_text -disposition:v:1 attached_pic -timecode 01:02:03:04 "
      "in.mp4");
  const auto holds = [](const std::string& file, const Words& parts) {
    const std::string all =
        must("ffprobe -v error -show_streams -show_chapters -show_format {}", file).out;
    for (const std::string& part : parts) CHECK_MESSAGE(mentions(all, part), file, " lacks ", part);
  };
  const Words everything{"01:02:03:04", "title=A <film>", "title=Two", "attached_pic=1",
                         "codec_name=mov_text"};
  CHECK(!mentions(must("vdmeta encode in.mp4 -o a.mp4 --preset ultrafast").err, "warning"));
  holds("a.mp4", everything);
  write_file("jobs.csv", "input\nin.mp4\n");
  must("vdmeta batch jobs.csv -o joined --chunk-frames 8 --preset ultrafast");
  holds("joined/in.mp4", everything);
  CHECK(mentions(must("vdmeta encode in.mp4 -o a.mkv --preset ultrafast").err,
                 "(subtitle, mov_text) cannot be carried"));
  holds("a.mkv", {everything.begin(), everything.end() - 1});
  must("vdmeta inject in.mp4 -o b.mkv --drop-track 1");
  holds("b.mkv", {everything.begin(), everything.end() - 1});
  for (const char* job : {"encode --preset ultrafast", "inject --drop-track 1"}) {
    const std::string said = must("vdmeta {} in.mp4 -y -o a.ts", job).err;
    for (const char* part : {"timecode 01:02:03:04", "chapters", "(cover, mjpeg)"})
      CHECK_MESSAGE(mentions(said, part), job, part);
  }
  CHECK(mentions(must("vdmeta probe in.mp4 --format ts --json").json()["commands"]["encode"].dump(),
                 "timecode"));

  must(
      "vdmeta encode in.mp4 -o 0.mov --frames :10 --preset ultrafast && vdmeta encode in.mp4 -o "
      "1.mov --frames 10: --preset ultrafast && vdmeta concat 0.mov 1.mov -o whole.mov");
  holds("1.mov", {"01:02:03:14", "end_time=0.600000"});
  holds("whole.mov", {"01:02:03:04", "title=One", "start_time=0.400000"});
  CHECK(mentions(must("ffmpeg -v error -i 1.mov -f srt -").out,
                 "00:00:00,000 --> 00:00:00,400\nHello"));
}

TEST_CASE_FIXTURE(Workspace,
                  "a choice among tracks or pictures is named, and a split picture is refused") {
  grey_clip("a.mp4", 2, "400");
  grey_clip("-vf crop=64:64 lens.mp4", 2, "400");
  must(
      "ffmpeg -v error -i a.mp4 -map 0 -map 0 -c copy two.mkv && ffmpeg -v error -i lens.mp4 -map "
      "0 -map 0 -c copy lenses.mp4");
  CHECK(mentions(must("vdmeta encode two.mkv -o b.mp4").err, "2 video tracks"));
  CHECK(!mentions(must("vdmeta inject two.mkv -o b.mkv --video-track 1").err, "warning"));
  for (const char* line : {"vdmeta encode lenses.mp4 -o c.mp4", "vdmeta inject lenses.mp4 -o c.mp4",
                           "vdplay render lenses.mp4 -o c.png"})
    refuses(line, 3, {"split between two video tracks", "--video-track"});
  must(
      "ffmpeg -v error -i a.mp4 -pix_fmt rgb24 -f apng moving.png && ffmpeg -v error -i a.mp4 "
      "-frames:v 1 -pix_fmt rgb24 one.png && heif-enc -o two.heic one.png one.png");
  for (const char* file : {"moving.png", "two.heic"})
    CHECK(mentions(must("vdmeta analyze {} -y -o a.vdm", file).err, "only its main picture"));
}

TEST_CASE_FIXTURE(Workspace, "encrypted tracks are refused") {
  const std::string key = "00112233445566778899aabbccddeeff";
  grey_clip(
      fmt::format("-encryption_scheme cenc-aes-ctr -encryption_key {0} -encryption_kid {0} in.mp4",
                  key),
      2, "400");
  grey_clip("in.ts", 2, "400");
  std::string stream = read_file("in.ts");
  for (size_t at = stream.size() - 188; stream[at + 1] % 32 == 1 && at > 564; at -= 188)
    stream[at + 3] |= '\x80';
  write_file("in.ts", stream);
  // ContentCompression becomes ContentEncryption.
  grey_clip("clear.mp4", 2, "400");
  must("mkvmerge -q -o in.mkv --compression 0:zlib clear.mp4");
  std::string matroska = read_file("in.mkv");
  matroska.at(matroska.find("P4", matroska.find("\x6d\x80")) + 1) = '5';
  write_file("in.mkv", matroska);
  for (const char* file : {"in.mp4", "in.ts", "in.mkv"}) {
    for (const char* line : {"vdmeta strip -o a.mp4", "vdmeta inject -o a.mkv",
                             "vdmeta encode -o a.mp4", "vdmeta inspect", "vdplay render -o a.png"})
      refuses(fmt::format("{} {}", line, file), 3, {"encrypted"});
  }
}

TEST_CASE_FIXTURE(Workspace, "an output gets the name that was asked for, and limits are stated") {
  encode_scene("a.mp4", scenes::window);
  must(
      "for name in 'take #2.png' 'C#.png' 50%done.png; do vdplay render a.mp4 --size 16x16 -o "
      "\"$name\" && test -f \"$name\" || exit 1; done");
  write_file("deep.gltf", R"({"asset":{"version":"2.0"},"extras":)" + std::string(100000, '[') +
                              std::string(100000, ']') + "}");
  refuses("vdplay render a.mp4 -o a.png --props deep.gltf", 3, {"100001 levels", "limit is 64"});
  write_file("huge.y4m", "YUV4MPEG2 W32768 H16384 F30:1 C420\nFRAME\n");
  refuses("vdmeta encode huge.y4m -o b.mp4", 3, {"32768x16384", "limit"});
  must("ffmpeg -v error -i a.mp4 a.png && ffmpeg -v error -i a.mp4 -c copy a.hevc");
  for (const char* file : {"a.png", "a.hevc"})
    refuses(fmt::format("vdmeta encode {} --max-pixels 1000 -o b.mp4", file), 3,
            {"256x128", "1000 pixels"});
}

}  // namespace
}  // namespace vdmeta::test
