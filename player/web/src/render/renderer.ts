// Draws views of a frame, for a canvas or a headset alike.
import type { Defines, Gpu, Target, Uniforms } from "../gl/gpu";
import type { Size } from "../gl/webgl";
import { rgbToRgb } from "../math/colour";
import { type View, diagonal, times } from "../math/linear";
import type { Picture } from "../media/picture";
import {
  Effect,
  GrainStyle,
  Intent,
  type SdrMapping,
  type Sequence,
  Stereo,
  ToneMode,
} from "../vdmeta/v1/metadata_pb";
import { valuesIn } from "../view/effects";
import type { Grade } from "../view/grade";
import { worldToPicture } from "../view/meter";
import { Foreground } from "./foreground";
import { Panorama, SAMPLINGS } from "./panorama";
import { Planes } from "./planes";
import { SdrUniforms } from "./sdr_uniforms";
import { SoftView, compileSoftViews } from "./soft_view";

export interface Eye {
  /** In the world. */
  view: View;
  /** 0 for the left. */
  index: number;
  target: Target;
  /** Whether the target holds linear light, and not sRGB. */
  isLinear?: boolean;
}

/** Dithered 8-bit sRGB, and the colour spaces that effects work in. */
const FIXED: Uniforms = {
  signal_to_codes: diagonal([255, 255, 255]),
  code_offset: [0, 0, 0],
  stored_per_code: 1 / 255,
  bt2020_to_bt709: rgbToRgb("bt2020", "bt709"),
  bt709_to_bt2020: rgbToRgb("bt709", "bt2020"),
};

function gradeUniforms({ curve, look, head, halfWidth }: Grade): Uniforms {
  const gain = 2 ** valuesIn(look, Effect.EXPOSURE)[0];
  const vignette = look.get(Effect.VIGNETTE) ?? [6e4, 1];
  return {
    to_display: curve.toDisplay,
    display_luminance: curve.luminance,
    tone_scale: curve.scale,
    tone_contrast: curve.slope,
    tone_shoulder: curve.shoulder,
    local_contrast: curve.localContrast,
    tone_roll_off: curve.rollOff,
    tone_strength: curve.strength,
    headroom: curve.headroom,
    look_gains: [
      ...valuesIn(look, Effect.TINT).map((tint) => tint * gain),
      ...valuesIn(look, Effect.BLOOM),
    ],
    look_grade: [
      ...valuesIn(look, Effect.SATURATION),
      ...valuesIn(look, Effect.CONTRAST),
      ...vignette,
    ],
    gaze: head.gaze,
    half_width: halfWidth,
  };
}

/** They follow the film and the viewer's settings, and never the view. */
function viewDefines(grade: Grade, isLinear = false): Defines {
  const {
    curve,
    features: { effects },
  } = grade;
  return {
    TONE: curve.mode === ToneMode.ADAPTIVE ? 1 + Number(curve.intent !== Intent.CLASSIC) : 0,
    EFFECTS: Number(effects.size > 0),
    SHAPES_SIGNAL: Number(
      [Effect.SATURATION, Effect.CONTRAST, Effect.VIGNETTE].some((effect) => effects.has(effect)),
    ),
    BLUR: Number(effects.has(Effect.BLUR)),
    BLOOM: Number(effects.has(Effect.BLOOM)),
    OUTPUT_TRANSFER: Number(!isLinear),
    ...Foreground.defines(grade),
  };
}

export class Renderer {
  private readonly planes: Planes;
  private readonly sdrUniforms: SdrUniforms;
  private readonly panoramas: Panorama[];
  private readonly softViews: SoftView[];
  private readonly foreground: Foreground;
  private picture?: Picture;
  private sequence?: Sequence;
  private compiled = "";

  constructor(readonly gpu: Gpu) {
    this.planes = new Planes(gpu);
    this.sdrUniforms = new SdrUniforms(gpu);
    this.panoramas = [new Panorama(gpu), new Panorama(gpu)];
    this.softViews = ["blurred", "glow"].map((name) => new SoftView(gpu, name));
    this.foreground = new Foreground(gpu);
  }

  /** Uploads the picture, unless it is there already. */
  load(picture: Picture, sequence: Sequence, mapping?: SdrMapping): void {
    if (picture === this.picture) return;
    [this.picture, this.sequence] = [picture, sequence];
    this.planes.upload(picture);
    const mapped = mapping && this.sdrUniforms.upload(mapping, sequence, picture.depth);
    this.panoramas.forEach((panorama, eye) => {
      const inputs = this.planes.inputs(picture, sequence, eye);
      inputs.defines.MAPPED = Number(mapped !== undefined);
      Object.assign(inputs.uniforms, mapped);
      panorama.load(inputs, sequence);
    });
  }

  /** Of the left eye. */
  sampleLight(): ReturnType<Panorama["sampleLight"]> {
    return this.panoramas[0].sampleLight();
  }

  private panoramaFor(eye: number, { isCubic, curve }: Grade): Panorama {
    const panorama = this.panoramas[this.sequence?.stereo === Stereo.MONO ? 0 : eye];
    panorama.follow(isCubic, curve.intent !== Intent.CLASSIC);
    return panorama;
  }

  /** Starts on every shader that any view of the loaded film may need, and says whether all are ready. */
  compile(grade: Grade, isLinear?: boolean): boolean {
    const { gpu } = this;
    const panorama = this.panoramaFor(0, grade);
    const variants = SAMPLINGS.map((sampling) => ({
      ...panorama.defines(sampling),
      ...viewDefines(grade, isLinear),
    }));
    const key = JSON.stringify(variants);
    if (key !== this.compiled) {
      this.compiled = key;
      for (const defines of variants) gpu.compile("view.frag", defines);
      panorama.compile(variants[0].TONE > 0);
      if (variants[0].BLUR + variants[0].BLOOM > 0) compileSoftViews(gpu, panorama);
      if (grade.features.grain > GrainStyle.SURFACE) gpu.compile("particle.frag", {});
    }
    return !gpu.isCompiling;
  }

  /** Draws the loaded picture. */
  draw({ view, index, target, isLinear }: Eye, grade: Grade): void {
    const panorama = this.panoramaFor(index, grade);
    const { curve, look } = grade;
    const size: Size = [target.viewport[2], target.viewport[3]];
    const turned = { ...view, rotation: times(worldToPicture(this.sequence!), view.rotation) };
    const [sigma] = valuesIn(look, Effect.BLUR);
    const blurs = sigma > 1e-3;
    const blooms = valuesIn(look, Effect.BLOOM)[0] > 0;
    const whiteNits = curve.scale ** (-1 / curve.slope);
    const [blurred, glow] = this.softViews;
    const sampling = panorama.samplingFor(turned, size);
    const uniforms = {
      ...FIXED,
      ...panorama.uniforms(sampling, turned, size),
      ...gradeUniforms(grade),
      ...(curve.mode === ToneMode.ADAPTIVE && { detail_grid: panorama.detailGrid() }),
      ...(blurs && blurred.make(panorama, turned, size, [sigma], 0)),
      ...(blooms && glow.make(panorama, turned, size, [1.5, 6], whiteNits)),
      ...this.foreground.uniforms(grade, view, index, size, whiteNits),
      is_soft: [Number(blurs), Number(blooms)],
      view_to_picture: turned.rotation,
      view_to_world: view.rotation,
      frustum: [view.left, view.down, view.right, view.up],
      viewport_size: size,
    };
    this.gpu.draw(
      "view.frag",
      { ...panorama.defines(sampling), ...viewDefines(grade, isLinear) },
      uniforms,
      target,
    );
  }
}
