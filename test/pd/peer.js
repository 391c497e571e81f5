// Runs the same file in Pure Data and in gridpatch.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { formatProblem, loadPatch } from "../../index.ts";
import { chains, pdFile } from "./files.js";

/** From Debian's puredata-doc. */
export const EXAMPLES = "/usr/share/puredata/doc";

/** Both stop at this logical time, in milliseconds, unless told another. */
const DURATION = 1000;

/** Pure Data computes in float32, so numbers are compared to five digits. Of an error, only that there is one counts. */
function comparable(lines) {
  const rounded = (word) => (/^-?[\d.]+(e[+-]\d+)?$/.test(word) ? String(Number(Number(word).toPrecision(5))) : word);
  return lines
    .map((line) => (line.startsWith("error: ") ? "error" : line.trimEnd().split(" ").map(rounded).join(" ")))
    .filter((line, i, all) => line !== "error" || all[i - 1] !== "error");
}

/** The lines that Pure Data prints for a file. */
export function inPureData(path, duration = DURATION) {
  const folder = mkdtempSync(join(tmpdir(), "gridpatch-pd-"));
  const stopper = join(folder, "stopper.pd");
  writeFileSync(stopper, pdFile(chains([["loadbang", `delay ${duration + 0.5}`, "msg ; pd quit"]])));
  const flags = ["-nogui", "-nosound", "-nomidi", "-nrt", "-stderr", "-noprefs", "-batch"];
  const { error, status, stderr } = spawnSync("pd", [...flags, "-open", path, "-open", stopper], {
    encoding: "utf8",
    timeout: 100_000,
    maxBuffer: 2 ** 28,
  });
  rmSync(folder, { recursive: true });
  if (error || status !== 0) throw new Error(`pd, of Debian's puredata-core, failed: ${error?.message ?? stderr}`);
  return comparable(stderr.split("\n").filter((line) => line !== "" && !line.startsWith("verbose(")));
}

/** The lines that gridpatch prints for a file, with its errors among them and its warnings left out. */
export async function inGridpatch(path, duration = DURATION) {
  const lines = [];
  const report = (problem) => {
    if (problem.severity === "bug") lines.push(formatProblem(problem));
  };
  const patch = loadPatch(path, { seed: 1, print: (line) => note(line), report });
  // The log reports an error only once, and so its count is watched.
  let errors = 0;
  function note(...printed) {
    if (patch.errors > errors) lines.push("error: ");
    errors = patch.errors;
    lines.push(...printed);
  }
  await patch.run({ fast: true, duration });
  note();
  patch.close();
  return comparable(lines);
}

const CASE_TIME = 200;

/**
 * A case is `[box, outlets, ...steps]`. A step is a message, after `1: ` if it is for that inlet, or a number of
 * milliseconds to wait. Each outlet prints what it sends, and the time if that has moved on.
 */
function canvasFor([box, outlets, ...steps], index) {
  const { boxes, cords } = chains([
    [box],
    ["loadbang", `delay ${(index + 1) * CASE_TIME}`, "t b b b"],
    ["msg next", "print case"],
    ["timer", "change", "print time"],
  ]);
  const [start, marker, timer] = [3, 4, 6];
  cords.push([start, 2, marker, 0], [start, 1, timer, 0]);
  for (let outlet = 0; outlet < outlets; outlet++)
    cords.push(
      [0, outlet, boxes.push("bang") - 1, 0],
      [boxes.length - 1, 0, timer, 1],
      [0, outlet, boxes.push(`print ${outlet}`) - 1, 0],
    );
  let source = start;
  for (const step of steps) {
    const [, inlet = 0, message] = /^(?:(\d): )?(.*)$/.exec(step);
    const number = boxes.push(typeof step === "number" ? `delay ${step}` : `msg ${message}`) - 1;
    cords.push([source, 0, number, 0]);
    if (typeof step === "number") source = number;
    else cords.push([number, 0, 0, Number(inlet)]);
  }
  return { name: "case", boxes, cords };
}

/** Runs many cases in one patch, one after another, and gives the lines of each from both programs. */
export async function bothOn(cases) {
  const folder = mkdtempSync(join(tmpdir(), "gridpatch-pd-"));
  const path = join(folder, "cases.pd");
  writeFileSync(path, pdFile({ boxes: cases.map(canvasFor) }));
  const duration = (cases.length + 1) * CASE_TIME;
  const [theirs, ours] = [inPureData(path, duration), await inGridpatch(path, duration)].map((lines) =>
    lines
      .join("\n")
      .split("case: next")
      .map((text) => text.trim()),
  );
  rmSync(folder, { recursive: true });
  return {
    atLoad: { theirs: theirs[0], ours: ours[0] },
    results: cases.map((_, i) => ({ theirs: theirs[i + 1], ours: ours[i + 1] })),
  };
}

/** Just what a patch prints in gridpatch, to the last digit. */
export async function printedBy(path) {
  const printed = [];
  const patch = loadPatch(path, { seed: 1, print: (line) => printed.push(line), report() {} });
  await patch.run({ fast: true, duration: DURATION });
  patch.close();
  return printed;
}
