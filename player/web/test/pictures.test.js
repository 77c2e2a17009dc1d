import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import {
  comesToShow,
  folder,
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

const keyframes = (here, there) => [{ values: here }, { yaw: 150, time: 1, values: there }];
const tracks = Object.entries({
  blur: [[0.3], [1]],
  tint: [
    [1.3, 1, 0.7],
    [1, 1, 1],
  ],
  exposure: [[-1], [1]],
  saturation: [[0.3], [1.2]],
  contrast: [[1.2], [0.8]],
  vignette: [
    [0.5, 1],
    [1, 1],
  ],
  bloom: [[1], [2]],
}).map(([effect, values]) => ({ effect, keyframes: keyframes(...values) }));
writeFileSync(`${folder}/effects.json`, JSON.stringify({ tracks }));
writeSource("in.mkv");
const encode = (name, flags) =>
  shell(`vdmeta encode in.mkv -o ${name} --codec h264 --crf 12 --preset fast ${flags}`);
encode("dual8.mp4", "--pipeline dual8");
shell(
  "ffmpeg -v error -i in.mkv -c:v libx264 -crf 12 -g 9 bare.mp4; vdmeta inject bare.mp4 -o deep.mp4 --intent auto",
);
const address = await serve(".");

/** Before and after seeks to frames that are not key frames.  Returns what the page told its viewer. */
async function compare(t, name, { sidecar, views = [[70, 20]] } = {}) {
  let page;
  for (const [yaw, pitch] of views) {
    await page?.close();
    page = await openPage(
      `${address}?src=media/${name}&yaw=${yaw}&pitch=${pitch}${sidecar ? `&metadata=media/${sidecar}` : ""}`,
    );
    for (const frame of [0, 16, 5]) {
      if (frame > 0) await seek(page, (frame + 0.5) / 12);
      await showsTime(
        page,
        JSON.parse(shell(`vdmeta inspect ${sidecar ?? name} --frame ${frame} --json`)).frame.time,
      );
      const flags = `${name} --frame ${frame} --yaw ${yaw} --pitch ${pitch} ${sidecar ? `--metadata ${sidecar}` : ""}`;
      const decibels = psnr(await screenshot(page), nativeView(flags));
      t.diagnostic(`${flags}: ${decibels.toFixed(1)} dB`);
      assert.ok(decibels >= 35, `${flags}: ${decibels} dB`);
    }
  }
  const notices = await page.textContent("#notices");
  await page.close();
  return notices;
}

for (const name of ["dual8.mp4", "deep.mp4"]) {
  test(`${name} is drawn as vdplay render draws it`, async (t) => {
    assert.equal(
      await compare(t, name, {
        views: [
          [70, 20],
          [-178, -75],
        ],
      }),
      "",
    );
  });
}

test("the comparison notices a neighbour's metadata", () => {
  shell("vdmeta inject bare.mp4 --metadata deep.mp4 --offset 1 -o late.mp4");
  assert.ok(psnr(nativeView("late.mp4 --frame 16"), nativeView("deep.mp4 --frame 16")) < 30);
});

for (const [name, flags] of Object.entries({
  "effects.mp4": "--pipeline dual8 --effects effects.json",
  "classic.mp4": "--pipeline dual8 --intent classic",
  "sdr-effects.mp4": "--pipeline sdr --effects effects.json",
  "sdr-cubemap.mp4": "--pipeline sdr --depth 10 --projection cubemap --stereo mono",
  "sdr-vr180.mp4": "--pipeline sdr --projection vr180 --stereo side-by-side --intent auto",
  "hidden.mp4": "--pipeline dual8 --hide-exposures",
  "eac.mkv": "--pipeline dual8 --projection eac --stereo mono",
  "cubemap.mp4": "--pipeline dual8 --projection cubemap --stereo mono --exposures 3",
  "vr180.mp4": "--pipeline dual8 --projection vr180 --stereo side-by-side --tone linear",
})) {
  test(`so is ${name}`, async (t) => {
    encode(name, flags);
    assert.equal(await compare(t, name), "");
  });
}

test("so is 10-bit VP9, with a sidecar", async (t) => {
  shell(
    "ffmpeg -v error -i in.mkv -c:v libvpx-vp9 -deadline realtime -cpu-used 8 -crf 15 -b:v 0 -g 9 vp9.webm; vdmeta analyze vp9.webm -o vp9.vdm",
  );
  assert.equal(await compare(t, "vp9.webm", { sidecar: "vp9.vdm" }), "");
});

test("so is an SDR film with the sidecar of its master", async (t) => {
  encode("sdr.mp4", "--pipeline sdr");
  shell("vdmeta analyze in.mkv -o sdr.vdm");
  assert.equal(await compare(t, "sdr.mp4", { sidecar: "sdr.vdm" }), "");
});

test("so is AV1", async (t) => {
  shell("vdmeta encode in.mkv -o av1.webm --codec av1 --crf 12 --preset ultrafast");
  assert.equal(await compare(t, "av1.webm"), "");
});

shell(`ffmpeg -v error -i in.mkv -frames:v 2 -vf "drawbox=350:90:6:6:white:fill,split,vstack" -c:v ffv1 sun.mkv
  vdmeta encode sun.mkv -o sun.mp4 --stereo top-bottom --codec h264 --pipeline dual8 --preset fast`);
const lights = [{ yaw: 68, pitch: 25, lux: 3000 }];
for (const look of [
  { flare: "headset", lights },
  { flare: "directional", lights },
  ...["headset", "surface", "object-cloud", "free-cloud"].map((grain) => ({ grain })),
]) {
  test(`so is ${look.flare ? `${look.flare} flare` : `${look.grain} grain`}`, async (t) => {
    const name = `${look.flare}-${look.grain}.mp4`;
    const strong = [{ effect: look.flare ? "flare" : "grain", keyframes: [{ values: [4] }] }];
    shell(
      `vdmeta inject sun.mp4 --effects - -o ${name}`,
      JSON.stringify({ ...look, tracks: strong }),
    );
    const page = await openPage(`${address}?src=media/${name}&yaw=70&pitch=20`);
    await showsTime(page, 0);
    const shown = await screenshot(page);
    const [like, unlike] = [name, "sun.mp4"].map((film) =>
      psnr(shown, nativeView(`${film} --yaw 70 --pitch 20`)),
    );
    t.diagnostic(`${like.toFixed(1)} dB, and ${unlike.toFixed(1)} dB from the film without it`);
    assert.ok(like >= 35 && like > unlike + 8);
    await page.close();
  });
}

test("so is a 3D screen, with its edge mask", async (t) => {
  shell(`ffmpeg -v error -i in.mkv -frames:v 2 -vf "noise=alls=40,split[a][b];[b]scroll=hpos=0.985[c];[a][c]vstack" -c:v ffv1 near.mkv
    vdmeta encode near.mkv -o unmasked.mp4 --stereo top-bottom --codec h264 --pipeline dual8 --preset fast
    echo '{"clip": "scvc"}' | vdmeta inject unmasked.mp4 --effects - -o masked.mp4`);
  const page = await openPage(`${address}?src=media/masked.mp4&screen=side-by-side`);
  await showsTime(page, 0);
  const shown = await screenshot(page);
  const [like, unlike] = ["masked", "unmasked"].map((film) =>
    psnr(shown, nativeView(`${film}.mp4 --screen side-by-side --squeeze`)),
  );
  t.diagnostic(`${like.toFixed(1)} dB, and ${unlike.toFixed(1)} dB from the film without it`);
  assert.ok(like >= 35 && like > unlike + 8);
  await page.close();
});

test("a film with no metadata is measured as it plays", async (t) => {
  const page = await openPage(`${address}?src=media/bare.mp4&yaw=70`);
  shell("vdmeta inject bare.mp4 -o graded.mp4");
  t.diagnostic(
    `${(await comesToShow(page, nativeView("graded.mp4 --yaw 70"), "null", 30)).toFixed(1)} dB`,
  );
  assert.match(await page.textContent("#notices"), /shown as 360° video/);
  await page.close();
});
