#include "resample/lens_circle.hpp"

#include <numeric>

#include "math/transfer.hpp"

namespace vdmeta {

namespace {

constexpr int kRays = 360;

struct RimPoint {
  double x;
  double y;
};

int code_at(const LightPlane& light, const Rect& eye, double x, double y) {
  return light.row(
      eye.y + std::clamp(static_cast<int>(y), 0,
                         eye.size.height -
                             1))[eye.x + std::clamp(static_cast<int>(x), 0, eye.size.width - 1)];
}

/// The light that is surely not the surround's: a stop above the corners', and above any noise.
int least_lit_code(const LightPlane& light, const Rect& eye) {
  constexpr double kNoiseNits = 0.1;
  std::vector<int> corners;
  for (int step = 0; step < 4 * 25; ++step) {
    const auto [place, corner] = std::div(step, 4);
    const auto [down, across] = std::div(place, 5);
    const double x = 0.01 * across * eye.size.width;
    const double y = 0.01 * down * eye.size.height;
    corners.push_back(code_at(light, eye, corner % 2 == 0 ? x : eye.size.width - 1 - x,
                              corner < 2 ? y : eye.size.height - 1 - y));
  }
  std::ranges::sort(corners);
  return std::max(corners[corners.size() * 3 / 4] + static_cast<int>(kCodesPerStop),
                  int{nearest_code(code_from_nits(kNoiseNits))});
}

/// Where a ray from outside first meets light, unless the picture's own edge is lit there.
std::optional<RimPoint> meet_rim(const LightPlane& light, const Rect& eye, double angle,
                                 int least_lit) {
  constexpr double kStep = 0.25;
  const double half_width = eye.size.width / 2.0;
  const double half_height = eye.size.height / 2.0;
  const RimPoint way{std::cos(angle), std::sin(angle)};
  const double reach = std::min(half_width / std::abs(way.x), half_height / std::abs(way.y));
  const auto point = [&](int step) {
    return RimPoint{half_width + way.x * (reach - kStep * step),
                    half_height + way.y * (reach - kStep * step)};
  };
  const auto code = [&](int step) { return code_at(light, eye, point(step).x, point(step).y); };
  constexpr int kInside = static_cast<int>(4 / kStep);
  for (int step = 0; kStep * step < reach; ++step) {
    if (code(step) < least_lit || code(step + kInside) < least_lit) continue;
    // A soft rim is where the signal is half of what is inside it: two stops down.
    const int half = code(step + kInside) - 2 * static_cast<int>(kCodesPerStop);
    while (code(step) < half) ++step;
    return step == 0 ? std::nullopt : std::optional(point(step));
  }
  return std::nullopt;
}

/// By least squares on the circle's equation.
std::optional<LensCircle> circle_through(std::span<const RimPoint> points) {
  Mat3 normal = Mat3{} * 0;
  Vec3 sums;
  for (const auto& [x, y] : points) {
    const Vec3 row{x, y, 1};
    normal = {normal.x + row * x, normal.y + row * y, normal.z + row};
    sums = sums + row * (x * x + y * y);
  }
  if (std::abs(determinant(normal)) < 1) return std::nullopt;
  const Vec3 solved = inverse(normal) * sums;
  return LensCircle{solved.x / 2, solved.y / 2,
                    std::sqrt(solved.z + (solved.x * solved.x + solved.y * solved.y) / 4)};
}

double past_rim(const LensCircle& circle, const RimPoint& point) {
  return (std::hypot(point.x - circle.x, point.y - circle.y) - circle.radius) /
         std::max(1.5, 0.004 * circle.radius);
}

std::vector<RimPoint> points_on(const LensCircle& circle, std::vector<RimPoint> points) {
  std::erase_if(points,
                [&](const RimPoint& point) { return !(std::abs(past_rim(circle, point)) <= 1); });
  return points;
}

}  // namespace

std::optional<LensCircle> find_lens_circle(const LightPlane& light, const Rect& eye) {
  const int least_lit = least_lit_code(light, eye);
  std::vector<RimPoint> points;
  for (int ray = 0; ray < kRays; ++ray) {
    if (const auto point = meet_rim(light, eye, radians(ray + 0.5), least_lit))
      points.push_back(*point);
  }
  // Dark things at the rim give points inside it, so the circle is the one that most points lie on.
  std::vector<RimPoint> best;
  for (size_t first = 0; first < points.size(); ++first) {
    for (const size_t apart : {points.size() / 3, points.size() / 6}) {
      const std::array three{points[first], points[(first + apart) % points.size()],
                             points[(first + 2 * apart) % points.size()]};
      const std::optional<LensCircle> tried = circle_through(three);
      std::vector<RimPoint> found = tried ? points_on(*tried, points) : std::vector<RimPoint>();
      if (found.size() > best.size()) best = std::move(found);
    }
  }
  const std::optional<LensCircle> circle =
      best.size() >= kRays / 6 ? circle_through(best) : std::nullopt;
  if (!circle) return std::nullopt;
  const auto outside = std::ranges::count_if(
      points, [&](const RimPoint& point) { return past_rim(*circle, point) > 3; });
  const auto [shorter, longer] = std::minmax(eye.size.width, eye.size.height);
  const bool is_likely = outside < kRays / 12 && circle->radius > shorter / 4.0 &&
                         circle->radius < 0.72 * longer &&
                         std::hypot(circle->x - eye.size.width / 2.0,
                                    circle->y - eye.size.height / 2.0) < circle->radius / 2;
  return is_likely ? circle : std::nullopt;
}

std::optional<double> likeness_of_eyes(const LightPlane& light, const std::array<Rect, 2>& eyes,
                                       const std::array<LensCircle, 2>& circles) {
  // Cells are wide, so that parallax matters little.
  constexpr int kCells = 8;
  constexpr int kSamples = 12;
  const auto cell = [&](size_t eye, int column, int row) {
    const auto place = [&](int index, int sample) {
      return 1.4 * circles[eye].radius * ((index + (sample + 0.5) / kSamples) / kCells - 0.5);
    };
    double sum = 0;
    for (int sample = 0; sample < kSamples * kSamples; ++sample)
      sum += code_at(light, eyes[eye], circles[eye].x + place(column, sample % kSamples),
                     circles[eye].y + place(row, sample / kSamples));
    return sum / (kSamples * kSamples);
  };
  // Each cell against its mirror image, which takes out what any two views share: sky over ground,
  // and the lens's darkening.
  Vec3 products;
  for (int row = 0; row < kCells; ++row) {
    for (int column = 0; column < kCells / 2; ++column) {
      const double left = cell(0, column, row) - cell(0, kCells - 1 - column, row);
      const double right = cell(1, column, row) - cell(1, kCells - 1 - column, row);
      products = products + Vec3{left * left, right * right, left * right};
    }
  }
  constexpr double kLeastDetail = kCells * kCells / 2.0;
  if (std::max(products.x, products.y) < kLeastDetail) return std::nullopt;
  return 2 * products.z / (products.x + products.y);
}

}  // namespace vdmeta
