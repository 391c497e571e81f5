// The page can drive a patch that writes files. So it is served on loopback only, to those who know a token, and never
// to a page from another site. The projector's token opens only the routes that can watch.
import { randomBytes, timingSafeEqual } from "node:crypto";
import { readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { join } from "node:path";
import { type WebSocket, WebSocketServer } from "ws";
import type { Channel } from "../../live/view/protocol.ts";
import { PACKAGE_ROOT } from "../../native/package-root.ts";
import { LIMITS } from "../../runtime/limits.ts";
import type { Tokens } from "./messages.ts";

/** Any port will do, since a tunnel may give the page another. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const FILES = new Map([
  ["/", { name: "index.html", type: "text/html" }],
  ["/main.js", { name: "main.js", type: "text/javascript" }],
  ["/style.css", { name: "style.css", type: "text/css" }],
  ["/stage", { name: "stage.html", type: "text/html" }],
  ["/stage.js", { name: "stage.js", type: "text/javascript" }],
  ["/stage.css", { name: "stage.css", type: "text/css" }],
]);

/** A socket at any other path is a page's main one. */
const CHANNELS = new Map<string, Channel>([
  ["/watch", "watch"],
  ["/lsp", "lsp"],
  ["/camera", "camera"],
  ["/runaways", "runaways"],
]);

const WATCHING_FILES = ["/stage", "/stage.js", "/stage.css"];
const WATCHING_SOCKETS = ["/watch"];

/** CodeMirror writes a style element, which the nonce admits. */
const headersWith = (nonce: string): Record<string, string> => ({
  "Content-Security-Policy": `default-src 'none'; script-src 'self'; style-src 'self' 'nonce-${nonce}'; style-src-attr 'unsafe-inline'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'`,
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "no-referrer",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-store",
});

function partsOf({ url = "" }: IncomingMessage): { path: string; token: string } {
  const [path, query] = url.split("?", 2);
  return { path, token: new URLSearchParams(query).get("token") ?? "" };
}

function isToken(given: string, token: string): boolean {
  return Buffer.byteLength(given) === token.length && timingSafeEqual(Buffer.from(given), Buffer.from(token));
}

function refusalOf(request: IncomingMessage, tokens: Tokens, watchingPaths: readonly string[]): string | undefined {
  const { host = "", origin } = request.headers;
  if (!OWN_HOST.test(host)) return "this is not the host of the live view";
  if (origin !== undefined && origin !== `http://${host}`) return "a page from elsewhere may not use the live view";
  const { path, token } = partsOf(request);
  if (isToken(token, tokens.edit)) return undefined;
  if (!isToken(token, tokens.watch)) return "use the address that gridpatch printed, with its token";
  return watchingPaths.includes(path) ? undefined : "this token can only watch";
}

export function createViewServer(tokens: Tokens, onSocket: (socket: WebSocket, channel: Channel) => void): Server {
  const nonce = randomBytes(16).toString("hex");
  const headers = headersWith(nonce);
  const contents = new Map(
    [...FILES.values()].map(({ name }) => [name, readFileSync(join(PACKAGE_ROOT, "dist/view", name), "utf8")]),
  );
  const answer = (request: IncomingMessage, response: ServerResponse): void => {
    const send = (status: number, type: string, body = ""): void =>
      void response.writeHead(status, { ...headers, "Content-Type": `${type}; charset=utf-8` }).end(body);
    const refusal = refusalOf(request, tokens, WATCHING_FILES);
    const { path, token } = partsOf(request);
    const file = FILES.get(path);
    if (refusal) send(403, "text/plain", `Refused: ${refusal}.\n`);
    else if (request.method !== "GET" && request.method !== "HEAD") send(405, "text/plain", "Only GET is served.\n");
    else if (!file) send(404, "text/plain", "There is no such file.\n");
    else if (file.type !== "text/html") send(200, file.type, contents.get(file.name));
    // A page is given back the token that it was opened with, and so never learns a stronger one.
    else send(200, file.type, contents.get(file.name)?.replaceAll("TOKEN", token).replace("NONCE", nonce));
  };
  const editors = new WebSocketServer({ noServer: true, maxPayload: 2 * LIMITS.patchBytes });
  const watchers = new WebSocketServer({ noServer: true, maxPayload: 1024 });
  return createServer(answer).on("upgrade", (request, socket, head) => {
    const channel = CHANNELS.get(partsOf(request).path) ?? "socket";
    socket.on("error", () => socket.destroy());
    if (refusalOf(request, tokens, WATCHING_SOCKETS)) {
      socket.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\nContent-Length: 0\r\n\r\n", () => socket.destroy());
      return;
    }
    (channel === "watch" ? watchers : editors).handleUpgrade(request, socket, head, (opened) => {
      opened.on("error", () => opened.terminate());
      onSocket(opened, channel);
    });
  });
}
