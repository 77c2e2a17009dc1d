#include "mix/settings.hpp"

#include "base/error.hpp"
#include "files/json_stream.hpp"
#include "json/message_json.hpp"
#include "payload/check.hpp"

namespace vdmeta {
namespace {

Vec3 corner_of(const mixing::Wall& wall, int index) {
  const mixing::Corner& corner = wall.corners(index % 4);
  return {corner.x(), corner.y(), corner.z()};
}

bool is_convex(const mixing::Wall& wall) {
  const auto turn = [&](int i) {
    return cross(corner_of(wall, i + 1) - corner_of(wall, i),
                 corner_of(wall, i + 2) - corner_of(wall, i + 1));
  };
  return wall.corners_size() == 4 &&
         std::ranges::all_of(std::array{1, 2, 3}, [&](int i) { return dot(turn(0), turn(i)) > 0; });
}

}  // namespace

mixing::Settings read_mix_settings(File file) {
  const std::string name = file.name();
  const Json json = read_json(std::move(file));
  return within(name, [&] {
    mixing::Settings settings;
    from_json(json, settings);
    if (const std::optional<Problem> problem = check_fields(settings)) fail("{}", problem->message);
    const mixing::Key& key = settings.key();
    if (key.has_low() && key.has_high() && key.low() > key.high())
      fail("key.low is {}, and must not be above key.high, which is {}", key.low(), key.high());
    for (int index = 0; index < settings.stencil_size(); ++index) {
      if (!is_convex(settings.stencil(index)))
        fail("stencil[{}].corners must be four, in order round the wall's edge", index);
    }
    return settings;
  });
}

double fov_degrees_of(const mixing::Camera& camera) {
  return camera.has_fov()
             ? camera.fov()
             : 2 * degrees(std::atan(camera.sensor_width_mm() / (2 * camera.focal_length_mm())));
}

Placement placement_of(const mixing::Place& place) {
  return {rotation_of({place.yaw(), place.pitch(), place.roll()}),
          {place.x(), place.y(), place.z()}};
}

Placement fixed_placement(const mixing::Camera& camera) {
  return camera.has_place() ? placement_of(camera.place()) : Placement{{}, {0, 0, -2}};
}

Stencil stencil_seen_from(const mixing::Settings& settings, const Placement& lens) {
  Stencil stencil;
  for (const mixing::Wall& wall : settings.stencil()) {
    const auto seen = [&](int index) { return lens.local(corner_of(wall, index)); };
    const double side = dot(cross(seen(0), seen(1)), seen(2)) > 0 ? 1 : -1;
    std::array<Vec3, 4>& normals = stencil.emplace_back();
    for (int edge = 0; edge < 4; ++edge) normals[edge] = cross(seen(edge), seen(edge + 1)) * side;
  }
  return stencil;
}

bool is_inside(const Stencil& stencil, Vec3 ray) {
  return stencil.empty() || std::ranges::any_of(stencil, [&](const std::array<Vec3, 4>& wall) {
           return std::ranges::all_of(wall, [&](Vec3 normal) { return dot(normal, ray) >= 0; });
         });
}

}  // namespace vdmeta
