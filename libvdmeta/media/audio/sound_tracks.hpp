#pragma once

#include <map>

#include "audio/sound_converter.hpp"
#include "mux/muxer.hpp"
#include "mux/side_tracks.hpp"

namespace vdmeta {

struct SoundChoices {
  bool ends_with_video = false;
  bool is_ambisonic = false;
  /// The one track to take, by its index in the file.
  std::optional<int> only_track;
};

/// The sound tracks of a file, or of several in a row, on their way into an encoded title.
class SoundTracks final : public SideTracks {
 public:
  SoundTracks(std::vector<SourcePart> parts, Container container, const SoundChoices& choices);

  void add_to(Muxer& muxer, double start_seconds, double length_seconds) override;
  void write_until(double seconds) override;
  void finish() override;

 private:
  struct Track {
    std::optional<Bytes> ambisonic_tag;
    std::unique_ptr<SoundConverter> converter;
    int output_index = 0;
    /// Where the last packet ended, in the title.
    std::optional<double> end_seconds;
  };

  void open_input();
  bool open_next_part();
  /// From the present file's times to the title's.
  [[nodiscard]] double offset_seconds() const;
  void take(Track& track, AVPacket* packet, AVRational time_base);
  void write(Track& track, AVPacket& packet, AVRational time_base);

  std::vector<SourcePart> parts_;
  size_t part_ = 0;
  std::string name_;
  SoundChoices choices_;
  InputContextPtr input_;
  std::map<int, Track> tracks_;
  Muxer* muxer_ = nullptr;
  double start_seconds_ = 0;
  double length_seconds_ = 0;
  double reached_seconds_ = -1;
  bool ended_ = false;
};

}  // namespace vdmeta
