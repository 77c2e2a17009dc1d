// The pass that makes and codes the pictures, where they depend on what a first one has measured.
#pragma once

#include "encode/title_encoder.hpp"

namespace vdmeta {

/// How one frame becomes the picture that is coded.
struct FrameRecipe {
  /// It runs on several frames at once.
  std::function<FramePtr(const SourceFrame&)> convert;
  /// If so, and the source holds its picture, the last result is coded again.
  bool is_as_last = false;
  bool needs_key_frame = false;
};

/// Codes `frames` frames of the source, from `first_frame`. `next_recipe` is called for each in
/// turn, with its number counted from that one.
void run_second_pass(Source& source, int64_t first_frame, int64_t frames,
                     const std::function<FrameRecipe(int64_t)>& next_recipe, TitleEncoder& encoder);

}  // namespace vdmeta
