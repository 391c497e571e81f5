// Animations, numbered files, folders and globs, judged by Pillow, libavif, FFmpeg and NumPy.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { furthest, PROFILES, SAME, toolsIn } from "./support.js";

const TIMING = `
def timing(picture):
    return [(frame.load(), round(frame.info["duration"]))[1] for frame in ImageSequence.Iterator(picture)] + [picture.info.get("loop")]
say([timing(Image.open(path)) for path in sys.argv[1:]])`;

test("each frame keeps its delay, and the loop count is kept, from format to format", () => {
  const { convert, quietly, succeeds, ask, frameTimes, probe, run, shown } = toolsIn();
  convert("-size 32x32 -delay 20 xc:red -delay 100 xc:green -delay 300 xc:blue -loop 3 a.gif");
  const chain = ["a.gif", "b.webp", "c.avif", "d.apng", "e.gif"];
  for (const [i, output] of chain.slice(1).entries()) quietly("apply", SAME, chain[i], output);
  // GIF counts the repeats, and the others the plays.
  expect(ask(TIMING, "a.gif", "b.webp", "d.apng", "e.gif")).toEqual(
    [2, 3, 3, 2].map((loop) => [200, 1000, 3000, loop]),
  );
  expect(String(run("avifdec", "--info", "c.avif")).match(/(?<=duration )[\d.]+/g)).toEqual(["0.20", "1.00", "3.00"]);
  for (const movie of ["e.mkv", "e.webm", "e.mp4"]) {
    succeeds("apply", SAME, "e.gif", movie);
    expect([frameTimes(movie).slice(0, 3), probe(movie).format.duration]).toEqual([[0, 200, 1200], "4.200000"]);
  }
  quietly("apply", SAME, "e.mp4", "f.gif");
  quietly("apply", SAME, "a.gif", "g.gif", "--framerate", "10");
  expect(ask(TIMING, "f.gif", "g.gif")).toEqual([
    [200, 1000, 3000, 2],
    [100, 100, 100, 2],
  ]);
  succeeds("apply", SAME, "c.avif", "still.png");
  expect(furthest(shown("still.png")[0], [255, 0, 0])).toBeLessThan(6);
});

test("a lossless animated AVIF with alpha comes back the same", () => {
  const { ask, run, quietly } = toolsIn();
  ask('for i in range(2): Image.fromarray(noise.integers(1, 255, (16, 24, 4), "uint8")).save(f"{i}.png")');
  run(
    "avifenc",
    "-s",
    "10",
    "-l",
    "--timescale",
    "100",
    "--duration",
    "7",
    "0.png",
    "--duration",
    "30",
    "1.png",
    "-o",
    "a.avif",
  );
  quietly("apply", SAME, "a.avif", "b.avif");
  quietly("apply", SAME, "b.avif", "c.apng");
  run("avifdec", "--index", "1", "b.avif", "theirs.png");
  const isSame = ask(`
frames = [np.array(frame) for frame in ImageSequence.Iterator(Image.open("c.apng"))] + [Image.open("theirs.png")]
say([np.array_equal(frame, Image.open(f"{i}.png")) for i, frame in zip((0, 1, 1), frames)])`);
  expect([isSame, ask(TIMING, "c.apng")[0]]).toEqual([Array(3).fill(true), [70, 300, 0]]);
});

const SHOTS = 'for number in 98, 99, 103, 1000: Image.new("L", (4, 2), number % 256).save(f"in/shot{number}.png")';

test("numbered files may start anywhere and have gaps, and keep their numbers, in place too", () => {
  const { cwd, ask, quietly, shown } = toolsIn();
  ask(SHOTS);
  quietly("apply", "copy", "in/shot%d.png", "%04d.png");
  expect(readdirSync(cwd).sort()).toEqual(["0098.png", "0099.png", "0103.png", "1000.png", "in"]);
  quietly("apply", "negative", "%04d.png", "%04d.png");
  expect(shown("0098.png", "0103.png").map(([grey]) => grey)).toEqual([157, 152]);
});

test("a folder or a glob is read as frames in natural order, which gain a first dimension in .npy", () => {
  const { ask, put, quietly, printed, tries } = toolsIn();
  ask(SHOTS);
  put("in/notes.txt", "words");
  put("in/._shot1.png", "no picture");
  const inputs = { folder: "in", glob: "in/shot*.png", numbered: "in/shot%d.png", one: "in/shot9[8].png" };
  for (const [name, input] of Object.entries(inputs)) quietly("apply", "copy", input, `${name}.npy`);
  const arrays = ask(
    'say([[array.shape, array.ravel()[::8]] for array in (np.load(f"{name}.npy") for name in sys.argv[1:])])',
    Object.keys(inputs),
  );
  expect(arrays).toEqual([
    ...Array(3).fill([
      [4, 2, 4, 1],
      [98, 99, 103, 232],
    ]),
    [[2, 4, 1], [98]],
  ]);
  const patch = "in = [#in in]\nin:1 -> [print]\nin <- get frames, 3, open in/shot98.png, get frames";
  expect(printed(patch)).toBe("print: frames 4\nprint: 3\nprint: frames 1\n");
  expect(tries("apply", "copy", "in/*.jpg", "a.gif").stderr).toContain("no file matches");
  const { status, stderr } = tries("apply", "-e", "[#stack mean]", "in", join("in", "shot99.png"));
  expect([status, stderr]).toEqual([1, expect.stringContaining("overwrite")]);
});

test("a still of a movie or of a folder is its first frame", () => {
  const { ask, ffmpeg, succeeds, shown } = toolsIn();
  ask(`for i in range(3): Image.new("RGB", (8, 8), (90 * i, 0, 50)).save(f"in/{i}.png")`);
  ffmpeg("-i in/%d.png -c:v png movie.mov");
  for (const input of ["movie.mov", "in"]) {
    expect(succeeds("apply", "copy", input, "still.png")).toContain("only the first of 3 frames");
    expect(shown("still.png")).toEqual([[0, 0, 50]]);
  }
});

test("files with different profiles keep their look in one picture", () => {
  const { ask, convert, quietly, succeeds, pixels, shown } = toolsIn();
  ask(`Image.new("RGB", (1, 1), (200, 60, 40)).save("in/a.png")`);
  convert(`in/a.png -profile ${PROFILES}/srgb.icc -profile ${PROFILES}/a98.icc in/b.png`);
  quietly("apply", "-e", "[#stack mean]", "in", "mean.png");
  expect(furthest(shown("mean.png")[0], [200, 60, 40])).toBeLessThanOrEqual(2);
  convert("in/a.png in/c.png");
  quietly("apply", "-e", "[#montage]", "in/[bc].png", "sheet.png");
  expect(furthest([...pixels("sheet.png")], [200, 60, 40, 200, 60, 40])).toBeLessThanOrEqual(2);
  expect(succeeds("apply", "-e", "[#stack mean]", "in/[bc].png", "mixed.png")).toContain("different colour profiles");
});
