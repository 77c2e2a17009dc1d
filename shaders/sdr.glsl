// Rebuilds the light of an SDR picture (spec 11.2). playback/tone/sdr.cpp has the same curve.
uniform sampler2D sdr_gains;  // stops, at even points from edge to edge of the whole sphere
uniform vec4 sdr_gain_place;  // scale and offset from a place in the panorama to that texture's
uniform vec4 sdr_curve;       // white_stops, contrast * white_stops, shoulder_stops, 1 / contrast
uniform float sdr_codes;      // from black to white

// `at` runs from 0 to 1 over the panorama's yaw, and down its pitch.
float sdr_gain_at(vec2 at) {
  return textureLod(sdr_gains, at * sdr_gain_place.xy + sdr_gain_place.zw, 0.0).r;
}

// `shown` is linear, with white at 203 nits. The result has the same primaries.
vec3 nits_from_sdr(vec3 shown, float gain) {
  float level = max(max3(shown) * (1.0 / REFERENCE_WHITE_NITS), 1e-6);
  float excess = max(gain + sdr_curve.y, 0.0);
  float gentle = min(excess, sdr_curve.z);
  float cube = level * level * level;
  float stops = log2(level);
  float exposed = stops + gentle * sqrt(cube) + (excess - gentle) * cube * cube * cube;
  return shown * exp2(min((exposed - gain) * sdr_curve.w, sdr_curve.x) - stops);
}
