// A frame's SDR mapping on the GPU: the inputs of shaders/sdr.glsl. Both eyes share it.
import type { Gpu, Texture, Uniforms } from "../gl/gpu";
import { GL } from "../gl/webgl";
import type { SdrMapping, Sequence } from "../vdmeta/v1/metadata_pb";
import { yawSpanOf } from "../view/meter";
import { SdrGainGrid, whiteStopsOf } from "../view/sdr";

export class SdrUniforms {
  private readonly grid = new SdrGainGrid();
  private readonly gains: Texture;

  constructor(private readonly gpu: Gpu) {
    this.gains = gpu.texture();
  }

  upload(mapping: SdrMapping, sequence: Sequence, depth: number): Uniforms {
    const { columns, rows } = SdrGainGrid;
    const stops = this.grid.sample(mapping);
    this.gpu.setUnpacking();
    this.gains.reshape([columns, rows], GL.R16F);
    this.gpu.gl.texSubImage2D(GL.TEXTURE_2D, 0, 0, 0, columns, rows, GL.RED, GL.FLOAT, stops);
    // The sphere's edges run through the middles of the outer texels.
    const [across, down] = [(yawSpanOf(sequence) / 360) * (1 - 1 / columns), 1 - 1 / rows];
    const { contrast, shoulderStops } = mapping;
    const white = whiteStopsOf(mapping);
    return {
      sdr_gains: this.gains,
      sdr_gain_place: [across, down, (1 - across) / 2, (1 - down) / 2],
      sdr_codes: 219 << (depth - 8),
      sdr_curve: [white, contrast * white, shoulderStops, 1 / contrast],
    };
  }
}
