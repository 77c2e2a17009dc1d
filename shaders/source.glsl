// One eye's coded samples as linear BT.2020 nits (spec 6.1 and 6.5). The caller defines
// SOURCE_TRANSFER, and EXPOSURES: how many pictures the planes hold, from the low exposure down.
// PLANES may be 2, with Cb and Cr in pairs, or 1, for R'G'B' together.
#ifndef PLANES
#define PLANES 3
#endif
// WHOLE_FRAME may be 1, if the planes hold the frame as it was coded, with every eye and exposure.
#ifndef WHOLE_FRAME
#define WHOLE_FRAME 0
#endif
// MAPPED may be 1, if the picture is SDR whose light is to be rebuilt.
#ifndef MAPPED
#define MAPPED 0
#endif

uniform sampler2D plane0;  // Y' or R'
uniform sampler2D plane1;
uniform sampler2D plane2;
uniform vec2 eye_size;      // pixels of one exposure
uniform vec4 chroma_place;  // scale and offset from a pixel's position to its chroma's
uniform vec2 faces;         // how many stretches, across and down, are filtered apart
uniform float wraps;        // 1 for a whole equirectangular sphere
uniform vec3 black;
uniform mat3 to_rgb;
uniform mat3 to_bt2020;
uniform vec4 exposure_nits;  // what each one's white stands for, times its weight in a blend
uniform float blends;        // 1 for `blend`, 0 for `merge`

#if WHOLE_FRAME
uniform vec4 exposure_corners[4];  // where the eye starts, in the first plane and in the others
uniform vec2 eye_chroma_size;

vec2 luma_corner(int exposure) { return exposure_corners[exposure].xy; }
vec2 chroma_corner(int exposure) { return exposure_corners[exposure].zw; }
vec2 chroma_size() { return eye_chroma_size; }

// The filter must not reach into the next eye, so it is clamped and wrapped here.
vec4 sample_within(sampler2D plane, vec2 at, vec2 corner, vec2 size) {
  if (wraps > 0.0) at.x = mod(at.x, size.x);
  vec2 inside = clamp(at, vec2(0.5), size - 0.5);
  vec2 scale = 1.0 / vec2(textureSize(plane, 0));
  vec4 near = textureLod(plane, (corner + inside) * scale, 0.0);
  float beyond = wraps * abs(at.x - inside.x);
  if (beyond == 0.0) return near;
  return mix(near, textureLod(plane, (corner + vec2(size.x - inside.x, inside.y)) * scale, 0.0),
             beyond);
}
#else
vec2 chroma_size() { return vec2(textureSize(plane1, 0)) / vec2(1.0, float(EXPOSURES)); }
vec2 luma_corner(int exposure) { return vec2(0.0, float(exposure) * eye_size.y); }
vec2 chroma_corner(int exposure) { return vec2(0.0, float(exposure) * chroma_size().y); }
#endif

#if SOURCE_TRANSFER == TRANSFER_MEASURED
#include "measured.glsl"
#endif

#if MAPPED
#include "sdr.glsl"
#else
float sdr_gain_at(vec2 at) { return 0.0; }
vec3 nits_from_sdr(vec3 shown, float gain) { return shown; }
#endif

vec3 nits_from_signal(vec3 signal) {
#if SOURCE_TRANSFER == TRANSFER_MEASURED
  return nits_from_measured(signal);
#elif SOURCE_TRANSFER == TRANSFER_PQ
  return nits_from_pq(signal);
#elif SOURCE_TRANSFER == TRANSFER_HLG
  return nits_from_hlg(signal);
#elif SOURCE_TRANSFER == TRANSFER_SRGB
  return REFERENCE_WHITE_NITS * linear_from_srgb(signal);
#elif SOURCE_TRANSFER == TRANSFER_GAMMA22
  return REFERENCE_WHITE_NITS * pow(signal, vec3(2.2));
#elif SOURCE_TRANSFER == TRANSFER_BT1886
  return REFERENCE_WHITE_NITS * pow(signal, vec3(2.4));
#else
  return REFERENCE_WHITE_NITS * signal;
#endif
}

vec2 chroma_sample(vec2 at) {
  return PLANES == 2 ? textureLod(plane1, at, 0.0).rg
                     : vec2(textureLod(plane1, at, 0.0).r, textureLod(plane2, at, 0.0).r);
}

vec2 chroma_at(vec2 at, int exposure) {
#if WHOLE_FRAME
  at *= chroma_size();
  vec2 first = sample_within(plane1, at, chroma_corner(exposure), chroma_size()).rg;
  return PLANES == 2
             ? first
             : vec2(first.r, sample_within(plane2, at, chroma_corner(exposure), chroma_size()).r);
#else
  at.y = (at.y + float(exposure)) / float(EXPOSURES);
  return chroma_sample(at);
#endif
}

// Chroma from within one stretch of one exposure, or from across a pole if that `may_be_near`.
vec2 chroma_within(vec2 at, vec2 face, int exposure, bool may_be_near) {
  vec2 half_sample = 0.5 / chroma_size();
  vec2 inside = clamp(at, face / faces + half_sample, (face + 1.0) / faces - half_sample);
  if (wraps > 0.0) inside.x = at.x;
  vec2 chroma = chroma_at(inside, exposure);
  // The row beyond a pole is the same row, half a turn away.
  float beyond = 0.5 * abs(at.y - inside.y) / half_sample.y;
  if (may_be_near && beyond > 0.01 && wraps > 0.0) {
    chroma = mix(chroma, chroma_at(inside + vec2(0.5, 0.0), exposure), beyond);
  }
  return chroma;
}

vec3 exposure_at(ivec2 pixel, int exposure) {
  vec2 centre = vec2(pixel) + 0.5;
  vec2 at = centre * chroma_place.xy + chroma_place.zw;
  vec2 chroma = chroma_within(at, floor(centre / eye_size * faces), exposure, true);
  vec3 samples = texelFetch(plane0, pixel + ivec2(luma_corner(exposure)), 0).rgb;
  if (PLANES > 1) samples.gb = chroma;
  return nits_from_signal(clamp(to_rgb * (samples - black), 1e-9, 1.0));
}

// The light of the lower exposures, with that of the next one taken in.
vec3 with_exposure(vec3 nits, vec3 next, int exposure) {
  if (EXPOSURES == 1) return next;
  vec3 share = next / REFERENCE_WHITE_NITS;
  vec3 light = share * exposure_nits[exposure];
  if (exposure == 0 || blends > 0.0) return nits + light;
  return mix(light, nits, smoothstep(0.45, 0.9, max3(share)));
}

// Of an equirectangular picture, or of one that is not mapped.
vec3 source_nits(ivec2 pixel) {
  vec3 nits = vec3(0.0);
  for (int exposure = 0; exposure < EXPOSURES; ++exposure)
    nits = with_exposure(nits, exposure_at(pixel, exposure), exposure);
  nits = nits_from_sdr(nits, sdr_gain_at((vec2(pixel) + 0.5) / eye_size));
  return max(to_bt2020 * nits, 0.0);
}

// In the source's own primaries.
vec3 quick_nits_from_samples(vec3 samples) {
  vec3 signal = clamp(to_rgb * (samples - black), 1e-9, 1.0);
  return SOURCE_TRANSFER == TRANSFER_PQ ? quick_nits_from_pq(signal) : nits_from_signal(signal);
}
