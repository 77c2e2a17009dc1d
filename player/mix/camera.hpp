#pragma once

#include <condition_variable>
#include <deque>
#include <thread>

#include "audio/sound_decoder.hpp"
#include "display/export_sound.hpp"
#include "ffmpeg/planar_frame.hpp"
#include "files/file.hpp"

namespace vdmeta {

struct CameraOptions {
  /// A file, a pipe, a device or an address.
  Path source;
  /// FFmpeg's name for its kind, and options for that.
  std::string format;
  std::vector<std::pair<std::string, std::string>> format_options;
  double stall_seconds = 5;
  /// A file comes no faster than it was filmed.
  bool is_paced = false;
  /// Its sound is decoded, and must then be read.
  bool keeps_sound = false;
};

struct CameraFrame {
  PlanarFrame picture;
  /// Time since the first frame. It always rises.
  double seconds = 0;
  /// When the frame arrived, by clock_now().
  double arrival = 0;
};

/// Reads and decodes on a thread of its own. A live source's frames are dropped, and never queued,
/// when the reader is too slow.
class Camera {
 public:
  /// Once `stop` is set, it waits for nothing.
  Camera(CameraOptions options, const std::atomic<bool>& stop);
  ~Camera();
  Camera(const Camera&) = delete;
  Camera& operator=(const Camera&) = delete;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool is_live() const { return is_live_; }
  [[nodiscard]] AVRational frame_rate() const { return frame_rate_; }
  [[nodiscard]] int64_t dropped_frames() const { return dropped_frames_; }
  /// Nothing at the end. A stall or a fault is thrown from here, after the frames before it.
  std::optional<CameraFrame> next();
  /// Timed as its frames are, and as far as it has come. It may be read from any thread.
  [[nodiscard]] std::optional<OtherSound> sound();

 private:
  void open();
  [[nodiscard]] bool gives_up() const;
  void check(int result, const char* doing) const;
  int read_pipe(uint8_t* buffer, int size) const;
  void open_sound();
  void take_sound(const AVPacket& packet);
  void read_all();
  void take_decoded(FrameInterpreter& interpreter);
  void hand_over(CameraFrame frame);

  CameraOptions options_;
  std::string name_;
  const std::atomic<bool>& stop_;
  std::atomic<bool> is_closing_{false};
  bool is_live_ = false;
  double waiting_since_ = 0;
  std::optional<File> pipe_;
  CustomIoPtr pipe_io_;
  InputContextPtr format_;
  CodecContextPtr decoder_;
  AVStream* stream_ = nullptr;
  AVStream* sound_stream_ = nullptr;
  int sound_channels_ = 0;
  std::optional<SoundDecoder> sound_decoder_;
  /// What came before the first picture, by which it is timed.
  std::vector<PacketPtr> early_sound_;
  AVRational frame_rate_{};
  /// Of the last frame: its time by the source, and by CameraFrame.
  std::optional<double> last_stamp_;
  double seconds_ = 0;
  double first_arrival_ = 0;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<CameraFrame> frames_;
  SoundQueue sound_;
  std::atomic<int64_t> dropped_frames_{0};
  bool has_ended_ = false;
  std::exception_ptr error_;
  std::thread thread_;
};

}  // namespace vdmeta
