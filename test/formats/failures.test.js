import { spawnSync } from "node:child_process";
import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { crc32, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { Grid, readGrid, writeGrid } from "../../index.ts";
import { COMMAND, folderWith, gridpatch, SAMPLE } from "../support/command.js";
import { gradient } from "./pictures.js";

const COPY = ["apply", "-e", "[#t]"];
const copy = (cwd, ...files) => gridpatch([...COPY, ...files], { cwd });
const latin1 = (text) => Buffer.from(text, "latin1");

/** Runs the command from a shell that has set a limit. */
const limited = (limit, cwd, ...files) =>
  spawnSync(
    "bash",
    ["-c", `trap '' XFSZ; ulimit ${limit}; exec "$@"`, "-", process.execPath, COMMAND, ...COPY, ...files],
    { cwd, encoding: "utf8" },
  );

function expectRefusal({ status, stderr }, ...parts) {
  expect([status, stderr.split("\n").length], stderr).toEqual([1, 2]);
  for (const part of parts) expect(stderr).toMatch(part);
}

test.each(["ppm", "tga", "png", "jpg", "webp", "tiff", "gif", "avif", "grid", "npy", "ppm.gz"])(
  "a truncated or empty %s is named",
  (suffix) => {
    const file = join(folderWith(), `a.${suffix}`);
    writeGrid(file, gradient(3));
    const bytes = readFileSync(file);
    for (const share of [0.1, 0.5, 0.9]) {
      writeFileSync(file, bytes.subarray(0, bytes.length * share));
      expect(() => readGrid(file), `cut to ${share}`).toThrow(`cannot read ${file}: `);
    }
    writeFileSync(file, "");
    expect(() => readGrid(file)).toThrow(`cannot read ${file}: it is empty`);
  },
);

test("the content outranks the suffix, and what is no picture is said to be none", () => {
  const cwd = folderWith({
    "photo.png": readFileSync(SAMPLE),
    "page.jpg": "<html>Not found</html>",
    "folder.png/a": "",
  });
  expect(readGrid(join(cwd, "photo.png")).dims).toEqual([360, 640, 3]);
  expectRefusal(copy(cwd, "page.jpg", "out.png"), "cannot read page.jpg: it does not start as a JPEG file does");
  expectRefusal(copy(cwd, "folder.png", "out.png"), "cannot read folder.png: the folder holds no pictures");
});

test("an unreadable file is named", () => {
  const cwd = folderWith({ "a.ppm": "P1 1 1 1" });
  chmodSync(join(cwd, "a.ppm"), 0);
  // Root reads anything, unless it gives up that right.
  const powerless = process.getuid() === 0 ? ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] : [];
  const [program, ...args] = [...powerless, process.execPath, COMMAND, ...COPY, "a.ppm", "b.ppm"];
  expectRefusal(spawnSync(program, args, { cwd, encoding: "utf8" }), "cannot read a.ppm: permission denied");
});

test("a missing folder and a full disk are named", () => {
  expectRefusal(copy(folderWith(), SAMPLE, "gone/a.png"), "cannot write gone/a.png: there is no folder gone");
  expectRefusal(copy(folderWith(), SAMPLE, "/dev/full", "--format", "ppm"), "cannot write /dev/full: no space left");
});

test.each(["ppm", "png", "grid"])("an existing %s survives a write that fails halfway", (suffix) => {
  const cwd = folderWith({ [`a.${suffix}`]: "before" });
  expectRefusal(limited("-f 8", cwd, SAMPLE, `a.${suffix}`), `cannot write a.${suffix}: file too large`);
  expect([readdirSync(cwd), readFileSync(join(cwd, `a.${suffix}`), "utf8")]).toEqual([[`a.${suffix}`], "before"]);
});

test("a file can be filtered in place, through a link, and keeps its permissions", () => {
  const cwd = folderWith({ "a.pgm": "P2 1 1 255 5 P2 1 1 255 6" });
  chmodSync(join(cwd, "a.pgm"), 0o640);
  symlinkSync("a.pgm", join(cwd, "link.pgm"));
  expect(gridpatch(["apply", "-e", "[# + 60]", "link.pgm", "link.pgm"], { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, "a.pgm"), "utf8")).toBe("P5\n1 1\n255\nAP5\n1 1\n255\nB");
  expect([statSync(join(cwd, "a.pgm")).mode & 0o777, lstatSync(join(cwd, "link.pgm")).isSymbolicLink()]).toEqual([
    0o640,
    true,
  ]);
});

test.each(["my photo", "café", "100%", "50%done", "%s%n", "-dash", "a=b", "$HOME", "[1]"])(
  "the name %s works",
  (name) => {
    const cwd = folderWith({ [`${name}.pgm`]: "P2 1 1 255 5" });
    expect(copy(cwd, "--", `${name}.pgm`, `${name}.png`).stderr).toBe("");
    expect([...readGrid(join(cwd, `${name}.png`)).values()]).toEqual([5]);
  },
);

function pngOfSize(side) {
  const file = join(folderWith(), "a.png");
  writeGrid(file, Grid.of([1, 1, 3], [0]));
  const bytes = readFileSync(file);
  for (const at of [16, 20]) bytes.writeUInt32BE(side, at);
  bytes.writeUInt32BE(crc32(bytes.subarray(12, 29)), 29);
  return bytes;
}

function jpegOfSize(side) {
  const bytes = readFileSync(SAMPLE);
  for (const at of [5, 7]) bytes.writeUInt16BE(side, bytes.indexOf(latin1("\xff\xc0")) + at);
  return bytes;
}

const ZEROS = gzipSync(Buffer.alloc(2 ** 24));
/** A header and then 2 GiB of zeros, in gzip members. */
const bomb = (header) => Buffer.concat([gzipSync(latin1(header)), ...Array(128).fill(ZEROS)]);

// biome-ignore format: a case a line
const FALSE_CLAIMS = [
  ["a.ppm", /limit of 268 million/, () => "P6 100000 100000 255\n"],
  ["a.ppm", /cut short/, () => "P6 16000 16000 65535\nabc"],
  ["a.ppm", /cut short/, () => "P3 16000 16000 65535\n1 2"],
  ["a.tga", /cut short/, () => latin1("\0\0\x0a\0\0\0\0\0\0\0\0\0\x80\x3e\x80\x3e\x20\0abc")],
  ["a.png", /limit of 268 million/, () => pngOfSize(100_000)],
  ["a.png", /too little data/, () => pngOfSize(16_000)],
  ["a.jpg", /limit of 268 million/, () => jpegOfSize(65_000)],
  ["a.jpg", /too little data/, () => jpegOfSize(16_000)],
  ["a.grid", /limit/, () => latin1("\x7fgrid\x20\0\x02\0\0\x01\0\0\0\x01\0")],
  ["a.grid", /cut short/, () => latin1("\x7fgrid\x20\0\x01\0\0\0\x30abc")],
  ["a.npy", /cut short/, () => latin1("\x93NUMPY\x01\0\x40\0{'descr': '<f8', 'fortran_order': False, 'shape': (400000000,) }")],
  ["a.ppm.gz", /limit of 268 million/, () => bomb("P6 100000 100000 255\n")],
  ["a.grid.gz", /limit/, () => bomb("\x7fgrid\x20\0\x02\0\0\x01\0\0\0\x01\0")],
  ["a.jpg.gz", /no end marker/, () => bomb("\xff\xd8\xff\xe0")],
  ["a.png.gz", /corrupt|limit/, () => bomb(`${pngOfSize(1).toString("latin1", 0, 33)}\x7f\0\0\0IDAT`)],
  ["a.tiff.gz", /limit of 128 MiB/, () => bomb("II*\0")],
];

test.each(FALSE_CLAIMS)("%s is refused within 1 GiB of memory: %s", (name, problem, content) => {
  expectRefusal(
    limited("-d 1048576", folderWith({ [name]: content() }), name, "out.grid"),
    `cannot read ${name}`,
    problem,
  );
});
