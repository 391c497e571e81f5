// What `gridpatch export` writes, and what it leaves out.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, gridpatch, SAMPLE } from "../support/command.js";
import { exported } from "./support.js";

const manifestOf = (site) => JSON.parse(readFileSync(join(site, "gridpatch.json"), "utf8"));
const pathsIn = (site) => manifestOf(site).files.map(({ path }) => path);
const publishedFiles = (site) => readdirSync(join(site, "files")).map((name) => join(site, "files", name));
const CUBE = "LUT_1D_SIZE 2\n1 1 1\n0 0 0\n";

test("the patches and files that a patch reads are copied, and no others", () => {
  const files = {
    "show/main.gp": `param look = a.cube
      [msg open b.pgm] -> [#in] -> [#lut $look] -> [inner] -> [sepia] -> [#text notes.txt] -> o = [#out result.pgm]
      [msg open result.pgm] -> o
      [print notes.txt]`,
    "show/inner.gp": "[inlet] -> [#lut, file looks/c.cube] -> [outlet]",
    "show/unused.gp": "[print]",
    ...Object.fromEntries(["a", "other", "looks/c"].map((name) => [`show/${name}.cube`, CUBE])),
    ...Object.fromEntries(["b", "result"].map((name) => [`show/${name}.pgm`, "P2 1 1 255 7"])),
    "show/notes.txt": "private",
  };
  expect(pathsIn(exported(files, "show/main.gp", "look=other.cube").site).sort()).toEqual([
    "/b.pgm",
    "/gridpatch/fonts/DejaVuSans.ttf",
    "/inner.gp",
    "/looks/c.cube",
    "/main.gp",
    "/other.cube",
    "/sepia.gp",
  ]);
});

test("no path of the machine, and no position of a photograph or a movie, is published", () => {
  const elsewhere = folderWith({ "photo.jpg": readFileSync(SAMPLE) });
  const [photo, clip] = ["photo.jpg", "clip.mp4"].map((name) => join(elsewhere, name));
  execFileSync("exiftool", [
    "-q",
    "-overwrite_original",
    "-GPSLatitude=45.5",
    "-SerialNumber=SN77",
    "-n",
    "-Orientation=6",
    photo,
  ]);
  execFileSync("ffmpeg", [
    "-v",
    "error",
    "-f",
    "lavfi",
    "-i",
    "color=s=16x16:d=0.1",
    "-metadata",
    "location=+45.5-073.5/",
    clip,
  ]);
  const tagsOf = (...files) =>
    execFileSync("exiftool", ["-n", "-q", "-T", "-GPSLatitude", "-SerialNumber", "-Orientation", ...files], {
      encoding: "utf8",
    });
  expect(tagsOf(photo, clip)).toBe("45.5\tSN77\t6\n45.50000\t-\t-\n");

  const { site } = exported({ "a.gp": `param clip\n[#in ${photo}]\n[#movie $clip]` }, "a.gp", `clip=${clip}`);
  expect(tagsOf(...publishedFiles(site).slice(0, 2))).toBe("-\t-\t6\n-\t-\t-\n");
  const texts = [...publishedFiles(site), join(site, "gridpatch.json")].map((file) => readFileSync(file, "latin1"));
  expect(texts.filter((text) => text.includes("gridpatch-test-"))).toEqual([]);
  expect(manifestOf(site).params).toEqual({ clip: "file2.mp4" });
});

test("a box that needs Node, or a file that is missing, is named", () => {
  const { stderr } = exported(
    { "a.gp": "[print]\n[oscin 9000]\n[#in gone.jpg]\n[#in shots]", "shots/a.png": "" },
    "a.gp",
  );
  expect(stderr).toContain("a.gp:2:1: warning: oscin needs Node");
  expect(stderr).toContain("a.gp:3:1: warning: there is no file gone.jpg");
  expect(stderr).toContain("a.gp:4:1: warning: the folder shots is not exported");
});

test("an export replaces an earlier one, and nobody else's files", () => {
  const { cwd, site } = exported(
    { "a.gp": "[#lut a.cube]", "a.cube": CUBE, "b.gp": "[print]", "mine/index.html": "mine" },
    "a.gp",
  );
  writeFileSync(join(site, "CNAME"), "kept");
  expect(gridpatch(["export", "b.gp", "-o", "site"], { cwd }).status).toBe(0);
  expect([readdirSync(join(site, "files")), readFileSync(join(site, "CNAME"), "utf8")]).toEqual([["0-b.gp"], "kept"]);

  const { status, stderr } = gridpatch(["export", "b.gp", "-o", "mine"], { cwd });
  expect([status, stderr]).toEqual([1, expect.stringContaining("would overwrite its index.html")]);
  expect(readdirSync(join(cwd, "mine"))).toEqual(["index.html"]);
});

test.each([
  [["bad.gp"], "unknown class prnt"],
  [["needy.gp"], "the param size needs a value"],
  [[], "expected a patch, or --editor"],
])("export %j is refused", (args, cause) => {
  const cwd = folderWith({ "bad.gp": "[prnt]", "needy.gp": "param size\n[f $size]" });
  expect(gridpatch(["export", ...args, "-o", "site"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(cause),
  });
});
