import { execFileSync } from "node:child_process";
import {
  chmodSync,
  copyFileSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { afterAll, describe, expect, test } from "vitest";
import { Decoder, jumpingRoute } from "../../formats/movies/decoder.ts";
import { indexOf, probe } from "../../formats/movies/probe.ts";
import { Grid, reverse, transpose } from "../../index.ts";
import {
  box,
  bytesOf,
  distance,
  eventually,
  flat,
  framesIn,
  inTerminal,
  noise,
  pixelAt,
  processesWith,
  streamsOf,
} from "../devices/support.js";
import { folderWith, gridpatch, SAMPLE, startGridpatch } from "../support/command.js";
import { cases } from "../support/ffmpeg.js";
import { peakMegabytesIn, STATUS_PROBE } from "../support/memory.js";

const folder = mkdtempSync(join(tmpdir(), "gridpatch-test-"));
afterAll(() => rmSync(folder, { recursive: true }));

const ffmpeg = (words, ...args) =>
  execFileSync("ffmpeg", ["-v", "error", "-y", ...words.split(" "), ...args], { cwd: folder });
const PATTERN = "-f lavfi -i testsrc2=64x48:rate=30000/1001:duration=2";

function made(name, words = "-g 12 -bf 3", source = PATTERN) {
  ffmpeg(`${source} ${words}`.trim(), name);
  return join(folder, name);
}

function written(name, messages, frames) {
  const path = join(folderWith(), name);
  const out = box(`#out ${path}${messages && `, ${messages}`}`);
  for (const frame of frames) out.send(frame);
  out.send("close");
  return { path, problems: out.problems };
}

const COLOURS = [
  [200, 30, 40],
  [20, 180, 60],
  [40, 50, 220],
];
const flats = (rows, columns) => COLOURS.map((colour) => flat(rows, columns, ...colour));

describe("reading", () => {
  test.each(
    cases(
      [
        ["b-frames.mp4", "-g 12 -bf 3"],
        ["b-frames.mpg", "-c:v mpeg2video -g 9 -bf 2"],
      ],
      [
        ["open-gop.mkv", "-x264-params keyint=10:open-gop=1:bframes=3:b-adapt=0:scenecut=0"],
        ["b-frames.mov", "-c:v mpeg4 -g 9 -bf 2"],
        ["b-frames.avi", "-c:v mpeg4 -g 9 -bf 2"],
        ["b-frames.ts", "-c:v libx264 -g 12 -bf 3"],
        ["vp9.webm", "-g 10 -cpu-used 8"],
        ["uneven.mp4", "-vf setpts=PTS+N*N/40 -fps_mode passthrough -g 8"],
        ["cut.mp4", "-c copy", "-ss 0.25 -i b-frames.mp4"],
      ],
    ),
  )("frame N of %s by seeking is frame N by reading on", (name, words, source) => {
    if (source) made("b-frames.mp4");
    const path = made(name, words, source);
    const frames = framesIn(path);
    if (!/avi|mpg/.test(name)) {
      // Here the quick way must work by itself, and not by falling back on counting.
      const facts = probe(path);
      const layout = { size: facts.size, colorspace: "rgb", depth: 8 };
      const decoder = new Decoder(path, facts, layout, jumpingRoute(39, indexOf(path, facts), facts));
      expect(distance(decoder.next(), frames[39])).toBe(0);
      decoder.close();
    }
    const movie = box(`#in ${path}`);
    const numbers = [0, 1, 2, 7, frames.length - 1, 39, 40, 26, 45];
    for (const n of numbers) expect(distance(movie.send(n), frames[n]), `frame ${n}`).toBe(0);
    for (let n = 46; n < frames.length; n++) expect(distance(movie.send("bang"), frames[n])).toBe(0);
    movie.send("get", "frames");
    expect(movie.heard.slice(0, numbers.length)).toEqual(numbers.map(String));
    expect([movie.heard.at(-1), movie.problems]).toEqual([`frames ${frames.length}`, []]);
  });

  test("loops, or stops after loop 0, and answers get", () => {
    const path = made("three.mov", "-frames:v 3");
    const movie = box(`#in quicktime file ${path}`);
    const frames = [0, 1, 2, 3].map(() => movie.send("bang"));
    expect(distance(frames[3], frames[0])).toBe(0);
    movie.send("loop", 0);
    expect(movie.send(500)).toBeUndefined();
    movie.send("get");
    expect(movie.heard).toEqual([
      "0",
      "1",
      "2",
      "bang",
      "0",
      "bang",
      "frames 3",
      expect.stringMatching(/^framerate 29\.97/),
      "size 48 64",
    ]);
  });

  test.each(cases([90], [180, 270]))("turns a movie that is marked as rotated by %i degrees", (angle) => {
    const { path } = written("flat.mov", "codec png", [noise(6, 10)]);
    // ExifTool counts clockwise.
    execFileSync("exiftool", ["-q", "-overwrite_original", `-Rotation=${360 - angle}`, path]);
    let expected = noise(6, 10);
    for (let done = 0; done < angle; done += 90) expected = reverse(transpose(expected, 0, 1), 0);
    expect(distance(box(`#in ${path}`).send("bang"), expected)).toBe(0);
  });

  test("force_size and colorspace take effect from the next frame", () => {
    const movie = box(`#in ${written("a.mov", "codec raw", flats(8, 8)).path}, force_size 3 5`);
    expect(distance(movie.send("bang"), flat(3, 5, ...COLOURS[0]))).toBeLessThanOrEqual(1);
    movie.send("colorspace", "bgra");
    expect(distance(movie.send("bang"), flat(3, 5, 60, 180, 20, 255))).toBeLessThanOrEqual(1);
    movie.send("colorspace", "yuv");
    expect(distance(movie.send("bang"), flat(3, 5, 66, 215, 109))).toBeLessThanOrEqual(1);
  });

  test("goes by the content, looks through gzip, and notices a new file", () => {
    const [path, other] = [made("plain.mp4"), written("a.mkv", "codec ffv1", flats(4, 4)).path];
    const cwd = folderWith({
      "movie.png": readFileSync(path),
      "a.mp4.gz": gzipSync(readFileSync(path)),
      "photo.mp4": readFileSync(SAMPLE),
    });
    const frames = framesIn(path);
    const movie = box(`#in ${cwd}/movie.png`);
    for (const each of [movie, box(`#in ${cwd}/a.mp4.gz`)]) expect(distance(each.send(1), frames[1])).toBe(0);
    expect(box(`#in ${cwd}/photo.mp4`).send("bang").dims[2]).toBe(3);
    copyFileSync(other, join(cwd, "movie.png"));
    expect(distance(movie.send("bang"), flats(4, 4)[2])).toBe(0);
  });

  test.each(
    cases(
      [
        ["cut.mkv", "", true],
        ["no-index.mp4", "", false],
      ],
      [
        ["fast-start.mp4", "-movflags faststart", true],
        ["cut.avi", "-c:v mjpeg", true],
      ],
    ),
  )("%s, cut short, gives only whole frames and then an error", (name, words, hasFrames) => {
    const path = made(name, `-g 5 -bf 0 ${words}`);
    const frames = framesIn(path);
    writeFileSync(path, readFileSync(path).subarray(0, statSync(path).size * 0.6));
    const movie = box(`#in ${path}, loop 0`);
    let count = 0;
    for (let frame = movie.send("bang"); frame; frame = movie.send("bang"))
      expect(distance(frame, frames[count++])).toBe(0);
    expect([count > 0, movie.problems]).toEqual([
      hasFrames,
      [expect.stringMatching(`cannot read ${path}: it is (cut short|damaged)`)],
    ]);
  });

  test("says what is wrong with a file that is no movie", () => {
    made("listed.mp4");
    const files = {
      "empty.mp4": "",
      "text.avi": "hello ".repeat(99),
      "list.mkv": `ffconcat version 1.0\nfile listed.mp4\n`,
    };
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    made("sound.mp4", "", "-f lavfi -i sine=d=0.1");
    const causes = {
      "empty.mp4": "it is empty",
      "text.avi": "it is not a movie",
      "list.mkv": "it is not a movie",
      "sound.mp4": "it holds no pictures",
      "none.mov": "no such file",
    };
    for (const [name, cause] of Object.entries(causes))
      expect(box(`#in ${join(folder, name)}, bang`).problems[0]).toContain(`${name}: ${cause}`);
  });
});

describe("writing", () => {
  test.each(
    cases(
      [
        ["a.mov", "raw", "rawvideo", "raw "],
        ["a.mkv", "ffv1", "ffv1"],
      ],
      [
        ["a.mov", "png", "png", "png "],
        ["a.avi", "raw", "rawvideo"],
        ["a.mkv", "raw", "rawvideo"],
      ],
    ),
  )("%s in %s loses nothing", (name, codec, codec_name, tag) => {
    const frames = [1, 2, 3].map((seed) => noise(21, 33, 3, seed));
    const { path, problems } = written(name, `codec ${codec}`, frames);
    expect([problems, streamsOf(path)]).toMatchObject([[], [{ codec_name, ...(tag && { codec_tag_string: tag }) }]]);
    expect(framesIn(path).map(bytesOf)).toEqual(frames.map(bytesOf));
  });

  test.each(
    cases(
      [
        ["a.mov", "codec mjpa", "mjpeg", "FFmpeg has no encoder for mjpa, so its nearest, mjpeg, is used"],
        ["a.mov", "codec yuv2", "yuv4", "yuv2 cannot hold an odd width"],
        ["a.mov", "", "h264"],
        ["a.mpg", "framerate 10", "mpeg2video"],
      ],
      [
        ["a.mov", "codec jpeg", "mjpeg"],
        ["a.mov", "codec yuv2", "rawvideo", "", 50],
        ["a.mov", "codec yuv4", "yuv4"],
        ["a.mov", "codec prores", "prores", "", 50],
        ["a.MP4", "", "h264"],
        ["a.mkv", "codec mpeg4", "mpeg4"],
        ["a.webm", "", "vp9"],
        ["a.avi", "", "mpeg4"],
        ["a.ts", "", "h264"],
      ],
    ),
  )("%s with [%s] keeps its colours and an odd size", (name, messages, codec_name, warning, width = 51) => {
    const frames = [...flats(35, width), ...flats(35, width)];
    const { path, problems } = written(name, messages, frames);
    expect(problems).toEqual(warning ? [expect.stringContaining(`warning: ${warning}`)] : []);
    // Players take H.264 only as 4:2:0, so it repeats its last row and column.
    const [rows, columns] = codec_name === "h264" ? [36, 52] : [35, width];
    expect(streamsOf(path)).toMatchObject([{ codec_name, height: rows, width: columns }]);
    const distances = framesIn(path).map((frame, i) => distance(frame, flats(rows, columns)[i % 3]));
    expect(
      distances.map((each) => each <= 5),
      String(distances),
    ).toEqual(Array(6).fill(true));
  });

  test("takes a frame rate, a size and parameters", () => {
    const frames = [flat(10, 10, 9), flat(7, 31, 200)];
    const { path, problems } = written(
      "a.mp4",
      "framerate 29.97, size 20 30, parameter g 1, parameter y oops.mp4",
      frames,
    );
    expect(streamsOf(path)).toMatchObject([
      { r_frame_rate: "30000/1001", height: 20, width: 30, pix_fmt: "yuv420p", has_b_frames: 0 },
    ]);
    expect(distance(framesIn(path)[1], flat(20, 30, 200, 200, 200))).toBeLessThanOrEqual(2);
    expect(problems).toEqual([expect.stringContaining("warning: libx264 has no parameter y")]);
    const [low, high] = [10, 95].map(
      (q) => statSync(written("a.mov", `codec jpeg, parameter jpeg_quality ${q}`, [noise(64, 64)]).path).size,
    );
    expect(high).toBeGreaterThan(2 * low);
  });

  test.each(
    cases(
      [
        ["raw", "bgra", [1, 2, 3, 128], [3, 2, 1, 128]],
        ["jpeg", "rgba", [255, 0, 0, 128], [255, 127, 127, 255]],
        ["h264", "yuva", [66, 215, 109, 0], [255, 255, 255, 255]],
      ],
      [
        ["png", "rgba", [1, 2, 3, 128], [1, 2, 3, 128]],
        ["png", "bgr", [1, 2, 3], [3, 2, 1, 255]],
        ["png", "rgb", [255, 0, 0, 128], [255, 127, 127, 255]],
        ["png", "yuv", [66, 215, 109], [40, 50, 220, 255]],
        ["h264", "yuv", [66, 215, 109], [40, 50, 220, 255]],
        ["png", "yuva", [66, 215, 109, 77], [40, 50, 220, 77]],
        ["png", "yuv", [90], [90, 90, 90, 255]],
      ],
    ),
  )("%s in colorspace %s takes %j as %j", (codec, colorspace, given, rgba) => {
    const { path } = written("a.mov", `codec ${codec}, colorspace ${colorspace}`, [flat(16, 16, ...given)]);
    expect(distance(framesIn(path, 4)[0], flat(16, 16, ...rgba))).toBeLessThanOrEqual(3);
  });

  test("keeps 16 bits", () => {
    const frame = Grid.of([4, 4, 3], [0, 1, 65535, 300, 40000]);
    const { path } = written("a.mov", "codec png, depth 16", [frame]);
    expect(distance(box(`#in ${path}, depth 16`).send("bang"), frame)).toBe(0);
  });

  test("a file appears on close, with its permissions, and a failure leaves the old one", () => {
    const cwd = folderWith({ "a.webm": "old" });
    const path = join(cwd, "a.webm");
    chmodSync(path, 0o640);
    const out = box(`#out ${path}, codec pngg, codec png`);
    out.send(flat(8, 8, 9));
    out.send("close");
    expect(out.problems).toEqual([
      expect.stringContaining("no encoder for pngg; did you mean png?"),
      expect.stringMatching(/cannot write .*a.webm: .*WebM/),
    ]);
    out.send("codec", "default");
    out.send("open", path);
    for (const message of [[flat(8, 8, 9)], ["rewind"], [flat(16, 16, 99)], [flat(9, 9, 1)], ["codec", "vp8"]])
      out.send(...message);
    expect(readFileSync(path, "utf8")).toBe("old");
    out.send("close");
    expect(out.problems.slice(2)).toEqual([expect.stringContaining("codec must come before the first frame")]);
    expect(framesIn(path).map((frame) => frame.dims)).toEqual(Array(2).fill([16, 16, 3]));
    expect([readdirSync(cwd), statSync(path).mode & 0o777]).toEqual([["a.webm"], 0o640]);
  });

  test("writes through gzip", () => {
    const { path } = written("a.mov.gz", "codec png", [noise(5, 5)]);
    writeFileSync(join(folder, "unpacked.mov"), gunzipSync(readFileSync(path)));
    expect(distance(framesIn(join(folder, "unpacked.mov"))[0], noise(5, 5))).toBe(0);
  });
});

describe("apply", () => {
  const INVERT = ["apply", "-e", "[# inv+ 255]"];
  const withSound = (name, seconds = 2) =>
    made(name, "-c:a aac -preset ultrafast", `${PATTERN.replace(/2$/, seconds)} -f lavfi -i sine=d=${seconds}`);
  const soundOf = (path) => ffmpeg("-i", path, "-map", "0:a", "-c", "copy", "-f", "md5", "-").toString();

  test("filters every frame, and keeps the rate and the sound", () => {
    const [source, cwd] = [withSound("talk.mp4"), folderWith()];
    for (const args of [["out.mp4"], ["out.mkv", "--codec", "ffv1"], ["out.webm"]])
      expect(gridpatch([...INVERT, source, ...args], { cwd })).toMatchObject({ status: 0, stdout: "" });
    expect(streamsOf(join(cwd, "out.mp4"))).toMatchObject([
      { r_frame_rate: "30000/1001", nb_frames: "60", start_time: "0.000000" },
      { codec_name: "aac" },
    ]);
    expect(soundOf(join(cwd, "out.mp4"))).toBe(soundOf(source));
    expect(streamsOf(join(cwd, "out.webm"))).toMatchObject([{ codec_name: "vp9" }, { codec_name: "opus" }]);
    expect(framesIn(join(cwd, "out.mkv")).map(bytesOf)).toEqual(
      framesIn(source).map((frame) => bytesOf(frame.op("inv+", 255))),
    );
  });

  test("keeps sound and pictures together in a recording that starts between key frames", () => {
    // A flash and a beep, both 2 seconds in.
    const signals = [
      "color=black:64x48:d=3,drawbox=t=fill:c=white:enable='gte(t,2)'",
      "aevalsrc='gte(t,2)*sin(3000*t)':d=3",
    ];
    const whole = readFileSync(
      made("whole.ts", "-g 25 -sc_threshold 0 -c:a aac", signals.map((each) => `-f lavfi -i ${each}`).join(" ")),
    );
    writeFileSync(join(folder, "late.ts"), whole.subarray(188 * 12));
    expect(gridpatch([...INVERT, "late.ts", "late.mp4"], { cwd: folder }).status).toBe(0);
    const flash = framesIn(join(folder, "late.mp4")).findIndex((frame) => pixelAt(frame, 0, 0)[0] < 128) / 25;
    const start = Number(streamsOf(join(folder, "late.mp4"))[0].start_time);
    const beep =
      ffmpeg("-i late.mp4 -af aresample=8000:first_pts=0 -f u8 -").findIndex((sample) => sample > 200) / 8000;
    expect([flash, Math.abs(beep - start - flash) < 0.05]).toEqual([1, true]);
  });

  test("says that the disk is full", () => {
    const { status, stderr } = gridpatch([...INVERT, SAMPLE, "/dev/full", "--format", "mkv"]);
    expect([status, stderr]).toEqual([1, "gridpatch: cannot write /dev/full: No space left on device\n"]);
  });

  test("takes no name for an option, a URL or a pattern", () => {
    const cwd = folderWith({ "-i $(a) %d.mov": readFileSync(written("a.mov", "codec png", flats(4, 4)).path) });
    const run = (...names) =>
      expect(gridpatch([...INVERT, "--codec", "png", "--", ...names], { cwd })).toMatchObject({
        status: 0,
        stderr: "",
      });
    run("-i $(a) %d.mov", "pipe:b.mov");
    run("pipe:b.mov", "-y.mov");
    expect(framesIn(join(cwd, "-y.mov")).map((frame) => pixelAt(frame, 0, 0))).toEqual(COLOURS);
  });

  test("reads and writes pipes", () => {
    const input = readFileSync(withSound("piped.mp4"));
    const { status, stdout } = gridpatch([...INVERT, "-", "-"], { input, encoding: "buffer" });
    writeFileSync(join(folder, "from-pipe.mp4"), stdout);
    expect([
      status,
      streamsOf(join(folder, "from-pipe.mp4")).length,
      framesIn(join(folder, "from-pipe.mp4")).length,
    ]).toEqual([0, 2, 60]);
  });

  test("needs no more memory for a long movie than for a short one", () => {
    const cwd = folderWith({ "peak.cjs": STATUS_PROBE });
    const [short, long] = [150, 600].map((frames) => {
      const source = made("still.avi", `-frames:v ${frames}`, "-f lavfi -i color=red:640x360");
      return peakMegabytesIn(
        gridpatch([...INVERT, source, "out.avi"], { cwd, env: { NODE_OPTIONS: "-r ./peak.cjs" } }).stderr,
      );
    });
    // The 450 more frames come to 311 MB.
    expect(short).toBeGreaterThan(0);
    expect(long - short).toBeLessThan(60);
  });

  test("shows progress in a terminal, where Ctrl-C finishes the file", async () => {
    const slow = "[inlet] -> wait = [t a b] -> [outlet]\nwait:1 -> [msg 2000000] -> [until]";
    const terminal = inTerminal(
      { "slow.gp": slow },
      `gridpatch apply slow.gp ${withSound("long.mp4", 60)} out.mp4`,
      100,
    );
    await eventually(terminal.text).toMatch(/ \d\d+\/1799, \S+ frames\/s/);
    terminal.tmux("send-keys", "C-c");
    await eventually(terminal.text).toMatch(/status 130$/);
    const [video, sound] = streamsOf(join(terminal.cwd, "out.mp4"));
    expect(Number(video.nb_frames)).toBeGreaterThanOrEqual(5);
    expect(Math.abs(sound.duration - video.duration)).toBeLessThan(0.1);
  });

  test("says how to install a missing FFmpeg", () => {
    const cwd = folderWith();
    for (const names of [
      [made("any.mp4"), "a.png"],
      [SAMPLE, "a.mp4"],
    ]) {
      const { status, stderr } = gridpatch([...INVERT, ...names], { cwd, env: { PATH: cwd } });
      expect([status, stderr, readdirSync(cwd)]).toEqual([
        1,
        expect.stringMatching(/^gridpatch: .*apt install ffmpeg\n$/),
        [],
      ]);
    }
  });
});

test.each(cases(["SIGINT", "SIGKILL"], ["SIGTERM"]))("no FFmpeg outlives a patch that gets %s", async (signal) => {
  const patch = "[metro 50, 1] -> [#in in.mp4] -> [#out out.mp4] -> [print]";
  const cwd = folderWith({ "a.gp": patch, "in.mp4": readFileSync(made("loop.mp4", "-s 320x240 -preset ultrafast")) });
  const run = startGridpatch(["run", "a.gp"], { cwd });
  await eventually(() => run.output.stdout).toMatch(/(bang\n.*){3}/s);
  await eventually(() => processesWith(cwd)).toHaveLength(2);
  run.kill(signal);
  await run.exited;
  if (signal === "SIGKILL") await eventually(() => processesWith(cwd)).toEqual([]);
  else expect([processesWith(cwd), framesIn(join(cwd, "out.mp4")).length >= 3]).toEqual([[], true]);
});
