// Flags that mean the same in every command that has them.
#pragma once

#include <optional>
#include <vector>

#include "cli/program.hpp"
#include "delivery/targets.hpp"
#include "files/output_file.hpp"
#include "measure/analysis_pass.hpp"
#include "metering/meter.hpp"
#include "payload/fields.hpp"
#include "remux/remux.hpp"

namespace vdmeta {

inline constexpr int64_t kLastFrame = 1'000'000'000'000;

/// One field of a message, by its name in the schema.
struct FieldRef {
  template <typename Concrete>
  FieldRef(Concrete& owner, std::string_view name)
      : message(owner), field(*field_named(type_of(owner), name)) {}
  Message& message;
  const Field& field;
};

/// These two take the flag's name, and its range and default or its choices, from the schema.
void add_field_flag(Flags& flags, FieldRef target, const std::string& value_name,
                    const std::string& help);
void add_enum_flag(Flags& flags, FieldRef target, const std::string& help);
/// -o and -y.
void add_output_flags(Flags& flags, Destination& output, const std::string& help);
void add_format_flag(
    Flags& flags, std::optional<Container>& container,
    const std::string& help = "The container, where the output's name does not give it");
void add_metadata_flag(Flags& flags, std::optional<Path>& metadata);
void add_effects_flag(Flags& flags, std::optional<Path>& effects, const std::string& help);
void add_layout_flags(Flags& flags, LayoutHints& layout);
/// --eye-order and --as-stored.
void add_arrangement_flags(Flags& flags, LayoutHints& layout);
/// Every flag that says how a source is read. Returns the names of those that only measuring needs.
std::vector<std::string> add_source_flags(Flags& flags, SourceOptions& source);
void add_demux_flags(Flags& flags, DemuxOptions& options);
/// With `studio`, --transfer takes log curves too.
void add_colour_flags(Flags& flags, ColourOverrides& colour, StudioColour* studio = nullptr);
void add_frames_flag(Flags& flags, FrameRange& range, const std::string& help);
/// A usage error that names the flag, unless `text` is as in "1920x1080".
Size parse_size(const std::string& flag, std::string_view text);
void add_target_flag(Flags& flags, const DeliveryTarget*& target, const std::string& help);
void add_size_flag(Flags& flags, std::optional<Size>& size, const std::string& help);
/// --tone, and one flag for each other field of the tone settings.
void add_tone_flags(Flags& flags, v1::ToneSettings& tone);
/// --duration and --frames.
void add_length_flags(Flags& flags, AnalysisOptions& options);
/// Everything else that bears on how a source is read and measured. Returns the names of the flags
/// that mean nothing where no measuring is done.
std::vector<std::string> add_analysis_flags(Flags& flags, AnalysisOptions& options);
/// The output flags of a command that copies a video.
void add_remux_flags(Flags& flags, Destination& output, RemuxOptions& options);

void report_written(const Path& output, int64_t frames);

struct ViewFlags {
  Pose pose;
  std::optional<Path> views_file;
  double fov_degrees = 100;
  Metering metering = Metering::distribution;

  void add_to(Flags& flags);
  /// Adds the flags for one view, and not --views.
  void add_one_to(Flags& flags);
  /// The rows of --views, or the one pose.
  [[nodiscard]] std::vector<Pose> poses() const;
};

void add_cuts_flag(Flags& flags, std::optional<Path>& file, const std::string& purpose);

}  // namespace vdmeta
