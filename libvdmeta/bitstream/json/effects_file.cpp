#include "json/effects_file.hpp"

#include "base/error.hpp"
#include "files/json_stream.hpp"
#include "json/message_json.hpp"

namespace vdmeta {

v1::Effects parse_effects(File file) {
  const std::string name = file.name();
  const Json json = read_json(std::move(file));
  v1::Effects effects;
  within(name, [&] { from_json(json, effects); });
  return effects;
}

std::string format_effects(v1::Effects effects) {
  std::vector<std::string> tracks;
  for (v1::EffectTrack& track : *effects.mutable_tracks()) {
    std::vector<std::string> lines;
    for (const v1::Keyframe& keyframe : track.keyframes())
      lines.push_back(to_json(keyframe).dump());
    track.clear_weights();
    track.clear_keyframes();
    std::string head = to_json(track).dump();
    head.pop_back();
    tracks.push_back(
        fmt::format("\n  {},\"keyframes\":[\n    {}\n  ]}}", head, fmt::join(lines, ",\n    ")));
  }
  std::vector<std::string> trims;
  for (const v1::Trim& trim : effects.trims()) trims.push_back("\n  " + to_json(trim).dump());
  effects.clear_tracks();
  effects.clear_trims();
  effects.clear_title_effects();
  std::string head = to_json(effects).dump();
  head.pop_back();
  if (!trims.empty())
    head += fmt::format("{}\"trims\":[{}\n]", head.size() > 1 ? "," : "", fmt::join(trims, ","));
  return fmt::format("{}{}\"tracks\":[{}\n]}}\n", head, head.size() > 1 ? "," : "",
                     fmt::join(tracks, ","));
}

bool is_effects_file(const Path& path) {
  if (is_stream(path) || extension_of(path) != ".json") return false;
  try {
    JsonStream stream(File::open(path));
    stream.expect('{');
    for (bool is_first = true; stream.more('}', is_first); is_first = false) {
      const std::string key = stream.key();
      if (key == "frames" || key == "format") return false;
      if (field_named(type_of(v1::Effects()), key) != nullptr) return true;
      stream.value();
    }
  } catch (const Error&) {
    return false;  // whoever reads it next says what is wrong
  }
  return false;
}

void set_effects(v1::Sequence& sequence, const v1::Effects& effects) {
  sequence.clear_effects();
  if (effects.ByteSizeLong() > 0) *sequence.mutable_effects() = effects;
}

std::string describe(const v1::ToneSettings& tone) {
  std::vector<std::string> parts;
  const Json json = to_json(tone);
  for (const auto& item : json.items())
    parts.push_back(
        item.key() + ' ' +
        (item.value().is_string() ? item.value().get<std::string>() : item.value().dump()));
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace vdmeta
