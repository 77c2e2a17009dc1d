// A server of plain files, as slow as it is told to be, and at times away.
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { endings } from "./support.js";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const PIECE_BYTES = 4096;

/** Each file is from the first of the folders that has it. */
export async function serveFiles(...folders) {
  const link = { bitsPerSecond: Infinity, isAway: false };
  const server = createServer(async ({ url, headers, socket }, response) => {
    if (link.isAway) return socket.destroy();
    const { pathname } = new URL(url, link.address);
    const path = folders.map((folder) => folder + pathname).find(existsSync);
    if (!path) return response.writeHead(404).end();
    const whole = readFileSync(path);
    const [, first = 0, last] = /(\d+)-(\d*)/.exec(headers.range ?? "") ?? [];
    const bytes = whole.subarray(Number(first), last ? Number(last) + 1 : undefined);
    response.writeHead(headers.range ? 206 : 200, {
      "Content-Type": TYPES[extname(path)] ?? "application/octet-stream",
      "Content-Length": bytes.length,
      "Cache-Control": "no-store",
      ...(headers.range && {
        "Content-Range": `bytes ${first}-${Number(first) + bytes.length - 1}/${whole.length}`,
      }),
    });
    let at = 0;
    for (
      ;
      link.bitsPerSecond < Infinity && at < bytes.length && !socket.destroyed;
      at += PIECE_BYTES
    ) {
      await pause((8000 * PIECE_BYTES) / link.bitsPerSecond);
      response.write(bytes.subarray(at, at + PIECE_BYTES));
    }
    response.end(bytes.subarray(at));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  endings.push(() => {
    server.close();
    server.closeAllConnections();
  });
  link.address = `http://127.0.0.1:${server.address().port}/`;
  link.setAway = (isAway) => {
    link.isAway = isAway;
    if (isAway) server.closeAllConnections();
  };
  return link;
}
