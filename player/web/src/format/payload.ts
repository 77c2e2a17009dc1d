// The envelope (spec 1.1), and what persists from one picture to the next (3.2).
import { fromBinary } from "@bufbuild/protobuf";
import crc32 from "crc-32";
import { type Light, type Record, RecordSchema, type Sequence } from "../vdmeta/v1/metadata_pb";
import { Damage, checkLight, checkRecord, demand } from "./rules";

const UUID = [
  0x7e, 0x44, 0xfc, 0xb2, 0xe6, 0xde, 0x4a, 0xc9, 0x99, 0x08, 0x9c, 0xe6, 0xba, 0xef, 0x3a, 0xa8,
];
/** That of records with an SDR mapping, and the newest. */
const SDR_VERSION = 2;
export const MOST_PAYLOAD_BYTES = 2 << 20;

/** A payload's bytes, or a record from a JSON sidecar, or nothing. */
export type Entry = Uint8Array | Record | undefined;

/** A checked record, with the sequence that it is read by. */
export interface Metadata {
  record: Record;
  light: Light;
  sequence: Sequence;
}

export function isOurs(bytes: Uint8Array): boolean {
  return UUID.every((byte, i) => bytes[i] === byte);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export interface ReaderOptions {
  /**
   * Says that the caller rebuilds the light of SDR pictures (spec 11). Without it, their payloads
   * are refused, so that such a film is shown as plain SDR.
   */
  acceptsSdr?: boolean;
}

function parse(message: Uint8Array): Record {
  try {
    return fromBinary(RecordSchema, message);
  } catch (error) {
    throw new Damage("payload-syntax", String(error));
  }
}

function demandAccepted(record: Record, options?: ReaderOptions): void {
  demand(
    record.sdr === undefined || options?.acceptsSdr === true,
    "payload-version",
    "the picture is SDR whose light must be rebuilt; see acceptsSdr",
  );
}

export function openPayload(bytes: Uint8Array, options?: ReaderOptions): Record {
  const end = bytes.length - 4;
  demand(
    bytes.length >= 21 && bytes.length <= MOST_PAYLOAD_BYTES,
    "payload-size",
    `${bytes.length} bytes`,
  );
  demand(
    crc32.buf(bytes.subarray(0, end)) === viewOf(bytes).getInt32(end),
    "payload-crc",
    "it does not match",
  );
  const version = bytes[16];
  demand(
    version >= 1 && version <= SDR_VERSION,
    "payload-version",
    `version ${version} needs a later player`,
  );
  const record = parse(bytes.subarray(17, end));
  demand(
    version === (record.sdr ? SDR_VERSION : 1),
    "payload-version",
    `its fields are not those of version ${version}`,
  );
  demandAccepted(record, options);
  return record;
}

/** Follows entries in display order, and keeps the last good state. */
export class Tracker {
  current?: Metadata;

  constructor(private readonly options?: ReaderOptions) {}

  /** Returns what is wrong with the entry, if it was not taken. */
  take(entry: Entry): Damage | undefined {
    try {
      demand(entry !== undefined, "record-missing", "a picture has no record");
      const record = entry instanceof Uint8Array ? openPayload(entry, this.options) : entry;
      demandAccepted(record, this.options);
      checkRecord(record);
      const sequence = record.sequence ?? this.current?.sequence;
      demand(sequence !== undefined, "sequence-missing", "nothing describes the sequence");
      checkLight(record, sequence);
      this.current = { record, light: record.light!, sequence };
      return undefined;
    } catch (error) {
      if (error instanceof Damage) return error;
      throw error;
    }
  }
}
