// Effects with their weights, ready to be embedded.
#pragma once

#include "cuts/cut_list.hpp"
#include "json/effects_file.hpp"
#include "records/payload_stream.hpp"
#include "records/title_effects.hpp"

namespace vdmeta {

/// An effects file, checked and solved.
v1::Effects read_effects(File file);

/// Payloads with new effects, or, without any, their own with sound weights; and with any new cuts.
class DirectedPayloads final : public PayloadSource {
 public:
  DirectedPayloads(PayloadSource& source, std::optional<v1::Effects> effects,
                   std::optional<CutList> cuts);

  [[nodiscard]] std::string name() const override { return source_.name(); }
  std::optional<FramePayload> next() override;
  [[nodiscard]] double fraction() const override { return source_.fraction(); }
  /// After the last frame, warns of effects and cuts that no frame got.
  void report_unused() const;

 private:
  // Each returns whether it has changed the record.
  bool give_cut(v1::Record& record, int64_t frame);
  bool give_effects(v1::Record& record);
  bool mend_weights(v1::Record& record, int64_t frame);

  PayloadSource& source_;
  std::optional<EffectsWriter> effects_;
  std::optional<CutList> cuts_;
  int64_t frames_ = 0;
  double last_seconds_ = 0;
  /// The source's own that is in force, without its effects.
  std::optional<v1::Sequence> sequence_;
  v1::Effects last_found_;
  v1::Effects last_solved_;
};

}  // namespace vdmeta
