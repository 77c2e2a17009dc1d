#include "reading/film_sound.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "demux/frame_clock.hpp"
#include "mux/ambisonics.hpp"
#include "still/coded_still.hpp"

namespace vdmeta {

std::optional<std::pair<AVStream*, SoundFormat>> choose_sound(const Demuxer& film,
                                                              const PackageInput* package,
                                                              bool is_ambisonic) {
  AVFormatContext& format = film.format();
  const int index =
      av_find_best_stream(&format, AVMEDIA_TYPE_AUDIO, -1, film.video().index, nullptr, 0);
  if (index < 0) return std::nullopt;
  AVStream* track = format.streams[index];
  const AVChannelLayout& layout = track->codecpar->ch_layout;
  if (film.tags().encrypted_tracks.contains(index)) fail("the sound is encrypted");
  if (layout.nb_channels < 1) fail("the sound has no channels");
  const auto is_sound = [](const AVStream* one) {
    return one->codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
  };
  if (std::ranges::count_if(streams_of(format), is_sound) > 1)
    report_once("note", fmt::format("{}: of its sound tracks, only track {} is played; `vdmeta "
                                    "inject --drop-track` removes one",
                                    film.name(), index));
  const bool is_tagged =
      is_ambisonic ||
      (package != nullptr ? package->has_ambisonic_sound()
                          : read_ambisonic_tag(film.path(), format, *track).has_value());
  return {{track,
           {layout.nb_channels, layout.order == AV_CHANNEL_ORDER_NATIVE ? layout.u.mask : 0,
            is_tagged && layout.nb_channels >= 4}}};
}

std::unique_ptr<FilmSound> FilmSound::open(const Path& path, const ReaderOptions& options) {
  if (options.no_sound) return nullptr;
  if (is_stream(path)) {
    note("a pipe can be read only once, so any sound of the film's is left out (see --no-audio)");
    return nullptr;
  }
  if (!is_address(path) && !manifest_path(path, options.film.demux) && is_coded_still(path))
    return nullptr;
  auto sound = std::make_unique<FilmSound>(path, options);
  try {
    if (!sound->start()) return nullptr;
  } catch (const Error& error) {
    fail("{}: {}; pass --no-audio to leave the sound out", path.string(), error.what());
  }
  if (options.film.demux.frame_rate) warn("{}: --fps does not retime the sound", path.string());
  return sound;
}

bool FilmSound::start() {
  const std::optional<PackageInput> package = PackageInput::open(path_, options_.film.demux);
  decoder_.reset();
  film_.emplace(path_, package ? package->demux_from(0, true) : options_.film.demux);
  const auto chosen = choose_sound(*film_, package ? &*package : nullptr, options_.ambisonic);
  if (!chosen) return false;
  std::tie(track_, format_) = *chosen;
  for (AVStream* stream : streams_of(film_->format()))
    stream->discard = stream == track_ ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
  decoder_.emplace(*track_, kSampleRate);
  queue_.clear();
  has_ended_ = false;
  return true;
}

void FilmSound::read(int64_t position, SoundBlock& block) {
  if (position < std::exchange(last_position_, position)) start();
  const double origin = film_.value().start_seconds();
  const auto take = [&](const AVFrame& frame) {
    if (frame.ch_layout.nb_channels != format_.channels) return;
    queue_.push(frame, frame.pts == AV_NOPTS_VALUE
                           ? std::nullopt
                           : std::optional(static_cast<double>(frame.pts) / kSampleRate - origin));
  };
  while (!has_ended_ && queue_.end() < position + std::ssize(block[0])) {
    const PacketPtr packet = make_packet();
    has_ended_ = av_read_frame(&film_->format(), packet.get()) < 0;
    // A decoder needs no more than a second to settle.
    const bool is_early =
        packet->pts != AV_NOPTS_VALUE &&
        (to_seconds(packet->pts + packet->duration, track_->time_base) - origin + 1) * kSampleRate <
            static_cast<double>(position);
    if (!has_ended_ && (packet->stream_index != track_->index || is_early)) continue;
    if (!decoder_.value().decode(has_ended_ ? nullptr : packet.get(), take) &&
        !std::exchange(has_warned_, true))
      warn("{}: some of the sound is damaged, and is silent in the export", film_->name());
  }
  queue_.read(position, block);
}

}  // namespace vdmeta
