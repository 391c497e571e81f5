// Each folder here is a release. `RECORD=COMMIT npx vitest run released/surface` lists the names of a new one.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { surface } from "./surface.js";

const present = surface();

if (process.env.RECORD) {
  const folder = join(import.meta.dirname, process.env.RECORD);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "surface.txt"), `${present.join("\n")}\n`);
}

const releases = readdirSync(import.meta.dirname).filter((name) => !name.includes("."));

test.each(releases)("every command, flag, export, class and message of %s is still there", (release) => {
  const released = readFileSync(join(import.meta.dirname, release, "surface.txt"), "utf8")
    .trim()
    .split("\n");
  expect(released.length).toBeGreaterThan(500);
  expect(released.filter((line) => !present.includes(line))).toEqual([]);
});
