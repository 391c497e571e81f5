// How soon a save is applied, and what the prompt and the view cost a running patch.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import WebSocket from "ws";
import { at, COMMAND, gridpatch, HERE, inTurns, median, node, table, timed, written } from "./support.mjs";

const SAVES = 30;
const FRAMES = 400;

/** The milliseconds from each save to the line that a program prints for it. */
async function delays(args) {
  const chain = Array.from({ length: 100 }, (_, i) => `[# + ${i}]`).join("\n  -> ");
  const text = (n) => `[metro 16, 1] -> [#store (64 64 # 1)] -> ${chain}\n[print] <- ${n}\n`;
  written("watched.gp", text(0));
  const child = spawn(process.execPath, args);
  const lines = createInterface(child.stdout);
  await once(lines, "line");
  const times = [];
  for (let n = 1; n <= SAVES; n++) {
    await setTimeout(30);
    const next = written("next.gp", text(n));
    times.push(await timed(() => Promise.all([once(lines, "line"), renameSync(next, at("watched.gp"))])));
  }
  child.kill();
  return times;
}

/** Milliseconds a frame, flat out at 720p, with a page that takes what it can get, one that is stuck, or none. */
async function frameTime(page) {
  const patch = written(
    "viewed.gp",
    `go = [t b b] -> [metro 1] -> [t b] -> n = [f] -> [+ 1] -> n:1
    n -> [t b] -> world = [#store (720 1280 3 # 1 50 200 7)] -> [#convolve (3 3 # 1)] -> next = [# & 255] -> world:1
    next -> [#out window]
    go:1 -> clock = [realtime] -> [print -n]
    n -> [sel ${FRAMES}] -> clock:1`,
  );
  const child = spawn(process.execPath, [COMMAND, "repl", patch, "--view", "--fast"], {
    env: { ...process.env, GRIDPATCH_WINDOW: "view", XDG_STATE_HOME: mkdtempSync(at("state-")) },
  });
  const [address] = await once(createInterface(child.stderr), "line");
  if (page !== "none") {
    const socket = new WebSocket(/http:\S+/.exec(address)[0]).on("error", () => {});
    socket.on("message", () => page === "quick" && socket.send('{"kind":"ready"}'));
    await once(socket, "open");
  }
  child.stdin.write("go <- bang\n");
  const [milliseconds] = await once(createInterface(child.stdout), "line");
  child.kill();
  await once(child, "close");
  return milliseconds / FRAMES;
}

export default async () => {
  const bare = `console.log(0); fs.watch(${JSON.stringify(at(""))}, (_, name) => name === "watched.gp" && console.log(1))`;
  const [applied, noticed] = [await delays([COMMAND, "run", at("watched.gp"), "--watch"]), await delays(["-e", bare])];
  const [none, stuck, quick] = await inTurns(3, ...["none", "stuck", "quick"].map((page) => () => frameTime(page)));
  const messages = join(HERE, "messages.gp");
  const timeIn = (output) => JSON.parse(output).message[1];
  const [typed, run] = await inTurns(
    3,
    () => timeIn(node([COMMAND, "repl"], { input: readFileSync(messages) })),
    () => timeIn(gridpatch("run", messages)),
  );
  const row = (name, time, peer, peerTime) => [name, time, peer, peerTime, time / peerTime];
  table(
    ["Live coding", "ms", "Peer", "ms", "Ratio"],
    [
      row("A save of 100 boxes is applied, median", median(applied), "a bare fs.watch hears of it", median(noticed)),
      row(`The slowest of ${SAVES} saves`, Math.max(...applied), "the same", Math.max(...noticed)),
      row("A 720p frame, flat out, with a stuck page", stuck, "no page", none),
      row("The same with a page that keeps up", quick, "no page", none),
      row("messages.gp at the prompt", typed, "gridpatch run", run),
    ],
  );
};
