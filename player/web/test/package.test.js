// The npm package, as someone else would install and use it.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { serveFiles } from "./flaky_server.js";
import {
  comesToShow,
  emulatedHeadset,
  folder,
  inProject,
  nativeView,
  openPage,
  shell,
  showsTime,
  writeSource,
} from "./support.js";

const MODULES = inProject("player/web/node_modules");
writeSource("in.mkv", { seconds: 1 });
// What it depends on is taken from the project's own copies, so that no network is needed.
shell(`vdmeta encode in.mkv -o film.mp4 --codec av1 --preset ultrafast --crf 12
  echo '{"type": "module"}' > package.json
  npm install --offline --install-links=false --cache .npm --no-audit --ignore-scripts "$(dirname "$(command -v vdplay)")"/../npm/vdmeta-*.tgz \
    ${["@bufbuild/protobuf", "crc-32", "mediabunny", "three", "@types/three"].map((name) => `'${MODULES}/${name}'`).join(" ")}
  cp node_modules/vdmeta/examples/* .
  '${MODULES}/.bin/esbuild' three.js --bundle --format=esm --outfile=bundle.js`);
const { address } = await serveFiles(folder);

test("the three.js example draws as vdplay render does", async (t) => {
  const page = await openPage(`${address}three.html?yaw=70&pitch=20`);
  const decibels = await comesToShow(page, nativeView("film.mp4 --yaw 70 --pitch 20"));
  t.diagnostic(`${decibels.toFixed(1)} dB`);
  await page.close();
});

test("in a headset, the three.js example gives each eye its own picture", async () => {
  writeSource("two.mkv", { size: "256x256", seconds: 1 });
  shell(
    "vdmeta encode two.mkv -o two.mp4 --stereo top-bottom --codec av1 --preset ultrafast --crf 12 --seconds-to-light 0 --seconds-to-dark 0",
  );
  const page = await openPage(`${address}three.html?src=two.mp4`, emulatedHeadset(), {
    viewport: { width: 320, height: 160 },
  });
  await page.click("#VRButton");
  await page.waitForFunction(() => globalThis.headset.activeSession);
  await page.$eval("#VRButton", (button) => button.remove());
  await page.evaluate(() => void globalThis.headset.quaternion.set(0, -0.5, 0, Math.sqrt(0.75)));
  for (const [index, eye] of ["left", "right"].entries()) {
    const wanted = nativeView(`two.mp4 --yaw 60 --fov 90 --eye ${eye}`, "160x160");
    await comesToShow(page, wanted, `crop=160:160:${160 * index}:0`);
  }
  await page.close();
});

test("the element's example shows its film, and plays and seeks from a script", async () => {
  shell("cp film.mp4 node_modules/vdmeta/examples");
  const page = await openPage(`${address}node_modules/vdmeta/examples/element.html`);
  await showsTime(page, 0);
  await page.$eval("vd-player", (player) => (player.currentTime = 0.51));
  await showsTime(page, 0.5);
  await page.$eval("vd-player", (player) => player.play());
  await page.waitForFunction(() => document.querySelector("vd-player").currentTime < 0.5);
  await page.close();
});

test("the metering example, with no DOM, reads what vdmeta meter does", () => {
  const [percentile, average, shown] = String(shell("node meter.js film.mp4 70 20"))
    .split(/\s/)
    .map(Number);
  const [view] = JSON.parse(shell("vdmeta meter film.mp4 --yaw 70 --pitch 20 --json")).views;
  assert.ok(Math.abs(Math.log2(average / view.average_nits)) < 0.01);
  assert.ok(percentile > average && shown > 0 && shown < 1);
});

test("its types accept a right program, and refuse a wrong one", () => {
  writeFileSync(
    `${folder}/typed.ts`,
    `import { Grader, rotationOf } from "vdmeta";
    import "vdmeta/element";
    import { PanoramaSphere } from "vdmeta/three";
    export const seconds: number = document.createElement("vd-player").currentTime;
    export const isPaused = (film: PanoramaSphere): boolean => film.paused;
    new Grader().reset();
    // @ts-expect-error
    rotationOf("left", 0);`,
  );
  assert.equal(
    String(
      shell(`'${MODULES}/.bin/tsc' --noEmit --strict --skipLibCheck --module nodenext typed.ts`),
    ),
    "",
  );
});
