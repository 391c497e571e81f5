import { execFileSync, spawnSync } from "node:child_process";
import { closeSync, openSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { FormatOptions, openFileWriter } from "../../formats/index.ts";
import { unfinishedPath } from "../../formats/io/leftovers.ts";
import { Grid } from "../../index.ts";
import { folderWith, gridpatch, SAMPLE, startGridpatch } from "../support/command.js";
import { runText } from "../support/patch.js";
import { contentsOf, pgm, startWriting, unfinishedIn, until } from "./support.js";

const FRAMES = Buffer.concat([10, 20, 30].map(pgm));
const SEQUENCE = { "f1.pgm": pgm(10), "f2.pgm": pgm(20), "f3.pgm": pgm(30) };

describe("a command leaves its inputs alone", () => {
  const files = {
    ...SEQUENCE,
    "a.jpg": readFileSync(SAMPLE),
    "b.jpg": readFileSync(SAMPLE),
    "many.pgm": FRAMES,
    "many.png": FRAMES,
    "raw.yuv": Buffer.alloc(12),
    "inc.gp": "[inlet] -> [# + 1] -> [outlet]\n",
    "top.gp": "[inlet] -> [inc] -> [outlet]\n",
    "second.gp": "[inlet] -> x = [# +] -> [outlet]\n[loadbang] -> [#in f2.pgm] -> x:1\n",
    "self.gp": "[#out] <- open grid file self.gp, 2 # 1 2\n",
    "old.txt": "#N canvas 0 0 100 100 10;\n#X obj 10 10 print;\n",
    "plug.mjs": "",
  };
  test.each([
    ["batch inc -o out --report a.jpg b.jpg", "would overwrite a jpeg file with text"],
    ["batch inc -o out --report top.gp b.jpg", "would overwrite a patch"],
    ["batch inc -o out --report plug.mjs --plugin plug.mjs b.jpg", "would overwrite the input plug.mjs"],
    ["apply top f1.pgm inc.gp --format pgm", "that would overwrite the input inc.gp"],
    ["apply second f1.pgm f2.pgm", "f2.pgm is an input, and the result would overwrite it"],
    ["apply inc many.png many.png", "would be cut down to 1 frame"],
    ["apply inc f%d.pgm f1.pgm", "would overwrite a frame of the input f%d.pgm"],
    ["apply inc f%d.pgm f3.pgm", "would overwrite a frame of the input f%d.pgm"],
    ["run self.gp", "would overwrite the input self.gp"],
    ["graph top.gp -o inc.gp --format svg", "would overwrite the input inc.gp"],
    ["graph top.gp -o a.jpg --format dot", "would overwrite a jpeg file"],
    ["convert old.txt -o old.txt", "would overwrite the input old.txt"],
    ["gsf wrap-video raw.yuv ./raw.yuv --size 2x2 --format U8_444", "would overwrite the input raw.yuv"],
  ])("%s", (line, error) => {
    const cwd = folderWith(files);
    const before = contentsOf(cwd);
    const { status, stderr } = gridpatch(line.split(" "), { cwd });
    expect(stderr).toContain(error);
    expect(status).not.toBe(0);
    expect(contentsOf(cwd)).toEqual(before);
  });

  test("standard output that appends to the input", () => {
    const cwd = folderWith(files);
    const appending = openSync(join(cwd, "many.pgm"), "a");
    const { stderr } = gridpatch(["apply", "inc", "many.pgm", "-"], {
      cwd,
      stdio: ["ignore", appending, "pipe"],
      timeout: 20_000,
    });
    closeSync(appending);
    expect(stderr).toContain("it leads to the input many.pgm");
    expect(contentsOf(cwd)["many.pgm"]).toBe(FRAMES.toString("hex"));
  });

  test("Ctrl-C while a movie is filtered in place", async () => {
    const cwd = folderWith({ "stall.gp": "[inlet] -> t = [t a b] -> [outlet]\n" });
    execFileSync("ffmpeg", "-v error -f lavfi -i testsrc=s=32x32 -frames:v 5 m.mkv".split(" "), { cwd });
    // The third frame never comes out.
    const counter = "t:1 -> n = [f] -> [+ 1] -> n:1\nn -> [sel 2] -> [until] -> [f]\n";
    writeFileSync(join(cwd, "stall.gp"), counter, { flag: "a" });
    const before = contentsOf(cwd);
    const running = await startWriting(["apply", "stall.gp", "m.mkv", "m.mkv"], cwd);
    running.kill("SIGINT");
    expect(await running.exited).toBe(130);
    expect(contentsOf(cwd)).toEqual(before);
  });
});

describe("filtering in place", () => {
  test.each([
    ["many.pgm", "[# + 1]", { "many.pgm": FRAMES }, { "many.pgm": Buffer.concat([11, 21, 31].map(pgm)) }],
    ["f%d.pgm", "[# + 1]", SEQUENCE, { "f1.pgm": pgm(11), "f2.pgm": pgm(21), "f3.pgm": pgm(31) }],
  ])("%s keeps every frame under its number", (name, chain, files, expected) => {
    const cwd = folderWith(files);
    expect(gridpatch(["apply", "-e", chain, name, `./${name}`], { cwd }).stderr).toBe("");
    expect(contentsOf(cwd)).toEqual(contentsOf(folderWith(expected)));
  });

  test("a filter that doubles frames does not overwrite those that are still to come", () => {
    const cwd = folderWith({ ...SEQUENCE, "twice.gp": "[inlet] -> t = [t a a] -> o = [outlet]\nt:1 -> o\n" });
    expect(gridpatch(["apply", "twice", "f%d.pgm", "f%d.pgm"], { cwd }).status).toBe(1);
    expect(contentsOf(cwd)).toMatchObject(contentsOf(folderWith(SEQUENCE)));
  });

  const inPlace = (file, rest) =>
    `i = [#in "${file}", loop 0] -> [# + 1] -> o = [#out "${file}", append 1]\n${rest.join("\n")}`;

  test("a patch that ends early keeps its input, and its frames beside it", async () => {
    const folder = folderWith({ "m.pgm": FRAMES });
    const { problems } = await runText(inPlace(join(folder, "m.pgm"), ["i <- bang, bang"]));
    expect(problems.join()).toMatch(/cut down to 2 frames.*m\.part\.pgm/);
    const expected = { "m.pgm": FRAMES, "m.part.pgm": Buffer.concat([11, 21].map(pgm)) };
    expect(contentsOf(folder)).toEqual(contentsOf(folderWith(expected)));
  });

  test.each([
    [["i <- bang, bang, bang"], [11, 21, 31]],
    [["i <- bang", "o <- close"], [11]],
  ])("a patch replaces its input with all of it, or on purpose: %j", async (lines, values) => {
    const folder = folderWith({ "m.pgm": FRAMES });
    expect((await runText(inPlace(join(folder, "m.pgm"), lines))).problems).toEqual([]);
    expect(readFileSync(join(folder, "m.pgm"))).toEqual(Buffer.concat(values.map(pgm)));
  });
});

describe("what a kill -9 leaves behind", () => {
  test("is cleared by the next run that writes there, while a running one is left alone", async () => {
    const cwd = folderWith({ "a.pgm": pgm(1) });
    const running = startGridpatch(["apply", "negative", "-", "endless.pgm"], { cwd });
    running.stdin.write(FRAMES);
    await until(() => unfinishedIn(cwd).length > 0);
    const write = () => expect(gridpatch(["apply", "negative", "a.pgm", "b.pgm"], { cwd }).status).toBe(0);
    write();
    expect(unfinishedIn(cwd)).toHaveLength(1);
    running.kill("SIGKILL");
    await running.exited;
    write();
    expect(readdirSync(cwd).sort()).toEqual(["a.pgm", "b.pgm"]);
  });

  test("on another host is cleared only after a day", () => {
    const { pid } = spawnSync("true");
    const [fresh, old] = ["fresh", "old"].map((word) => `.gridpatch-unfinished-${pid}-0-${word}-elsewhere`);
    const folder = folderWith({ [fresh]: "", [old]: "" });
    utimesSync(join(folder, old), 0, 0);
    unfinishedPath(folder);
    expect(unfinishedIn(folder)).toEqual([fresh]);
  });
});

test("an animation is not written past the limit for reading one", () => {
  const name = join(folderWith(), "long.gif");
  const writer = openFileWriter({ name }, new FormatOptions());
  const frame = Grid.of([4096, 4096, 1], [7], "uint8").computed();
  for (let i = 0; i < 16; i++) writer.write(frame);
  expect(() => writer.write(frame)).toThrow("frame 16 is past the limit of 268 million pixels");
  writer.discard();
});
