#pragma once

#include <atomic>

#include "source/source.hpp"

namespace vdmeta {

struct Still {
  PicturePtr picture;
  PictureTags tags;
};

/// Counts samples that were NaN or infinite.
using SampleCounter = std::shared_ptr<std::atomic<int64_t>>;

/// Takes scene-linear RGB to BT.2020 nits. The user's choices win over the file's.
Mat3 scene_to_nits(const SourceOptions& options, const Primaries& primaries,
                   double nits_per_unit = kReferenceWhiteNits);

/// The same choices in words. The last two arguments are what the file states.
std::vector<Fact> scene_light_facts(const SourceOptions& options,
                                    const std::optional<Primaries>& primaries,
                                    std::optional<double> nits_per_unit);

Still open_exr(const Path& path, const SourceOptions& options, const SampleCounter& replaced);
Still open_radiance(const Path& path, const SourceOptions& options);

}  // namespace vdmeta
