// One eye's picture as linear light: equirectangular, and small. Each texel is the mean of the
// samples that it covers, so that a lamp keeps its energy.
#define DIRECT 1
#define MINIFIES 0
#define CUBIC 0
#define SEAMS 1
#include "common.glsl"
#include "transfer.glsl"
#include "source.glsl"
#include "panorama.glsl"
#include "direct.glsl"

uniform vec2 reduced_size;

out vec4 colour;

// Chroma is not interpolated: the mean does that.
vec3 quick_source_nits(ivec2 pixel, float gain) {
  ivec2 chroma =
      clamp(ivec2(((vec2(pixel) + 0.5) * chroma_place.xy + chroma_place.zw) * chroma_size()),
            ivec2(0), ivec2(chroma_size()) - 1);
  vec3 nits = vec3(0.0);
  for (int exposure = 0; exposure < EXPOSURES; ++exposure) {
    vec3 samples = texelFetch(plane0, pixel + ivec2(luma_corner(exposure)), 0).rgb;
    ivec2 at = chroma + ivec2(chroma_corner(exposure) + 0.5);
    if (PLANES > 1) samples.gb = texelFetch(plane1, at, 0).rg;
    if (PLANES > 2) samples.b = texelFetch(plane2, at, 0).r;
    nits = with_exposure(nits, quick_nits_from_samples(samples), exposure);
  }
  return nits_from_sdr(nits, gain);
}

// The caller defines WHOLE: 1 if the picture is equirectangular, and no larger than the result.
void main() {
  vec3 sum = vec3(0.0);
#if WHOLE
  sum = source_nits(ivec2(gl_FragCoord.xy));
#elif PROJECTION < PROJECTION_CUBEMAP
  ivec2 first = ivec2((gl_FragCoord.xy - 0.5) * eye_size / reduced_size + 0.5);
  ivec2 end = ivec2((gl_FragCoord.xy + 0.5) * eye_size / reduced_size + 0.5);
  float gain = sdr_gain_at(gl_FragCoord.xy / reduced_size);
  for (int y = first.y; y < end.y; ++y) {
    for (int x = first.x; x < end.x; ++x) sum += quick_source_nits(ivec2(x, y), gain);
  }
  sum = max(to_bt2020 * sum, 0.0) / float((end.x - first.x) * (end.y - first.y));
#else
  float taps = max(ceil(samples_per_radian * PI / reduced_size.y), 2.0);
  reads_whole_samples = true;
  for (float y = 0.5; y < taps; y += 1.0) {
    for (float x = 0.5; x < taps; x += 1.0)
      sum += nits_towards(
          panorama_direction((gl_FragCoord.xy - 0.5 + vec2(x, y) / taps) / reduced_size), false);
  }
  sum /= taps * taps;
#endif
  colour = vec4(sum, 1.0);
}
