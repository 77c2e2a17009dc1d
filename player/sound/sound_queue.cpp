#include "sound/sound_queue.hpp"

#include <utility>

#include "sound/sound_format.hpp"

namespace vdmeta {
namespace {

/// Timestamps are rounded. Within this, sound runs on without a click.
constexpr int64_t kSeamlessSamples = kSampleRate / 100;
/// A pause goes back to what was being heard, which is a little behind what was read.
constexpr int64_t kKeptSamples = kSampleRate / 2;

}  // namespace

void SoundQueue::push(const AVFrame& frame, std::optional<double> seconds) {
  int64_t start = seconds ? std::llround(*seconds * kSampleRate) + shift_ : end();
  if (end_ && start < *end_ - kKeptSamples) shift_ += *end_ - std::exchange(start, *end_);
  if (end_ && std::abs(start - *end_) <= kSeamlessSamples) start = *end_;
  Chunk& chunk = chunks_.emplace_back(Chunk{start});
  for (const uint8_t* plane : std::span(frame.extended_data, frame.ch_layout.nb_channels)) {
    const auto* samples = reinterpret_cast<const float*>(plane);
    chunk.samples.emplace_back(samples, samples + frame.nb_samples);
  }
  end_ = start + frame.nb_samples;
}

void SoundQueue::forget_before(int64_t position) {
  while (!chunks_.empty() &&
         chunks_.front().start + std::ssize(chunks_.front().samples[0]) < position - kKeptSamples)
    chunks_.pop_front();
}

void SoundQueue::read(int64_t position, SoundBlock& block) {
  forget_before(position);
  for (const Chunk& chunk : chunks_) {
    const int64_t first = std::max(position, chunk.start);
    const int64_t count =
        std::min(position + std::ssize(block[0]), chunk.start + std::ssize(chunk.samples[0])) -
        first;
    for (size_t channel = 0; count > 0 && channel < block.size(); ++channel) {
      std::copy_n(&chunk.samples[channel][first - chunk.start], count,
                  &block[channel][first - position]);
    }
  }
}

}  // namespace vdmeta
