// The editing page: hands each update from the server to the parts that show it.
import type { PictureHeader, RunawayNotice, State, Update } from "../view/protocol.ts";
import { serveCamera } from "./camera.ts";
import { Console } from "./console.ts";
import { byId, element } from "./dom.ts";
import { Editor } from "./editor/editor.ts";
import { Gallery } from "./gallery.ts";
import { Header } from "./header.ts";
import { Midi } from "./midi.ts";
import { paint } from "./paint.ts";
import { PatchView } from "./patch.ts";
import { Pictures } from "./pictures.ts";
import { openSocket, receiveUpdates } from "./socket.ts";
import { type Circumstances, showStatus } from "./status.ts";

/** The first update has every part. */
const state = {} as State;
let circumstances: Circumstances = { state };

const send = receiveUpdates("socket", { onUpdate, onPicture, onClose });
const runaways = openSocket("runaways");
const open = (depth: number, ...more: number[]): void =>
  send({ kind: "open", trail: [...state.trail.slice(0, depth).map(({ id }) => id), ...more] });

const header = new Header(open);
const log = new Console(send);
const midi = new Midi(send, (problem) => log.add([element("p", "warning", problem)]));
const pictures = new Pictures(send);
const gallery = new Gallery(send, (text) => editor.start(text));
const patch: PatchView = new PatchView({ send, pictures, enter: (id) => open(state.trail.length, id) }, (id, isPlain) =>
  editor.selectBox(id, isPlain),
);
const editor: Editor = new Editor(send, {
  onCursor: (id) => patch.select(id),
  onStatus(status) {
    gallery.offer(status.isEmpty && !status.isChanged);
    note({ editor: status });
  },
});

function note(changes: Partial<Circumstances>): void {
  circumstances = { ...circumstances, ...changes };
  if (changes.isStuck) header.stall();
  showStatus(circumstances);
}

function onUpdate(update: Update): void {
  Object.assign(state, update);
  header.update(update, state);
  if (update.file || update.trail) patch.viewport.reset();
  if (update.scene) patch.draw(update.scene);
  if (update.screens) pictures.stage(update.screens);
  if (update.looks) patch.show(update.looks);
  if (update.marks) patch.mark(update.marks);
  if (update.probe !== undefined) patch.tell(update.probe);
  if (update.log) log.add(update.log.map(([tone, text]) => element("p", tone, text)));
  if (update.completion) log.complete(update.completion);
  if (update.isStatementOpen !== undefined) log.showOpen(update.isStatementOpen);
  if (update.pieces) gallery.fill(update.pieces);
  if (update.wantsMidi !== undefined) midi.want(update.wantsMidi);
  editor.update(update, state);
  if (update.framesASecond !== undefined || update.textMarks || update.screens) note({});
}

function onPicture(picture: PictureHeader, bytes: ArrayBuffer): void {
  const { target } = picture;
  if (typeof target === "number") {
    pictures.draw(target, picture, bytes);
    header.countFrame(target);
  } else {
    const canvas = target === "probe" ? patch.tipCanvas : element("canvas");
    paint(canvas, picture, bytes);
    if (target === "log") log.add([canvas]);
  }
}

function onClose(): void {
  document.body.classList.add("ended");
  header.end();
  note({ hasEnded: true, isStuck: false });
}

function interrupt(): void {
  if (circumstances.isStuck) runaways.send("interrupt");
}

/** With Ctrl or Cmd, wherever the focus is. */
const SHORTCUTS = new Map<string, () => unknown>([
  ["enter", () => editor.apply()],
  ["s", () => editor.save()],
  [".", interrupt],
  [",", () => header.toggleOverlay()],
]);

addEventListener("keydown", (event) => {
  const action = (event.ctrlKey || event.metaKey) && !event.altKey && SHORTCUTS.get(event.key.toLowerCase());
  if (!action) return;
  event.preventDefault();
  action();
});
byId("apply").addEventListener("click", () => editor.apply());
byId("save").addEventListener("click", () => editor.save());
byId("revert").addEventListener("click", () => editor.revert());
byId("interrupt").addEventListener("click", interrupt);
byId("verdict").addEventListener("click", () => {
  const line = circumstances.editor?.fault?.line;
  if (line) editor.goToLine(line);
});
runaways.addEventListener("message", ({ data }) => note(JSON.parse(data) as RunawayNotice));
serveCamera();
