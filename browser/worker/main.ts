// The worker in which a patch runs: the live session of Node's `--view`, with messages in place of sockets.
import "./host.ts";
import "vscode-languageserver/browser";
import { midiInputs } from "../../formats/devices/midi/inputs.ts";
import { LiveSession } from "../../live/session/live-session.ts";
import type { Channel } from "../../live/view/protocol.ts";
import type { Socket } from "../../live/view/socket.ts";
import { View } from "../../live/view/view.ts";
import type { Workspace } from "../../live/workspace.ts";
import { classes } from "../../objects/portable.ts";
import { causeOf, defineObject, fail, type ObjectClass } from "../../runtime/index.ts";
import { parseParam } from "../../runtime/language/spelling.ts";
import { basename, resolve } from "../../runtime/paths.ts";
import { type Manifest, READY_FOLDER, type SiteFile } from "../manifest.ts";
import type { ToWorker } from "../messages.ts";
import { addFile } from "./files.ts";
import { post, takeAnswer } from "./page.ts";
import { decodeAhead } from "./pictures.ts";

const view = new View("");
const sockets = new Map<Channel, Socket>();

const workspace: Workspace = {
  classes,
  path: [READY_FOLDER],
  write(file, given) {
    const bytes = new Uint8Array(given);
    addFile({ path: resolve(file), source: new Blob([bytes]) });
    post({ kind: "saved", name: basename(file), bytes });
  },
  isSameFile: (a, b) => resolve(a) === resolve(b),
  midi: midiInputs,
};

/** Stands in for a class that needs Node, so that the rest of the patch runs. None of them has more ports. */
function absentClass(name: string): ObjectClass {
  const problem = `${name} needs Node, and does nothing in a browser`;
  return defineObject({
    name,
    summary: `${problem}.`,
    example: { gives: [] },
    args: "any",
    outlets: 2,
    create(box) {
      box.onLoad(() => fail(problem));
      return [{ anything() {} }, { anything() {} }];
    },
  });
}

async function takeFile(file: SiteFile): Promise<void> {
  addFile(file);
  await decodeAhead(file);
}

async function start({ main, params, seed, isFast, files, absent }: Manifest): Promise<void> {
  await Promise.all(files.map(takeFile));
  classes.add("Only under Node", ...absent.map(absentClass));
  const { live } = new LiveSession({
    workspace,
    name: main,
    params: Object.fromEntries(Object.entries(params).map(([name, text]) => [name, parseParam(text)])),
    seed,
    isFast,
    isAttended: true,
    view,
    // Only the page can break into a runaway, which it does by ending this worker.
    guard: (work) => {
      work();
      return true;
    },
    say: (tone, text) => (tone === "error" || tone === "warning" ? console.warn(text) : console.log(text)),
  });
  void live.patch.run({ guard: live.patch.guard, fast: isFast });
}

function connect(channel: Channel): void {
  const socket: Socket = {
    onMessage() {},
    onClose: new Set(),
    allocate: (length) => new Uint8Array(length),
    send(text, frames = []) {
      post({ kind: "channel", channel, data: text });
      for (const { buffer } of frames) post({ kind: "channel", channel, data: buffer }, [buffer]);
    },
    refuse: () => void sockets.delete(channel),
  };
  sockets.set(channel, socket);
  view.connect(socket, channel);
}

function take(message: ToWorker): void | Promise<void> {
  switch (message.kind) {
    case "start":
      return start(message.manifest);
    case "connect":
      return connect(message.channel);
    case "channel": {
      const { channel, data } = message;
      return sockets.get(channel)?.onMessage(typeof data === "string" ? data : new Uint8Array(data.buffer));
    }
    case "file":
      return takeFile(message.file);
    case "answer":
      return takeAnswer(message.id, message.answer);
  }
}

/** Messages are taken in order, so a text that names a dropped picture waits until that has been decoded. */
let taken = Promise.resolve();

self.onmessage = ({ data }: MessageEvent<ToWorker>) => {
  if (data.kind === "ping") post({ kind: "pong" });
  else taken = taken.then(() => take(data)).catch((error) => post({ kind: "failed", problem: causeOf(error) }));
};
