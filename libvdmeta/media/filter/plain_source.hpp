#pragma once

#include "source/source.hpp"

namespace vdmeta {

/// Describes a source's layout, and makes its pictures plain. It reports nothing.
std::unique_ptr<Source> make_plain(std::unique_ptr<Source> source, const SourceOptions& options);

/// Makes a player's frames plain, as make_plain() does a source's.
class FrameArranger {
 public:
  FrameArranger(std::string name, LayoutHints flags, int64_t max_pixels)
      : name_(std::move(name)), flags_(std::move(flags)), max_pixels_(max_pixels) {}

  /// The first frame decides, and what it shows is reported. `sequence` is the metadata in force,
  /// or null.
  PlanarFrame arrange(PlanarFrame frame, const std::function<Statements()>& tags,
                      const v1::Sequence* sequence);
  /// After the first frame.
  [[nodiscard]] const InputLayout& layout() const { return *layout_; }

 private:
  std::string name_;
  LayoutHints flags_;
  int64_t max_pixels_;
  std::optional<InputLayout> layout_;
};

}  // namespace vdmeta
