import assert from "node:assert/strict";
import { test } from "node:test";
import { USER_AGENTS, decoderThatGives } from "./devices.js";
import {
  comesToShow,
  nativeView,
  openPage,
  psnr,
  screenshot,
  seek,
  serve,
  shell,
  showsTime,
  writeSource,
} from "./support.js";

writeSource("in.mkv");
shell(`vdmeta encode in.mkv -o dual8.mp4 --codec h264 --crf 12 --preset fast --pipeline dual8
  vdmeta encode in.mkv -o sdr.mp4 --target web --crf 12 --preset fast
  vdmeta encode in.mkv -o deep.mp4 --codec av1 --crf 12 --preset ultrafast`);
const address = await serve(".");
const wanted = Object.fromEntries(
  ["dual8.mp4", "sdr.mp4", "deep.mp4"].map((name) => [
    name,
    nativeView(`${name} --yaw 70 --pitch 20`),
  ]),
);

/** Returns what the page told its viewer. */
async function compare(t, name, before, userAgent) {
  const page = await openPage(`${address}?src=media/${name}&yaw=70&pitch=20`, before, {
    userAgent,
  });
  await showsTime(page, 0);
  const decibels = psnr(await screenshot(page), wanted[name]);
  t.diagnostic(`${name}: ${decibels.toFixed(1)} dB`);
  assert.ok(decibels >= (name === "sdr.mp4" ? 40 : 32), `${name}: ${decibels} dB`);
  const notices = await page.textContent("#notices");
  await page.close();
  return notices;
}

// What the viewer is told of a 10-bit film, by what the decoder gives.
const DECODERS = {
  planes: /^$/,
  opaque: /only 8 bits/,
  NV12: /only 8 bits/,
  "NV12 mislabelled": /only 8 bits/,
  "tone-mapped": /changes HDR pictures/,
};
Object.entries(USER_AGENTS).forEach(([device, userAgent], row) => {
  Object.entries(DECODERS).forEach(([kind, notice], column) => {
    // Each decoder meets one user agent, and with ALL_DEVICES set, all of them.
    if (!process.env.ALL_DEVICES && (column + 1) % 4 !== row) return;
    test(`${device}, with a decoder that gives ${kind}`, async (t) => {
      const before = kind === "planes" ? "" : decoderThatGives(kind);
      assert.equal(await compare(t, "dual8.mp4", before, userAgent), "");
      assert.equal(await compare(t, "sdr.mp4", before, userAgent), "");
      assert.match(await compare(t, "deep.mp4", before, userAgent), notice);
    });
  });
});

test("a software decoder that gives the planes is preferred for a film that it can keep up with", async (t) => {
  assert.equal(
    await compare(t, "deep.mp4", decoderThatGives("tone-mapped", { hasSoftware: true })),
    "",
  );
});

test("of a package, the SDR rungs are chosen where the browser tone-maps, and 10 bits where it does not", async () => {
  shell("vdmeta package in.mkv -o package --ladder 512x256:1M --preset ultrafast");
  for (const [before, rendition] of [
    [decoderThatGives("tone-mapped"), /h264/],
    ["", /av1/],
  ]) {
    const page = await openPage(`${address}?src=media/package/master.m3u8`, before);
    await showsTime(page, 0);
    assert.match(await page.getAttribute("#view", "data-rendition"), rendition);
    assert.equal(await page.textContent("#notices"), "");
    await page.close();
  }
});

test("an opaque stereo frame of two exposures costs one upload, no readback and no new shader", async () => {
  shell(
    "vdmeta encode in.mkv -o stereo.mp4 --codec h264 --preset fast --pipeline dual8 --stereo top-bottom --projection equirectangular",
  );
  const count = () => {
    const counts = (globalThis.counts = {});
    const watch = ({ prototype }, ...names) => {
      for (const name of names) {
        const real = prototype[name];
        prototype[name] = function (...words) {
          // Storage that is made, with nothing in it, is no upload.
          if (words.at(-1) !== null) counts[name] = (counts[name] ?? 0) + 1;
          return real.apply(this, words);
        };
      }
    };
    watch(
      WebGL2RenderingContext,
      "texImage2D",
      "texSubImage2D",
      "readPixels",
      "getBufferSubData",
      "linkProgram",
    );
    watch(CanvasRenderingContext2D, "drawImage", "getImageData");
    watch(OffscreenCanvasRenderingContext2D, "drawImage", "getImageData");
  };
  const page = await openPage(
    `${address}?src=media/stereo.mp4&screen=side-by-side`,
    `${decoderThatGives("opaque")}(${count})()`,
  );
  await showsTime(page, 0);
  await page.evaluate(() =>
    Object.keys(globalThis.counts).forEach((name) => delete globalThis.counts[name]),
  );
  for (const frame of [1, 2, 3]) {
    await seek(page, (frame + 0.5) / 12);
    await showsTime(page, frame / 12);
  }
  assert.deepEqual(await page.evaluate(() => globalThis.counts), { texImage2D: 3 });
  await page.close();
});

test("the picture comes back after the GL context is lost", async () => {
  const page = await openPage(`${address}?src=media/deep.mp4&yaw=70&pitch=20`);
  await showsTime(page, 0);
  await page.$eval("#view", async (canvas) => {
    const control = canvas.getContext("webgl2").getExtension("WEBGL_lose_context");
    control.loseContext();
    await new Promise((lost) =>
      canvas.addEventListener("webglcontextlost", () => setTimeout(lost, 200)),
    );
    control.restoreContext();
  });
  await comesToShow(page, wanted["deep.mp4"]);
  assert.equal(await page.textContent("#notices"), "");
  await page.close();
});
