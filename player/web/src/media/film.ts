// A film as a player needs it: each decoded picture with the metadata in force.
import { type Metadata, Tracker } from "../format/payload";
import { Projection, type SdrMapping, type Sequence, Stereo } from "../vdmeta/v1/metadata_pb";
import { guessSequence } from "../view/live_light";
import { DecodeError, type Decoded, DecoderRun } from "./decoder";
import { FileSource } from "./file_source";
import { Network } from "./network";
import { type Listener, type Tell, encodeCommand, quoted } from "./notices";
import { PackageSource } from "./package_source";
import { type Picture, PicturePool } from "./picture";
import { isHdr } from "./routes";
import { type MediaLocation, NUDGE_SECONDS, type Source } from "./source";

export interface Frame {
  picture: Picture;
  /** From the film's first frame. */
  seconds: number;
  /** The name of the rung, or of the file, that it is from. */
  rendition: string;
  /** Its metadata's, or a guess for a film that has none. */
  sequence: Sequence;
  metadata?: Metadata;
  /** Present if the picture's light must be rebuilt. */
  mapping?: SdrMapping;
  isCut: boolean;
}

type Followed = Decoded & Pick<Frame, "metadata" | "mapping" | "isCut">;

export class Film {
  readonly pool = new PicturePool();
  private guessed?: Sequence;

  private constructor(
    private readonly location: MediaLocation,
    readonly source: Source,
    private readonly network: Network,
    private readonly tell: Tell,
    private readonly textureSide: number,
  ) {}

  /** `textureSide` is the most pixels a side that the renderer takes. */
  static async open(
    location: MediaLocation,
    listener: Listener,
    textureSide: number,
  ): Promise<Film> {
    if (typeof VideoDecoder === "undefined") {
      throw new Error(
        isSecureContext
          ? "This browser is too old for the player: it has no WebCodecs."
          : "Browsers let a page decode video only if its address starts with https.",
      );
    }
    const { video } = location;
    const network = new Network(listener);
    const isPackage = video instanceof URL && /\.(m3u8|mpd)$/i.test(video.pathname);
    const source = await (isPackage
      ? PackageSource.open(video, network, textureSide)
      : FileSource.open(location, network, listener.tell));
    return new Film(location, source, network, listener.tell, textureSide);
  }

  /** Every decoded frame, from a key frame, with its metadata. */
  private async *follow(seconds: number, signal: AbortSignal): AsyncGenerator<Followed> {
    const { sidecar } = this.source;
    const tracker = new Tracker({ acceptsSdr: true });
    // A mapping belongs to the pixels, so the film's own counts for more than a sidecar's.
    const own = new Tracker({ acceptsSdr: true });
    const run = new DecoderRun(this.source.packets(seconds, signal), signal);
    for (let decoded; (decoded = await run.next());) {
      try {
        if (sidecar && !tracker.current) tracker.take(await sidecar.leadingTo(decoded.seconds));
        if (sidecar) for (const entry of decoded.entries) own.take(entry);
        const entries = sidecar ? [await sidecar.at(decoded.seconds)] : decoded.entries;
        const damage = entries.map((entry) => tracker.take(entry)).at(-1);
        if (damage && (tracker.current ?? entries.at(-1)))
          this.tell(
            `Part of the film's light data is missing or damaged (${damage.rule}), so its brightness may be a little off.`,
          );
        yield {
          ...decoded,
          metadata: tracker.current,
          mapping: own.current?.record.sdr ?? tracker.current?.record.sdr,
          isCut: !damage && tracker.current?.record.sceneCut === true,
        };
      } catch (error) {
        decoded.frame.close();
        throw error;
      }
    }
  }

  private guess({ width, height, colour }: Picture): Sequence {
    const { name, layout } = this.location;
    this.guessed ??= guessSequence(layout ?? name, width, height, isHdr(colour.transfer));
    const { projection, stereo } = this.guessed;
    const shape = `${projection === Projection.VR180 ? 180 : 360}°${stereo === Stereo.MONO ? "" : " 3D"}`;
    if (layout === undefined)
      this.tell(
        `This film does not say what it is, so it is shown as ${shape} video.`,
        `vdmeta inject ${quoted(name)} -o web.mp4`,
      );
    return this.guessed;
  }

  private describeLoss({ depth, colour, correction }: Picture, isUnmended: boolean): void {
    if (!isHdr(colour.transfer)) return;
    const command = `vdmeta package ${quoted(this.location.name)} -o DIR`;
    if (correction?.curve || isUnmended)
      this.tell(
        "This browser changes HDR pictures before the player gets them, so the brightest and darkest parts may look wrong.",
        command,
      );
    else if (depth === 8)
      this.tell(
        "This browser gives only 8 bits of this 10-bit film, so smooth skies may show bands.",
        command,
      );
  }

  private async present(followed: Followed): Promise<Frame> {
    const { frame, rendition, seconds, metadata, isCut } = followed;
    const { format, colorSpace, codedWidth, codedHeight } = frame;
    if (Math.max(frame.visibleRect!.width, frame.visibleRect!.height) > this.textureSide) {
      frame.close();
      throw new DecodeError(
        `The film is ${codedWidth}×${codedHeight}, and this device shows at most ${this.textureSide} pixels a side.`,
      );
    }
    const picture = await this.pool.take(frame, rendition.config.colorSpace ?? {});
    const { probed } = rendition.route;
    const isProbed = probed?.format === format;
    // The clip is PQ, so its curve says nothing of HLG.
    const isUnmended = isProbed
      ? probed.correction.curve !== undefined && picture.colour.transfer !== "pq"
      : colorSpace.transfer !== null && !isHdr(colorSpace.transfer);
    if (isProbed && !isUnmended) picture.correction = probed.correction;
    this.describeLoss(picture, isUnmended);
    const sequence = metadata?.sequence ?? this.guess(picture);
    const { packing } = sequence;
    if (packing && picture.height < 2 * packing.rows)
      this.tell(
        "This browser shows only part of the film's range of light.",
        encodeCommand(this.location.name),
      );
    const mapping = isHdr(picture.colour.transfer) ? undefined : followed.mapping;
    return { picture, seconds, rendition: rendition.name, sequence, metadata, mapping, isCut };
  }

  /** From the frame that is on show at this time. The caller releases each picture to the pool. */
  async *frames(seconds: number, signal: AbortSignal): AsyncGenerator<Frame> {
    // Each frame up to that time waits here, to see whether the next is due too.
    const held: Followed[] = [];
    try {
      for await (const followed of this.follow(seconds, signal)) {
        const isDue = followed.seconds <= seconds + NUDGE_SECONDS;
        if (isDue) held.pop()?.frame.close();
        held.push(followed);
        const isLastDue = Math.abs(followed.seconds - seconds) <= NUDGE_SECONDS;
        while ((!isDue || isLastDue) && held.length > 0) yield await this.present(held.shift()!);
      }
      if (held.length > 0) yield await this.present(held.pop()!);
    } finally {
      for (const { frame } of held) frame.close();
    }
  }

  close(): void {
    this.network.close();
    this.source.close();
  }
}
