import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import WebSocket from "ws";
import { gridpatch } from "../support/command.js";
import { freePort } from "../support/network.js";
import { served } from "./served.js";
import { soon } from "./support.js";

const UPGRADE = {
  connection: "Upgrade",
  upgrade: "websocket",
  "sec-websocket-version": "13",
  "sec-websocket-key": "AAAAAAAAAAAAAAAAAAAAAA==",
};

function statusOf({ hostname, port }, path, headers = {}) {
  return new Promise((resolve, reject) => {
    const answer = (response) => {
      resolve(response.statusCode);
      response.destroy();
    };
    request({ hostname, port, path, headers, agent: false })
      .on("response", answer)
      .on("upgrade", answer)
      .on("error", reject)
      .end();
  });
}

async function connected(url, path = "/socket") {
  const socket = new WebSocket(`ws://${url.host}${path}${url.search}`);
  const updates = [];
  const frames = [];
  socket.on("message", (data, isBinary) => (isBinary ? frames.push(data) : updates.push(JSON.parse(data))));
  onTestFinished(() => socket.terminate());
  await once(socket, "open");
  return { socket, updates, frames };
}

test("every request and socket needs the token, the right Host, and no foreign Origin", async () => {
  const { url } = await served({ "a.gp": "[f]" });
  const wrong = url.search.replace(/.$/, "x");
  for (const [path, more, success] of [
    ["/", {}, 200],
    ["/main.js", {}, 200],
    ["/style.css", {}, 200],
    ...["/stage", "/stage.js", "/stage.css"].map((path) => [path, {}, 200]),
    ...["/socket", "/watch", "/lsp", "/camera", "/runaways"].map((path) => [path, UPGRADE, 101]),
  ]) {
    const status = (search, headers) => statusOf(url, path + search, { ...more, ...headers });
    expect(await status(url.search)).toBe(success);
    expect(await status(url.search, { host: "localhost:9", origin: "http://localhost:9" })).toBe(success);
    for (const search of ["", "?token=", wrong, `${url.search}0`]) expect(await status(search)).toBe(403);
    for (const host of ["example.test", "localhost.example.test"]) expect(await status(url.search, { host })).toBe(403);
    for (const origin of ["http://example.test", "null", "http://127.0.0.1:1"])
      expect(await status(url.search, { origin })).toBe(403);
  }
  expect(await statusOf(url, `/../core.cjs${url.search}`)).toBe(404);
});

test("the projector's token gets the picture, and can neither edit nor learn the text or the other token", async () => {
  const patch = "p = [print]\n[#out window] <- 1 1 3 # 1 2 3\np <- secret";
  const { url, stageUrl, printed } = await served({ "a.gp": patch });
  const { search } = stageUrl;
  for (const path of ["/", "/main.js", "/style.css", "/watch"]) expect(await statusOf(url, path + search)).toBe(403);
  for (const path of ["/", "/socket", "/lsp", "/camera", "/runaways", "/stage", "/watch/"])
    expect(await statusOf(url, path + search, UPGRADE)).toBe(403);
  expect(await (await fetch(stageUrl)).text()).not.toContain(url.searchParams.get("token"));
  for (const request of [
    { kind: "enter", text: "p <- 1" },
    { kind: "apply", text: "[print] <- 2" },
    { kind: "keypress", id: 0, y: 0, x: 0, buttons: 0, key: "a" },
  ]) {
    const { socket, updates, frames } = await connected(stageUrl, "/watch");
    await soon(() => frames.map((frame) => [...frame])).toEqual([[1, 2, 3]]);
    socket.send(JSON.stringify(request));
    expect((await once(socket, "close"))[0]).toBe(1008);
    expect(updates.map(Object.keys)).toEqual([["pictures"]]);
  }
  expect(printed()).toBe("print: secret\n");
});

test("a language client that says exit does not end the run", async () => {
  const { url, printed } = await served({ "a.gp": "p = [print]" });
  const language = await connected(url, "/lsp");
  language.socket.send(JSON.stringify({ jsonrpc: "2.0", method: "exit" }));
  language.socket.send(JSON.stringify({ jsonrpc: "2.0", id: 1, method: "shutdown" }));
  await soon(() => language.updates).toHaveLength(1);
  (await connected(url)).socket.send(JSON.stringify({ kind: "enter", text: "p <- 1" }));
  await soon(printed).toBe("print: 1\n");
});

test("it listens on loopback alone, on the port that is asked for, with a new token each run", async () => {
  const port = await freePort();
  const { url, cwd } = await served({ "a.gp": "[f]" }, ["repl", "a.gp", "--view-port", String(port)]);
  const hex = port.toString(16).toUpperCase().padStart(4, "0");
  expect(readFileSync("/proc/net/tcp", "utf8").match(new RegExp(`\\w{8}(?=:${hex} 0{8}:0000 0A)`, "g"))).toEqual([
    "0100007F",
  ]);
  expect(url.search).not.toBe((await served({ "a.gp": "[f]" })).url.search);
  expect(gridpatch(["run", "a.gp", "--view-port", String(port)], { cwd })).toMatchObject({
    status: 2,
    stderr: `gridpatch: cannot serve the live view on port ${port}: address already in use\n`,
  });
});

test("a page that does not keep up is sent nothing more, and then gets the newest frame", async () => {
  const patch =
    "[metro 5, 1] -> n = [f] -> [+ 1] -> n:1\nn -> [#outer >> (0 8 16)] -> [#redim (300 300 3)] -> [#out window]\nn -> [print -n]";
  const { url, printed } = await served({ "a.gp": patch });
  const count = () => printed().split("\n").length - 1;
  await soon(count).toBeGreaterThan(0);
  const { socket, updates, frames } = await connected(url);
  await soon(() => frames).toHaveLength(1);
  await soon(count).toBeGreaterThan(count() + 100);
  expect([updates.length, frames.length]).toEqual([1, 1]);
  const reached = count() - 1;
  socket.send(JSON.stringify({ kind: "ready" }));
  await soon(() => frames).toHaveLength(2);
  expect(frames[1].readUIntLE(0, 3)).toBeGreaterThanOrEqual(reached);
});

test("a message that the page would never send closes that socket, and nothing else", async () => {
  const { url, child, printed } = await served({ "a.gp": "p = [print]" });
  for (const message of [
    "{",
    "null",
    '{"kind":"toString"}',
    '{"kind":"enter"}',
    '{"kind":"fit","id":1,"rows":0,"columns":0}',
    '{"kind":"midi","port":"","bytes":[144,300]}',
    '{"kind":"touch","id":1,"values":[{}]}',
  ]) {
    const { socket } = await connected(url);
    socket.send(message);
    expect((await once(socket, "close"))[0]).toBe(1008);
  }
  const { socket } = await connected(url);
  for (const each of [
    { kind: "touch", id: 99, values: [] },
    { kind: "probe", id: 1, outlet: 9 },
    { kind: "open", trail: [1] },
    { kind: "enter", text: "p <- 1" },
  ])
    socket.send(JSON.stringify(each));
  await soon(printed).toBe("print: 1\n");
  expect(child.output.stderr.split("\n")).toHaveLength(3);
});
