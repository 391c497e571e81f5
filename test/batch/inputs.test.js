import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { CompactMap } from "../../cli/batch/compact-map.ts";
import { folderWith, SAMPLE } from "../support/command.js";
import { batch, filesIn, INVERT, namesIn, ppm, reportIn, statusesIn, succeeds } from "./support.js";

test("folders are mirrored, whatever their files are called", () => {
  const names = ["A.PPM", "a b/ü é.ppm", "deep/er/-o.ppm", "%d.ppm", "[1]*.ppm", "new\nline.ppm", ".hidden.ppm", "-"];
  const folder = folderWith(Object.fromEntries(names.map((name, i) => [`in/${name}`, ppm(i)])));
  const { stderr } = succeeds(join(folder, "in"), ...INVERT, ".", "-o", "../new/out");
  expect(filesIn(folder, "new/out")).toEqual(Object.fromEntries(names.map((name, i) => [name, ppm(255 - i)])));
  expect(stderr).toMatch(/^8 files to do\n(.*\n)*8 done, 0 failed in [\d.]+ s\n$/);
});

test("what is not a picture is passed over and counted", () => {
  const others = { "notes.txt": "hello", "._a.jpg": "\0\x05\x16\x07", "clip.mp4": "x" };
  const folder = folderWith({ "a.ppm": ppm(1), "data.npy": "\x93NUMPY", ...others });
  execFileSync("mkfifo", [join(folder, "pipe.jpg")]);
  const { stderr } = succeeds(folder, ...INVERT, ".", "-o", "out", "--report", "report");
  expect(namesIn(folder, "out")).toEqual(["a.ppm"]);
  expect(stderr).toContain("1 done, 0 failed, 5 passed over");
  expect(statusesIn(folder)["notes.txt"]).toBe("skipped");
});

test("a camera's raw file fails by name, and gives no thumbnail", () => {
  const folder = folderWith({ "in/raw.CR2": "II*\0\x10\0\0\0" });
  expect(batch(folder, ...INVERT, "in", "-o", "out").stderr).toMatch(
    /cannot read in\/raw.CR2: .*raw.*\n0 done, 1 failed/,
  );
});

test("globs keep the folders below their fixed part, and a file given twice is done once", () => {
  const folder = folderWith({
    "x (1)/a/1.ppm": ppm(1),
    "x (1)/b/2.ppm": ppm(2),
    "x (1)/b/3.pgm": "",
    "y/4.ppm": ppm(4),
  });
  const { stderr } = succeeds(folder, ...INVERT, "x (1)/**/*.ppm", "y", "y/4.ppm", join(folder, "y/*"), "-o", "out");
  expect(namesIn(folder, "out")).toEqual(["4.ppm", "a/1.ppm", "b/2.ppm"]);
  expect(stderr).toContain("3 done");
});

test("links are followed but not in circles, and a broken one fails by name", () => {
  const folder = folderWith({ "in/a.ppm": ppm(1), "other/b.ppm": ppm(2) });
  for (const [link, target] of Object.entries({
    loop: ".",
    up: "..",
    far: "../other",
    "c.ppm": "a.ppm",
    "d.ppm": "gone",
  }))
    symlinkSync(target, join(folder, "in", link));
  writeFileSync(Buffer.concat([Buffer.from(`${folder}/in/`), Buffer.from("caf\xe9.ppm", "latin1")]), ppm(1));
  const { status, stderr } = batch(folder, ...INVERT, "in", "-o", "out");
  expect(namesIn(folder, "out")).toEqual(["a.ppm", "c.ppm", "far/b.ppm"]);
  expect(stderr).toContain("cannot read in/d.ppm: no such file");
  expect(stderr).toContain("its name is not UTF-8");
  expect(status).toBe(1);
});

test("--format replaces a picture's suffix, and adds to any other name", () => {
  const folder = folderWith({
    "in/a.b.JPG": readFileSync(SAMPLE),
    "in/c.ppm.gz": gzipSync(ppm(1)),
    "in/scan.2": ppm(1),
  });
  succeeds(folder, ...INVERT, "in", "-o", "out", "--format", "pgm", "-e", "[#rgb_to_greyscale]");
  const files = filesIn(folder, "out");
  expect(Object.keys(files)).toEqual(["a.b.pgm", "c.pgm", "scan.2.pgm"]);
  for (const file of Object.values(files)) expect(file.toString("latin1", 0, 2)).toBe("P5");
});

test("outputs among the inputs are not taken for inputs by the next run", () => {
  const folder = folderWith({ "in/a.ppm": ppm(1), "same/a.ppm": ppm(1) });
  for (const input of ["in", "in", "in/**/*.ppm"]) succeeds(folder, ...INVERT, input, "-o", "in/out");
  expect(namesIn(folder, "in/out")).toEqual(["a.ppm"]);
  for (const flags of [[], ["--resume"]])
    succeeds(folder, ...INVERT, "same", "-o", "same", "--format", "pam", ...flags);
  expect(namesIn(folder, "same")).toEqual(["a.pam", "a.ppm"]);
});

describe("is refused before any work", () => {
  test.each([
    [["a", "b", "-o", "out"], "a/x.ppm and b/x.ppm would both be written to out/x.ppm"],
    [["b", "-o", "out", "--format", "png"], "b/x.pam and b/x.ppm would both be written to out/x.png"],
    [["b", "-o", "b"], "would overwrite the input b/x.pam"],
    [["b", "-o", "link"], "writing link/x.pam would overwrite the input b/x.pam"],
    [["a", "-o", "."], "writing a/x.ppm would overwrite the input a/x.ppm"],
    [["a", "-o", "a/a"], "would overwrite the input a/a/x.ppm"],
    [["b", "-o", "out", "--report", "b/x.ppm"], "would overwrite a ppm file with text"],
    [["b", "-o", "out", "--report", "out/x.ppm"], "and the report would both be written to out/x.ppm"],
    [["b", "missing", "-o", "out"], "there is no file or folder missing"],
    [["b/*.jpg", "-o", "out"], "no file matches b/*.jpg"],
    [["b", "-o", "a/x.ppm"], "expected a folder after -o"],
    [["b", "-o", "out", "gain=2"], "the patch has no param gain"],
    [["b", "-o", "out", "--format", "pgn"], "unknown format pgn"],
    [["b", "-o", "out", "-e", "[#nothing]"], "unknown class #nothing"],
    [["b"], "--output"],
  ])("%j", (args, message) => {
    const files = { "a/x.ppm": ppm(1), "a/a/x.ppm": ppm(2), "b/x.ppm": ppm(3), "b/x.pam": ppm(4) };
    const folder = folderWith(files);
    symlinkSync("b", join(folder, "link"));
    const before = filesIn(folder);
    const { status, stderr } = batch(folder, ...INVERT, ...args);
    expect(stderr).toContain(message);
    expect(status).toBe(2);
    expect(filesIn(folder)).toEqual(before);
    expect(existsSync(join(folder, "out"))).toBe(false);
  });
});

test("a folder with no pictures is a batch of none", () => {
  const folder = folderWith({ "in/notes.txt": "" });
  expect(succeeds(folder, ...INVERT, "in", "-o", "out", "--report", "report").stderr).toMatch(
    /^0 done, 0 failed, 1 passed/,
  );
  expect(reportIn(folder)).toEqual([{ input: "in/notes.txt", status: "skipped", json: [] }]);
});

test("a compact map tells 200,000 similar names apart", () => {
  const map = new CompactMap();
  const names = Array.from({ length: 200_000 }, (_, i) => `/photos/${i % 400}/IMG_${Math.floor(i / 400)}.jpg`);
  expect(names.filter((name, i) => map.set(name, i) !== undefined)).toEqual([]);
  expect(names.filter((name, i) => map.get(name) !== i || map.get(`${name}.`) !== undefined)).toEqual([]);
  expect([map.set(names[7], 0), map.size]).toEqual([7, names.length]);
});
