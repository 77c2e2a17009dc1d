#pragma once

#include "files/file.hpp"
#include "vdmeta/v1/metadata.pb.h"

// The JSON file in which a director writes effects (spec 9.5).

namespace vdmeta {

/// Neither checked nor solved.
v1::Effects parse_effects(File file);
/// Without weights, and with one keyframe to a line.
std::string format_effects(v1::Effects effects);
/// Whether a file is JSON with a key of an effects file at its top.
bool is_effects_file(const Path& path);

/// Sets a sequence's effects, or removes them if there are none.
void set_effects(v1::Sequence& sequence, const v1::Effects& effects);

/// The settings that are set, as in "exposure_bias -1, intent auto".
std::string describe(const v1::ToneSettings& tone);

}  // namespace vdmeta
