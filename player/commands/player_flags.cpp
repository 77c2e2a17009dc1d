#include "commands/player_flags.hpp"

#include "authoring/solved_effects.hpp"
#include "base/error.hpp"

namespace vdmeta {

void ViewerFlags::add_to(Flags& flags, const std::string& effects_help) {
  flags.group("Tone settings, over the author's");
  add_tone_flags(flags, viewer.tone);
  flags.number("--look-ahead", "SECONDS", viewer.look_ahead_seconds, 0.0, 2.0,
               "Meter where the head will be at its present speed (default 0)");
  flags.choice<bool>("--combine", viewer.blends, {{"merge", false}, {"blend", true}},
                     "Packed exposures: rebuild the light (the default), or mix the pictures");
  flags.choice<Filter>(
      "--filter", viewer.filter, {{"cubic", Filter::cubic}, {"linear", Filter::linear}},
      "Magnification: sharp (the default, unless the intent is classic), or quick");
  flags.group("Effects");
  add_effects_flag(flags, effects, effects_help);
  flags.flag("--per-pixel", viewer.per_pixel,
             "Give each direction its own values, as a static grade would");
  v1::Effects& styles = viewer.styles;
  add_enum_flag(flags, {styles, "flare"}, "Lens flare, on a plane near the head or near the light");
  add_field_flag(flags, {styles, "flare_degrees"}, "DEGREES",
                 "How far from a light the gaze is when its flare has faded");
  add_enum_flag(flags, {styles, "grain"},
                "Film grain: a sheet, on surfaces, or particles in space");
  flags.option("--grain-seed", "N", "Another pattern of grain", [&styles](const std::string& text) {
    styles.set_grain_seed(
        static_cast<uint32_t>(Flags::to_number("--grain-seed", text, 0, UINT32_MAX, true)));
  });
  add_field_flag(flags, {styles, "sheet_metres"}, "METRES",
                 "From the head to the plane of the headset styles");
  add_enum_flag(flags, {styles, "clip"},
                "On a --screen: hide what only one eye would see in front of it");
  add_field_flag(flags, {styles, "clip_fade_metres"}, "METRES",
                 "Fade it over this much of the screen");
  flags.text("--props", "FILE", props, "glTF 2.0 objects, in metres around the viewer");
}

ViewerSettings ViewerFlags::settings() const {
  ViewerSettings result = viewer;
  if (effects) result.effects = std::make_shared<EffectSet>(read_effects(File::open(*effects)));
  if (props) result.props = std::make_shared<Props>(read_props(*props));
  return result;
}

void ScreenFlags::add_to(Flags& flags) {
  using enum ScreenLayout;
  flags.group("Stereo screen");
  flags.choice<ScreenLayout>(
      "--screen", screen.layout,
      {{"side-by-side", side_by_side},
       {"top-bottom", top_bottom},
       {"anaglyph", anaglyph},
       {"virtual", in_headset}},
      "Show both eyes, as through a window; virtual is a screen inside the headset");
  flags.number("--screen-width", "METRES", screen.settings.width, 0.01, 100.0, "Default 0.6");
  flags.number("--screen-distance", "METRES", screen.settings.distance, 0.05, 100.0,
               "From the viewer (default 0.8)");
  flags.number("--eye-separation", "METRES", screen.settings.eye_separation, 0.0, 1.0,
               "Default 0.064");
  flags.flag("--squeeze", screen.is_squeezed,
             "Each half will be stretched over the whole screen, as by a 3D television");
  flags.text(
      "--screen-head", "CSV", head,
      "A tracked head: columns time, x, y, z (metres from its usual place) and optionally roll");
  flags.exclude("--screen", {"--fov", "--eye"});
}

ScreenOptions ScreenFlags::options(bool has_headset) const {
  if (screen.layout && has_headset != (screen.layout == ScreenLayout::in_headset))
    fail_usage("--screen virtual needs --xr, and the other screens cannot go with it");
  if (head && !screen.layout) fail_usage("--screen-head needs --screen");
  ScreenOptions result = screen;
  if (head) result.head.emplace(File::open(*head));
  return result;
}

void add_input_flags(Flags& flags, FrameReaderOptions& film) {
  flags.group("Input");
  add_metadata_flag(flags, film.metadata);
  add_demux_flags(flags, film.demux);
  add_colour_flags(flags, film.colour);
  add_arrangement_flags(flags, film.layout);
}

void add_eye_flag(Flags& flags, int& eye) {
  flags.choice<int>("--eye", eye, {{"left", 0}, {"right", 1}}, "Of a stereo video (default left)");
}

void PlayFlags::add_to(Flags& flags, const std::string& effects_help) {
  flags.argument("FILE", play.input,
                 "A video, a package or a still; or an HTTP, HLS or DASH address");
  flags.flag("--xr", play.headset, "Show it in a headset, through OpenXR");
  flags.number("--start", "SECONDS", play.start_seconds, 0.0, 1e9, "Start here");
  flags.number<int64_t>("--frame", "N", play.start_frame, 0, kLastFrame, "Or at this frame");
  flags.exclude("--start", {"--frame"});
  flags.flag("--paused", play.paused, "Start paused");
  flags.flag("--loop", play.loop, "Play again at the end");
  flags.flag("--exit-at-end", play.exit_at_end, "Or quit");
  flags.exclude("--loop", {"--exit-at-end"});
  flags.text("--record-head-track", "CSV", play.head_track.path,
             "Write where the viewer looked, for `render --head-track`");
  flags.flag("-y,--overwrite", play.head_track.overwrite, "Replace an existing output");
  flags.group("Window");
  add_size_flag(flags, size, "Pixels (default 1280x720)");
  flags.flag("--full-screen", play.full_screen, "Fill the screen");
  view.add_one_to(flags);
  add_eye_flag(flags, play.eye);
  screen.add_to(flags);
  viewer.add_to(flags, effects_help);
  add_input_flags(flags, play.reader.film);
  flags.flag("--software-decoding", play.reader.software_decoding, "Do not try a hardware decoder");
  flags.flag("--no-audio", play.reader.no_sound, "Play in silence");
  flags.flag("--ambisonic", play.reader.ambisonic, "The sound is AmbiX, though it has no tag");
  flags.group("For a file without metadata");
  add_layout_flags(flags, play.reader.film.layout);
}

PlayOptions PlayFlags::options() const {
  PlayOptions result = play;
  result.size = size.value_or(play.size);
  result.pose = view.pose;
  result.screen = screen.options(play.headset);
  result.fov_degrees = view.fov_degrees;
  result.viewer = viewer.settings();
  result.viewer.metering = view.metering;
  result.head_track.inputs = {play.input, play.reader.film.metadata.value_or(""),
                              viewer.effects.value_or("")};
  return result;
}

void add_export_sound_flags(Flags& flags, bool& no_sound, bool& is_ambisonic) {
  flags.group("Sound");
  flags.flag("--no-audio", no_sound, "Write a silent video");
  flags.flag("--ambisonic", is_ambisonic, "The film's sound is AmbiX, though it has no tag");
}

}  // namespace vdmeta
