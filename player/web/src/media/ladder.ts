// Chooses among a package's rungs: the codec by what decodes well here, and the rung by the network.
import type { Variant } from "../format/playlist";
import { BANDED, MAPPED, findRoutes, isSupported, softwareKeepsUp } from "./routes";

/** A rung must leave this much of the connection spare; more, to be stepped up to. */
const [HEADROOM, HEADROOM_TO_RISE] = [1.15, 1.4];
/** Bits a second, before anything has been measured. A segment that proves too slow is given up. */
const FIRST_GUESS = 20e6;
const FIRST_BAN_SECONDS = 20;

function configOf({ codec, width, height, range }: Variant): VideoDecoderConfig {
  const colorSpace = {
    transfer: range === "SDR" ? undefined : range.toLowerCase(),
    matrix: "bt2020-ncl",
  } as unknown as VideoColorSpaceInit;
  return { codec, colorSpace, ...(width > 0 && { codedWidth: width, codedHeight: height }) };
}

/** The rungs of one codec and range that play here, and how good the best of them will look. */
async function weigh(
  family: Variant[],
  textureSide: number,
): Promise<{ rungs: Variant[]; merit: number }> {
  const decoded = [];
  for (const rung of family) {
    if (
      Math.max(rung.width, rung.height) <= textureSide &&
      (rung.codec === "" || (await isSupported(configOf(rung))))
    )
      decoded.push(rung);
  }
  const rungs = [];
  for (const rung of decoded) {
    const hasHardware = await isSupported({
      ...configOf(rung),
      hardwareAcceleration: "prefer-hardware",
    });
    if (
      hasHardware ||
      softwareKeepsUp(rung.width * rung.height * rung.frameRate) ||
      rung === decoded.at(-1)
    )
      rungs.push(rung);
  }
  if (rungs.length === 0) return { rungs, merit: 0 };
  const [top] = rungs;
  const [{ fidelity }] = await findRoutes(configOf(top), top.frameRate);
  // Our SDR rungs are nearly as good as HDR10. Bands are worth some sharpness to be rid of, and
  // a browser's own tone mapping is worth any.
  const weight = top.range === "SDR" ? 0.9 : ({ [MAPPED]: 1e-6, [BANDED]: 0.4 }[fidelity] ?? 1);
  return { rungs, merit: weight * Math.max(top.width * top.height, 1) };
}

export class Ladder {
  private bitsPerSecond = FIRST_GUESS;
  private isMeasured = false;
  private last?: Variant;
  /** The decoder fell behind on rungs of this bandwidth, so they are left alone for a while. */
  private ban = { bandwidth: Infinity, until: 0, seconds: FIRST_BAN_SECONDS / 2 };

  /** Each family is from its highest rung. */
  private constructor(private readonly families: Variant[][]) {}

  /** Nothing if no rung plays here. */
  static async of(variants: Variant[], textureSide: number): Promise<Ladder | undefined> {
    const familyOf = ({ codec, range }: Variant): string => codec.slice(0, 4) + range;
    const weighed = [];
    for (const name of new Set(variants.map(familyOf)))
      weighed.push(
        await weigh(
          variants.filter((variant) => familyOf(variant) === name),
          textureSide,
        ),
      );
    const families = weighed.filter(({ merit }) => merit > 0).sort((a, b) => b.merit - a.merit);
    return families.length > 0 ? new Ladder(families.map(({ rungs }) => rungs)) : undefined;
  }

  /** The rung for the next segment. */
  choose(): Variant {
    const [rungs] = this.families;
    const most = performance.now() / 1000 < this.ban.until ? this.ban.bandwidth : Infinity;
    const fits = ({ bandwidth }: Variant): boolean =>
      bandwidth < most &&
      bandwidth * (bandwidth > (this.last?.bandwidth ?? Infinity) ? HEADROOM_TO_RISE : HEADROOM) <=
        this.bitsPerSecond;
    return (this.last = rungs.find(fits) ?? rungs[rungs.length - 1]);
  }

  /** A fall is believed at once, and a rise by degrees. */
  measure(bytes: number, seconds: number): void {
    const rate = (8 * bytes) / Math.max(seconds, 1e-3);
    this.bitsPerSecond =
      this.isMeasured && rate > this.bitsPerSecond ? Math.sqrt(rate * this.bitsPerSecond) : rate;
    this.isMeasured = true;
  }

  /** Whether a segment that has come so far, in so long, is better fetched from a lower rung. */
  isTooSlow(rung: Variant, segmentSeconds: number, bytes: number, seconds: number): boolean {
    const lowest = this.families[0].at(-1)!;
    const bitsLeft = rung.bandwidth * segmentSeconds - 8 * bytes;
    return (
      seconds > Math.max(segmentSeconds / 2, 0.5) &&
      (8 * bytes) / seconds < rung.bandwidth / 2 &&
      bitsLeft > lowest.bandwidth * segmentSeconds
    );
  }

  /** False if `rung` is the lowest. */
  stepDownFrom(rung: Variant): boolean {
    if (rung === this.families[0].at(-1)) return false;
    const seconds = 2 * this.ban.seconds;
    this.ban = { bandwidth: rung.bandwidth, until: performance.now() / 1000 + seconds, seconds };
    return true;
  }

  /** For good. False if it is the last that is left. */
  giveUp(rung: Variant): boolean {
    if (this.families.flat().length === 1) return false;
    this.families[0] = this.families[0].filter((other) => other !== rung);
    if (this.families[0].length === 0) this.families.shift();
    return true;
  }
}
