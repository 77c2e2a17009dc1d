// The page's memory as a short film and a long one play.
import { test } from "node:test";
import { openPage, serve, shell, showsTime, writeSource } from "./support.js";

test("memory by length", async (t) => {
  writeSource("in.mkv", { seconds: 1 });
  shell(`ffmpeg -v error -i in.mkv -vf noise=alls=60:allf=t -c:v ffv1 noisy.mkv
    vdmeta encode noisy.mkv -o second.mp4 --pipeline dual8 --codec h264 --crf 4 --preset fast`);
  const address = await serve(".");
  for (const [minutes, src] of [
    [2, "film.mp4"],
    [20, "film.mp4"],
    [1, "film/master.m3u8"],
    [4, "film/master.m3u8"],
  ]) {
    const loop = `ffmpeg -v error -y -stream_loop ${60 * minutes - 1} -i`;
    if (src === "film.mp4") shell(`${loop} second.mp4 -c copy film.mp4`);
    else
      shell(
        `rm -rf film; ${loop} noisy.mkv -s 256x128 -c:v ffv1 long.mkv; vdmeta package long.mkv -o film --codec h264 --ladder 256x128:3M --preset ultrafast --tiles rings:4`,
      );
    const page = await openPage(`${address}?src=media/${src}&filter=linear`, "", {
      viewport: { width: 160, height: 120 },
    });
    await showsTime(page, 0);
    await page.keyboard.press(" ");
    const sizes = [];
    for (const seconds of [10, 20, 30, 40]) {
      await page.waitForFunction(
        (wanted) => document.getElementById("position").valueAsNumber >= wanted,
        seconds,
      );
      sizes.push(
        await page.evaluate(
          () => (
            globalThis.gc(),
            globalThis.gc(),
            Math.round(performance.memory.usedJSHeapSize / 2 ** 20)
          ),
        ),
      );
    }
    t.diagnostic(
      `${src}, ${minutes} minutes, ${String(shell(`du -sm ${src.split("/")[0]} | cut -f1`)).trim()} MiB: ${sizes.join(", ")} MiB of heap at each 10 s`,
    );
    await page.close();
  }
});
