// The page of the live view: it draws each update from the server, and then asks for the next.
import type { PictureHeader, State, Update } from "../protocol.ts";
import { Console } from "./console.ts";
import { button, byId, element, type Send } from "./dom.ts";
import { Editor } from "./editor.ts";
import { PatchView } from "./patch.ts";
import { Pictures, paint } from "./pictures.ts";

const socket = new WebSocket(`ws://${location.host}/socket${location.search}`);
socket.binaryType = "arraybuffer";
const send: Send = (request) => socket.readyState === WebSocket.OPEN && socket.send(JSON.stringify(request));

let file = "";
let trail: State["trail"] = [];
/** The pictures of the latest update whose bytes are still to come. */
let awaited: PictureHeader[] = [];

const open = (depth: number, ...more: number[]): void =>
  send({ kind: "open", trail: [...trail.slice(0, depth).map(({ id }) => id), ...more] });
const pictures = new Pictures(send);
const patch = new PatchView({ send, pictures, enter: (id) => open(trail.length, id) });
const editor = new Editor(send);
const log = new Console(send);

function drawTrail(): void {
  const names = [file.replace(/.*[\\/]/, ""), ...trail.map(({ text }) => text)];
  byId("trail").replaceChildren(...names.map((name, depth) => button("", name, () => open(depth), name)));
  document.title = `${names[0]} · gridpatch`;
  patch.viewport.reset();
}

function take(update: Update): void {
  awaited = [...(update.pictures ?? [])];
  file = update.file ?? file;
  trail = update.trail ?? trail;
  if (update.file || update.trail) drawTrail();
  if (update.applied) editor.judge(update.applied);
  if (update.text !== undefined) editor.follow(update.text);
  if (update.scene) patch.draw(update.scene);
  if (update.screens) pictures.stage(update.screens);
  if (update.looks) patch.show(update.looks);
  if (update.marks) patch.mark(update.marks);
  if (update.probe !== undefined) patch.tell(update.probe);
  if (update.log) log.add(update.log.map(([tone, text]) => element("p", tone, text)));
  if (update.completion) log.complete(update.completion);
  if (update.isStatementOpen !== undefined) log.showOpen(update.isStatementOpen);
  if (update.refusal !== undefined) byId("refusal").textContent = update.refusal;
  if (update.framesASecond !== undefined)
    byId("rate").textContent = update.framesASecond === null ? "" : `${update.framesASecond} fps`;
}

function takePicture(header: PictureHeader, bytes: ArrayBuffer): void {
  if (typeof header.target === "number") pictures.draw(header.target, header, bytes);
  else {
    const canvas = header.target === "probe" ? patch.tipCanvas : element("canvas");
    paint(canvas, header, bytes);
    if (header.target === "log") log.add([canvas]);
  }
}

socket.addEventListener("message", ({ data }: MessageEvent<string | ArrayBuffer>) => {
  try {
    if (typeof data === "string") take(JSON.parse(data));
    else takePicture(awaited.shift() as PictureHeader, data);
  } finally {
    // A hidden tab gets no animation frames, and so costs the patch nothing.
    if (awaited.length === 0) requestAnimationFrame(() => send({ kind: "ready" }));
  }
});

socket.addEventListener("close", () => {
  document.body.classList.add("ended");
  byId("refusal").textContent = "The run has ended, or can no longer be reached.";
  byId("rate").textContent = "";
});

for (const pane of ["code", "patch"]) {
  const toggle = byId(`show-${pane}`);
  toggle.addEventListener("click", () => {
    toggle.ariaPressed = String(!byId(pane).toggleAttribute("hidden"));
  });
}
