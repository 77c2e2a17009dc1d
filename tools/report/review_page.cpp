#include "base/report.hpp"
#include "base/text.hpp"
#include "files/json.hpp"
#include "json/effects_file.hpp"
#include "payload/fields.hpp"
#include "report/review.hpp"

extern "C" {
#include <libavutil/base64.h>
}

namespace vdmeta {

namespace {

constexpr const char* kStyle = R"(
body { max-width: 1040px; margin: 2em auto; padding: 0 1em; font: 15px/1.45 system-ui, sans-serif; color: #222; overflow-wrap: anywhere }
table { border-collapse: collapse } th, td { padding: 2px 14px 2px 0; text-align: left; vertical-align: top }
th { font-weight: 600; white-space: nowrap } svg { width: 100% } svg text { font-size: 12px; fill: #555 }
section { border-top: 1px solid #ccc; margin-top: 1em; break-inside: avoid }
.views { display: grid; grid-template-columns: repeat(3, 1fr); gap: 10px; margin-bottom: 8px }
figure { margin: 0 } img { width: 100% } figcaption { font-size: 13px; color: #555 }
.warning { color: #9a5400 } .error { color: #b3261e }
)";

std::string html_text(std::string_view text) {
  std::string safe;
  for (const char c : valid_utf8(printable(text))) {
    const bool is_markup = std::string_view("<>&\"'").find(c) != std::string_view::npos;
    safe += is_markup ? fmt::format("&#{};", int{c}) : std::string(1, c);
  }
  return safe;
}

std::string table_row(std::string_view label, std::string_view text, const char* kind = "") {
  return fmt::format("<tr class=\"{}\"><th>{}<td>{}\n", kind, html_text(label), html_text(text));
}

std::string nits_text(double nits) { return fmt::format("{:g}", round_to_digits(nits, 3)); }

std::string facts_table(const FilmReview& review) {
  const Summary& summary = review.summary;
  const v1::Sequence& sequence = summary.sequence->description;
  std::string rows;
  if (const auto& picture = review.picture) {
    rows += table_row(
        "Picture",
        fmt::format("{}, {}×{}, {}, {}", picture->codec, picture->size.width, picture->size.height,
                    picture->pixel_format,
                    picture->frames_per_second > 0
                        ? fmt::format("{:.5g} frames a second", picture->frames_per_second)
                        : "a still"));
    rows += table_row("Colour", describe(picture->colour) +
                                    (sequence.has_packing() ? ", as packed exposures" : ""));
  }
  if (summary.mapped_frames > 0) {
    rows += table_row("SDR mapping",
                      fmt::format("Gains of {:+.2f} to {:+.2f} stops. Our players undo them, and "
                                  "this report shows the light that they rebuild.",
                                  summary.gain_stops.lowest, summary.gain_stops.highest));
  }
  for (const auto& [label, text] : review.delivery) rows += table_row(label, text);
  rows += table_row("Length", fmt::format("{}, in {}", counted(summary.frames, "frame"),
                                          counted(std::ssize(summary.shots), "shot")));
  rows += table_row("Layout", fmt::format("{}, {}", spelling(sequence.projection()),
                                          spelling(sequence.stereo())));
  rows += table_row("Content light", fmt::format("MaxCLL {} nits, MaxFALL {} nits",
                                                 summary.content_light.max_cll_nits,
                                                 summary.content_light.max_fall_nits));
  rows += table_row(
      "Tone", sequence.tone().ByteSizeLong() > 0 ? describe(sequence.tone()) : "the defaults");
  if (summary.effects.has_flare()) rows += table_row("Flare", spelling(summary.effects.flare()));
  if (summary.effects.has_grain()) rows += table_row("Grain", spelling(summary.effects.grain()));
  return "<table>" + rows + "</table>\n";
}

std::string findings_table(const Findings& findings) {
  if (findings.counts().empty()) return "<p>The validator finds nothing wrong.</p>\n";
  std::string rows;
  for (const auto& [rule, count] : findings.counts()) {
    const char* kind = info(rule).severity == Severity::error ? "error" : "warning";
    const auto first = std::ranges::find(findings.kept(), rule,
                                         [](const Finding& one) { return one.problem.rule; });
    const std::string place =
        first->place.frame ? fmt::format("frame {}: ", *first->place.frame) : "";
    rows += table_row(fmt::format("{}: {}", kind, info(rule).id),
                      place + first->problem.message +
                          (count > 1 ? fmt::format(" (and {} more)", count - 1) : ""),
                      kind);
  }
  return "<table>" + rows + "</table>\n";
}

std::string light_chart(const FilmReview& review, double comfortable_stops) {
  constexpr double kLeft = 60;
  constexpr double kWidth = 960;
  constexpr double kDecade = 36;
  const auto frames = static_cast<double>(review.light.size());
  const auto across = [&](int64_t frame) {
    return kLeft + kWidth * static_cast<double>(frame) / frames;
  };
  const auto down = [](double nits) {
    return 10 + kDecade * (4 - std::log10(std::clamp(nits, 0.01, kPqPeakNits)));
  };
  std::string svg = "<svg viewBox=\"0 0 1030 255\" role=\"img\" aria-label=\"Light over time\">\n";
  for (size_t index = 0; index < review.shots.size(); ++index) {
    const ShotReview& one = review.shots[index];
    const double left = across(one.shot.first_frame);
    const char* plain = index % 2 == 0 ? "#f6f6f6" : "#e6e6e6";
    svg += fmt::format(
        "<a href=\"#shot-{0}\"><rect x=\"{1:.2f}\" y=\"10\" width=\"{2:.2f}\" height=\"{3}\" "
        "fill=\"{4}\"><title>Shot {0}</title></rect></a>\n",
        index + 1, left, across(one.shot.first_frame + one.shot.frames) - left, 6 * kDecade,
        one.swing_stops > comfortable_stops ? "#ffe0b0" : plain);
  }
  for (const double nits : {0.01, 0.1, 1.0, 10.0, 100.0, 1000.0, 10000.0})
    svg += fmt::format("<text x=\"54\" y=\"{:.0f}\" text-anchor=\"end\">{:g}</text>\n",
                       down(nits) + 4, nits);
  // Each step has its lowest and its highest value, so that a flash of one frame is seen.
  const int64_t stride = 1 + static_cast<int64_t>(frames / kWidth);
  for (const auto& [value, colour] : {std::pair{&LightSample::percentile_nits, "#d55e00"},
                                      {&LightSample::average_nits, "#0072b2"}}) {
    svg += fmt::format(
        R"(<polyline fill="none" pointer-events="none" stroke="{}" stroke-width="1.5" points=")",
        colour);
    for (int64_t first = 0; first < std::ssize(review.light); first += stride) {
      const int64_t end = std::min(first + stride, std::ssize(review.light));
      const auto [low, high] =
          std::ranges::minmax(std::span(review.light).subspan(first, end - first), {}, value);
      svg += fmt::format("{:.1f},{:.1f} {:.1f},{:.1f} ", across(first), down(low.*value),
                         across(end), down(high.*value));
    }
    svg += "\"/>\n";
  }
  return svg + fmt::format(
                   "<text x=\"60\" y=\"245\">frame 0</text><text x=\"1020\" y=\"245\" "
                   "text-anchor=\"end\">frame {}</text></svg>\n",
                   review.light.size() - 1);
}

std::string figure_of(const ViewSample& sample, const std::string& caption) {
  std::string image;
  if (!sample.thumbnail.empty()) {
    std::string coded(AV_BASE64_SIZE(sample.thumbnail.size()), '\0');
    av_base64_encode(coded.data(), static_cast<int>(coded.size()), sample.thumbnail.data(),
                     static_cast<int>(sample.thumbnail.size()));
    coded.pop_back();
    image = fmt::format(R"(<img alt="" src="data:image/jpeg;base64,{}">)", coded);
  }
  return fmt::format("<figure>{}<figcaption>{}</figcaption></figure>\n", image, caption);
}

std::string looks_of(const v1::Effects& effects, const Span& shot) {
  const auto reaches = [&](const auto& item) {
    return item.start() < std::max(shot.end - kSpanSlackSeconds, shot.start + kSpanSlackSeconds) &&
           item.end() > shot.start + kSpanSlackSeconds;
  };
  std::string rows;
  for (const v1::EffectTrack& track : effects.tracks()) {
    if (!reaches(track)) continue;
    std::vector<std::string> ranges;
    for (const EffectParameter& parameter : parameters_of(track.effect())) {
      ValueRange range;
      for (const v1::Keyframe& keyframe : track.keyframes())
        range.include(keyframe.values(static_cast<int>(ranges.size())));
      ranges.push_back(fmt::format(
          "{} {:.3g}{}", parameter.name, range.lowest,
          range.highest > range.lowest ? fmt::format(" to {:.3g}", range.highest) : ""));
    }
    rows += table_row(
        "Look",
        fmt::format(
            "{}: {}; {}{}", spelling(track.effect()), fmt::join(ranges, ", "),
            counted(track.keyframes_size(), "keyframe"),
            track.radians_per_second() > 0 && track.keyframes_size() > 1 ? ", animated" : ""));
  }
  for (const v1::Trim& trim : effects.trims())
    rows += reaches(trim) ? table_row("Trim", describe(trim.tone())) : "";
  if (const auto lights = std::ranges::count_if(effects.lights(), reaches); lights > 0)
    rows += table_row("Lights", fmt::format("{} of the author's", lights));
  return rows.empty() ? table_row("Look", "none") : rows;
}

std::string shot_section(const FilmReview& review, size_t index, double comfortable_stops) {
  const ShotReview& one = review.shots[index];
  const auto extreme = [](const char* name, const ViewSample& sample) {
    return figure_of(sample, fmt::format("{}: {} nits at yaw {:.0f}, pitch {:.0f}, frame {}", name,
                                         nits_text(sample.nits), sample.pose.yaw_degrees,
                                         sample.pose.pitch_degrees, sample.frame));
  };
  const bool is_marked = one.swing_stops > comfortable_stops;
  std::string rows =
      table_row("Frames", fmt::format("{} to {}; {:.2f} to {:.2f} s", one.shot.first_frame,
                                      one.shot.first_frame + one.shot.frames - 1,
                                      one.shot.span.start, one.shot.span.end));
  rows += table_row("Range",
                    one.nits.lowest > one.nits.highest
                        ? "black"
                        : fmt::format("{:.1f} stops, from {} to {} nits",
                                      std::log2(one.nits.highest / one.nits.lowest),
                                      nits_text(one.nits.lowest), nits_text(one.nits.highest)));
  rows += table_row(
      "Turning the head",
      fmt::format(
          "changes exposure by up to {:.1f} stops{}", one.swing_stops,
          is_marked ? ", which may be uncomfortable; a trim with less adaptation calms it" : ""),
      is_marked ? "warning" : "");
  return fmt::format(
      "<section id=\"shot-{0}\"><h3>Shot {0}{1}</h3>\n<div "
      "class=\"views\">{2}{3}{4}</div>\n<table>{5}{6}</table></section>\n",
      index + 1, one.name.empty() ? "" : ": " + html_text(one.name),
      figure_of(one.ahead, fmt::format("Ahead, at frame {}", one.ahead.frame)),
      extreme("Darkest view", one.darkest), extreme("Brightest view", one.brightest), rows,
      looks_of(review.summary.effects, one.shot.span));
}

}  // namespace

std::string review_page(const FilmReview& review, double comfortable_stops) {
  std::string sections;
  std::vector<std::string> marked;
  for (size_t index = 0; index < review.shots.size(); ++index) {
    sections += shot_section(review, index, comfortable_stops);
    if (review.shots[index].swing_stops > comfortable_stops)
      marked.push_back(fmt::format("<a href=\"#shot-{0}\">{0}</a>", index + 1));
  }
  return fmt::format(
      R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{0}</title>
<style>{1}</style>
<h1>{0}</h1>
<h2>Delivery</h2>
{2}<h2>Validation</h2>
{3}<h2>Light over time</h2>
<p>In nits: the whole frame's highlights in orange, and its average in blue. Each band is a shot.</p>
{4}<h2>Shots</h2>
<p>The pictures are as an SDR display shows them, with the colour effects only.
Turning the head changes exposure by more than {5:g} stops in {6}.</p>
{7}</html>
)",
      html_text(review.name), kStyle, facts_table(review), findings_table(review.findings),
      light_chart(review, comfortable_stops), comfortable_stops,
      marked.empty() ? "no shot"
                     : fmt::format("<strong class=\"warning\">{}</strong>: {}",
                                   counted(std::ssize(marked), "shot"), fmt::join(marked, ", ")),
      sections);
}

}  // namespace vdmeta
