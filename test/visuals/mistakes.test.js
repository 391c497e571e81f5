// Legal patches that give garbage get one warning, and a wrong box gets a pointer to the right one.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { wiringWarnings } from "../../live/service/wiring.ts";
import { classes } from "../../objects/index.ts";
import { dryRun } from "../../runtime/editing/dry-run.ts";
import { host } from "../../runtime/host.ts";
import { parsePatch } from "../../runtime/patch/library.ts";
import { folderWith, gridpatch, ROOT } from "../support/command.js";
import { runText } from "../support/patch.js";

const problemsOf = async (text, options) => (await runText(text, options)).problems;

describe("an operand", () => {
  const twice = (box, left, right) => problemsOf(`x = [${box}]\nx:1 <- ${right}\nx <- ${left}, ${left}`);

  test.each([
    ["# +", "4 4 3 #", "10 20", "3: one for each channel"],
    ["# +", "4 4 3 #", "1 2 3 4", "3: one for each channel"],
    ["# *", "6 6 1 #", "1 2 3", "#greyscale_to_rgb"],
    ["# *", "6 6 3 #", "6 6 #", "[#redim (6 6 1)]"],
    ["# *", "6 6 1 #", "6 6 3 #", "#greyscale_to_rgb"],
    ["# +", "6 6 3 #", "6 6 4 #", "#rgba_to_rgb"],
    ["# +", "4 4 3 #", "2 4 3 #", "[#scale_to (4 4)]"],
    ["# +", "4 6 3 #", "6 4 3 #", "[#scale_to (4 6)]"],
    ["# +", "1 2 3 4 5", "10 20", "#redim"],
    ["#expr $f1 * $f2 + $f2", "6 6 3 #", "6 6 4 #", "#rgba_to_rgb"],
    ["#clip", "4 4 3 #", "10 20", "each channel"],
    ["#fade", "4 4 3 #", "10 20", "each channel"],
    ["#saturation", "4 4 3 #", "10 20", "each channel"],
  ])("of [%s] on %s is out of step as %s, once", async (box, left, right, cure) => {
    const problems = await twice(box, left, right);
    expect(problems).toEqual([expect.stringContaining("warning: an operand of dims")]);
    expect(problems[0]).toContain(cure);
  });

  test.each([
    ["# +", "4 4 3 #", "1 2 3"],
    ["# +", "4 4 3 #", "1 1 3 #"],
    ["# *", "6 6 3 #", "6 6 1 #"],
    ["# +", "4 4 3 #", "4 3 #"],
    ["# +", "4 4 3 #", "1 2 3 4 5 6"],
    ["# +", "4 5 1 #", "4 5 #"],
    ["# +", "4 2 #", "1 2 3 4 5 6 7 8"],
    ["# +", "1 2 3 4", "10 20"],
    ["# abs", "4 4 3 #", "10 20"],
  ])("of [%s] on %s is in step as %s", async (box, left, right) => expect(await twice(box, left, right)).toEqual([]));

  test("gets no warning in a Pure Data file", async () => {
    const objects = ["loadbang", "#store (4 4 3 #)", "# + (10 20)", "#dim", "print"].map(
      (each) => `#X obj 0 0 ${each};`,
    );
    const cords = [0, 1, 2, 3].map((i) => `#X connect ${i} 0 ${i + 1} 0;`);
    const text = ["#N canvas 0 0 9 9 10;", ...objects, ...cords].join("\n");
    const { printed, problems } = await runText(text, { file: "old.pd" });
    expect([printed.length, problems]).toEqual([1, []]);
  });
});

describe("the first picture of a file", () => {
  const written = (name, pictures) => problemsOf(`[#out "${join(folderWith(), name)}"] <- ${pictures}`);

  test.each([
    ["1 3 1 # 0 256 256, 1 1 1 # 999", /from 0 to 256, so most are clipped to 0…255/],
    ["1 3 1 # -1 -5 9", /from -5 to 9, so most are clipped/],
    ["1 2 1 f # 0.25 1", /only from 0.25 to 1 of 255, .*\[# \* 255\]/],
    ["1 2 1 # 0 1", /only from 0 to 1 of 255/],
    ["depth 16, 1 1 1 # 65536", /clipped to 0…65535/],
  ])("%s is out of range", async (pictures, warning) => {
    expect(await written("a.pgm", pictures)).toEqual([expect.stringMatching(warning)]);
  });

  test.each([
    ["a.pgm", "1 2 1 # 0 255, 1 1 1 # 999"],
    ["a.pgm", "1 3 1 # 9 9 300"],
    ["a.pgm", "depth float, 1 2 1 f # 0.25 1"],
    ["a.pgm", "1 2 1 f # 0"],
    ["a.pgm", "1 2 1 f # 0 255.5"],
    ["a.pgm", "depth 16, 1 2 1 # 0 65535"],
    ["a.npy", "1 2 1 f # 0.25 1"],
    ["a.grid", "1 2 1 # -5 999"],
  ])("%s takes %s without a word", async (name, pictures) => expect(await written(name, pictures)).toEqual([]));

  test("or of a window leaves the status 0", () => {
    const cwd = folderWith({ "a.gp": "[#out window] <- 2 2 3 # 300" });
    const { status, stderr } = gridpatch(["run", "a.gp", "--record", "a.ppm"], { cwd });
    expect([status, stderr.match(/warning: .*#clip/g).length]).toEqual([0, 1]);
  });
});

describe("check", () => {
  const warningsOf = (text) =>
    wiringWarnings(dryRun(parsePatch(text), { classes, path: [host.files.readyPatches] })).map(
      ({ origin, message }) => `${origin.text}: ${message}`,
    );

  test.each([
    ["[metro 30] -> [#in a.ppm] -> [#out window]", /^metro 30: nothing ever fires.*loadbang/],
    ["[#in a.ppm] -> [#out b.ppm]", /^#in a.ppm: nothing/],
    ["[#osc, speed 2] -> [#out window]", /^#osc.*: nothing/],
    ["[inlet] -> [# +]:1", /^# \+: nothing.*only inlet 0/],
    ["a = [f] -> [+ 1] -> a", /^f: nothing/],
    ["def d\n[f] -> [outlet]\nend\n[d]\n[d]", /^f: nothing/],
    ["[negative] -> [#out window]", /^negative: nothing/],
    ["in = [inlet] -> x = [# +]\nin -> [#reverse] -> x:1", /^# \+: inlet 0 fires before inlet 1.*\[#t\]/],
    ["in = [inlet] -> x = [#mask]\nin -> [negative] -> x:1", /^#mask: inlet 0 fires before/],
    ["[inlet] -> t = [#t] -> x:1\nt:1 -> x = [#join]", /^#join: .*exchange the outlets of \[#t\]/],
    ["[loadbang] -> [#in a.ppm] -> x = [# +]\n[loadbang] -> [#in b.ppm] -> x:1", /^# \+: .*loadbangs run/],
    ["x = [# +]\nx <- 1 2\nx:1 <- 3 4", /^# \+: inlet 0 fires before/],
    ["c = [#canvas] -> x = [# +]\nc -> [#osc] -> x:1", /^# \+: inlet 0 fires before/],
  ])("warns once of %j", (text, warning) => expect(warningsOf(text)).toEqual([expect.stringMatching(warning)]));

  test.each([
    "[metro 30] <- 1",
    "[#in a.ppm, bang] -> [#out b.ppm]",
    "[r a] -> [print]\n[tgl] -> [metro 30]\n[msg 1] -> [print]",
    "[#out window] -> [#mouse] -> [print]",
    "[loadbang] -> time = [timer]:1\ntime -> [print]",
    "in = [inlet] -> [#reverse] -> x:1\nin -> x = [# +]",
    "[inlet] -> x = [# +] -> x:1",
    "[inlet] -> t = [t a b] -> x = [# max] -> last:1\nt:1 -> last = [#store] -> x:1",
    "x = [# +]\nx <- 1 2\nx:1 <- 3 4\nx <- 1 2",
    "c = [#canvas] -> [#osc] -> x = [#modulate]\nc -> [#noise] -> x:1",
  ])("passes %j", (text) => expect(warningsOf(text)).toEqual([]));

  test("passes every ready patch", () => {
    const files = readdirSync(join(ROOT, "patches")).filter((file) => file.endsWith(".gp"));
    expect(files.flatMap((file) => warningsOf(readFileSync(join(ROOT, "patches", file), "utf8")))).toEqual([]);
  });

  test("leaves the status 0", () => {
    const { status, stderr } = gridpatch(["check", "a.gp"], { cwd: folderWith({ "a.gp": "[metro 9] -> [print]" }) });
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^a.gp:1:1: \[metro 9\]: warning: nothing ever/)]);
  });
});

test.each([
  ["* 2", "[# * 2]"],
  ["#rotate 4500", "[#transform 4500]"],
  ["#scale_by 0.5", "[#downscale_by 2]"],
  ["#scale_by 0.3", "use [#scale_to"],
  ["#downscale_by 0.5", "[#downscale_by 2]"],
])("[%s] on a picture points to %s", async (box, pointer) => {
  const problems = await problemsOf(`in = [#redim 4 4 3] -> [${box}]\nin <- 0`).catch(({ message }) => [message]);
  expect(problems).toEqual([expect.stringContaining(pointer)]);
});
