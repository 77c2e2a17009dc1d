import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { toBinary } from "@bufbuild/protobuf";
import crc32 from "crc-32";
import { ALL_FORMATS, BufferSource, EncodedPacketSink, Input } from "mediabunny";
import { hasLayers, payloadOf } from "../src/format/packets.ts";
import { Tracker, openPayload } from "../src/format/payload.ts";
import { nalFormat, payloadsIn } from "../src/format/sei.ts";
import { openSidecar, rangesOf } from "../src/format/sidecar.ts";
import { Effect, Intent, RecordSchema } from "../src/vdmeta/v1/metadata_pb.ts";
import { lookAt } from "../src/view/effects.ts";
import { directionOf, forwardOf, rotationOf } from "../src/math/linear.ts";
import { meter } from "../src/view/meter.ts";
import { SdrGainGrid, sdrGainTowards, undoSdr } from "../src/view/sdr.ts";
import { adapt, makeCurve, toneMap, toneOf } from "../src/view/tone.ts";
import { inProject, shell } from "./support.js";

const VECTORS = inProject("spec/vectors");
const ACCEPTING = { acceptsSdr: true };
const bytesOf = (name) => new Uint8Array(readFileSync(`${VECTORS}/${name}`));
const sidecarOf = (bytes) => openSidecar(rangesOf(new Blob([bytes])));

function assertNear(found, wanted, tolerance, what) {
  assert.equal(found.length, wanted.length, what);
  assert.ok(
    found.every((value, i) => Math.abs(value - wanted[i]) <= tolerance),
    `${what}: ${found} is not ${wanted}`,
  );
}

function checkSteps(entries, steps) {
  const tracker = new Tracker(ACCEPTING);
  let level;
  assert.equal(entries.length, steps.length);
  for (const step of steps) {
    assert.equal(tracker.take(entries[step.frame]), undefined);
    const { record, sequence } = tracker.current;
    assert.equal(record.time, step.time);
    const { intent } = toneOf(sequence, record.time);
    const views = step.views.map(([yaw, pitch, roll, left, right, down, up]) => ({
      rotation: rotationOf(yaw, pitch, roll),
      left,
      right,
      down,
      up,
    }));
    const inStops = (found, key) =>
      assertNear(
        found.slice(0, intent === Intent.CLASSIC ? 3 : 5).map(Math.log2),
        step[key].map(Math.log2),
        0.01,
        `frame ${step.frame}, ${key}`,
      );
    for (const method of ["distribution", "tile-average", "global", "view-table"]) {
      if (step[method]) inStops(meter(tracker.current, views, method), method);
    }
    level = adapt(
      record.sceneCut ? undefined : level,
      meter(tracker.current, views, "distribution"),
      step.seconds,
      toneOf(sequence, record.time),
    );
    inStops(level, "level");
    const look = lookAt(sequence.effects, forwardOf(views[0].rotation), record.time);
    assert.equal(look.size, Object.keys(step.effects ?? {}).length);
    for (const [effect, values] of look)
      assertNear(values, step.effects[Effect[effect].toLowerCase()], 0.001, Effect[effect]);
    const curve = makeCurve(level, toneOf(sequence, record.time), {
      peakNits: step.display.peak_nits,
      primaries: step.display.primaries,
    });
    for (const pixel of step.pixels)
      assertNear(toneMap(curve, pixel.slice(0, 3), pixel[3]), pixel.slice(4), 0.001, "a pixel");
  }
}

/** In display order from a container, and in the order of their content times from a raw stream. */
async function payloadsOf(name) {
  const bytes = bytesOf(name);
  if (/\.(hevc|h264)$/.test(name))
    return payloadsIn(bytes, nalFormat(name.endsWith("hevc"))).sort(
      (a, b) => openPayload(a, ACCEPTING).time - openPayload(b, ACCEPTING).time,
    );
  const track = await new Input({
    source: new BufferSource(bytes),
    formats: ALL_FORMATS,
  }).getPrimaryVideoTrack();
  const config = await track.getDecoderConfig();
  const packets = [];
  for await (const packet of new EncodedPacketSink(track).packets()) packets.push(packet);
  return packets
    .sort((a, b) => a.timestamp - b.timestamp)
    .map(({ data }) => payloadOf(data, config));
}

const streams = readdirSync(`${VECTORS}/valid`).filter((name) => !/\.(json|vdm)$/.test(name));
assert.ok(streams.length >= 12);
for (const name of streams) {
  test(`${name} gives the native values, from its stream and from both kinds of sidecar`, async () => {
    const stem = `valid/${name.split(".")[0]}`;
    const { steps } = JSON.parse(readFileSync(`${VECTORS}/${stem}.expected.json`));
    checkSteps(await payloadsOf(`valid/${name}`), steps);
    const stored = `${VECTORS}/${stem}.sidecar.json`;
    const json = existsSync(stored)
      ? readFileSync(stored)
      : shell(`vdmeta extract -y '${VECTORS}/${stem}.vdm' -o a.json; cat a.json`);
    for (const bytes of [bytesOf(`${stem}.vdm`), json]) {
      const sidecar = await sidecarOf(bytes);
      checkSteps(await Promise.all(steps.map(({ frame }) => sidecar.entry(frame))), steps);
      assert.equal(await sidecar.entry(steps.length), undefined);
    }
  });
}

test("SDR is rebuilt to the light that was worked out apart, and only for those who ask", async () => {
  for (const name of ["sdr", "sdr-settings"]) {
    const sidecar = await sidecarOf(bytesOf(`valid/${name}.vdm`));
    assert.equal(new Tracker().take(await sidecar.entry(0)).rule, "payload-version");
    const { samples } = JSON.parse(readFileSync(`${VECTORS}/valid/${name}.sdr.expected.json`));
    assert.ok(samples.length >= 42);
    const grid = new SdrGainGrid();
    for (const { frame, toward, gain, pixel, nits } of samples) {
      const { sdr } = openPayload(await sidecar.entry(frame), ACCEPTING);
      assertNear([sdrGainTowards(sdr, directionOf(...toward))], [gain], 1e-5, "the gain");
      assertNear(undoSdr(sdr, gain, pixel), nits, 1e-5 * Math.max(...nits), "the light");
      const point = ((90 - toward[1]) / 3.75) * SdrGainGrid.columns + (toward[0] + 180) / 3.75;
      if (toward.every((angle) => angle % 3.75 === 0))
        assertNear([grid.sample(sdr)[point]], [gain], 1e-4, "the grid");
    }
  }
});

test("a second layer is seen in a video parameter set that declares one", async () => {
  const source = new BufferSource(bytesOf("valid/boxes.mp4"));
  const track = await new Input({ source, formats: ALL_FORMATS }).getPrimaryVideoTrack();
  const config = await track.getDecoderConfig();
  assert.equal(hasLayers(config), false);
  // vps_max_layers_minus1 ends in the fourth bit of the set's second byte.
  const description = Buffer.from(config.description);
  description[description.indexOf(Buffer.from([0x40, 0x01, 0x0c])) + 3] |= 0x10;
  assert.equal(hasLayers({ ...config, description }), true);
  assert.equal(hasLayers({ codec: "avc1.640028", description }), false);
});

test("of the invalid vectors, just those with a damaged payload are refused, each by its own rule", () => {
  for (const name of readdirSync(`${VECTORS}/invalid`).filter((one) => one.endsWith(".hevc"))) {
    const rule = name.split(".")[0];
    const tracker = new Tracker(ACCEPTING);
    const broken = payloadsIn(bytesOf(`invalid/${name}`), nalFormat(true)).flatMap(
      (payload) => tracker.take(payload)?.rule ?? [],
    );
    const isDamage = /^(payload-|field-|light-layout|light-order)/.test(rule);
    if (rule !== "sequence-missing")
      assert.deepEqual([...new Set(broken)], isDamage ? [rule] : [], name);
  }
});

test("a payload with any bytes changed, under a right CRC, is refused or is safe to meter", async () => {
  const sound = await (await sidecarOf(bytesOf("valid/effects.vdm"))).entry(0);
  assert.deepEqual(toBinary(RecordSchema, openPayload(sound)), sound.subarray(17, -4));
  let seed = 1;
  const random = (count) => (seed = (seed * 48271) % 0x7fffffff) % count;
  const view = { rotation: rotationOf(20, 10), left: -1, right: 1, down: -1, up: 1 };
  let refused = 0;
  for (let round = 0; round < 1500; ++round) {
    const bytes = sound.slice();
    for (let change = random(3); change >= 0; --change)
      bytes[17 + random(bytes.length - 21)] = random(256);
    new DataView(bytes.buffer).setInt32(bytes.length - 4, crc32.buf(bytes.subarray(0, -4)));
    const tracker = new Tracker();
    if (tracker.take(bytes)) {
      ++refused;
      continue;
    }
    const look = lookAt(tracker.current.sequence.effects, [0, 0, 1], 1);
    assert.ok(
      [...meter(tracker.current, [view], "distribution"), ...[...look.values()].flat()].every(
        Number.isFinite,
      ),
      `round ${round}`,
    );
  }
  assert.ok(refused > 100 && refused < 1400);
});

test("a sidecar that is cut short, or is not one, is an error", async () => {
  await assert.rejects(
    (await sidecarOf(bytesOf("valid/basic.vdm").subarray(0, 40))).entry(0),
    /cut short/,
  );
  await assert.rejects(sidecarOf('{"tracks": []}'), /cannot be read/);
  const typed = await sidecarOf(
    '\ufeff{"format": "vdmeta", /* a "note" */ "version": 1, "frames": [{"comment": "a//b,]"},],}',
  );
  assert.equal(await typed.entry(0), undefined);
});
