import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, vi } from "vitest";
import { gridpatch, jsonLines } from "../support/command.js";

export const LEDGER = ".gridpatch-batch";
export const INVERT = ["-e", "[# inv+ 255]"];

/** A picture of one row, all of one value. */
export const ppm = (value, columns = 2) =>
  Buffer.concat([Buffer.from(`P6\n${columns} 1\n255\n`), Buffer.alloc(columns * 3, value)]);

/** That many pictures under `in`, for `folderWith`. */
export const pictures = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`in/${String(i).padStart(3, "0")}.ppm`, ppm(i)]));

/** Inverts a picture, after counting to `turns`. */
export const SLOW = `param turns = 2000000
both = [t a b]
[inlet] -> both -> [# inv+ 255] -> [outlet]
both:1 -> [f $turns] -> [until] -> [f]
`;

/** Inverts a picture, and for one that is 13 wide, first bangs `box`. */
export const unlucky = (box) => `both = [t a a]
[inlet] -> both -> [# inv+ 255] -> [outlet]
both:1 -> [#dim] -> [#export] -> [sel 13] -> ${box}
`;

export const ENDLESS = "[until] -> [f]";

/** Every file under a folder but the ledger. A batch may be renaming them meanwhile. */
export function namesIn(...parts) {
  const folder = join(...parts);
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true }).sort() : [];
  return names.filter((name) => name !== LEDGER && statSync(join(folder, name), { throwIfNoEntry: false })?.isFile());
}

export const filesIn = (...parts) =>
  Object.fromEntries(namesIn(...parts).map((name) => [name, readFileSync(join(...parts, name))]));

/** The whole lines of a report that may still be growing. */
export function reportIn(folder) {
  const text = existsSync(join(folder, "report")) ? readFileSync(join(folder, "report"), "utf8") : "";
  return jsonLines(text.slice(0, text.lastIndexOf("\n") + 1)).sort((a, b) => (a.input < b.input ? -1 : 1));
}

export const statusesIn = (folder) => Object.fromEntries(reportIn(folder).map(({ input, status }) => [input, status]));

export function batch(cwd, ...args) {
  const result = gridpatch(["batch", ...args], { cwd });
  expect(result.stderr).not.toMatch(/^\s+at |internal error/m);
  return result;
}

export function succeeds(cwd, ...args) {
  const result = batch(cwd, ...args);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

export const until = (condition) => vi.waitUntil(condition, { timeout: 90_000, interval: 10 });

/** The pids of the processes of a pool. */
export const childrenOf = ({ pid }) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean).map(Number);

export function hasEnded(pid) {
  try {
    return / Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return true;
  }
}
