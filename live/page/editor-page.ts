// The editing page: hands each update from the session to the parts that show it.

import type { PictureHeader, RunawayNotice, State, Update } from "../view/protocol.ts";
import { serveCamera } from "./camera.ts";
import { Console } from "./console.ts";
import { Desk } from "./desk.ts";
import { button, byId, download, element } from "./dom.ts";
import { compare } from "./editor/comparison.ts";
import { Editor } from "./editor/editor.ts";
import { Gallery } from "./gallery.ts";
import { Header } from "./header.ts";
import { Midi } from "./midi.ts";
import { showNotice } from "./notices.ts";
import { paint } from "./paint.ts";
import { makePanesResizable } from "./panes.ts";
import { PatchView } from "./patch.ts";
import { Pictures } from "./pictures.ts";
import { type Circumstances, showStatus } from "./status.ts";
import type { Transport } from "./transport.ts";
import { receiveUpdates } from "./updates.ts";

const STATUS_PARTS: readonly (keyof State)[] = [
  "framesASecond",
  "isAtRest",
  "textMarks",
  "screens",
  "isSaved",
  "savedAs",
  "file",
];

/** The time in its name keeps a take from replacing the one before. */
const recordCommand = (file: string): string =>
  `.record ${file.replace(/\.\w+$/, "")}-${new Date().toLocaleString("sv").replace(" ", "T").replaceAll(":", "")}.mp4`;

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
  const desk = new Desk(send);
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
    header.showSaved(state.isSaved !== false && !circumstances.editor?.isChanged);
    showStatus(circumstances);
  }

  function onUpdate(update: Update): void {
    Object.assign(state, update);
    header.update(update, state);
    if (update.file || update.trail) patch.viewport.reset();
    // These take room from the drawing, which is laid out for what is left.
    if (update.screens) pictures.stage(update.screens);
    if (update.scene) for (const part of [desk, patch]) part.draw(update.scene);
    if (update.looks) for (const part of [patch, desk]) part.show(update.looks);
    if (update.marks) patch.mark(update.marks);
    if (update.probe !== undefined) patch.tell(update.probe);
    if (update.log) log.add(update.log.map(([tone, text]) => element("p", tone, text)));
    if (update.completion) log.complete(update.completion);
    if (update.isStatementOpen !== undefined) log.showOpen(update.isStatementOpen);
    if (update.pieces) gallery.fill(update.pieces);
    if (update.wantsMidi !== undefined) midi.want(update.wantsMidi);
    editor.update(update, state);
    if (update.offer !== undefined) showOffer(update.offer);
    if (update.conflict !== undefined) {
      const actions = { Compare: () => void editor.resolveFile(false) };
      showNotice(
        "conflict",
        update.conflict && { text: `${header.name} has changed on disk, and so has the patch.`, actions },
      );
    }
    if (STATUS_PARTS.some((part) => part in update)) note({});
  }

  function showOffer(offer: State["offer"]): void {
    if (!offer) return void showNotice("offer", null);
    const { time, text } = offer;
    const news = `Unsaved edits of ${new Date(time).toLocaleString()} have been recovered.`;
    const actions = {
      Restore: () => send({ kind: "recover", time, isWanted: true }),
      Dismiss: () => send({ kind: "recover", time, isWanted: false }),
    };
    const show = async (): Promise<void> => {
      const sides = [
        { title: "Now", text: editor.text },
        { title: "Recovered", text },
      ] as const;
      const choice = await compare({ question: news, sides, choices: ["Restore", "Dismiss"] });
      if (choice) actions[choice]();
    };
    showNotice("offer", { text: news, actions: { Restore: actions.Restore, Compare: show, Dismiss: actions.Dismiss } });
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
    for (const part of [header, log, editor]) part.end();
    for (const id of ["patch", "desk", "gallery", "save", "apply"]) byId(id).inert = true;
    for (const kind of ["offer", "conflict"] as const) showNotice(kind, null);
    const actions = { Download: () => download(header.name.replace(/\.pd$/i, ".gp"), editor.text) };
    showNotice("end", { text: "This page can no longer edit or save. You can still take its text.", actions });
    note({ hasEnded: true, isStuck: false });
  }

  function interrupt(): void {
    if (circumstances.isStuck) runaways("interrupt");
  }

  /** With Ctrl or Cmd, wherever the focus is. */
  const shortcuts = new Map<string, (event: KeyboardEvent) => unknown>([
    ["enter", () => editor.apply()],
    ["s", ({ shiftKey }) => editor.save(shiftKey || undefined)],
    [".", interrupt],
    [",", () => header.toggleOverlay()],
  ]);

  addEventListener("keydown", (event) => {
    const action = (event.ctrlKey || event.metaKey) && !event.altKey && shortcuts.get(event.key.toLowerCase());
    if (!action) return;
    event.preventDefault();
    if (!circumstances.hasEnded) action(event);
  });
  byId("apply").addEventListener("click", () => editor.apply());
  byId("save").addEventListener("click", () => editor.save());
  byId("revert").addEventListener("click", () => editor.revert());
  byId("interrupt").addEventListener("click", interrupt);
  byId("verdict").addEventListener("click", () => {
    const line = circumstances.editor?.fault?.line;
    if (line) editor.goToLine(line);
  });
  byId("record").addEventListener("click", () => {
    send({ kind: "enter", text: state.recording ? ".record stop" : recordCommand(header.name) });
  });
  makePanesResizable();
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
