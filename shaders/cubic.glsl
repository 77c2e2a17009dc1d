// The cubic filter (spec 6.9), on one component of a plane of coded samples.

// Catmull-Rom between b and c, for four runs of samples at once. It passes them only at a true peak
// or trough, so the flat side of an edge stays flat.
vec4 cubic(vec4 a, vec4 b, vec4 c, vec4 d, float t) {
  vec4 curve =
      b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)));
  vec4 rise = 0.25 * (b - a);
  vec4 fall = 0.25 * (c - d);
  return clamp(curve, min(b, c) + min(max(rise, fall), 0.0), max(b, c) + max(min(rise, fall), 0.0));
}

// The part of a plane that may be read, in samples.
struct Region {
  vec2 first;  // the centre of its first sample
  vec2 last;
  vec2 plane_size;
  bool wraps;  // from the right edge to the left
};

vec3 linear_samples(sampler2D plane, vec2 at, Region region) {
  vec2 inside = clamp(at, region.first, region.last);
  // The texture itself wraps only where it holds one eye.
  return textureLod(
             plane,
             vec2(region.wraps && WHOLE_FRAME == 0 ? at.x : inside.x, inside.y) / region.plane_size,
             0.0)
      .rgb;
}

vec4 column_of(sampler2D plane, int channel, int x, ivec4 rows) {
  return vec4(texelFetch(plane, ivec2(x, rows.x), 0)[channel],
              texelFetch(plane, ivec2(x, rows.y), 0)[channel],
              texelFetch(plane, ivec2(x, rows.z), 0)[channel],
              texelFetch(plane, ivec2(x, rows.w), 0)[channel]);
}

// The products xx, yy and xy of the gradient between two columns, summed down them by `weights`.
vec3 gradient_products(vec4 left, vec4 right, vec3 weights) {
  vec3 falling = right.yzw - left.xyz;
  vec3 rising = right.xyz - left.yzw;
  vec3 x = 0.5 * (falling + rising);
  vec3 y = 0.5 * (falling - rising);
  return vec3(dot(weights, x * x), dot(weights, y * y), dot(weights, x * y));
}

// `steep` is the gradient, for each sample, from which an edge is smoothed along its length.
float cubic_sample(sampler2D plane, int channel, vec2 at, Region region, float steep) {
  vec2 corner = floor(at - 0.5) + 0.5;
  vec2 t = at - corner;
  const vec4 STEPS = vec4(-1.0, 0.0, 1.0, 2.0);
  vec4 xs = corner.x + STEPS;
  float left = WHOLE_FRAME > 0 ? region.first.x - 0.5 : 0.0;
  float width = WHOLE_FRAME > 0 ? region.last.x + 0.5 - left : region.plane_size.x;
  ivec4 columns = ivec4(region.wraps ? xs - width * floor((xs - left) / width)
                                     : clamp(xs, region.first.x, region.last.x));
  ivec4 rows = ivec4(clamp(corner.y + STEPS, region.first.y, region.last.y));
  vec4 a = column_of(plane, channel, columns.x, rows);
  vec4 b = column_of(plane, channel, columns.y, rows);
  vec4 c = column_of(plane, channel, columns.z, rows);
  vec4 d = column_of(plane, channel, columns.w, rows);
  vec4 run = cubic(a, b, c, d, t.x);
  float sharp = cubic(run.xxxx, run.yyyy, run.zzzz, run.wwww, t.y).x;

  // Tone mapping makes a bright edge as good as two-valued, and so shows each sample as a stair.
  // A mean along the edge removes the stairs. A corner or a lamp has no one direction, and is left.
  vec3 down = 0.25 * vec3(1.0 - t.y, 1.0, t.y);
  vec3 products = (1.0 - t.x) * gradient_products(a, b, down) + gradient_products(b, c, down) +
                  t.x * gradient_products(c, d, down);
  float energy = products.x + products.y;
  vec2 doubled = vec2(products.x - products.y, 2.0 * products.z);  // at twice the gradient's angle
  float aligned = length(doubled);
  float share = smoothstep(steep, 2.0 * steep, sqrt(energy)) *
                smoothstep(0.4, 0.7, aligned / (energy + 1e-20));
  if (share == 0.0) return sharp;
  vec2 along = normalize(doubled.x > 0.0 ? vec2(-doubled.y, aligned + doubled.x)
                                         : vec2(doubled.x - aligned, doubled.y));
  vec3 sum = linear_samples(plane, at - 1.5 * along, region) +
             linear_samples(plane, at - 0.5 * along, region) +
             linear_samples(plane, at + 0.5 * along, region) +
             linear_samples(plane, at + 1.5 * along, region);
  return mix(sharp, 0.25 * sum[channel], share);
}
