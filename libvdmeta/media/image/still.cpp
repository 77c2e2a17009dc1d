#include "image/still.hpp"

#include <fmt/format.h>

namespace vdmeta {

Mat3 scene_to_nits(const SourceOptions& options, const Primaries& primaries, double nits_per_unit) {
  return rgb_to_rgb(options.colour.primaries.value_or(primaries), kBt2020) *
         options.nits_per_unit.value_or(nits_per_unit);
}

std::vector<Fact> scene_light_facts(const SourceOptions& options,
                                    const std::optional<Primaries>& primaries,
                                    std::optional<double> nits_per_unit) {
  const auto origin = [](const auto& flag, const auto& tag) {
    if (flag) return Origin::flag;
    return tag ? Origin::container : Origin::fallback;
  };
  return {
      {"transfer", "linear", Origin::container},
      {"primaries", primaries_name(options.colour.primaries.value_or(primaries.value_or(kBt709))),
       origin(options.colour.primaries, primaries)},
      {"nits_per_unit",
       fmt::format("{:g}",
                   options.nits_per_unit.value_or(nits_per_unit.value_or(kReferenceWhiteNits))),
       origin(options.nits_per_unit, nits_per_unit)}};
}

}  // namespace vdmeta
