// A plain static server on loopback, which knows nothing of gridpatch.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

/** Serves a folder below a path of its own. `gzipBytes` says what the files served so far would weigh compressed. */
export async function serveFolder(folder, { isIsolated = false } = {}) {
  const served = new Map();
  const server = createServer(async (request, response) => {
    const name = request.url.replace("/some/path/", "") || "index.html";
    const body = await readFile(join(folder, name)).catch(() => undefined);
    if (body) served.set(name, body);
    const type = TYPES[extname(name)] ?? "application/octet-stream";
    response.writeHead(body ? 200 : 404, { "Content-Type": type, ...(isIsolated && ISOLATION) }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: new URL(`http://127.0.0.1:${server.address().port}/some/path/`),
    gzipBytes: () => [...served.values()].reduce((sum, body) => sum + gzipSync(body).length, 0),
    close: () => server.close().closeAllConnections(),
  };
}
