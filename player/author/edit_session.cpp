#include "author/edit_session.hpp"
#include "base/error.hpp"
#include "base/report.hpp"
#include "input/open_payloads.hpp"

namespace vdmeta {

namespace {

/// The effects and the cuts are spread over the whole film.
Summary read_film(const PlayOptions& options) {
  const FrameReaderOptions& film = options.reader.film;
  try {
    return summarise(*open_payloads(film.metadata.value_or(options.input), film.demux));
  } catch (const Error& error) {
    warn("{}; the film is edited as one shot, without any effects of its own", error.what());
    return {};
  }
}

std::vector<double> cuts_of(const Summary& film) {
  std::vector<double> cuts;
  for (size_t index = 1; index < film.shots.size(); ++index)
    cuts.push_back(film.shots[index].span.start);
  if (std::ranges::adjacent_find(film.shots, std::greater_equal(), [](const Shot& shot) {
        return shot.span.start;
      }) != film.shots.end())
    warn(
        "the film's content time goes back, as where FFmpeg has joined films, so one look would "
        "reach several parts; `vdmeta inject FILM -o NEW` counts the time anew");
  return cuts;
}

}  // namespace

EditSession::EditSession(Player& shown, const PlayOptions& options, ProjectFiles files)
    : EditSession(shown, options, std::move(files), read_film(options)) {}

EditSession::EditSession(Player& shown, const PlayOptions& options, ProjectFiles files,
                         const Summary& film)
    : player(shown),
      editor(std::move(files), film.effects, cuts_of(film)),
      overview(options.input, options.reader),
      display_peak_nits_(options.viewer.display.peak_nits) {
  player.viewer.review.emplace();
  player.viewer.effects = editor.project().solved();
}

double EditSession::duration() const {
  return std::max(player.transport().status().duration_seconds,
                  player.transport().info().frame_seconds);
}

void EditSession::update() {
  const PlayableFrame& frame = player.frame();
  start_ = frame.metadata->record.time() - frame.seconds;
  editor.update({player.grade().gaze, frame.metadata->record.time()});
  overview.update(frame, editor, duration(), shown_span());
  if (const std::optional<v1::Keyframe> last = editor.project().take_resumed()) {
    go_to(last->time());
    wanted_pose = {last->yaw(), last->pitch()};
  }
  ViewerSettings& viewer = player.viewer;
  viewer.effects = editor.project().solved();
  if (!std::exchange(is_trying_tone, false) && !editor.project().is_solving()) tried_tone.Clear();
  viewer.trim_preview = tried_tone;
  const bool is_dimmed = previews_sdr && has_hdr_display();
  viewer.display.peak_nits = is_dimmed ? Display().peak_nits : display_peak_nits_;
  viewer.review = {marks_clipping, is_dimmed ? kReferenceWhiteNits / display_peak_nits_ : 1};
  viewer.preview.reset();
  if (const std::optional<EffectValues> values = editor.preview())
    viewer.preview = {editor.effect(), *values};
}

Span EditSession::shown_span() const {
  const Span film{start_, start_ + duration()};
  if (!shows_one_shot) return film;
  const Span shot = editor.shot();
  return {std::max(shot.start, film.start),
          std::max(std::min(shot.end, film.end), shot.start + kSpanSlackSeconds)};
}

v1::ToneSettings EditSession::tone() {
  v1::ToneSettings settings = editor.project().solved()->trimmed(
      player.frame().metadata->sequence->description.tone(), editor.here().seconds);
  settings.MergeFrom(tried_tone);
  return settings;
}

void EditSession::go_to(double seconds) {
  Transport& transport = player.transport();
  transport.set_paused(true);
  transport.seek(std::max(seconds - start_, 0.0) + transport.info().frame_seconds / 4);
}

void EditSession::visit(KeyframeId id) {
  editor.select(id);
  const v1::Keyframe& keyframe = editor.project().document().keyframe(id);
  // After a split, a keyframe's own time may lie in the other shot.
  const Span span = span_of(editor.content().tracks(id.track));
  const double seconds = span.covers(keyframe.time()) ? keyframe.time() : span.start;
  go_to(seconds);
  wanted_pose = pose_towards(subject_to_world(editor.content().tracks(id.track).path(), seconds) *
                             direction_of({keyframe.yaw(), keyframe.pitch()}));
}

void EditSession::visit_shot(int step) {
  const ShotList shots = editor.shots();
  const int now = shots.index_at(start_ + player.transport().status().seconds);
  go_to(shots[std::clamp(now + step, 0, shots.size() - 1)].start);
}

void EditSession::visit_neighbour(bool is_next) {
  if (editor.select_neighbour(is_next)) visit(editor.selection().value());
}

void EditSession::cycle_effect(int step) {
  editor.choose(static_cast<v1::Effect>((editor.effect() + step + v1::Effect_ARRAYSIZE) %
                                        v1::Effect_ARRAYSIZE));
}

std::vector<Marker> markers_near(const Editor& editor, Near near, const Span& within) {
  // More could not be told apart.
  constexpr ptrdiff_t kMostMarkers = 200;
  std::vector<Marker> markers;
  const Spot& here = editor.here();
  for (KeyframeId id; id.track < editor.content().tracks_size(); ++id.track) {
    const v1::EffectTrack& track = editor.content().tracks(id.track);
    const Span span = span_of(track);
    if (near == Near::time && !span.covers(here.seconds)) continue;
    if (span.end <= within.start || span.start >= within.end) continue;
    const Mat3 to_world = subject_to_world(track.path(), here.seconds);
    for (id.index = 0; id.index < track.keyframes_size(); ++id.index) {
      const v1::Keyframe& keyframe = track.keyframes(id.index);
      const Vec3 direction = to_world * direction_of({keyframe.yaw(), keyframe.pitch()});
      const double apart =
          near == Near::view
              ? std::acos(std::clamp(dot(direction, here.gaze), -1.0, 1.0)) / radians(45)
              : std::abs(keyframe.time() - here.seconds) * track.radians_per_second();
      const bool is_selected = editor.selection() == id;
      if (apart < 1 || is_selected)
        markers.push_back({id, track.effect(), direction,
                           std::clamp(keyframe.time(), span.start, span.end),
                           is_selected ? 1 : 1 - apart, is_selected});
    }
  }
  std::ranges::sort(markers, {},
                    [](const Marker& one) { return std::pair{one.is_selected, one.nearness}; });
  markers.erase(markers.begin(), markers.end() - std::min(std::ssize(markers), kMostMarkers));
  return markers;
}

Vec3 effect_colour(v1::Effect effect) {
  constexpr auto kColours = std::to_array<Vec3>({{0.45, 0.7, 1},
                                                 {1, 0.5, 0.75},
                                                 {1, 0.85, 0.3},
                                                 {0.35, 0.9, 0.5},
                                                 {0.9, 0.9, 0.9},
                                                 {0.72, 0.58, 1},
                                                 {1, 0.6, 0.3},
                                                 {0.3, 0.92, 0.92},
                                                 {0.78, 0.72, 0.55}});
  return kColours.at(effect % kColours.size());
}

}  // namespace vdmeta
