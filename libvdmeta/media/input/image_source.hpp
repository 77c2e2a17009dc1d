#pragma once

#include "image/still.hpp"

namespace vdmeta {

/// Whether the file is a picture that ImageSource reads.
bool is_still_file(const Path& path);

/// How many frames so many files make.
int64_t count_image_frames(int64_t files, bool hold, const SourceOptions& options);

/// A sequence of picture files, or one that is held.
class ImageSource final : public Source {
 public:
  ImageSource(const Path& name, std::vector<Path> files, bool hold, SourceOptions options);

  void skip_to(int64_t frame) override { next_ = frame; }
  std::optional<SourceFrame> next() override;
  [[nodiscard]] double fraction() const override;
  [[nodiscard]] int64_t replaced_samples() const override { return *replaced_; }

 private:
  [[nodiscard]] Still open(const Path& path) const;

  SourceOptions options_;
  SampleCounter replaced_ = std::make_shared<std::atomic<int64_t>>();
  PicturePtr first_;
  int64_t frames_;
  int64_t next_ = 0;
};

}  // namespace vdmeta
