import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, folderWith, gridpatch, jsonLines, SAMPLE } from "../support/command.js";
import { inTmux } from "../support/terminal.js";
import {
  batch,
  ENDLESS,
  filesIn,
  INVERT,
  namesIn,
  pictures,
  ppm,
  reportIn,
  SLOW,
  succeeds,
  unlucky,
  until,
} from "./support.js";

test("outputs are those of apply, for every kind of picture", () => {
  const folder = folderWith();
  const alpha = ["-alpha", "set", "-channel", "A", "-fx", "u.r", "+channel"];
  const animated = ["(", "+clone", "-negate", ")"];
  const kinds = {
    "colour.jpg": [],
    "grey.jpg": ["-colorspace", "gray"],
    "alpha.png": alpha,
    "deep.png": ["-depth", "16", "-define", "png:bit-depth=16"],
    "pages.tif": animated,
    "moving.gif": animated,
    "moving.webp": animated,
    "two.ppm": animated,
    "plain.tga": [],
  };
  mkdirSync(join(folder, "in"));
  mkdirSync(join(folder, "applied"));
  const flags = ["--depth", "16", "--quality", "70"];
  for (const [name, steps] of Object.entries(kinds)) {
    execFileSync("convert", [SAMPLE, "-resize", "48x", ...steps, join(folder, "in", name)]);
    expect(gridpatch(["apply", "sharpen", `in/${name}`, `applied/${name}`, ...flags], { cwd: folder }).stderr).toBe("");
  }
  succeeds(folder, "sharpen", "in", "-o", "out", ...flags);
  expect(filesIn(folder, "out")).toEqual(filesIn(folder, "applied"));
  const { stderr } = succeeds(folder, "sharpen", "in/moving.gif", "-o", "out", "--format", "png");
  expect(stderr).toContain("in/moving.gif: warning: png holds only the first of its 2 frames");
});

test("a movie that is named keeps its frame rate, and as a GIF has a delay for every frame", () => {
  const cwd = folderWith();
  execFileSync("ffmpeg", ["-v", "error", "-f", "lavfi", "-i", "testsrc=s=32x32:d=0.5:r=10", "a.mp4"], { cwd });
  succeeds(cwd, ...INVERT, "a.mp4", "-o", "out");
  const probe = ["-v", "error", "-show_entries", "stream=r_frame_rate,nb_frames", "-of", "csv", "out/a.mp4"];
  expect(execFileSync("ffprobe", probe, { cwd, encoding: "utf8" })).toBe("stream,10/1,5\n");
  succeeds(cwd, ...INVERT, "a.mp4", "-o", "out", "--format", "gif");
  expect(execFileSync("identify", ["-format", "%T", "out/a.gif"], { cwd, encoding: "utf8" })).toBe("1010101010");
});

test("every file gets a fresh patch, on any number of jobs", () => {
  const counting = `param start
    both = [t a b]
    [inlet] -> both -> sum = [# +] -> [#spread 9] -> [outlet]
    both:1 -> count = [f $start] -> [+ 1] -> count:1
    count -> sum:1`;
  const folder = folderWith({
    "f.gp": counting,
    ...Object.fromEntries([..."abcde"].map((n) => [`in/${n}.ppm`, ppm(50)])),
  });
  const flags = ["start=100", "--seed", "3"];
  gridpatch(["apply", "f.gp", "in/a.ppm", "one.ppm", ...flags], { cwd: folder });
  for (const jobs of ["1", "3"]) {
    succeeds(folder, "f", "in", "-o", jobs, "--jobs", jobs, ...flags);
    expect(Object.values(filesIn(folder, jobs))).toEqual(Array(5).fill(readFileSync(join(folder, "one.ppm"))));
  }
});

test("what a patch prints is told with its file", () => {
  const measure = "in = [inlet] -> [outlet]\nin -> [#dim] -> [json size]\nin -> [msg hello] -> [print -n]";
  const folder = folderWith({ "f.gp": measure, "in/a.ppm": ppm(1, 3), "in/b.ppm": ppm(1, 4) });
  const size = (columns) => ({ tag: "size", dims: [3], type: "int32", data: [1, columns, 3] });
  const done = { status: "done", milliseconds: expect.any(Number) };
  const report = [
    { input: "in/a.ppm", output: "out/a.ppm", ...done, json: [size(3)] },
    { input: "in/b.ppm", output: "out/b.ppm", ...done, json: [size(4)] },
  ];
  expect(succeeds(folder, "f.gp", "in", "-o", "out", "--report", "report").stdout).toContain("in/b.ppm: hello\n");
  expect(reportIn(folder)).toEqual(report);
  expect(jsonLines(succeeds(folder, "f.gp", "in/a.ppm", "-o", "out", "--report", "-").stdout)).toEqual([report[0]]);
  expect(succeeds(folder, "f.gp", "in/a.ppm", "-o", "out").stdout).toBe(
    `in/a.ppm: hello\n${JSON.stringify({ input: "in/a.ppm", ...size(3) })}\n`,
  );
});

const CRASHES = `export default ({ defineObject, registerObject }) => {
  const box = (name, bang) => defineObject({ name, summary: "", example: {}, create: () => ({ bang }) });
  registerObject(box("abort", () => process.abort()), box("exit", () => process.exit(3)));
};`;

test.each([
  ["a corrupt file", { "in/003.ppm": "P6\n13 1\n255\n" }, unlucky("[f]"), /^cannot read in\/003.ppm: it is cut short/],
  ["a patch error", {}, unlucky("[#in]"), /^f.gp:3:\d+: \[#in\]: nothing is open/],
  ["a filter that emits nothing", {}, unlucky("[quit]"), /^the filter sent nothing/],
  ["a hang", {}, unlucky(ENDLESS), /^it timed out after 2 s/],
  ["a worker that aborts", {}, unlucky("[abort]"), /^its worker crashed \(SIGABRT\)/],
  ["a worker that exits", {}, unlucky("[exit]"), /^its worker crashed \(exit status 3\)/],
  [
    "an output that cannot be written",
    { "out/003.ppm/x": "" },
    unlucky("[f]"),
    /^cannot write out\/003.ppm: it is a folder/,
  ],
])("%s fails that one file", (name, files, patch, error) => {
  const folder = folderWith({ ...pictures(8), "in/003.ppm": ppm(3, 13), "f.gp": patch, "p.mjs": CRASHES, ...files });
  const flags = name === "a hang" ? ["--timeout", "2"] : ["--plugin", "p.mjs"];
  const { status, stderr } = batch(folder, "f.gp", "in", "-o", "out", "--report", "report", "--jobs", "2", ...flags);
  expect(reportIn(folder).filter((line) => line.status !== "done")).toMatchObject([
    { input: "in/003.ppm", status: "failed", error: expect.stringMatching(error) },
  ]);
  expect(namesIn(folder, "out").filter((each) => !each.endsWith("/x"))).toEqual(
    [..."0124567"].map((n) => `00${n}.ppm`),
  );
  expect(stderr).toMatch(/^gridpatch: (cannot read )?in\/003.ppm: /m);
  expect(stderr).toContain("7 done, 1 failed");
  expect(status).toBe(1);
});

test("a terminal gets a bar with the rate and the time left, which leaves the other lines standing", async () => {
  const cwd = folderWith({ ...pictures(40), "in/020.ppm": "", "f.gp": SLOW });
  const { screen } = inTmux([`"${process.execPath}" "${COMMAND}" batch f.gp in -o out --jobs 1; read line`], { cwd });
  await until(() => /█+░* \d+\/40, [\d.]+ files\/s, [\d.]+ s left$/.test(screen()));
  await until(() => screen().includes("39 done"));
  expect(screen()).toMatch(
    /^40 files to do\ngridpatch: cannot read in\/020.ppm: it is empty\n39 done, 1 failed in .* s$/,
  );
  expect(batch(cwd, ...INVERT, "in", "-o", "out").stderr).toMatch(/^[ -~\n]+$/);
});
