#include "batch/job_kind.hpp"

#include "base/error.hpp"
#include "batch/plan.hpp"
#include "encode/target_fit.hpp"
#include "input/open_source.hpp"
#include "manifest/manifest_writer.hpp"
#include "operations/concat.hpp"
#include "package/publish.hpp"

namespace vdmeta {
namespace {

std::string range_name(const JobPlan& plan, int chunk) {
  return fmt::format("{}-{}", plan.edges[chunk], plan.edges[chunk + 1]);
}

class FileKind final : public JobKind {
 public:
  [[nodiscard]] const char* noun() const override { return "batch"; }

  void check(const PackageJob& job) const override {
    const PackageOptions& options = job.options;
    if (!options.ladder.empty() || options.segment_seconds || options.codecs.size() > 1 ||
        (!options.codecs.empty() && options.codecs[0].pipeline))
      fail_usage("--ladder, --segment-seconds and a list of codecs need --package");
    check_encode_job(job.encode);
  }

  [[nodiscard]] int64_t chunk_unit(const PackageJob& /*job*/) const override { return 1; }

  [[nodiscard]] Path chunk_path(const JobPlan& plan, int chunk) const override {
    return plan.chunks() == 1 ? whole_path(plan) : plan.folder / (range_name(plan, chunk) + ".mp4");
  }

  [[nodiscard]] bool has_stray_parts(const Path& /*output*/) const override { return false; }

  void encode_chunk(const JobPlan& plan, PackageJob job, int chunk) const override {
    EncodeJob& part = job.encode;
    if (plan.chunks() > 1) {
      // The chunks are MP4, so what the whole's container implies is settled first.
      part.codec.codec = with_delivery_defaults(part).codec.codec;
      part.names_codec = true;
      part.container.reset();
      part.audio = {{}, true};
      part.carries_other_tracks = false;
    }
    part.output = {chunk_path(plan, chunk), true};
    encode(part);
  }

  [[nodiscard]] Path join(const JobPlan& plan) const override {
    if (plan.chunks() == 1) return whole_path(plan);
    const EncodeJob whole = plan.job().encode;
    ConcatJob joining{plan.chunk_paths(), {whole_path(plan), true}, whole.container};
    const SourceInfo source = open_source(plan.input, whole.analysis.source)->info();
    if (const auto sound = choose_sound(whole, plan.input, source))
      std::tie(joining.sound, joining.sound_choices) = *sound;
    if (source.has_other_tracks) joining.other_tracks = {plan.input, source.start_seconds};
    concat(joining);
    return whole_path(plan);
  }

  void move_into_place(const Path& result, const Path& output) const override {
    std::filesystem::rename(result, output);
  }

 private:
  static Path whole_path(const JobPlan& plan) {
    return plan.folder / ("whole" + plan.output.extension().string());
  }
};

class PackageKind final : public JobKind {
 public:
  [[nodiscard]] const char* noun() const override { return "package"; }

  void check(const PackageJob& job) const override { check_package_job(job); }

  [[nodiscard]] int64_t chunk_unit(const PackageJob& job) const override {
    return plan_rungs(job).front().job.codec.key_interval;
  }

  [[nodiscard]] Path chunk_path(const JobPlan& plan, int chunk) const override {
    return plan.folder / range_name(plan, chunk);
  }

  [[nodiscard]] bool has_stray_parts(const Path& output) const override {
    return has_package_parts(output.parent_path());
  }

  void encode_chunk(const JobPlan& plan, PackageJob job, int chunk) const override {
    encode_stretch(job, chunk_path(plan, chunk));
  }

  [[nodiscard]] Path join(const JobPlan& plan) const override {
    const Path whole = plan.folder / "whole";
    std::filesystem::remove_all(whole);
    make_folders(whole);
    write_package(plan.job(), plan.chunk_paths(), whole);
    return whole / kHlsName;
  }

  void move_into_place(const Path& result, const Path& output) const override {
    publish_package(result.parent_path(), output.parent_path());
  }
};

}  // namespace

const JobKind& kind_of_output(const Path& output) {
  static const FileKind file;
  static const PackageKind package;
  return output.filename() == kHlsName ? static_cast<const JobKind&>(package) : file;
}

Path package_output(Path output) {
  if (output.filename() == kHlsName) return output;
  if (container_named(output)) output.replace_extension();
  return output / kHlsName;
}

}  // namespace vdmeta
