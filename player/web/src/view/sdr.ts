// SDR pictures that give their light back (spec 11). shaders/sdr.glsl has the same curve.
import { REFERENCE_WHITE_NITS } from "../math/colour";
import { type Vec3, directionOf, dot, radians, sum, triple } from "../math/linear";
import type { SdrMapping } from "../vdmeta/v1/metadata_pb";

const stopsOf = (code: number): number => (code - 4096) / 256;

function nodesOf({ nodes }: SdrMapping): Vec3[] {
  return (nodes?.columns ?? []).flatMap((count, ring, rings) =>
    Array.from({ length: count }, (_, column) =>
      directionOf((360 * (column + 0.5)) / count - 180, 90 - (180 * (ring + 0.5)) / rings.length),
    ),
  );
}

function sharesOf(nodes: Vec3[], spreadDegrees: number, direction: Vec3): number[] {
  const weights = nodes.map((node) =>
    Math.exp((dot(node, direction) - 1) / radians(spreadDegrees) ** 2),
  );
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

/** In stops, toward a unit direction of the picture's own sphere. */
export function sdrGainTowards(mapping: SdrMapping, direction: Vec3): number {
  const shares = sharesOf(nodesOf(mapping), mapping.spreadDegrees, direction);
  return sum(shares.map((share, node) => share * stopsOf(mapping.gains[node])));
}

/** The gains at even points, from yaw -180 to 180 and from pitch 90 down to -90, for a texture. */
export class SdrGainGrid {
  static readonly columns = 97;
  static readonly rows = 49;
  private nodes = "";
  /** For each point in turn, each node's share of it. */
  private shares = new Float32Array();

  /** Stops, row by row. It is quick unless the nodes differ from those of the last call. */
  sample(mapping: SdrMapping): Float32Array {
    const { columns, rows } = SdrGainGrid;
    const gains = Float32Array.from(mapping.gains, stopsOf);
    const stops = new Float32Array(columns * rows);
    const key = String([mapping.spreadDegrees, mapping.nodes?.columns]);
    if (key !== this.nodes) {
      const nodes = nodesOf(mapping);
      [this.nodes, this.shares] = [key, new Float32Array(stops.length * gains.length)];
      for (let point = 0; point < stops.length; ++point) {
        const direction = directionOf(
          (360 * (point % columns)) / (columns - 1) - 180,
          90 - (180 * Math.floor(point / columns)) / (rows - 1),
        );
        this.shares.set(sharesOf(nodes, mapping.spreadDegrees, direction), point * gains.length);
      }
    }
    const { shares } = this;
    for (let point = 0, at = 0; point < stops.length; ++point) {
      let total = 0;
      for (let node = 0; node < gains.length; ++node) total += shares[at++] * gains[node];
      stops[point] = total;
    }
    return stops;
  }
}

export const whiteStopsOf = ({ whiteNits }: SdrMapping): number =>
  Math.log2(whiteNits / REFERENCE_WHITE_NITS);

/** The nits of a pixel that is linear, from 0 to 1. Both are in the video's own primaries. */
export function undoSdr(mapping: SdrMapping, gainStops: number, pixel: Vec3): Vec3 {
  const white = whiteStopsOf(mapping);
  const level = Math.max(...pixel, 1e-6);
  const excess = Math.max(gainStops + mapping.contrast * white, 0);
  const gentle = Math.min(excess, mapping.shoulderStops);
  const exposed = Math.log2(level) + gentle * level ** 1.5 + (excess - gentle) * level ** 9;
  const stops = Math.min((exposed - gainStops) / mapping.contrast, white);
  return triple((c) => (REFERENCE_WHITE_NITS * 2 ** stops * pixel[c]) / level);
}
