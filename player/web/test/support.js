// A folder to work in, the native programs, and a browser.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const inProject = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

export const folder = mkdtempSync(join(tmpdir(), "vdplay-web-"));
/** Run when the tests have ended, the last first. */
export const endings = [];
after(async () => {
  // One that fails must not leave the others' programs running.
  const failures = [];
  for (const end of endings.reverse())
    await Promise.resolve()
      .then(end)
      .catch((error) => failures.push(error));
  rmSync(folder, { recursive: true });
  if (failures.length > 0) throw failures[0];
});

export function shell(line, input) {
  return execFileSync("bash", ["-eo", "pipefail", "-c", line], {
    cwd: folder,
    input,
    maxBuffer: 1 << 28,
    stdio: "pipe",
  });
}

/** Starts `vdplay serve`, and gives what it prints: its address, unless it shares. */
export async function serve(...words) {
  const server = spawn("vdplay", ["serve", "--port", "0", "--quiet", ...words], {
    cwd: folder,
    env: { ...process.env, XDG_STATE_HOME: `${folder}/.state` },
    stdio: ["ignore", "pipe", "inherit"],
  });
  endings.push(() => server.kill());
  // A file that throws while it sets up never reaches its endings, and CTest waits for the server.
  process.once("uncaughtExceptionMonitor", () => server.kill());
  const [line] = await once(server.stdout, "data");
  return String(line).trim();
}

/** PQ video with detail, colour and motion, whose light changes in every frame. */
export function writeSource(name, { size = "512x256", seconds = 2 } = {}) {
  const light =
    "geq='lum(X,Y)*(0.3+0.25*X/W+0.04*mod(N*3,7))+60':'512+(cb(X,Y)-512)/5':'512+(cr(X,Y)-512)/5'";
  shell(`ffmpeg -v error -f lavfi -i testsrc2=${size}:12:${seconds} -vf "gblur=1.5,format=yuv420p10le,${light}" \
    -color_trc smpte2084 -color_primaries bt2020 -colorspace bt2020nc -c:v ffv1 ${name}`);
}

const TIMEOUT_MS = Number(process.env.TIMEOUT_MS ?? 60_000);
let browser;

/** A script for openPage(): an emulated Quest 3, as `headset`, whose eyes each see 90°. */
export function emulatedHeadset() {
  return `${readFileSync(inProject("player/web/node_modules/iwer/build/iwer.min.js"), "utf8")};
    globalThis.headset = new IWER.XRDevice(IWER.metaQuest3, { stereoEnabled: true, fovy: Math.PI / 2 });
    headset.installRuntime({ forceInstall: true });`;
}

/** `before` runs in the page ahead of the player. Any error of the page's fails the test. */
export async function openPage(address, before = () => {}, options = {}) {
  if (!browser) {
    browser = await chromium.launch({
      executablePath: process.env.CHROMIUM ?? String(shell("command -v chromium")).trim(),
      args: [
        "--enable-unsafe-swiftshader",
        "--disable-quic",
        "--enable-precise-memory-info",
        "--js-flags=--expose-gc",
      ],
    });
    endings.push(() => browser.close());
  }
  const page = await browser.newPage({
    viewport: { width: 320, height: 240 },
    bypassCSP: true,
    ignoreHTTPSErrors: true,
    ...options,
  });
  page.setDefaultTimeout(TIMEOUT_MS);
  page.on("pageerror", (error) => {
    throw error;
  });
  await page.addInitScript(before);
  await page.goto(address);
  return page;
}

export const contentTime = async (page) =>
  Number(await page.getAttribute("#view", "data-content-time"));

export async function showsTime(page, seconds) {
  await page
    .waitForSelector(`#view[data-content-time="${seconds.toFixed(4)}"]`, { state: "attached" })
    .catch(async () => {
      throw new Error(
        `${await contentTime(page)} is shown, not ${seconds}. ${await page.textContent("#notices")}`,
      );
    });
}

export function seek(page, seconds) {
  return page.$eval(
    "#position",
    (slider, value) => Object.assign(slider, { value }).dispatchEvent(new Event("input")),
    seconds,
  );
}

const RGB = "-f rawvideo -pix_fmt rgb24 -";

/** The canvas as RGB bytes, after one of FFmpeg's filters. */
export async function screenshot(page, filter = "null") {
  const png = await page.screenshot({
    style: "#controls, #notices, #loading { display: none !important }",
  });
  return shell(`ffmpeg -v error -i - -vf ${filter} ${RGB}`, png);
}

export function nativeView(flags, size = "320x240") {
  return shell(
    `vdplay render -y -o view.png --size ${size} ${flags}; ffmpeg -v error -i view.png ${RGB}`,
  );
}

export function psnr(a, b) {
  if (a.length !== b.length) throw new Error(`pictures of ${a.length} and ${b.length} bytes`);
  return (
    10 * Math.log10((255 ** 2 * a.length) / a.reduce((sum, code, i) => sum + (code - b[i]) ** 2, 0))
  );
}

/** Waits, while the exposure adapts, for the canvas to come within `least` dB of a picture. */
export async function comesToShow(page, wanted, filter, least = 35) {
  let decibels;
  for (const end = Date.now() + TIMEOUT_MS; Date.now() < end;) {
    decibels = psnr(await screenshot(page, filter), wanted);
    if (decibels >= least) return decibels;
  }
  throw new Error(`only ${decibels} dB. ${await page.textContent("#notices")}`);
}
