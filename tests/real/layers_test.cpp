// MV-HEVC, as Apple's encoder writes it.
#include "demux/demuxer.hpp"
#include "nal/access_unit.hpp"
#include "support/media.hpp"

namespace vdmeta::test {
namespace {

/// Every unit of the video but the one that holds our message, and how many are of a further layer.
std::pair<Words, int> other_units(const Path& file) {
  Demuxer demuxer(file, {});
  Words units;
  int layered = 0;
  while (const PacketPtr packet = demuxer.read()) {
    const AccessUnit unit({packet->data, static_cast<size_t>(packet->size)},
                          demuxer.config()->format);
    for (const Nal& nal : unit.nals()) {
      layered += nal.layer > 0 ? 1 : 0;
      const AccessUnit alone(nal.framed, unit.format());
      if (alone.find_ours() == nullptr) units.emplace_back(as_text(nal.bytes));
    }
  }
  return {units, layered};
}

std::string box_of(const Path& file, const char* type) {
  const std::string bytes = read_file(file);
  const size_t start = bytes.rfind(type) - 4;
  return bytes.substr(start, read_big_endian(as_bytes(bytes).subspan(start, 4)));
}

TEST_CASE_FIXTURE(Workspace, "MV-HEVC keeps its second layer and Apple's boxes") {
  for (const char* name :
       {"androidx-media/water_180_mvhevc_5frames.mov", "../clips/stereo_spatial.mp4"}) {
    const std::optional<Path> path = real_file(name);
    if (!path) continue;
    const std::string kind = path->extension().string();
    must(
        "vdmeta inject '{0}' -y -o a{1} --projection vr180 && vdmeta strip a{1} -y -o b{1} && "
        "vdmeta extract a{1} -y -o a.vdm && vdmeta inject b{1} -y -o c{1} --metadata a.vdm && "
        "vdmeta inject '{0}' -y -o d{1} && vdmeta validate d{1}",
        path->string(), kind);
    CHECK(!mentions(must("vdmeta validate --deep c{}", kind).out, "projection-sei"));
    const auto units = other_units(*path);
    CHECK(units.second > 0);
    for (const char* stem : {"a", "b", "c", "d"}) {
      CHECK_MESSAGE(other_units(stem + kind) == units, (stem + kind));
      for (const char* type : {"hvcC", "lhvC", "vexu", "hfov"})
        CHECK(box_of(stem + kind, type) == box_of(*path, type));
    }
    CHECK(mentions(must("vdplay render a{} -y -o a.png --size 32x32", kind).err, "base eye"));
    refuses(fmt::format("vdmeta inject a{} -o a.mkv", kind), 3, {"several layers"});
  }
}

}  // namespace
}  // namespace vdmeta::test
