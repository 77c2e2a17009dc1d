import assert from "node:assert/strict";
import { dirname } from "node:path";
import { test } from "node:test";
import { serveFiles } from "./flaky_server.js";
import { contentTime, folder, inProject, openPage, seek, shell, showsTime } from "./support.js";

// One steady picture, dark ahead and bright behind, with noise that fills any bit rate. The noise is
// out of view, or it would move the exposure itself. There are so few frames that no machine drops
// any, which would also make the player step down.
shell(`ffmpeg -v error -f lavfi -i color=black:256x128:4:1,format=yuv420p10le,geq='250+500*abs(X/W-0.5)':512:512,loop=39:4 -f lavfi -i sine=d=40 \
  -vf 'split[a][b];[a]noise=c0s=24:c0f=t[n];[b]crop=160:128[c];[n][c]overlay=48:format=yuv420p10' -pix_fmt yuv420p10le -color_trc smpte2084 -color_primaries bt2020 -colorspace bt2020nc -c:v ffv1 in.mkv
  vdmeta package in.mkv -o film --codec h264 --pipeline dual8 --ladder 256x128:600k,128x64:100k --preset ultrafast --segment-seconds 1 --tiles rings:4 --intent auto --local-contrast 0
  cp -r film silent; sed -i '/TYPE=AUDIO/d; s/,AUDIO="sound"//; s/,mp4a.40.2//' silent/master.m3u8`);
const player = `${dirname(String(shell("command -v vdplay")).trim())}/../web`;
const SMALL = { viewport: { width: 160, height: 120 } };

const showsRung = (page, size) =>
  page.waitForSelector(`#view[data-rendition*="${size}"]`, { state: "attached" });

/** Notes the exposure, in stops, that each picture is drawn with. */
function recordExposures() {
  const { prototype } = WebGL2RenderingContext;
  const { getUniformLocation, uniform1fv } = prototype;
  const scales = new Set();
  globalThis.exposures = [];
  prototype.getUniformLocation = function (program, name) {
    const location = getUniformLocation.call(this, program, name);
    if (name === "tone_scale") scales.add(location);
    return location;
  };
  prototype.uniform1fv = function (location, values) {
    if (scales.has(location)) globalThis.exposures.push(Math.log2(values[0]));
    uniform1fv.call(this, location, values);
  };
}

test("it steps down on a slow link and up again, with no jump in exposure", async (t) => {
  const link = await serveFiles(folder, player);
  const page = await openPage(
    `${link.address}index.html?src=silent/master.m3u8&loop&autoplay`,
    recordExposures,
    SMALL,
  );
  await showsRung(page, "256x128");
  link.bitsPerSecond = 300e3;
  await showsRung(page, "128x64");
  link.bitsPerSecond = Infinity;
  await showsRung(page, "256x128");
  const exposures = await page.evaluate(() => globalThis.exposures);
  const range = Math.max(...exposures) - Math.min(...exposures);
  t.diagnostic(`exposure stays within ${range.toFixed(3)} stop over ${exposures.length} pictures`);
  assert.ok(exposures.length > 8 && range < 0.05);
  assert.equal(await page.textContent("#notices"), "");
  await page.close();
});

test("it says when the server is away, and goes on when it is back", async () => {
  const link = await serveFiles(folder, player);
  const page = await openPage(`${link.address}index.html?src=film/master.m3u8`, "", SMALL);
  await showsTime(page, 0);
  await page.keyboard.press(" ");
  link.setAway(true);
  await page.waitForSelector("#loading:has-text('connection is lost')");
  const stoppedAt = await contentTime(page);
  link.setAway(false);
  await page.waitForFunction(
    (least) => document.getElementById("view").dataset.contentTime > least,
    stoppedAt + 1,
  );
  assert.equal(await page.textContent("#notices"), "");
  await page.keyboard.press(" ");
  await seek(page, 30.54);
  await showsTime(page, 30.5);
  await page.close();
});

test("hls.js, which knows nothing of the metadata, plays a package and switches rungs", async () => {
  shell("echo '<video muted></video><script src=hls.min.js></script>' > plain.html");
  const link = await serveFiles(folder, inProject("player/web/node_modules/hls.js/dist"));
  const page = await openPage(`${link.address}plain.html`, "", SMALL);
  const { errors, widths, hasSound } = await page.evaluate(async () => {
    const { Hls } = globalThis;
    const [video, hls, errors, widths] = [
      document.querySelector("video"),
      new Hls({ startLevel: 0, maxBufferLength: 2, maxMaxBufferLength: 2 }),
      [],
      [],
    ];
    hls.on(Hls.Events.ERROR, (_, { fatal, details }) => fatal && errors.push(details));
    hls.loadSource("film/master.m3u8");
    hls.attachMedia(video);
    await video.play();
    while (errors.length === 0 && !video.ended && (widths.length < 2 || video.currentTime < 3)) {
      if (video.videoWidth !== widths.at(-1)) widths.push(video.videoWidth);
      await new Promise((resume) => setTimeout(resume, 20));
    }
    return { errors, widths, hasSound: video.webkitAudioDecodedByteCount > 0 };
  });
  assert.deepEqual([errors, widths.slice(0, 2), hasSound], [[], [128, 256], true]);
  await page.close();
});
