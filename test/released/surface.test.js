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

const linesOf = (...path) => readFileSync(join(import.meta.dirname, ...path), "utf8").trim().split("\n");

/** Each of these has its upgrade step in CHANGELOG.md. */
const withdrawn = linesOf("withdrawn.txt");

const releases = readdirSync(import.meta.dirname).filter((name) => !name.includes("."));

test.each(releases)("every command, flag, export, class and message of %s is still there", (release) => {
  const released = linesOf(release, "surface.txt");
  expect(released.length).toBeGreaterThan(500);
  expect(released.filter((line) => !present.includes(line) && !withdrawn.includes(line))).toEqual([]);
});
