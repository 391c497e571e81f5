// The language service on a large patch, and the page in Chromium: a dragged number, and its frame rate.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import WebSocket from "ws";
import { clientOf } from "../service/client.js";
import { at, COMMAND, median, table, timed, written } from "./support.mjs";

const ROUNDS = 40;
const spread = (values) => [median(values), Math.max(...values)];

async function service() {
  const line = (i) =>
    `${i ? `b${i - 1}` : "[inlet]"} -> [# + ${i}] -> [#convolve (3 3 # 1)] -> [#clip] -> [#t] -> b${i} = [#blend 0.5]`;
  const text = Array.from({ length: 100 }, (_, i) => line(i)).join("\n");
  const child = spawn(process.execPath, [COMMAND, "lsp", "--stdio"]);
  const client = await clientOf(child);
  const uri = "untitled:large";
  await client.open(uri, text);
  const diagnostics = [];
  const completion = [];
  for (let i = 0; i < ROUNDS; i++) {
    diagnostics.push(await timed(() => client.change(uri, { text: `${text}\nb${i} -> [#con` })));
    completion.push(await timed(() => client.request("completion", uri, { position: { line: 100, character: 20 } })));
  }
  child.kill();
  return [
    ["Diagnostics of 500 boxes after a change, ms", ...spread(diagnostics)],
    ["Completion in them, ms", ...spread(completion)],
  ];
}

/** Gives the editor's address and the projector's. */
async function serve(text) {
  const env = { ...process.env, GRIDPATCH_WINDOW: "view", XDG_STATE_HOME: at("") };
  const child = spawn(process.execPath, [COMMAND, "run", written("shown.gp", text), "--view"], { env });
  const addresses = [];
  for await (const line of createInterface(child.stderr))
    if (addresses.push(...(/http:\S+/.exec(line) ?? [])) === 2) break;
  return { child, addresses };
}

/** How many pictures come after a dragged number is sent, up to the first that shows it. */
async function drag() {
  const text = (level) =>
    `[#canvas 720 1280] -> [#osc] -> [#kaleidoscope] -> [#shade 0 * $f1 + ${level} / 255] -> [#out window]`;
  const { child, addresses } = await serve(text(0));
  const socket = new WebSocket(addresses[0]);
  const pictures = new EventTarget();
  socket.on("message", (data, isPicture) => {
    if (isPicture) pictures.dispatchEvent(new CustomEvent("picture", { detail: data[0] }));
    else socket.send('{"kind":"ready"}');
  });
  await sleep(2000);
  const counts = [];
  for (let level = 1; level <= ROUNDS; level++) {
    await sleep(20 + (level % 17));
    socket.send(JSON.stringify({ kind: "adjust", text: text(level), continuesDrag: level > 1 }));
    let count = 1;
    while ((await once(pictures, "picture"))[0].detail !== level) count++;
    counts.push(count);
  }
  socket.terminate();
  child.kill();
  return ["Frames until a dragged number shows, at 720p", ...spread(counts)];
}

/** Of one process, and of all the others, which here are Chromium's. */
function busySeconds(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
  const own = (Number(fields[11]) + Number(fields[12])) / 100;
  return [own, cpus().reduce((sum, { times }) => sum + times.user + times.sys, 0) / 1000 - own];
}

/** Playwright has each message of a socket copied to it, which takes longer than showing a picture. This does not. */
async function openInChromium(address) {
  const flags = ["--headless", "--no-sandbox", "--disable-gpu", "--window-size=1920,1080", "--remote-debugging-port=0"];
  const browser = spawn("chromium", [
    ...flags,
    "--disable-background-networking",
    `--user-data-dir=${at("chromium")}`,
    address,
  ]);
  let host;
  for await (const line of createInterface(browser.stderr)) {
    host = /ws:\/\/([^/]+)/.exec(line)?.[1];
    if (host) break;
  }
  browser.stderr.resume();
  await sleep(2000);
  const targets = await (await fetch(`http://${host}/json`)).json();
  const socket = new WebSocket(targets.find(({ type }) => type === "page").webSocketDebuggerUrl);
  await once(socket, "open");
  return {
    async evaluate(work) {
      const params = { expression: `(${work})()`, returnByValue: true };
      socket.send(JSON.stringify({ id: 1, method: "Runtime.evaluate", params }));
      return JSON.parse((await once(socket, "message"))[0]).result.result.value;
    },
    close: () => Promise.all([once(browser, "exit"), socket.terminate(), browser.kill()]),
  };
}

async function framesShown(text, address, seconds = 4) {
  const { child, addresses } = await serve(text);
  const page = await openInChromium(addresses[address]);
  await page.evaluate(() => {
    const { putImageData } = CanvasRenderingContext2D.prototype;
    let isNew = false;
    window.frameCount = 0;
    CanvasRenderingContext2D.prototype.putImageData = function (...args) {
      isNew = true;
      putImageData.apply(this, args);
    };
    const count = () => {
      window.frameCount += Number(isNew);
      isNew = false;
      requestAnimationFrame(count);
    };
    count();
  });
  await sleep(2000);
  const counters = async () => [await page.evaluate(() => window.frameCount), ...busySeconds(child.pid)];
  const before = await counters();
  await sleep(1000 * seconds);
  const rates = (await counters()).map((count, i) => (count - before[i]) / seconds);
  await page.close();
  child.kill();
  return rates;
}

const PIECES = {
  "`#osc`": "[#canvas 1080 1920] -> [#osc] -> [#out window]",
  "`#osc` and `#kaleidoscope`": "[#canvas 1080 1920] -> [#osc] -> [#kaleidoscope] -> [#out window]",
  prism: "[prism 1080 1920]",
};

export default async () => {
  table(["Measure", "Median", "Worst"], [...(await service()), await drag()]);
  const rows = [];
  for (const [name, text] of Object.entries(PIECES))
    for (const [address, place] of ["editor", "projector"].entries())
      rows.push([name, place, ...(await framesShown(text, address))]);
  console.log();
  table(["1080p piece at 60", "Page", "Frames shown a second", "Cores for gridpatch", "Cores for Chromium"], rows);
};
