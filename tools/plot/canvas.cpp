#include "plot/canvas.hpp"

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "base/report.hpp"
#include "json/message_json.hpp"
#include "still/png.hpp"

namespace vdmeta {

double Axis::share(double value) const {
  const double within_axis = std::clamp(value, low, high);
  return logarithmic ? std::log(within_axis / low) / std::log(high / low)
                     : (within_axis - low) / (high - low);
}

std::vector<double> Axis::ticks() const {
  std::vector<double> values;
  if (logarithmic) {
    for (int power = -4; power <= 5; ++power) {
      for (const double factor : {1.0, 2.0, 5.0}) {
        const double value = factor * std::pow(10, power);
        const bool is_wanted = factor == 1 || high / low < 1001;
        if (is_wanted && value >= low * 0.999 && value <= high * 1.001) values.push_back(value);
      }
    }
    return values;
  }
  double step = tick_step;
  if (step == 0) {
    const double rough = (high - low) / 10;
    step = std::pow(10, std::floor(std::log10(rough)));
    for (const double factor : {2.0, 2.5, 2.0}) step *= step < rough ? factor : 1;
    step = std::max(step, 1.0);
  }
  for (auto index = std::llround(std::ceil(low / step)); static_cast<double>(index) * step <= high;
       ++index) {
    values.push_back(static_cast<double>(index) * step);
  }
  return values;
}

Canvas::Canvas(Size size)
    : size_(size),
      surface_(cairo_image_surface_create(CAIRO_FORMAT_RGB24, size.width, size.height)),
      pen_(cairo_create(surface_.get())) {
  cairo_select_font_face(pen_.get(), "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                         CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_line_join(pen_.get(), CAIRO_LINE_JOIN_ROUND);
  fill({}, {static_cast<double>(size.width), static_cast<double>(size.height)}, {1, 1, 1});
}

void Canvas::line(const std::vector<Point>& points, Vec3 colour, double width, bool dashed) {
  cairo_t* pen = pen_.get();
  constexpr std::array kDashes{5.0, 5.0};
  cairo_set_dash(pen, kDashes.data(), dashed ? 2 : 0, 0);
  cairo_set_line_cap(pen, dashed ? CAIRO_LINE_CAP_BUTT : CAIRO_LINE_CAP_ROUND);
  cairo_set_source_rgb(pen, colour.x, colour.y, colour.z);
  cairo_set_line_width(pen, width);
  cairo_new_path(pen);
  for (const Point& point : points) cairo_line_to(pen, point.x, point.y);
  cairo_stroke(pen);
}

void Canvas::fill(Point corner, Point opposite, Vec3 colour, double opacity) {
  // On whole pixels, so that neighbours neither overlap nor leave a gap.
  const double x = std::round(corner.x);
  const double y = std::round(corner.y);
  cairo_set_source_rgba(pen_.get(), colour.x, colour.y, colour.z, opacity);
  cairo_rectangle(pen_.get(), x, y, std::round(opposite.x) - x, std::round(opposite.y) - y);
  cairo_fill(pen_.get());
}

void Canvas::image(Point corner, Size size, const std::vector<double>& grey) {
  cairo_surface_flush(surface_.get());
  const ptrdiff_t stride = cairo_image_surface_get_stride(surface_.get());
  uint8_t* row = cairo_image_surface_get_data(surface_.get()) + std::lround(corner.y) * stride +
                 4 * std::lround(corner.x);
  for (int y = 0; y < size.height; ++y, row += stride) {
    for (int x = 0; x < size.width; ++x)
      std::fill_n(row + 4 * x, 4, std::lround(255 * grey[y * size.width + x]));
  }
  cairo_surface_mark_dirty(surface_.get());
}

double Canvas::text(Point at, const std::string& text, double align, double height, bool upright) {
  cairo_t* pen = pen_.get();
  cairo_save(pen);
  cairo_set_font_size(pen, height);
  cairo_text_extents_t extents;
  cairo_text_extents(pen, text.c_str(), &extents);
  cairo_translate(pen, at.x, at.y);
  if (upright) cairo_rotate(pen, -std::numbers::pi / 2);
  cairo_move_to(pen, -align * extents.x_advance, 0.36 * height);
  cairo_set_source_rgb(pen, kInk.x, kInk.y, kInk.z);
  cairo_show_text(pen, text.c_str());
  cairo_new_path(pen);
  cairo_restore(pen);
  return extents.x_advance;
}

void Canvas::title(const std::string& text) {
  this->text({size_.width / 2.0, 24}, valid_utf8(printable(text)), 0.5, 18);
}

void Canvas::axes(const Axis& x, const Axis& y, bool with_grid) {
  const double left = x.first_pixel;
  const double bottom = y.first_pixel;
  for (const double value : x.ticks()) {
    const double at = x.pixel(value);
    if (with_grid) line({{at, bottom}, {at, y.last_pixel}}, kGrid);
    line({{at, bottom}, {at, bottom + 5}}, kInk);
    text({at, bottom + 17}, fmt::format("{:.10g}", value), 0.5);
  }
  for (const double value : y.ticks()) {
    const double at = y.pixel(value);
    if (with_grid) line({{left, at}, {x.last_pixel, at}}, kGrid);
    line({{left - 5, at}, {left, at}}, kInk);
    text({left - 9, at}, fmt::format("{:g}", value), 1);
  }
  line({{left, bottom},
        {x.last_pixel, bottom},
        {x.last_pixel, y.last_pixel},
        {left, y.last_pixel},
        {left, bottom}},
       kInk);
  text({(left + x.last_pixel) / 2, bottom + 42}, x.label, 0.5);
  text({left - 66, (bottom + y.last_pixel) / 2}, y.label, 0.5, 14, true);
}

void Canvas::save(File& file) {
  cairo_surface_flush(surface_.get());
  if (const cairo_status_t status = cairo_status(pen_.get()); status != CAIRO_STATUS_SUCCESS) {
    fail("{}: cannot draw: {}", file.name(), cairo_status_to_string(status));
  }
  Bytes rgb;
  rgb.reserve(3 * size_.area());
  const auto* pixels =
      reinterpret_cast<const uint32_t*>(cairo_image_surface_get_data(surface_.get()));
  for (const uint32_t pixel : std::span(pixels, size_.area())) append_big_endian(rgb, pixel, 3);
  write_png(file, rgb, size_, PngKind::srgb8);
}

}  // namespace vdmeta
