// Radiance RGBE and XYZE pictures (Ward, 1991), flat or with either run-length coding.
#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "base/text.hpp"
#include "ffmpeg/size_limits.hpp"
#include "image/still.hpp"

namespace vdmeta {
namespace {

using Rgbe = std::array<uint8_t, 4>;

struct RadianceHeader {
  Size size;
  std::optional<Primaries> primaries;
  LayoutHints layout;
  double exposure = 1;
  bool bottom_up = false;
  bool right_to_left = false;
};

uint8_t next_byte(File& file) {
  const int byte = file.get();
  if (byte == EOF) fail("the file is truncated");
  return static_cast<uint8_t>(byte);
}

std::string next_line(File& file) {
  std::string line;
  for (char c = 0; (c = static_cast<char>(next_byte(file))) != '\n';) {
    if (line.size() > 1 << 16) fail("the Radiance header is damaged");
    line += c;
  }
  return std::string(trim(line));
}

std::vector<std::string_view> words_of(std::string_view text) {
  std::vector<std::string_view> words = split(text, ' ');
  std::erase(words, "");
  return words;
}

void read_variable(std::string_view line, RadianceHeader& header) {
  const size_t equals = line.find('=');
  if (equals == std::string_view::npos) return;
  const std::string_view key = line.substr(0, equals);
  const std::string_view value = trim(line.substr(equals + 1));
  if (key == "FORMAT" && value == "32-bit_rle_xyze") {
    header.primaries = Primaries{{1, 0}, {0, 1}, {0, 0}, {1 / 3.0, 1 / 3.0}};
  } else if (key == "FORMAT" && value != "32-bit_rle_rgbe") {
    fail("the Radiance format \"{}\" is not a picture", value);
  } else if (key == "EXPOSURE") {
    const double exposure = parse_number(value).value_or(0);
    if (exposure > 1e-12 && exposure < 1e12) header.exposure *= exposure;
  } else if (key == "PIXASPECT" && parse_number(value) > 0.01 && parse_number(value) < 100) {
    header.layout.pixel_aspect =
        header.layout.pixel_aspect.value_or(1) / *parse_number(value);  // height over width
  } else if (key == "VIEW" && (value.find("-vta") != std::string_view::npos ||
                               value.find("-vth") != std::string_view::npos)) {
    header.layout.set_odd_projection("a fisheye");
  } else if (key == "PRIMARIES") {
    std::vector<double> xy;
    for (const std::string_view word : words_of(value))
      xy.push_back(parse_number(word).value_or(0));
    xy.resize(8);
    // Some programs write eight zeros.
    const Primaries stated{{xy[0], xy[1]}, {xy[2], xy[3]}, {xy[4], xy[5]}, {xy[6], xy[7]}};
    if (is_usable(stated)) header.primaries = stated;
  }
}

RadianceHeader read_radiance_header(File& file, int64_t max_pixels) {
  RadianceHeader header;
  for (std::string line; !(line = next_line(file)).empty();) read_variable(line, header);
  const std::string line = next_line(file);
  const std::vector<std::string_view> words = words_of(line);
  if (words.size() != 4 || (words[0] != "-Y" && words[0] != "+Y") ||
      (words[2] != "+X" && words[2] != "-X")) {
    fail("the resolution line is not \"-Y height +X width\"; save the picture in rows");
  }
  header.size = checked_size(parse_integer(words[3]).value_or(0),
                             parse_integer(words[1]).value_or(0), max_pixels);
  header.bottom_up = words[0] == "+Y";
  header.right_to_left = words[2] == "-X";
  return header;
}

Rgbe next_pixel(File& file) {
  Rgbe pixel{};
  for (uint8_t& byte : pixel) byte = next_byte(file);
  return pixel;
}

/// Each component in turn, as runs and literal stretches.
void read_component_runs(File& file, std::span<Rgbe> row) {
  for (size_t component = 0; component < 4; ++component) {
    for (size_t x = 0; x < row.size();) {
      const size_t code = next_byte(file);
      const bool run = code > 128;
      const size_t end = x + (run ? code - 128 : code);
      if (end == x || end > row.size()) fail("a run of pixels does not fit its row");
      const uint8_t repeated = run ? next_byte(file) : 0;
      for (; x < end; ++x) row[x][component] = run ? repeated : next_byte(file);
    }
  }
}

void read_scanline(File& file, std::span<Rgbe> row) {
  Rgbe pixel = next_pixel(file);
  if (pixel[0] == 2 && pixel[1] == 2 && (size_t{pixel[2]} << 8 | pixel[3]) == row.size() &&
      row.size() >= 8) {
    read_component_runs(file, row);
    return;
  }
  // Whole pixels, where (1, 1, 1, n) repeats the last one, and further ones add higher digits.
  size_t shift = 0;
  for (size_t x = 0;; pixel = next_pixel(file)) {
    const bool repeats = x > 0 && pixel[0] == 1 && pixel[1] == 1 && pixel[2] == 1;
    const size_t count = repeats ? size_t{pixel[3]} << shift : 1;
    if (count > row.size() - x || shift > 16) fail("a run of pixels does not fit its row");
    std::fill_n(&row[x], count, repeats ? row[x - 1] : pixel);
    shift = repeats ? shift + 8 : 0;
    x += count;
    if (x == row.size()) return;
  }
}

class RadiancePicture final : public Picture {
 public:
  RadiancePicture(File& file, const RadianceHeader& header, const SourceOptions& options)
      : size_(header.size) {
    to_nits_ = to_floats(scene_to_nits(options, header.primaries.value_or(kBt709)) *
                         (1 / header.exposure));
    // Row by row, so that a truncated file never claims the memory of a whole one.
    for (int y = 0; y < size_.height; ++y) {
      std::vector<Rgbe>& row = rows_.emplace_back(size_.width);
      within(fmt::format("row {}", y), [&] { read_scanline(file, row); });
      if (header.right_to_left) std::ranges::reverse(row);
    }
    if (header.bottom_up) std::ranges::reverse(rows_);
  }

  [[nodiscard]] Size size() const override { return size_; }

  void read(int first_row, int count, RgbBand& band) const override {
    static const auto scales = [] {
      std::array<float, 256> table{};
      for (int exponent = 1; exponent < 256; ++exponent) {
        table[exponent] = std::min(std::ldexp(1.F, exponent - 136), kBrightestSample);
      }
      return table;
    }();
    for (int index = 0; index < count; ++index) {
      const RgbRow row = band.row(index);
      for (int x = 0; x < size_.width; ++x) {
        const auto [r, g, b, exponent] = rows_[first_row + index][x];
        row.r[x] = static_cast<float>(r) * scales[exponent];
        row.g[x] = static_cast<float>(g) * scales[exponent];
        row.b[x] = static_cast<float>(b) * scales[exponent];
      }
      kernels().transform(row, size_.width, to_nits_, 0);
    }
  }

 private:
  Size size_;
  std::array<float, 9> to_nits_{};
  std::vector<std::vector<Rgbe>> rows_;
};

}  // namespace

Still open_radiance(const Path& path, const SourceOptions& options) {
  File file = File::open(path);
  return within(file.name(), [&] {
    const RadianceHeader header = read_radiance_header(file, options.demux.max_pixels);
    Still still{std::make_shared<RadiancePicture>(file, header, options),
                {{{Origin::container, "the Radiance header", header.layout}}}};
    still.tags.facts = scene_light_facts(options, header.primaries, {});
    return still;
  });
}

}  // namespace vdmeta
