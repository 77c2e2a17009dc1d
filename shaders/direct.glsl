// Sampling one eye's coded planes as they are, in any projection. The caller defines:
//   CUBIC     1 for the cubic filter, 0 for the linear one
//   MINIFIES  1 if a pixel may span more than 1.25 samples
//   SEAMS     1 if a pole may be in view
#include "cubic.glsl"
#include "layouts.glsl"

uniform float full_chroma;  // 1 if every component has as many samples as the first
uniform float samples_per_radian;

// Where many taps are averaged, each reads one sample as it is. Interpolating coded samples would
// darken a small lamp.
bool reads_whole_samples = false;

// Whether the planes hold parts that no filter may reach between.
const bool HAS_STRETCHES = WHOLE_FRAME > 0 || EXPOSURES > 1 || PROJECTION >= PROJECTION_CUBEMAP;

// In a cube or a sinusoidal picture, the SDR gain toward the ray that is being followed.
float ray_gain = 0.0;

#if MAPPED
// Undoing the shoulder makes a step of one code into a contour in a bright sky. So each component
// that is within about a code of those round it takes their mean (spec 11.4). `chroma` is `at` in
// the terms of the chroma planes.
vec3 debanded(vec3 samples, vec2 at, Region region, vec2 chroma, vec2 face) {
  vec3 mean = vec3(0.0);
  vec2 arm = vec2(3.5, 1.5);
  for (int tap = 0; tap < 4; ++tap) {
    // Without stretches, the textures' own wrapping and clamping keep the taps inside.
    vec3 near = HAS_STRETCHES ? linear_samples(plane0, at + arm, region)
                              : textureLod(plane0, (at + arm) / region.plane_size, 0.0).rgb;
    vec2 place = chroma + 2.0 * arm * chroma_place.xy;
    if (PLANES > 1)
      near.gb = HAS_STRETCHES ? chroma_within(place, face, 0, false) : chroma_sample(place);
    mean += 0.25 * near;
    arm = vec2(-arm.y, arm.x);
  }
  vec3 offset = mean - samples;
  return samples + offset * clamp(2.0 - abs(offset) * (to_rgb[0][0] * sdr_codes), 0.0, 1.0);
}
#endif

// One exposure at a place in the eye's picture. No filter reaches out of that place's stretch.
vec3 exposure_near(vec2 pixel, int exposure, bool is_sharp) {
  if (reads_whole_samples) pixel = min(floor(pixel), eye_size - 1.0) + 0.5;
  vec2 face = min(floor(pixel / eye_size * faces), faces - 1.0);
  vec2 chroma = pixel * chroma_place.xy + chroma_place.zw;
  vec2 top = luma_corner(exposure);
  Region region = Region(
      top + floor(face / faces * eye_size + 0.5) + 0.5,
      top + floor((face + 1.0) / faces * eye_size + 0.5) - 0.5,
      WHOLE_FRAME > 0 ? vec2(textureSize(plane0, 0)) : eye_size * vec2(1.0, float(EXPOSURES)),
      wraps > 0.0);
  vec2 at = top + pixel;
  if (EXPOSURES > 1) at.y = clamp(at.y, region.first.y, region.last.y);
#if WHOLE_FRAME
  vec3 samples = sample_within(plane0, at - top, top, eye_size).rgb;
#else
  vec3 samples = textureLod(plane0, at / region.plane_size, 0.0).rgb;
#endif
  bool has_edges = HAS_STRETCHES || SEAMS > 0;
  if (PLANES > 1)
    samples.gb =
        has_edges ? chroma_within(chroma, face, exposure, SEAMS > 0) : chroma_sample(chroma);
  if (is_sharp) {
    // About two stops a sample, in the planes' own units.
    float steep = (SOURCE_TRANSFER == TRANSFER_PQ ? 0.12 : 0.2) / to_rgb[0][0];
    samples.r = cubic_sample(plane0, 0, at, region, steep);
    if (PLANES == 1) {
      samples.g = cubic_sample(plane0, 1, at, region, steep);
      samples.b = cubic_sample(plane0, 2, at, region, steep);
    }
    // Subsampled chroma has no detail for a cubic to keep.
    if (PLANES == 3 && full_chroma > 0.0) {
      samples.g = cubic_sample(plane1, 0, at, region, steep);
      samples.b = cubic_sample(plane2, 0, at, region, steep);
    }
#if MAPPED
    samples = debanded(samples, at, region, chroma, face);
#endif
  }
  return quick_nits_from_samples(samples);
}

vec3 merged_near(vec2 pixel, bool is_sharp) {
  vec3 nits = vec3(0.0);
  for (int exposure = 0; exposure < EXPOSURES; ++exposure)
    nits = with_exposure(nits, exposure_near(pixel, exposure, is_sharp), exposure);
  nits = nits_from_sdr(nits,
                       PROJECTION < PROJECTION_CUBEMAP ? sdr_gain_at(pixel / eye_size) : ray_gain);
  return max(to_bt2020 * nits, 0.0);
}

vec3 nits_near(vec2 pixel, bool is_sharp) {
#ifdef WEIGH_SAMPLE
  vec3 sum = vec3(0.0);
  for (int tap = 0; tap < 4; ++tap) {
    vec2 centre = floor(pixel - 0.5) + 0.5 + vec2(tap & 1, tap >> 1);
    vec2 near = 1.0 - abs(pixel - centre);
    if (wraps > 0.0) centre.x = mod(centre.x, eye_size.x);
    vec3 nits = merged_near(clamp(centre, vec2(0.5), eye_size - 0.5), false);
    sum += near.x * near.y * WEIGH_SAMPLE(nits);
  }
  return sum;
#else
  return merged_near(pixel, is_sharp);
#endif
}

// The picture is cut at the poles and between faces. Within half a sample of a cut, both sides are
// read. These loops run once for nearly every pixel.
#if PROJECTION == PROJECTION_SINUSOIDAL

// Each row has its own scale, so each is sampled by itself.
vec3 nits_towards(vec3 ray, bool is_sharp) {
  vec2 at = panorama_position(ray);
  ray_gain = sdr_gain_at(at);
  float y = at.y * eye_size.y - 0.5;
  vec3 sum = vec3(0.0);
  for (int below = 0; below < 2; ++below) {
    RowPlace place = place_in_row(at.x, int(floor(y)) + below, ivec2(eye_size));
    float row = float(place.row) + 0.5;
    vec3 nits = nits_near(
        vec2(place.left + 0.5 + (place.right > place.left ? place.share : 0.0), row), false);
    if (place.right <= place.left)
      nits = mix(nits, nits_near(vec2(place.right + 0.5, row), false), place.share);
    sum += nits * (below == 0 ? 1.0 - fract(y) : fract(y));
  }
  return sum;
}

#elif PROJECTION >= PROJECTION_CUBEMAP

vec3 nits_towards(vec3 ray, bool is_sharp) {
  ray_gain = sdr_gain_at(panorama_position(ray));
  vec2 size = face_size(eye_size);
  float least = max3(abs(ray)) * (1.0 - 2.0 / min(size.x, size.y));
  vec4 sum = vec4(0.0);
  for (vec3 left = abs(ray); max3(left) >= least;) {
    vec3 axis = left.x == max3(left)
                    ? vec3(1.0, 0.0, 0.0)
                    : (left.y >= left.z ? vec3(0.0, 1.0, 0.0) : vec3(0.0, 0.0, 1.0));
    left = mix(left, vec3(-1e9), axis);
    int face = 0;
    vec3 point = vec3(0.0);
    for (int other = 0; other < 6; ++other) {
      if ((cube_faces[other] * (axis * ray)).z > 0.0) {
        face = other;
        point = cube_faces[other] * ray;
      }
    }
    vec2 pixel = place_on_face(point, face, eye_size);
    vec2 corner = face_corner(face, eye_size);
    vec2 inside = clamp(pixel, corner + 0.5, corner + size - 0.5);
    vec2 near = max(1.0 - abs(pixel - inside), 0.0);
    sum += near.x * near.y * vec4(nits_near(inside, is_sharp), 1.0);
  }
  return sum.rgb / sum.a;
}

#else

vec3 nits_towards(vec3 ray, bool is_sharp) {
  vec2 at = panorama_position(ray);
  if (abs(at.x - 0.5) > 0.5001) return vec3(0.0);
  if (SEAMS == 0 || wraps == 0.0) return nits_near(at * eye_size, is_sharp);
  float beyond = max(0.5 - min(at.y, 1.0 - at.y) * eye_size.y, 0.0);
  vec3 sum = vec3(0.0);
  for (float weight = 1.0 - beyond; weight > 0.0; beyond = 0.0) {
    sum += weight * nits_near(at * eye_size, is_sharp);
    at.x = fract(at.x + 0.5);
    weight = beyond;
  }
  return sum;
}

#endif

// The mean light over a pixel whose ray is `ray`, and whose sides are `step_x` and `step_y`.
vec3 panorama_over_pixel(vec3 ray, vec3 step_x, vec3 step_y) {
#if MINIFIES
  float span = pixel_radians(ray, step_x, step_y) * samples_per_radian;
  float share = smoothstep(1.25, 2.0, span);
  vec3 nits = share < 1.0 ? (1.0 - share) * nits_towards(ray, CUBIC > 0) : vec3(0.0);
  reads_whole_samples = span > 3.75;
  int side = max(int(ceil(reads_whole_samples ? span : span / 1.25)), 2);
  float step = 1.0 / float(side);
  vec2 offset = vec2(0.5 * step - 0.5);
  for (int tap = share > 0.0 ? side * side : 0; tap > 0; --tap) {
    nits += share * step * step * nits_towards(ray + offset.x * step_x + offset.y * step_y, false);
    offset += offset.x + step > 0.5 ? vec2(step - 1.0, step) : vec2(step, 0.0);
  }
  reads_whole_samples = false;
  return nits;
#else
  return nits_towards(ray, CUBIC > 0);
#endif
}
