import { EncodedPacketSink, type InputVideoTrack } from "mediabunny";
import { Tracker } from "../format/payload";
import type { Sidecar } from "../format/sidecar";
import { NUDGE_SECONDS, type RecordSource } from "./source";

/** Entries belong to frames by their number, so the video's packets are counted. */
export function sidecarRecords(
  track: InputVideoTrack,
  start: number,
  sidecar: Sidecar,
): RecordSource {
  const unread = new EncodedPacketSink(track).packets(undefined, undefined, { metadataOnly: true });
  const times: number[] = [];
  const frameAt = async (seconds: number): Promise<number> => {
    const limit = start + seconds + NUDGE_SECONDS;
    while ((times.at(-17) ?? -Infinity) <= limit) {
      const { value: packet } = await unread.next();
      if (!packet) break;
      // An edit list hides what comes before 0.
      if (packet.timestamp >= -NUDGE_SECONDS)
        times.splice(
          times.findLastIndex((time) => time < packet.timestamp) + 1,
          0,
          packet.timestamp,
        );
    }
    return Math.max(
      times.findLastIndex((time) => time <= limit),
      0,
    );
  };
  return {
    at: async (seconds) => sidecar.entry(await frameAt(seconds)),
    async leadingTo(seconds) {
      const wanted = await frameAt(seconds);
      for (let frame = wanted; frame >= 0; --frame) {
        const entry = await sidecar.entry(frame);
        if (!new Tracker({ acceptsSdr: true }).take(entry)) return entry;
      }
      return undefined;
    },
  };
}
