#pragma once

#include "demux/demuxer.hpp"
#include "demux/media_payloads.hpp"
#include "records/summary.hpp"
#include "validate/findings.hpp"
#include "validation/validate.hpp"

namespace vdmeta {

// What a review page says of a film.

struct ViewSample {
  int64_t frame = 0;
  Pose pose;
  /// The view's average.
  double nits = 0;
  /// A JPEG file, or nothing for a sidecar.
  Bytes thumbnail;
};

struct ShotReview {
  Shot shot;
  std::string name;
  /// The light from the tiles' lowest quantile to their highest.
  ValueRange nits;
  /// The view ahead, in the middle of the shot.
  ViewSample ahead;
  ViewSample darkest;
  ViewSample brightest;
  /// The most that exposure differs between two views of one frame, on an SDR display.
  double swing_stops = 0;
};

struct LightSample {
  float average_nits = 0;
  float percentile_nits = 0;
};

struct FilmReview {
  std::string name;
  std::optional<PictureFacts> picture;
  /// Labels and text: the container's facts.
  std::vector<std::pair<std::string, std::string>> delivery;
  Summary summary;
  Findings findings;
  /// One for each frame.
  std::vector<LightSample> light;
  std::vector<ShotReview> shots;
};

struct ReviewOptions {
  Path file;
  ValidateOptions validation;
  /// In place of the film's own, and with their names.
  std::optional<Path> cuts;
};

FilmReview review_film(const ReviewOptions& options);

/// One page of HTML that needs no other file. A shot whose swing is larger is marked.
std::string review_page(const FilmReview& review, double comfortable_stops);

}  // namespace vdmeta
