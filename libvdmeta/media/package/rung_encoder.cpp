#include <algorithm>
#include <list>

#include "base/report.hpp"
#include "encode/hdr10_consumer.hpp"
#include "filter/shaped_source.hpp"
#include "input/open_source.hpp"
#include "package/package.hpp"

namespace vdmeta {

namespace {

SourceInfo at_size(SourceInfo source, Size size) {
  source.size = size;
  return source;
}

struct RungOutput {
  RungOutput(const Rung& rung, const Path& folder, const SourceInfo& source,
             const v1::Sequence& sequence)
      : job(rung.job),
        file({folder / (rung.name + ".mp4"), true}),
        pictures(file),
        encoder(job.codec, at_size(source, *job.size), sequence, record_content_of(job), pictures) {
  }

  void write(EncodedTitle title, PayloadSource& records) {
    title.has_apple_tags = true;
    write_title(title, pictures, records, {}, file, Container::mp4);
    file.commit();
  }

  const EncodeJob& job;
  OutputFile file;
  PictureSpool pictures;
  TitleEncoder encoder;
};

std::unique_ptr<Source> shaped_for(const EncodeJob& job, std::unique_ptr<Source> source,
                                   const v1::Sequence& sequence, Size size) {
  return shape_for_coding(std::move(source), sequence, size, job.analysis.source.demux.max_pixels);
}

}  // namespace

void encode_rungs(const PackageJob& job, const Path& folder) {
  const EncodeJob& common = job.encode;
  std::unique_ptr<Source> source = open_source(common.input, common.analysis.source);
  const v1::Sequence sequence =
      describe_source(source->info(), common.analysis, OnUnknownProjection::fail);
  const std::vector<Rung> rungs = plan_rungs(job, source->info(), sequence);
  const auto area_of = [](const Rung& rung) { return rung.job.size->area(); };
  std::vector<Size> sizes{*std::ranges::max(rungs, {}, area_of).job.size};
  source = shaped_for(common, std::move(source), sequence, sizes.front());

  std::list<RungOutput> plain;
  std::list<RungOutput> second_pass;
  bool has_sdr = false;
  for (const Rung& rung : rungs) {
    const Pipeline pipeline = pipeline_of(rung.job);
    has_sdr = has_sdr || pipeline == Pipeline::sdr;
    warn_of_packing(rung.job, source->info());
    (pipeline == Pipeline::hdr10 ? plain : second_pass)
        .emplace_back(rung, folder, source->info(), sequence);
    if (pipeline != Pipeline::hdr10) continue;
    check_coded_size(rung.job, source->info(), *rung.job.size);
    if (std::ranges::count(sizes, *rung.job.size) == 0) sizes.push_back(*rung.job.size);
  }
  std::ranges::sort(sizes, std::greater{}, &Size::area);

  // One pass measures the source, and feeds every rung that needs no more than that.
  Hdr10Consumer consumer(sequence, sizes, [&](const AVFrame& picture, int64_t ticks) {
    for (RungOutput& rung : plain) {
      if (rung.job.size == Size{picture.width, picture.height}) rung.encoder.add(picture, ticks);
    }
  });
  FirstPass first(sequence, source->info().frame_rate, has_sdr,
                  [&] { return File::scratch(folder); });
  first.run(*source, sequence, common.analysis, plain.empty() ? nullptr : &consumer);
  source.reset();
  for (RungOutput& rung : plain)
    rung.write(rung.encoder.finish(first.result.content_light), first.records.read());

  for (RungOutput& rung : second_pass) {
    {
      const Silence again;
      source = shaped_for(common, open_source(common.input, common.analysis.source), sequence,
                          *rung.job.size);
    }
    RecordSpool records(File::scratch(folder));
    EncodedTitle title =
        code_second_pass(rung.job, *source, sequence, first, rung.encoder, records);
    rung.write(std::move(title), records.read());
  }
}

}  // namespace vdmeta
