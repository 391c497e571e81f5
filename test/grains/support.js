import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import {
  AudioGrain,
  CodedAudioGrain,
  CodedVideoGrain,
  EmptyGrain,
  EventGrain,
  VideoGrain,
} from "../../formats/grains/index.ts";
import { COMMAND, ROOT, start } from "../support/command.js";

export const FLOW_ID = "5fbec3b1-1b0f-417d-9059-8b94a47197ed";
export const SOURCE_ID = "2aa143ac-0ab7-4d75-bc32-5c00c13d186f";

export const counting = (length, first = 0) => Uint8Array.from({ length }, (_, i) => first + 7 * i);

export const smallVideo = (changes = {}) =>
  new VideoGrain({ format: "U8_420", width: 4, height: 2, rate: 25, data: counting(12), flowId: FLOW_ID, ...changes });

export function everyKind() {
  const common = { flowId: FLOW_ID, sourceId: SOURCE_ID, originTimestamp: "281474976710655:999999999", rate: "50/2" };
  const timelabels = [{ tag: "sixteen bytes: a", count: 7, rate: "30000/1001", dropFrame: true }];
  const coded = { originWidth: 6, originHeight: 4, codedWidth: 16, codedHeight: 16, unitOffsets: [0, 3] };
  return [
    smallVideo({ ...common, timelabels, pixelAspectRatio: "16/15", syncTimestamp: "3:4" }),
    new CodedVideoGrain({
      ...common,
      ...coded,
      format: "H264",
      isKeyFrame: true,
      temporalOffset: -2,
      data: counting(9),
    }),
    new AudioGrain({ ...common, format: "S24_PAIRS", channels: 3, samples: 2, data: counting(24) }),
    new CodedAudioGrain({
      ...common,
      format: "AAC",
      channels: 2,
      samples: 9,
      priming: 2,
      remainder: 1,
      data: counting(5),
    }),
    new EventGrain({ ...common, event: { type: "urn:x:test", topic: "/é", data: [{ path: "a", post: [1] }] } }),
    new EmptyGrain(common),
  ];
}

/** A GSF block of these fields and children. */
export function block(tag, ...parts) {
  const bytes = Buffer.concat([Buffer.from(`${tag}    `), ...parts.map((part) => Buffer.from(part))]);
  bytes.writeUInt32LE(bytes.length, 4);
  return bytes;
}

export const ffmpeg = (args, input) =>
  execFileSync("ffmpeg", ["-v", "error", ...args.split(" ")], { input, maxBuffer: 2 ** 29 });

/** Runs a line of bash in which `gridpatch` is the built command. */
export function shell(line, cwd) {
  const script = `set -o pipefail; gridpatch() { "$NODE" "$GRIDPATCH" "$@"; }; ${line}`;
  const env = { ...process.env, NODE: process.execPath, GRIDPATCH: COMMAND };
  return spawnSync("bash", ["-c", script], { cwd, env, encoding: "utf8", maxBuffer: 2 ** 29 });
}

/** Starts another process on a script that has the built library as `grains`, and these values. */
export function startScript(values, script) {
  const library = JSON.stringify(pathToFileURL(join(ROOT, "dist/grains.js")));
  const prelude = `import * as grains from ${library}; import { readSync, writeSync } from "node:fs";
    const { ${Object.keys(values)} } = ${JSON.stringify(values)};
    const say = (...words) => writeSync(1, words.join(" ") + "\\n");`;
  return start(process.execPath, ["--input-type=module", "-e", prelude + script]);
}

export const linesOf = (child) => child.output.stdout.split("\n").slice(0, -1);

export const PATIENTLY = { timeout: 40_000, interval: 10 };
