#include "sound/sound_mixer.hpp"

#include <spatialaudio/Ambisonics.h>

#include <filesystem>
#include <iostream>

#include "base/report.hpp"

namespace vdmeta {
namespace {

/// The KEMAR measurements that libmysofa installs.
constexpr const char* kHeadResponses = "/usr/share/libmysofa/default.sofa";

std::array<std::vector<double>, 2> speaker_gains(const SoundFormat& format) {
  const int channels = format.channels;
  AVChannelLayout layout{};
  if (format.speakers == 0 || av_channel_layout_from_mask(&layout, format.speakers) < 0)
    av_channel_layout_default(&layout, channels);
  const AVChannelLayout stereo{AV_CHANNEL_ORDER_NATIVE, 2, {AV_CH_LAYOUT_STEREO}};
  constexpr size_t kMostSpeakers = 64;
  std::vector<double> matrix(kMostSpeakers * kMostSpeakers);
  const double half_power = std::sqrt(0.5);
  if (layout.order != AV_CHANNEL_ORDER_NATIVE ||
      swr_build_matrix2(&layout, &stereo, half_power, half_power, 0, 1, 1, matrix.data(),
                        kMostSpeakers, AV_MATRIX_ENCODING_NONE, nullptr) < 0) {
    matrix[0] = matrix[kMostSpeakers + 1] = 1;
  }
  std::array gains{std::vector(matrix.begin(), matrix.begin() + kMostSpeakers),
                   std::vector(matrix.begin() + kMostSpeakers, matrix.begin() + 2 * kMostSpeakers)};
  for (std::vector<double>& ear : gains) ear.resize(channels);
  return gains;
}

}  // namespace

struct SoundMixer::Binaural {
  CBFormat field;
  CAmbisonicBinauralizer decoder;
  std::array<std::array<float, kSoundBlockSamples>, 2> ears{};
};

SoundMixer::SoundMixer(const SoundFormat& format, bool is_for_headphones) : format_(format) {
  if (!format.is_ambisonic) {
    gains_ = speaker_gains(format);
    return;
  }
  const int channels = format.channels;
  gains_.fill(std::vector<double>(channels));
  if (const auto side = static_cast<int>(std::sqrt(channels)); channels - side * side == 2)
    gains_[0][channels - 2] = gains_[1][channels - 1] = 1;
  binaural_ = std::make_unique<Binaural>();
  unsigned tail = 0;
  std::error_code ignored;
  std::streambuf* const console = std::cout.rdbuf(nullptr);  // the library chats on it
  const bool is_ready =
      is_for_headphones && std::filesystem::exists(kHeadResponses, ignored) &&
      binaural_->field.Configure(1, true, kSoundBlockSamples) &&
      binaural_->decoder.Configure(1, true, kSampleRate, kSoundBlockSamples, tail, kHeadResponses);
  std::cout.rdbuf(console);
  if (is_ready) return;
  if (is_for_headphones)
    note("{} cannot be read, so ambisonics is mixed to plain stereo; install libmysofa1",
         kHeadResponses);
  binaural_.reset();
  // Two cardioids that point left and right.
  gains_[0][0] = gains_[0][1] = gains_[1][0] = 0.5;
  gains_[1][1] = -0.5;
}

SoundMixer::~SoundMixer() = default;

void SoundMixer::turn(SoundBlock& block, const Mat3& head) {
  const Mat3 before = transposed(last_head_.value_or(head));
  const Mat3 after = transposed(head);
  last_head_ = head;
  // Channels 1 to 3 point left, up and forward. The turn is spread over the block, or it would
  // click.
  for (int i = 0; i < kSoundBlockSamples; ++i) {
    const Vec3 world{-block[1][i], block[2][i], block[3][i]};
    const double share = (i + 1.0) / kSoundBlockSamples;
    const Vec3 heard = before * world * (1 - share) + after * world * share;
    block[1][i] = static_cast<float>(-heard.x);
    block[2][i] = static_cast<float>(heard.y);
    block[3][i] = static_cast<float>(heard.z);
  }
}

void SoundMixer::mix(SoundBlock& block, const Mat3& head, std::span<float> stereo) {
  if (format_.is_ambisonic) turn(block, head);
  if (binaural_) {
    for (unsigned channel = 0; channel < 4; ++channel)
      binaural_->field.InsertStream(block[channel].data(), channel, kSoundBlockSamples);
    std::array ears{binaural_->ears[0].data(), binaural_->ears[1].data()};
    binaural_->decoder.Process(&binaural_->field, ears.data());
  }
  for (size_t i = 0; i < stereo.size(); ++i) {
    double sum = binaural_ ? binaural_->ears[i % 2][i / 2] : 0;
    for (size_t channel = 0; channel < block.size(); ++channel)
      sum += gains_[i % 2][channel] * block[channel][i / 2];
    stereo[i] = static_cast<float>(std::clamp(sum, -1.0, 1.0));
  }
}

}  // namespace vdmeta
