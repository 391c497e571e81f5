// The processes of a batch.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect, test } from "vitest";
import { readGrid } from "../../index.ts";
import { COMMAND, folderWith } from "../support/command.js";
import { INVERT, pictures, succeeds } from "./support.js";

const VALUES = [10, 20, 30, 40, 50];

async function folderOfPictures(height, width, others) {
  const files = VALUES.map(async (value) => {
    const picture = sharp(Buffer.alloc(height * width, value), { raw: { width, height, channels: 1 } });
    return [`in/${value}.png`, await picture.toColourspace("b-w").png().toBuffer()];
  });
  return folderWith({ ...Object.fromEntries(await Promise.all(files)), ...others });
}

const valuesIn = (cwd) => VALUES.map((value) => [...new Set(readGrid(join(cwd, `out/${value}.png`)).values())]);

test("a picture that is spread over rows, and so is a setting of its plan, is not taken for the one before", async () => {
  const cwd = await folderOfPictures(1, 300_000);
  const { stderr } = succeeds(cwd, "-e", "[#scale_by (3 1)] -> [# + 1]", "in", "-o", "out", "--jobs", "1");
  expect(valuesIn(cwd), stderr).toEqual(VALUES.map((value) => [value + 1]));
});

test("a plug-in may keep a picture from one file to the next", async () => {
  const plugin = `let first;
export default ({ defineObject, registerObject }) =>
  registerObject(
    defineObject({
      name: "#plus_first",
      summary: "Adds the first picture that the process saw.",
      example: { send: "1", gives: "# 2" },
      grid: (input) => input.op("+", (first ??= input)),
    }),
  );`;
  const cwd = await folderOfPictures(600, 600, { "first.mjs": plugin });
  succeeds(cwd, "-e", "[#plus_first]", "in", "-o", "out", "--jobs", "1", "--plugin", "first.mjs");
  const added = valuesIn(cwd).flatMap((values, i) => values.map((value) => value - VALUES[i]));
  // With a core to spare two files are decoded at once, and either may be ready first.
  expect([10, 20]).toContain(added[0]);
  expect(new Set(added).size).toBe(1);
});

test.each([
  ["--other", "SCHED_BATCH"],
  ["--idle", "SCHED_IDLE"],
])("under chrt %s, a worker is scheduled as %s", (policy, wanted) => {
  const plugin = `import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
if (process.send) writeFileSync("policy", execFileSync("chrt", ["--pid", String(process.pid)]));`;
  const cwd = folderWith({ ...pictures(1), "policy.mjs": plugin });
  const command = [process.execPath, COMMAND, "batch", ...INVERT, "in", "-o", "out", "--plugin", "policy.mjs"];
  execFileSync("chrt", [policy, "0", ...command], { cwd, stdio: "pipe" });
  expect(readFileSync(join(cwd, "policy"), "utf8")).toContain(wanted);
});
