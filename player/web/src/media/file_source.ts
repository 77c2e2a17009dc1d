// A film in one file, on the viewer's disk or on a server.
import {
  BlobSource,
  EncodedPacketSink,
  Input,
  type InputAudioTrack,
  type InputVideoTrack,
  MATROSKA,
  MP4,
  MPEG_TS,
  QTFF,
  WEBM,
} from "mediabunny";
import { hasLayers } from "../format/packets";
import { openSidecar, rangesOf } from "../format/sidecar";
import type { Packet, Rendition } from "./decoder";
import { CACHE_BYTES, type Network } from "./network";
import { FilmError, type Tell, encodeCommand } from "./notices";
import { findRoutes, isSupported } from "./routes";
import { sidecarRecords } from "./sidecar_records";
import { type MediaLocation, NUDGE_SECONDS, type RecordSource, type Source } from "./source";

export const FORMATS = [MP4, QTFF, MATROSKA, WEBM, MPEG_TS];

/** A track by each of its routes, from the best. None if this browser cannot decode it. */
export async function renditionsOf(name: string, track: InputVideoTrack): Promise<Rendition[]> {
  const config = await track.getDecoderConfig();
  if (!config || !(await isSupported(config))) return [];
  const { averagePacketRate } = await track.computePacketStats(10);
  return (await findRoutes(config, averagePacketRate)).map((route) => ({ name, config, route }));
}

export class FileSource implements Source {
  isStarved = false;

  private constructor(
    private readonly track: InputVideoTrack,
    private readonly renditions: Rendition[],
    readonly start: number,
    readonly duration: number,
    readonly sound: InputAudioTrack | null,
    readonly sidecar?: RecordSource,
  ) {}

  static async open(
    { name, video, sidecar }: MediaLocation,
    network: Network,
    tell: Tell,
  ): Promise<FileSource> {
    const source =
      video instanceof Blob
        ? new BlobSource(video, { maxCacheSize: CACHE_BYTES })
        : network.source(video);
    const input = new Input({ source, formats: FORMATS });
    try {
      const track = (await input.canRead()) ? await input.getPrimaryVideoTrack() : null;
      const renditions = track ? await renditionsOf(name, track) : [];
      if (!track || renditions.length === 0) {
        const codec = await track?.getCodec();
        throw new FilmError(
          `This browser cannot play ${name}${codec ? `, which is ${codec.toUpperCase()}` : ""}. Another browser may.`,
          encodeCommand(name),
        );
      }
      if (hasLayers(renditions[0].config))
        tell(
          "This film keeps its second eye in a layer that browsers do not give, so it is not shown in 3D.",
        );
      const start = Math.max(await track.getFirstTimestamp(), 0);
      const end = (await track.getDurationFromMetadata()) ?? (await track.computeDuration());
      const records = sidecar && sidecarRecords(track, start, await openSidecar(rangesOf(sidecar)));
      return new FileSource(
        track,
        renditions,
        start,
        end - start,
        await input.getPrimaryAudioTrack(),
        records,
      );
    } catch (error) {
      input.dispose();
      throw error;
    }
  }

  async *packets(seconds: number): AsyncGenerator<Packet> {
    const [rendition] = this.renditions;
    const sink = new EncodedPacketSink(this.track);
    const sure = { verifyKeyPackets: true };
    this.isStarved = true;
    let packet =
      (await sink.getKeyPacket(this.start + seconds + NUDGE_SECONDS, sure)) ??
      (await sink.getFirstKeyPacket(sure));
    for (; packet; packet = await sink.getNextPacket(packet, sure)) {
      this.isStarved = false;
      yield {
        rendition,
        type: packet.type,
        seconds: packet.timestamp - this.start,
        data: packet.data,
      };
      this.isStarved = true;
    }
    this.isStarved = false;
  }

  stepDown(): boolean {
    return this.renditions.length > 1 && this.renditions.shift() !== undefined;
  }

  giveUp(): boolean {
    return this.stepDown();
  }

  close(): void {
    this.track.input.dispose();
  }
}
