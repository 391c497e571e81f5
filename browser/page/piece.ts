// An exported piece: its picture alone, played with the pointer, the keys, the camera and MIDI.
import { serveCamera } from "../../live/page/camera.ts";
import { startStagePage } from "../../live/page/stage-page.ts";
import { kindOfFile } from "../manifest.ts";
import { filesOfKind, onDrop } from "./drops.ts";
import { loadManifest, WorkerSession } from "./session.ts";

const manifest = await loadManifest();
const session = new WorkerSession(manifest, {
  allows: () => true,
  onFailure(problem) {
    const note = Object.assign(document.createElement("p"), { textContent: problem, role: "alert" });
    note.style.cssText = "position: fixed; inset: 1em; color: white; font: 1rem system-ui";
    document.body.append(note);
  },
});
void session.start(manifest.main);
startStagePage(session.transport, "play");
serveCamera(session.transport);

// A dropped picture, movie or song takes the place of the piece's own.
onDrop((file) => {
  const kind = kindOfFile(file.name);
  const [replaced] = filesOfKind(session.files.values(), kind === "patch" ? undefined : kind);
  if (!replaced) return;
  session.files.set(replaced.path, { path: replaced.path, source: file });
  void session.start(manifest.main);
});
