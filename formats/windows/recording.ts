// `run --record`: one file, or one numbered series, takes what all the windows would show.
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { attempt } from "../../runtime/index.ts";
import type { Writer } from "../format.ts";
import { openFileWriter } from "../open.ts";
import { FormatOptions } from "../options.ts";
import type { Display } from "./window.ts";

let writer: Writer | undefined;

function start(name: string): Writer {
  const options = new FormatOptions();
  options.append = true;
  attempt(`cannot make the folder for ${name}`, () => mkdirSync(dirname(name), { recursive: true }));
  return openFileWriter({ name }, options);
}

export function recordingDisplay(name: string): Display {
  writer ??= start(name);
  return { show: (picture) => writer?.write(picture), close() {} };
}

/** Finishes the file. It outlasts each window, since a patch may close one and open another. */
export function endRecording(): void {
  const finished = writer;
  writer = undefined;
  finished?.close();
}
