// Each NAME.gp is a row of cases, and line N of NAME.jsonl is what case N must print, as recorded from GridFlow 9.14.
// The `error` of a case is the part of gridpatch's message that names the cause.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { jsonLines } from "../support/command.js";

const HERE = import.meta.dirname;
export const NAMES = readdirSync(HERE).flatMap((file) => (file.endsWith(".gp") ? [file.slice(0, -3)] : []));
const PRECISION = { float32: 1e-5, float64: 1e-10, message: 1e-5 };

/** What was printed, in the form of what was recorded, with each value that is near enough taken as equal. */
function asRecorded(got, wanted = {}, tolerance = 0) {
  const relative = PRECISION[got.type ?? "message"] ?? 0;
  const snap = (values, targets = []) =>
    values.map((value, i) => {
      const slack = Math.max(tolerance, relative * Math.max(1, Math.abs(targets[i])));
      return slack > 0 && Math.abs(value - targets[i]) <= slack ? targets[i] : value;
    });
  if (got.message) return { ...got, message: snap(got.message, wanted.message) };
  if (!wanted.sha256) return { ...got, data: snap(got.data, wanted.data) };
  const { data, ...shape } = got;
  const sha256 = createHash("sha256").update(data.join(",")).digest("hex");
  return { ...shape, sha256, head: data.slice(0, wanted.head.length) };
}

export const fileOf = (name) => join(HERE, `${name}.gp`);

/** Checks what a run of one file printed and reported. */
export function expectRecorded(name, { stdout, stderr }) {
  const sources = readFileSync(fileOf(name), "utf8").split("\n\n");
  const printed = jsonLines(stdout);
  const errors = [...stderr.matchAll(/\.gp:(\d+):(?!.*: warning: )(.*)/g)];
  let first = 1;
  jsonLines(readFileSync(join(HERE, `${name}.jsonl`), "utf8")).forEach((wanted, i) => {
    const next = first + sources[i].split("\n").length + 1;
    const output = printed
      .filter(({ tag }) => tag.split(".")[0] === wanted.case)
      .map((got, k) => asRecorded(got, wanted.output[k], wanted.tolerance));
    const causes = errors.flatMap(([, line, cause]) => (line >= first && line < next ? [cause] : []));
    const wantedCauses = wanted.error ? [expect.stringContaining(wanted.error)] : [];
    expect({ output, causes }, sources[i]).toEqual({ output: wanted.output, causes: wantedCauses });
    first = next;
  });
}
