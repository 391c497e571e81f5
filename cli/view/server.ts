// The page can drive a patch that writes files. So it is served on loopback only, to those who know the token, and
// never to a page from another site.
import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { type WebSocket, WebSocketServer } from "ws";
import { PACKAGE_ROOT } from "../../native/package-root.ts";
import { causeOf, LIMITS } from "../../runtime/index.ts";
import { misuse } from "../usage.ts";

const LOOPBACK = "127.0.0.1";
/** Any port will do, since a tunnel may give the page another. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const FILES = new Map([
  ["/", ["index.html", "text/html"]],
  ["/main.js", ["main.js", "text/javascript"]],
  ["/style.css", ["style.css", "text/css"]],
]);

const HEADERS = {
  "Content-Security-Policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "no-referrer",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-store",
};

function partsOf({ url = "" }: IncomingMessage): { path: string; token: string } {
  const [path, query] = url.split("?", 2);
  return { path, token: new URLSearchParams(query).get("token") ?? "" };
}

function refusalOf(request: IncomingMessage, token: string): string | undefined {
  const { host = "", origin } = request.headers;
  if (!OWN_HOST.test(host)) return "this is not the host of the live view";
  if (origin !== undefined && origin !== `http://${host}`) return "a page from elsewhere may not use the live view";
  const [given, wanted] = [partsOf(request).token, token].map((text) => Buffer.from(text));
  const isRight = given.length === wanted.length && timingSafeEqual(given, wanted);
  return isRight ? undefined : "use the address that gridpatch printed, with its token";
}

export interface Server {
  readonly address: string;
  close(): void;
}

export async function listen(port: number, onSocket: (socket: WebSocket) => void): Promise<Server> {
  const token = randomBytes(16).toString("hex");
  const read = (name: string): string => readFileSync(join(PACKAGE_ROOT, "dist/view", name), "utf8");
  const pages = new Map(
    [...FILES].map(([path, [name, type]]) => [
      path,
      { type, body: path === "/" ? read(name).replaceAll("TOKEN", token) : read(name) },
    ]),
  );
  const answer = (request: IncomingMessage, response: ServerResponse): void => {
    const send = (status: number, type: string, body: string): void =>
      void response.writeHead(status, { ...HEADERS, "Content-Type": `${type}; charset=utf-8` }).end(body);
    const [refusal, page] = [refusalOf(request, token), pages.get(partsOf(request).path)];
    if (refusal) send(403, "text/plain", `Refused: ${refusal}.\n`);
    else if (request.method !== "GET" && request.method !== "HEAD") send(405, "text/plain", "Only GET is served.\n");
    else if (page) send(200, page.type, page.body);
    else send(404, "text/plain", "There is no such file.\n");
  };
  const sockets = new WebSocketServer({ noServer: true, maxPayload: 2 * LIMITS.patchBytes });
  const server = createServer(answer).on("upgrade", (request, socket, head) => {
    socket.on("error", () => socket.destroy());
    if (refusalOf(request, token))
      socket.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\nContent-Length: 0\r\n\r\n", () => socket.destroy());
    else
      sockets.handleUpgrade(request, socket, head, (opened) => onSocket(opened.on("error", () => opened.terminate())));
  });
  try {
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (error) {
    misuse(`cannot serve the live view on port ${port}: ${causeOf(error)}`);
  }
  return {
    address: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/?token=${token}`,
    close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close();
      server.closeAllConnections();
    },
  };
}
