// Spec 1.3 and 1.4. The ranges come from the schema's own options.
import { type DescField, ScalarType, getOption } from "@bufbuild/protobuf";
import { type ReflectMessage, reflect } from "@bufbuild/protobuf/reflect";
import { type Record, RecordSchema, type Sequence } from "../vdmeta/v1/metadata_pb";
import { rule } from "../vdmeta/v1/options_pb";
import { PARAMETERS } from "./parameters";
import { sum } from "../math/linear";

const MOST_TILES = 8192;

/** A payload that must not be used. `rule` is its id in spec 8.1. */
export class Damage extends Error {
  constructor(
    readonly rule: string,
    detail: string,
  ) {
    super(`${rule}: ${detail}`);
  }
}

export function demand(holds: boolean, id: string, detail: string): asserts holds {
  if (!holds) throw new Damage(id, detail);
}

function checkValue(field: DescField, value: unknown): void {
  const limits = getOption(field, rule);
  if (field.message) {
    checkFields(value as ReflectMessage);
  } else if (field.enum) {
    demand((value as number) in field.enum.value, "field-range", field.name);
  } else if (typeof value === "number") {
    const rounded = field.scalar === ScalarType.FLOAT ? Math.fround : Number;
    const low = Object.hasOwn(limits, "min") ? rounded(limits.min) : -Infinity;
    const high = Object.hasOwn(limits, "max") ? rounded(limits.max) : Infinity;
    demand(Number.isFinite(value) && value >= low && value <= high, "field-range", field.name);
  } else if (value instanceof Uint8Array) {
    demand(!limits.lightCodes || !value.includes(0), "field-range", field.name);
  }
}

function checkFields(message: ReflectMessage): void {
  for (const field of message.fields) {
    const limits = getOption(field, rule);
    if (field.enum) {
      // A value that the schema lacks is parsed as an unknown field.
      const isUnknown =
        message.getUnknown()?.some((unknown) => unknown.no === field.number) ?? false;
      demand(!isUnknown, "field-range", field.name);
    }
    if (!message.isSet(field)) {
      demand(!limits.mandatory, "field-missing", field.name);
    } else if (field.fieldKind === "list") {
      const list = message.get(field);
      demand(limits.maxCount === 0 || list.size <= limits.maxCount, "field-range", field.name);
      for (const value of list) checkValue(field, value);
    } else {
      checkValue(field, message.get(field));
    }
  }
}

function checkSequence({ tiling, quantiles, packing, viewTable, effects }: Sequence): void {
  const inRange = (holds: boolean, name: string): void => demand(holds, "field-range", name);
  inRange(sum(tiling?.columns ?? []) <= MOST_TILES, "tiling");
  inRange(!viewTable || viewTable.columns * viewTable.rows <= MOST_TILES, "view_table");
  inRange(
    quantiles.every((rank, i) => i === 0 || rank > quantiles[i - 1]),
    "quantiles",
  );
  if (packing) {
    const whites = packing.whiteNits;
    inRange(whites.length >= 2 && new Set(whites).size === whites.length, "white_nits");
    inRange(packing.rows % 2 === 0 && packing.guardRows % 2 === 0, "rows");
  }
  for (const spans of [effects?.tracks ?? [], effects?.trims ?? []])
    inRange(spans.length <= 32 && spans.every(({ start, end }) => end > start), "spans");
  for (const { effect, keyframes, weights, path } of effects?.tracks ?? []) {
    inRange(
      path.every(({ time }, i) => i === 0 || time > path[i - 1].time),
      "path",
    );
    const parameters = PARAMETERS[effect];
    inRange(weights.length === parameters.length * (keyframes.length + 1), "weights");
    for (const { values } of keyframes) {
      inRange(values.length === parameters.length, "values");
      inRange(
        parameters.every(({ low, high }, i) => values[i] >= low && values[i] <= high),
        "values",
      );
    }
  }
}

/** All that can be told from a record alone. */
export function checkRecord(record: Record): void {
  checkFields(reflect(RecordSchema, record));
  demand(
    record.sources.every(({ lux }) => lux.length === 3),
    "field-range",
    "lux",
  );
  const { sdr } = record;
  demand(!sdr || sum(sdr.nodes?.columns ?? []) === sdr.gains.length, "field-range", "gains");
  if (record.sequence) checkSequence(record.sequence);
}

export function checkLight({ light, tileDisparities, sdr }: Record, sequence: Sequence): void {
  demand(!sdr || !sequence.packing, "field-range", "sdr");
  const tiles = sum(sequence.tiling?.columns ?? []);
  const ranks = sequence.quantiles.length;
  const views = (sequence.viewTable?.columns ?? 0) * (sequence.viewTable?.rows ?? 0);
  demand(
    light?.tilePercentiles.length === tiles &&
      light.tileAverages.length === tiles &&
      light.tileQuantiles.length === tiles * ranks &&
      light.viewPercentiles.length === views &&
      [0, tiles].includes(tileDisparities.length),
    "light-layout",
    `the light data does not fit ${tiles} tiles`,
  );
  const rises = light.tileQuantiles.every(
    (code, i, codes) => i % ranks === 0 || code >= codes[i - 1],
  );
  demand(rises, "light-order", "a tile's quantiles fall");
}
