// An emulated Quest 3.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  comesToShow,
  contentTime,
  emulatedHeadset,
  nativeView,
  openPage,
  serve,
  shell,
  showsTime,
  writeSource,
} from "./support.js";

// The film is slowed to 48 seconds, so that it does not end while a busy machine is testing it.
writeSource("in.mkv", { size: "256x256", seconds: 8 });
shell(`mkdir films; vdmeta encode in.mkv -o films/a.mp4 --fps 2 --stereo top-bottom --pipeline dual8 --codec h264 --preset fast --local-contrast 0 --seconds-to-light 0.05 --seconds-to-dark 0.05
  ffmpeg -v error -i films/a.mp4 -c copy -metadata title='The second film' films/b.mp4`);
const address = await serve("films");

async function enter(setUp = "") {
  const page = await openPage(
    `${address}?src=media/a.mp4&filter=linear`,
    emulatedHeadset() + setUp,
    { viewport: { width: 320, height: 160 } },
  );
  await showsTime(page, 0);
  await page.waitForSelector("#films button", { state: "attached" });
  await page.$eval("#headset", (button) => button.click());
  await page.waitForFunction(() => globalThis.headset.activeSession);
  await frames(page);
  return page;
}

const frames = (page, count = 3) =>
  page.evaluate(async (left) => {
    for (; left > 0; --left) await new Promise(requestAnimationFrame);
  }, count);

/** `part` is "head", "controllers" or "hands". It is put at the head. */
async function turn(page, part, yaw, pitch = 0) {
  await page.evaluate(
    ([name, y, x]) => {
      const { headset } = globalThis;
      const { position, quaternion } = name === "head" ? headset : headset[name].right;
      const { sin, cos } = Math;
      position.copy(headset.position);
      quaternion.set(cos(y) * sin(x), sin(y) * cos(x), -sin(y) * sin(x), cos(y) * cos(x));
    },
    [part, (-yaw * Math.PI) / 360, (pitch * Math.PI) / 360],
  );
  await frames(page);
}

/** The yaw and pitch of a pixel of the menu, which hangs 1.4 m away at this pitch. */
function towards(x, y, pitch = -18) {
  const [across, up, angle] = [0.0011 * (x - 512), 0.0011 * (520 - y), (pitch * Math.PI) / 180];
  const [height, ahead] = [
    1.4 * Math.sin(angle) + up * Math.cos(angle),
    1.4 * Math.cos(angle) - up * Math.sin(angle),
  ];
  return [Math.atan2(across, ahead), Math.atan2(height, Math.hypot(across, ahead))].map(
    (value) => (180 * value) / Math.PI,
  );
}

async function hold(page, method, name, ...states) {
  for (const state of states) {
    await page.evaluate(
      (words) => globalThis.headset.controllers.right[words[0]](...words.slice(1)),
      [method, name, ...state],
    );
    await frames(page);
  }
}

const trigger = (page) => hold(page, "updateButtonValue", "trigger", [1], [0]);

/** Each flick also calls up the menu. */
const flick = (page, way) => hold(page, "updateAxes", "thumbstick", [way, 0], [0, 0]);

async function press(page, x, y) {
  await turn(page, "controllers", ...towards(x, y));
  await trigger(page);
}

/** Keeps each text that is painted, as the menu's are when it is shown. */
function noteLabels() {
  globalThis.labels = new Set();
  for (const { prototype } of [CanvasRenderingContext2D, OffscreenCanvasRenderingContext2D]) {
    const { fillText } = prototype;
    prototype.fillText = function (text, ...place) {
      globalThis.labels.add(text);
      fillText.call(this, text, ...place);
    };
  }
}

const LEFT_EYE = "crop=160:160:0:0";

test("both eyes are drawn, exposure follows the head, and the controller pauses and seeks", async () => {
  const page = await enter();
  for (const yaw of [-110, 100]) {
    await turn(page, "head", yaw);
    for (const [eye, x] of [
      ["left", 0],
      ["right", 160],
    ])
      await comesToShow(
        page,
        nativeView(`films/a.mp4 --yaw ${yaw} --fov 90 --filter linear --eye ${eye}`, "160x160"),
        `crop=160:160:${x}:0`,
      );
  }
  const [dark, bright] = [-110, 100].map(
    (yaw) =>
      JSON.parse(shell(`vdmeta meter films/a.mp4 --yaw ${yaw} --json`)).views[0].average_nits,
  );
  assert.ok(bright > 1.5 * dark);

  await flick(page, 1);
  await showsTime(page, 5);
  await flick(page, -1);
  await trigger(page);
  await page.waitForFunction(
    () => Number(document.getElementById("view").dataset.contentTime) > 0.2,
  );
  await trigger(page);
  assert.equal(await page.textContent("#play"), "Play");
  assert.ok((await contentTime(page)) < 47);
  await page.close();
});

test("the menu seeks, recentres, chooses a film and leaves", async () => {
  const page = await enter();
  await flick(page, -1);
  await press(page, 24 + 976 * (6.25 / 48), 496);
  await showsTime(page, 6);

  await turn(page, "head", 20);
  await press(page, 710, 580);
  await turn(page, "head", 60);
  await comesToShow(
    page,
    nativeView("films/a.mp4 --frame 12 --yaw 40 --fov 90 --filter linear", "160x160"),
    LEFT_EYE,
  );

  await turn(page, "head", 0);
  await flick(page, -1);
  await press(page, 512, 580);
  await turn(page, "controllers", ...towards(760, 64));
  await trigger(page);
  await page.waitForFunction(() => document.title === "The second film - vdplay");
  await page.waitForSelector("#play:text('Pause')", { state: "attached" });
  await flick(page, -1);
  await press(page, 910, 580);
  await page.waitForFunction(() => !globalThis.headset.activeSession);
  await page.close();
});

test("with nothing in hand, looking down calls up the menu, a long look seeks, and a pinch plays", async () => {
  const page = await enter(
    "headset.controllers.left.connected = headset.controllers.right.connected = false;" +
      `(${noteLabels})();`,
  );
  await turn(page, "head", 0, -60);
  await page.waitForFunction(() => globalThis.labels.has("Recentre"));
  await turn(page, "head", ...towards(24 + 976 * (2.25 / 48), 496, -51));
  await showsTime(page, 2);

  await page.evaluate(() => (globalThis.headset.primaryInputMode = "hand"));
  await frames(page);
  for (const value of [1, 0]) {
    await page.evaluate((pinch) => globalThis.headset.hands.right.updatePinchValue(pinch), value);
    await frames(page);
  }
  await page.waitForFunction(
    () => Number(document.getElementById("view").dataset.contentTime) > 2.1,
  );
  await page.close();
});
