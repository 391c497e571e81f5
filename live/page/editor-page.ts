// The editing page: hands each update from the session to the parts that show it.
import type { PictureHeader, RunawayNotice, State, Update } from "../view/protocol.ts";
import { serveCamera } from "./camera.ts";
import { Console } from "./console.ts";
import { button, byId, element } from "./dom.ts";
import { Editor } from "./editor/editor.ts";
import { Gallery } from "./gallery.ts";
import { Header } from "./header.ts";
import { Midi } from "./midi.ts";
import { paint } from "./paint.ts";
import { PatchView } from "./patch.ts";
import { Pictures } from "./pictures.ts";
import { type Circumstances, showStatus } from "./status.ts";
import type { Transport } from "./transport.ts";
import { receiveUpdates } from "./updates.ts";

/** What an entry point can add to the page, and ask of it. */
export interface EditorPage {
  /** The text in the editor, applied or not. */
  text(): string;
  /** Puts a text in the editor, and applies it. */
  start(text: string): void;
  /** Puts a text in the editor, and does not apply it. */
  offer(text: string): void;
  /** Runs a statement or a command, as if it were typed at the prompt. */
  enter(line: string): void;
  /** The canvas of the first window. */
  picture(): HTMLCanvasElement | null;
  /** Adds a button to the top bar. */
  addTool(label: string, onClick: () => void): HTMLButtonElement;
  say(tone: "note" | "warning" | "error", text: string): void;
}

export function startEditorPage(transport: Transport): EditorPage {
  /** The first update has every part. */
  const state = {} as State;
  let circumstances: Circumstances = { state };

  const send = receiveUpdates(transport, "socket", { onUpdate, onPicture, onClose });
  const runaways = transport("runaways", { onMessage: (data) => note(JSON.parse(String(data)) as RunawayNotice) });
  const open = (depth: number, ...more: number[]): void =>
    send({ kind: "open", trail: [...state.trail.slice(0, depth).map(({ id }) => id), ...more] });

  const header = new Header(open);
  const log = new Console(send);
  const midi = new Midi(send, (problem) => log.add([element("p", "warning", problem)]));
  const pictures = new Pictures(send);
  const gallery = new Gallery(send, (text) => editor.start(text));
  const patch: PatchView = new PatchView(
    { send, pictures, enter: (id) => open(state.trail.length, id) },
    (id, isPlain) => editor.selectBox(id, isPlain),
  );
  const editor: Editor = new Editor(transport, send, {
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
    if (circumstances.isStuck) runaways("interrupt");
  }

  /** With Ctrl or Cmd, wherever the focus is. */
  const shortcuts = new Map<string, () => unknown>([
    ["enter", () => editor.apply()],
    ["s", () => editor.save()],
    [".", interrupt],
    [",", () => header.toggleOverlay()],
  ]);

  addEventListener("keydown", (event) => {
    const action = (event.ctrlKey || event.metaKey) && !event.altKey && shortcuts.get(event.key.toLowerCase());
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
  serveCamera(transport);

  return {
    text: () => editor.text,
    start: (text) => editor.start(text),
    offer: (text) => editor.offer(text),
    enter: (text) => send({ kind: "enter", text }),
    picture: () => document.querySelector("#stage canvas"),
    addTool: (label, onClick) => byId("tools").appendChild(button("tool", label, onClick, label)),
    say: (tone, text) => log.add([element("p", tone, text)]),
  };
}
