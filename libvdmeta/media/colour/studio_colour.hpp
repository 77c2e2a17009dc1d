#pragma once

#include <span>
#include <vector>

#include "files/file.hpp"
#include "math/primaries.hpp"
#include "math/transfer.hpp"

namespace vdmeta {

// Colour that no tag can state: a camera's log curve, a LUT, or a space of a studio's own config.

struct NamedGamut {
  const char* name;
  Primaries primaries;
};
/// All that --primaries knows.
std::span<const NamedGamut> named_gamuts();

struct LogCurve {
  const char* name;
  /// The one that it is usually recorded with.
  const char* gamut;
  /// OpenColorIO's name for its conversion to ACES.
  const char* builtin;
};
std::span<const LogCurve> log_curves();

/// What R, G and B stand for: by a log curve, or else by a transfer function.
struct SignalSpace {
  const char* name = "";
  const LogCurve* log = nullptr;
  Transfer transfer = Transfer::linear;
  Primaries primaries = kBt709;
};
SignalSpace space_of(const LogCurve& curve);
/// All that a LUT may give.
std::vector<SignalSpace> lut_outputs();

struct StudioColour {
  const LogCurve* log = nullptr;
  std::optional<Path> lut;
  std::optional<SignalSpace> lut_output;
  /// The OpenColorIO config. If it is absent, $OCIO names it.
  std::optional<Path> config;
  std::optional<std::string> colour_space;

  [[nodiscard]] bool is_given() const {
    return log != nullptr || lut || lut_output || config || colour_space;
  }
  /// A usage error, unless the parts go together.
  void check(bool has_transfer) const;
};

}  // namespace vdmeta
