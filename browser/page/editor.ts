// The whole editor on a worker: the playground, or a piece that was exported with `--editor`.
import { download } from "../../live/page/dom.ts";
import { startEditorPage } from "../../live/page/editor-page.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import { decodeText } from "../../runtime/text.ts";
import { kindOfFile } from "../manifest.ts";
import { recordClip, savePicture } from "./downloads.ts";
import { chooseFiles, filesOfKind, nameFor, onDrop, STARTERS, writtenName } from "./drops.ts";
import { hasLinkedText, linkedText, linkTo } from "./links.ts";
import { loadManifest, WorkerSession } from "./session.ts";

/** Each link has a draft of its own, so opening another in this tab loses nothing. */
const DRAFT_KEY = `gridpatch ${location.pathname}${location.hash}`;
const DRAFT_INTERVAL_MS = 1000;

const manifest = await loadManifest();
/** A browser remembers what a site may use, but a link is someone else's patch, so this page asks again. */
const isFromLink = hasLinkedText();
const answers = new Map<string, boolean>();

const session = new WorkerSession(manifest, {
  allows(device) {
    if (isFromLink && !answers.has(device))
      answers.set(device, confirm(`The patch from this link wants to use your ${device}. Allow it?`));
    return answers.get(device) ?? true;
  },
  onSaved: (name, bytes) => download(name, new Blob([bytes])),
  onFailure: (problem) => page.say("error", problem),
  async onInterrupt() {
    const text = page.text();
    await session.start(undefined);
    page.offer(text);
    page.say("warning", "interrupted: the patch is stopped until you apply it again");
  },
});

const draft = orNothing(() => sessionStorage.getItem(DRAFT_KEY));
const isRunning = session.start(isFromLink ? undefined : manifest.main);
const page = startEditorPage(session.transport);

const keepDraft = (): void => orNothing(() => sessionStorage.setItem(DRAFT_KEY, page.text()));

async function share(): Promise<void> {
  const link = await linkTo(page.text());
  const isCopied = await navigator.clipboard?.writeText(link).then(
    () => true,
    () => false,
  );
  page.say(
    "note",
    `${isCopied ? "This link is copied" : "Copy this link"}. It holds the text, and no dropped file: ${link}`,
  );
}

/** A file takes the place of one of its kind in the text, or starts a patch where there is none. */
async function takeFile(file: File): Promise<void> {
  const name = nameFor(file);
  const kind = kindOfFile(name);
  const text = page.text();
  const replaced = filesOfKind(session.files.values(), kind === "patch" ? undefined : kind)
    .map(writtenName)
    .find((each) => text.includes(each));
  session.addFile({ path: `/${name}`, source: file });
  const starter =
    kind === "patch" ? decodeText(new Uint8Array(await file.arrayBuffer())) : kind && STARTERS[kind]?.(name);
  if (text.trim() === "" && starter) page.start(starter);
  else if (replaced && replaced !== name) page.start(text.replaceAll(replaced, name));
  else page.say("note", `The patch can now use ${name}.`);
}

function withPicture(action: (canvas: HTMLCanvasElement) => void): void {
  const canvas = page.picture();
  if (canvas) action(canvas);
  else page.say("warning", "there is no picture yet; send one to [#out window]");
}

let stopRecording: (() => void) | undefined;

function toggleRecording(): void {
  const show = (stop: (() => void) | undefined): void => {
    stopRecording = stop;
    record.textContent = stop ? "Stop" : "Clip";
  };
  if (stopRecording) stopRecording();
  else withPicture((canvas) => show(recordClip(canvas, session.media.audio.tracks(), () => show(undefined))));
}

page.addTool("Open", () => chooseFiles(takeFile));
page.addTool("PNG", () => withPicture(savePicture));
const record = page.addTool("Clip", toggleRecording);
page.addTool("Share", share);
onDrop(takeFile);

addEventListener("hashchange", () => location.reload());
await isRunning;
const text = draft ?? (isFromLink ? await linkedText().catch((error) => page.say("error", error.message)) : undefined);
if (text && text !== page.text()) page.start(text);
setInterval(keepDraft, DRAFT_INTERVAL_MS);
addEventListener("pagehide", keepDraft);
