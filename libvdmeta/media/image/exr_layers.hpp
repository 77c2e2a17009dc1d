#pragma once

#include <ImfForward.h>

#include <array>
#include <string>
#include <vector>

namespace vdmeta {

/// Channels of an OpenEXR file that make one picture.
struct ExrLayer {
  int part = 0;
  /// With its part's name, and without its view's.
  std::string name;
  std::string view;
  /// What the channels' names start with, without the last dot.
  std::string prefix;
  /// For red, green and blue; grey has one name three times.
  std::array<std::string, 3> channels;
  bool is_colour = false;
  bool is_luminance_chroma = false;
  /// Of a layer that was chosen: what else the file holds.
  std::string others;
};

/// The layer called `wanted`, or the beauty layer if that is empty: one entry, or two for the
/// left and right views. Where there is no such layer, the error lists those that there are.
std::vector<ExrLayer> choose_exr_layer(const Imf::MultiPartInputFile& file,
                                       const std::string& wanted);

}  // namespace vdmeta
