// The file's params, several outlets, skipping, files that a patch writes itself, and what is kept of a file.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect, test } from "vitest";
import { readGrid } from "../../index.ts";
import { folderWith, gridpatch, jsonLines, SAMPLE } from "../support/command.js";
import { startRedis, startWorker } from "./redis.js";
import { batch, filesIn, INVERT, namesIn, pictures, ppm, reportIn, succeeds } from "./support.js";

const apply = (cwd, ...args) => gridpatch(["apply", ...args], { cwd });
const file = (name) => `\${file.${name}}`;
const small = () => sharp(SAMPLE).resize(32, 16);

const EXIF = {
  IFD0: { Copyright: "A shop" },
  IFD2: { DateTimeOriginal: "2024:05:01 23:59:00" },
  IFD3: { GPSLatitudeRef: "N", GPSLatitude: "51/1 30/1 0/1" },
};
const locatedPhoto = () => small().withExif(EXIF).jpeg().toBuffer();

test("a filter knows its file, and each value stays one piece of text on the command line and in an inner patch", async () => {
  const cwd = folderWith({
    "in/(1 2).jpg": await locatedPhoto(),
    "in/sub/text=007.ppm": ppm(1),
    "say.gp": "param text\n[loadbang] -> [msg symbol $text] -> [column inner]",
    "f.gp": `param label
      [inlet]
      [say text=${file("stem")}]
      [say ${file("stem")}]
      [loadbang] -> [msg list ${["name", "path", "date", "index"].map(file).join(" ")} $label] -> [column is]`,
  });
  utimesSync(join(cwd, "in/sub/text=007.ppm"), new Date(), new Date(2001, 1, 3, 23, 30));
  const args = ["f.gp", "in", "--table", "t.jsonl", "--resume", `label=© ${file("stem")}, ${file("index")}`];
  const rows = () => {
    succeeds(cwd, ...args);
    return jsonLines(readFileSync(join(cwd, "t.jsonl"), "utf8")).map((row) => Object.values(row).slice(2));
  };
  const first = ["(1 2)", "(1 2).jpg", "(1 2)", "2024-05-01", 0, "© (1 2), 0"];
  const second = ["text=007", "text=007.ppm", "sub/text=007", "2001-02-03", 1, "© text=007, 1"];
  expect(rows()).toEqual([first, first, second, second]);
  writeFileSync(join(cwd, "in/new.ppm"), ppm(1));
  expect(rows().at(-1)).toEqual([...second.slice(0, 4), 2, "© text=007, 2"]);
});

test("the path of a file pairs two folders, and a missing partner fails that file alone", () => {
  const cwd = folderWith({ "in/a/[1].ppm": ppm(10), "in/b.ppm": ppm(20), "masks/a/[1].ppm": ppm(3) });
  const filter = `[inlet] -> sum = [# +] -> [outlet]\n[loadbang] -> [#in masks/${file("path")}.ppm] -> sum:1`;
  expect(batch(cwd, "-e", filter, "in", "-o", "out").stderr).toMatch(
    /in\/b.ppm: .*masks\/b.ppm.*\n(.*\n)*1 done, 1 failed/,
  );
  expect(filesIn(cwd, "out")).toEqual({ "a/[1].ppm": ppm(13) });
});

const OUTLETS = `in = [inlet] -> [# + 1] -> [outlet late]
  in -> [outlet]
  in -> [# + 2] -> [delay_grid] -> [outlet 400, format pam]
  in -> [outlet]
  [outlet never]
  def delay_grid
    [inlet] -> both = [t b a] -> [delay 5] -> kept = [#store] -> [outlet]
    both:1 -> kept:1
  end`;

test("each outlet with a name has an output of its own, and one that is not written draws a warning", () => {
  const cwd = folderWith({ "in/a.ppm": ppm(5), "f.gp": OUTLETS });
  const values = (...names) => names.map((name) => readGrid(join(cwd, name)).numbers()[0]);
  const warning = "the picture of outlet 3 is not written";
  expect(apply(cwd, "f.gp", "in/a.ppm", "b.ppm").stderr).toContain(warning);
  expect(apply(cwd, "f.gp", "b-late.ppm", "b.ppm").stderr).toContain("would overwrite the input b-late.ppm");
  expect(values("b.ppm", "b-late.ppm", "b-400.pam")).toEqual([5, 6, 7]);
  expect(succeeds(cwd, "f.gp", "in", "-o", "out", "--report", "report").stderr).toContain(warning);
  expect(namesIn(cwd, "out")).toEqual(["400/a.pam", "a.ppm", "late/a.ppm"]);
  expect(values("out/a.ppm", "out/late/a.ppm", "out/400/a.pam")).toEqual([5, 6, 7]);
  expect(reportIn(cwd)[0]).toMatchObject({
    output: "out/a.ppm",
    outputs: { late: "out/late/a.ppm", 400: "out/400/a.pam" },
  });
  expect(succeeds(cwd, "f.gp", "in", "-o", "out", "--resume").stderr).toContain("1 up to date");
});

test("the folders of outlets may lie among the inputs, and each outlet has its own quality", async () => {
  const cwd = folderWith({ "in/a.jpg": await locatedPhoto() });
  const filter = "in = [inlet] -> [# + 0] -> [outlet low, quality 20]\nin -> [# + 0] -> [outlet high]";
  for (const _ of [1, 2]) succeeds(cwd, "-e", filter, "in", "-o", "in", "--quality", "95");
  expect(namesIn(cwd, "in")).toEqual(["a.jpg", "high/a.jpg", "low/a.jpg"]);
  expect(execFileSync("identify", ["-format", "%Q ", "in/low/a.jpg", "in/high/a.jpg"], { cwd }).toString()).toBe(
    "20 95 ",
  );
});

test.each([
  ["[outlet ../up]", "expected a name that one folder can have"],
  ["[outlet a, size 3]", "expected format NAME or quality N"],
  ["[outlet a, format wepb]", "did you mean webp?"],
  ["[outlet a]\n[outlet a]", "another outlet has this name"],
  [`[outlet ${file("stem")}]`, "the same for every file"],
  ["[outlet a]", "needs the name of a file for OUT"],
])("%j is refused", (outlet, message) => {
  const result = apply(folderWith({ "a.ppm": ppm(1) }), "-e", `[inlet] -> ${outlet}`, "a.ppm", "-");
  expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("a skipped file is no failure, whatever the rest of the patch makes of it, and in a folder only its frame goes", () => {
  const filter = `[inlet] -> both = [t a a] -> [outlet]
    both:1 -> [#stats] -> [#fold max] -> [#export] -> [sel 1] -> last = [t b b] -> [#in]
    last:1 -> [skip too dark]`;
  const cwd = folderWith({ ...pictures(3), "f.gp": filter });
  expect(apply(cwd, "f.gp", "in/001.ppm", "one.ppm")).toMatchObject({
    status: 0,
    stderr: "gridpatch: skipped in/001.ppm: too dark\n",
  });
  expect(existsSync(join(cwd, "one.ppm"))).toBe(false);
  expect(apply(cwd, "f.gp", "in", "all.ppm")).toMatchObject({ status: 0, stderr: "" });
  expect(readFileSync(join(cwd, "all.ppm"))).toEqual(Buffer.concat([ppm(0), ppm(2)]));
});

test("apply reports its file as a batch does", () => {
  const cwd = folderWith({ "a.ppm": ppm(1) });
  const reported = (...args) => jsonLines(apply(cwd, ...args, "--report", "-").stdout);
  const filter = "in = [inlet] -> [outlet half]\nin -> [msg 5] -> [json]\nin -> [msg 6] -> [print]";
  expect(reported("-e", filter, "a.ppm", "b.ppm")).toMatchObject([
    { input: "a.ppm", outputs: { half: "b-half.ppm" }, status: "done", json: [{ message: ["float", 5] }] },
  ]);
  expect(reported("copy", "gone.ppm")).toMatchObject([{ status: "failed", error: expect.stringContaining("no such") }]);
});

test("a folder becomes one picture, and numbered files keep their numbers", () => {
  const cwd = folderWith({ "in/7.ppm": ppm(10), "in/9.ppm": ppm(20), "in/12.ppm": ppm(60) });
  expect(apply(cwd, "-e", "[#stack mean] -> [# + 1]", "in", "mean.ppm")).toMatchObject({ status: 0, stderr: "" });
  expect(readFileSync(join(cwd, "mean.ppm"))).toEqual(ppm(31));
  apply(cwd, ...INVERT, "in/%d.ppm", "n%02d.ppm");
  expect(filesIn(cwd)).toMatchObject({ "n07.ppm": ppm(245), "n09.ppm": ppm(235), "n12.ppm": ppm(195) });
});

test("a file that another input writes or is fails the second by name, locally and on a queue", async () => {
  const cwd = folderWith({ "in/a.ppm": ppm(1), "in/b.ppm": ppm(2), "in/sub/a.ppm": ppm(3) });
  const redis = await startRedis();
  await startWorker(redis, cwd);
  for (const flags of [
    ["--jobs", "1", "--threads", "1"],
    ["--queue", redis.url],
  ]) {
    const errors = (target, ...more) => {
      batch(cwd, "-e", `[#out ${target}]`, "in", "--report", "report", ...flags, ...more);
      return reportIn(cwd).map(({ error }) => error?.replaceAll(/\/tmp\S*?\/in\//g, "in/").replace(/.*?\]: /, ""));
    };
    const clash = "cannot write a.ppm: it belongs to in/a.ppm, another input of this batch";
    for (const more of [[], ["--resume"]]) expect(errors(file("name"), ...more)).toEqual([undefined, undefined, clash]);
    expect(readFileSync(join(cwd, "a.ppm"))).toEqual(ppm(1));
    rmSync(join(cwd, "b.ppm"));
    errors(file("name"), "--resume");
    expect(readFileSync(join(cwd, "b.ppm"))).toEqual(ppm(2));
    expect(errors("in/b.ppm")).toEqual([expect.stringContaining("belongs to in/b.ppm"), undefined, expect.any(String)]);
    expect(readFileSync(join(cwd, "in/b.ppm"))).toEqual(ppm(2));
  }
});

test("a name that looks like a pattern is only text in the path of #in and #out", () => {
  const cwd = folderWith({ "in/sub/%d0.ppm": ppm(1), "in/a[1].ppm": ppm(2), "masks/a1.ppm": ppm(9) });
  succeeds(cwd, "-e", `[#out own/${file("path")}.ppm]`, "in", "--report", "report");
  expect(filesIn(cwd, "own")).toEqual(filesIn(cwd, "in"));
  const masking = `[t b] -> [#in masks/${file("stem")}.ppm]`;
  expect(apply(cwd, "-e", masking, "in/a[1].ppm", "b.ppm").stderr).toContain("masks/a[1].ppm: no such file");
});

test("the position is kept unless --fit, the filter or a flag says otherwise", async () => {
  const photo = await locatedPhoto();
  const cwd = folderWith({ "a.jpg": photo, "own.jpg": photo, "private.gp": "[inlet] -> [outlet]\n[metadata public]" });
  const runs = {
    "plain.jpg": ["sharpen"],
    "fitted.jpg": ["copy", "--fit", "16"],
    "all.jpg": ["private", "--fit", "16", "--metadata", "all"],
    "inner.jpg": ["-e", "[private]"],
    "none.jpg": ["copy", "--metadata", "none"],
  };
  for (const [name, args] of Object.entries(runs)) expect(apply(cwd, ...args, "a.jpg", name).stderr).toBe("");
  apply(cwd, "copy", "--fit", "16", "own.jpg", "own.jpg");
  succeeds(cwd, "copy", "a.jpg", "-o", "out", "--fit", "16");
  const names = [...Object.keys(runs), "own.jpg", "out/a.jpg"];
  const tags = JSON.parse(execFileSync("exiftool", ["-json", "-GPSLatitude", "-Copyright", ...names], { cwd }));
  const kept = tags.map(({ GPSLatitude, Copyright }) => (GPSLatitude ? "all" : Copyright ? "public" : "none"));
  expect(kept).toEqual(["all", "public", "all", "public", "none", "all", "public"]);
});

test("a file that the filter leaves as it is keeps its bytes", async () => {
  const cwd = folderWith({
    "in/a.jpg": await locatedPhoto(),
    "in/ink.jpg": await small().toColourspace("cmyk").jpeg().toBuffer(),
    "in/a.webp": await small().webp().toBuffer(),
    "in/plain.ppm": "P3 1 1 255 1 2 3\n",
  });
  for (const name of ["a.gif", "a.mp4"])
    execFileSync("ffmpeg", ["-v", "error", "-f", "lavfi", "-i", "testsrc=s=32x32:d=0.3:r=10", `in/${name}`], { cwd });
  expect(succeeds(cwd, "copy", "in/*", "-o", "out").stderr).not.toContain("warning");
  expect(filesIn(cwd, "out")).toEqual(filesIn(cwd, "in"));
  apply(cwd, "copy", "in/*.jpg", "n%d.jpg");
  expect(filesIn(cwd)).toMatchObject({
    "n0.jpg": filesIn(cwd, "in")["a.jpg"],
    "n1.jpg": filesIn(cwd, "in")["ink.jpg"],
  });
  succeeds(cwd, "-e", "[t a]", "in/a.jpg", "-o", "passed");
  succeeds(cwd, "copy", "in/a.jpg", "-o", "changed", "--quality", "50");
  expect(["passed", "changed"].map((name) => filesIn(cwd, name)["a.jpg"].equals(filesIn(cwd, "in")["a.jpg"]))).toEqual([
    true,
    false,
  ]);
});

test("in place, a loss of depth or of CMYK is refused until it is forced", async () => {
  const files = {
    "deep.png": await small().toColourspace("rgb16").png().toBuffer(),
    "ink.tif": await small().toColourspace("cmyk").tiff({ compression: "lzw" }).toBuffer(),
  };
  const cwd = folderWith(files);
  for (const name of Object.keys(files)) {
    expect(apply(cwd, ...INVERT, name, `./${name}`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("--force"),
    });
    expect(filesIn(cwd)[name]).toEqual(files[name]);
    expect(apply(cwd, ...INVERT, name, name, "--force").status).toBe(0);
    expect(filesIn(cwd)[name]).not.toEqual(files[name]);
  }
  expect(namesIn(cwd)).toEqual(Object.keys(files));
});

test("a batch warns of a first picture that is mostly clipped, and --depth float hands over 0…1", () => {
  const cwd = folderWith({ "a.ppm": ppm(51) });
  expect(succeeds(cwd, "-e", "[# + 999]", "a.ppm", "-o", "out").stderr).toMatch(/a.ppm: warning: .*clipped/);
  const { stdout } = succeeds(
    cwd,
    "-e",
    "[#ravel] -> [#fold max] -> [column top]",
    "a.ppm",
    "--table",
    "-",
    "--depth",
    "float",
  );
  expect(stdout).toBe("file,frame,top\na.ppm,0,0.2\n");
});
