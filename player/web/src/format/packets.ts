import { payloadInAv1 } from "./obu";
import { type NalFormat, nalFormat, payloadsIn } from "./sei";

/** The part of a WebCodecs decoder configuration that says how packets are laid out. */
export interface CodecConfig {
  /** Such as "hvc1.2.4.L153.90". */
  codec: string;
  /** The `hvcC` or `avcC` box. Without one, packets have start codes. */
  description?: ArrayBufferView | ArrayBufferLike;
}

export function descriptionOf({ description }: CodecConfig): Uint8Array | undefined {
  if (!description) return undefined;
  return ArrayBuffer.isView(description)
    ? new Uint8Array(description.buffer, description.byteOffset, description.byteLength)
    : new Uint8Array(description);
}

/** Nothing for a codec that is not made of NAL units. */
export function nalFormatOf(config: CodecConfig): NalFormat | undefined {
  const isHevc = /^(hvc1|hev1|dvh[1e])/.test(config.codec);
  return isHevc || config.codec.startsWith("avc")
    ? nalFormat(isHevc, descriptionOf(config))
    : undefined;
}

/** Whether it is HEVC whose video parameter set declares several layers, as MV-HEVC's does. */
export function hasLayers(config: CodecConfig): boolean {
  const box = nalFormatOf(config)?.isHevc ? descriptionOf(config) : undefined;
  // That set is the first of the box's units.
  return box !== undefined && (box[23] & 63) === 32 && (((box[30] << 8) | box[31]) & 0x3f0) > 0;
}

/** The payload in one packet of HEVC, H.264 or AV1, for a Tracker. */
export function payloadOf(packet: Uint8Array, config: CodecConfig): Uint8Array | undefined {
  if (config.codec.startsWith("av01")) return payloadInAv1(packet)?.slice();
  const format = nalFormatOf(config);
  return format && payloadsIn(packet, format).at(-1);
}
