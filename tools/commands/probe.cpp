#include <algorithm>

#include "base/error.hpp"
#include "base/report.hpp"
#include "cli/common_flags.hpp"
#include "commands/commands.hpp"
#include "files/json.hpp"
#include "input/file_sequence.hpp"
#include "input/open_source.hpp"
#include "mux/other_tracks.hpp"
#include "mux/track_copy.hpp"
#include "operations/inject.hpp"
#include "still/coded_still.hpp"

extern "C" {
#include <libavutil/pixdesc.h>
}

namespace vdmeta {

namespace {

struct ProbeOptions {
  Path input;
  SourceOptions source;
  std::optional<Container> container;
  bool json = false;
};

using Names = std::vector<std::string>;

/// `work` gives what a command leaves out, or fails as the command would.
Json outcome_of(const std::function<Names()>& work) {
  try {
    return {{"refuses", nullptr}, {"leaves_out", work()}};
  } catch (const Error& error) {
    return {{"refuses", error.what()}, {"leaves_out", Names()}};
  }
}

/// The tracks of a kind, but for the first `kept` of them and the video that is read.
Names tracks_of_kind(const Demuxer& video, std::string_view kind, int kept = 0) {
  Names names;
  for (const AVStream* stream : streams_of(video.format())) {
    if (stream != &video.video() && track_kind(*stream) == kind && kept-- <= 0)
      names.push_back(track_name(*stream));
  }
  return names;
}

Names joined(Names names, const Names& more) {
  names.insert(names.end(), more.begin(), more.end());
  return names;
}

Json describe_commands(const SourceInfo& source, const Demuxer* video,
                       const ProbeOptions& options) {
  const Names layers = source.tags.has_more_layers ? Names{"the second layer"} : Names();
  const auto require_directions = [&] {
    if (!has_directions(source.layout.projection))
      fail("{}: {}", source.name, conversion_advice(source.layout.odd_projection));
  };
  const auto encoding = [&] {
    require_directions();
    if (video == nullptr) return Names();
    const Container container = options.container.value_or(Container::mp4);
    const Names names = joined(joined(tracks_of_kind(*video, "video"), layers),
                               other_tracks_left_out(video->format(), container));
    return container == Container::raw ? joined(names, tracks_of_kind(*video, "audio")) : names;
  };
  const auto injecting = [&] {
    if (video == nullptr) fail("{}: this is not a video; use `vdmeta encode`", source.name);
    (void)video->require_config("injecting");
    require_playable_colour(options.source);
    if (source.tags.has_more_layers && !video->config()->has_layers()) refuse_layers(source.name);
    require_plain(source.name, source.layout);
    for (const int track : video->tags().encrypted_tracks) video->require_clear(track);
    const std::optional<Container> own = container_of(*video);
    const Container container = options.container.value_or(own.value_or(Container::mp4));
    return container == own && is_iso_media(container) ? Names()
                                                       : remux_leaves_out(*video, container, {});
  };
  const auto playing = [&] {
    if (options.source.studio.is_given() || source.layout.lens)
      fail("{}: the player reads neither fisheyes nor studio colour; use `vdmeta encode`",
           source.name);
    require_directions();
    if (video == nullptr && (!source.is_still || !is_coded_still(options.input)))
      fail("{}: the player reads neither sequences nor scene-linear files; use `vdmeta encode`",
           source.name);
    if (video == nullptr) return Names();
    return joined(
        joined(joined(tracks_of_kind(*video, "video"), layers), tracks_of_kind(*video, "audio", 1)),
        tracks_of_kind(*video, "subtitle"));
  };
  return {{"encode", outcome_of(encoding)},
          {"inject", outcome_of(injecting)},
          {"play", outcome_of(playing)}};
}

void describe_container(const Demuxer& video, Json& json) {
  const AVCodecParameters& parameters = *video.video().codecpar;
  const char* format = av_get_pix_fmt_name(static_cast<AVPixelFormat>(parameters.format));
  json.update({{"container", video.format().iformat->name},
               {"codec", avcodec_get_name(parameters.codec_id)},
               {"pixel_format", format == nullptr ? "unknown" : format},
               {"chapters", video.format().nb_chapters}});
  if (video.duration_seconds() > 0) json["duration_seconds"] = video.duration_seconds();
  if (const std::string timecode = find_timecode(video.format()); !timecode.empty())
    json["timecode"] = timecode;
  for (const AVStream* stream : streams_of(video.format())) {
    json["tracks"].push_back(
        {{"index", stream->index},
         {"kind", track_kind(*stream)},
         {"codec", avcodec_get_name(stream->codecpar->codec_id)},
         {"encrypted", video.tags().encrypted_tracks.contains(stream->index)}});
  }
}

Json describe_input(const ProbeOptions& options) {
  MessageLog log;
  const SourceInfo source = open_source(options.input, options.source)->info();
  std::optional<Demuxer> video;
  const bool is_sequence = names_sequence(options.input);
  if (!source.is_still && !is_sequence) video.emplace(options.input, options.source.demux);

  const char* const picture_kind = is_sequence ? "sequence" : "still";
  Json json = {{"file", source.name},
               {"kind", video ? "video" : picture_kind},
               {"width", source.stored_size.width},
               {"height", source.stored_size.height},
               {"plain_width", source.size.width},
               {"plain_height", source.size.height},
               {"has_metadata", source.tags.own_metadata != nullptr}};
  if (is_sequence) json["frames"] = source.files.size();
  if (video) describe_container(*video, json);
  for (const std::vector<Fact>* facts : {&source.layout.facts, &source.tags.facts}) {
    for (const Fact& fact : *facts) {
      Json& entry =
          json["facts"][fact.name] = {{"value", fact.value}, {"origin", spelling(fact.origin)}};
      if (!fact.place.empty()) entry[fact.name == "layer" ? "others" : "place"] = fact.place;
    }
  }
  json["disagreements"] = json["messages"] = Json::array();
  for (const Disagreement& disagreement : source.layout.disagreements)
    json["disagreements"].push_back(disagreement.message);
  json["commands"] = describe_commands(source, video ? &*video : nullptr, options);
  for (const auto& [label, text] : log.messages)
    json["messages"].push_back(fmt::format("{}: {}", label, text));
  return json;
}

std::string probe_text(const Json& json) {
  std::string text;
  const auto line = [&](std::string label, const std::string& value) {
    std::ranges::replace(label, '_', ' ');
    text += printable(fmt::format("{:<16}{}", label, value)) + '\n';
  };
  const auto plain = [](const Json& value) {
    return value.is_string() ? value.get<std::string>() : value.dump();
  };
  line("file", fmt::format("{} ({})", plain(json["file"]), plain(json["kind"])));
  line("stored size", fmt::format("{}x{}", plain(json["width"]), plain(json["height"])));
  line("plain size", fmt::format("{}x{}", plain(json["plain_width"]), plain(json["plain_height"])));
  for (const char* key : {"container", "codec", "pixel_format", "frames", "timecode"}) {
    if (json.contains(key)) line(key, plain(json[key]));
  }
  if (json.contains("duration_seconds"))
    line("duration", fmt::format("{:g} s", json["duration_seconds"].get<double>()));
  line("metadata", json["has_metadata"] ? "yes" : "no");
  for (const Json& track : json.value("tracks", Json::array()))
    line("track " + plain(track["index"]),
         fmt::format("{}, {}{}", plain(track["kind"]), plain(track["codec"]),
                     track["encrypted"] ? ", encrypted" : ""));
  for (const auto& item : json["facts"].items()) {
    const Json& fact = item.value();
    std::string detail = fact.contains("place") ? ": " + plain(fact["place"]) : "";
    if (fact.contains("others")) detail = "; it also holds " + plain(fact["others"]);
    line(item.key(),
         fmt::format("{:<24} [{}{}]", plain(fact["value"]), plain(fact["origin"]), detail));
  }
  for (const Json& message : json["disagreements"]) line("disagreement", plain(message));
  for (const Json& message : json["messages"]) line("message", plain(message));
  for (const auto& item : json["commands"].items()) {
    const auto names = item.value()["leaves_out"].get<Names>();
    const std::string loss = names.empty() ? "leaves out no track"
                                           : fmt::format("leaves out {}", fmt::join(names, ", "));
    line(item.key(),
         item.value()["refuses"].is_null() ? loss : "refuses: " + plain(item.value()["refuses"]));
  }
  return text;
}

}  // namespace

Action define_probe(Flags& flags) {
  const auto options = std::make_shared<ProbeOptions>();
  flags.argument("IN", options->input, "Anything that encode reads");
  flags.flag("--json", options->json, "Print JSON");
  add_format_flag(
      flags, options->container,
      "The output to answer for (default: mp4 for encode, and the input's own for inject)");
  add_source_flags(flags, options->source);
  return [options] {
    // It is opened twice.
    std::optional<File> copy;
    if (is_stream(options->input)) {
      File pipe = File::open(options->input);
      copy.emplace(File::scratch(std::filesystem::temp_directory_path())).copy_from(pipe);
      copy->flush();
      options->source.demux.name = pipe.name();
      options->input = copy->reopening_path();
    }
    const Json json = describe_input(*options);
    print(options->json ? format_json(json) + '\n' : probe_text(json));
    return 0;
  };
}

}  // namespace vdmeta
