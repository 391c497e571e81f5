// Node's files and MIDI ports, for a live session.

import { realpathSync, unwatchFile, watch, watchFile } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, resolve } from "node:path";
import { midiInputs } from "../../formats/devices/midi/inputs.ts";
import { checkTextOutput } from "../../formats/index.ts";
import { writeFile } from "../../formats/io/output.ts";
import { isSameFile } from "../../formats/io/overwrite.ts";
import { LiveRecorder } from "../../formats/movies/recording/live-recorder.ts";
import type { Vocabulary, Workspace } from "../../live/workspace.ts";
import { classes } from "../../objects/index.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import type { CommonFlags } from "../common-flags.ts";
import { searchPath } from "../setup.ts";
import { versionFiles } from "./version-files.ts";

/** For the file systems that send no events. */
const POLLING_MS = 500;

/** It is the folder that is watched, since an editor that saves by renaming puts another file in this one's place. */
function watchPatch(file: string, onChange: () => void): () => void {
  watchFile(file, { interval: POLLING_MS }, onChange);
  const paths = new Set([resolve(file), orNothing(() => realpathSync(file)) ?? resolve(file)]);
  const folders = [...paths].flatMap((path) => {
    const folder = orNothing(() =>
      watch(dirname(path), (_, name) => (name ?? basename(path)) === basename(path) && onChange()),
    );
    return folder?.on("error", () => folder.close()) ?? [];
  });
  return () => {
    unwatchFile(file, onChange);
    for (const folder of folders) folder.close();
  };
}

export const vocabularyOf = (flags: Pick<CommonFlags, "path">): Vocabulary => ({
  classes,
  path: searchPath(flags),
  home: homedir(),
});

export const workspaceOf = (flags: Pick<CommonFlags, "path">): Workspace => ({
  ...vocabularyOf(flags),
  write(file, bytes) {
    checkTextOutput(file, { isPatch: true });
    writeFile(file, [bytes], { isRevision: true });
  },
  isSameFile,
  versions: versionFiles,
  recorder: (session, warn) => new LiveRecorder(session, warn),
  watch: watchPatch,
  midi: midiInputs,
});
