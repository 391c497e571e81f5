// A recording cannot be made again, so no failure may cost it, and it may cost no other file.
import { execFileSync } from "node:child_process";
import { chmodSync, chownSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { windowRouting } from "../../formats/devices/windows/routing.ts";
import { writeFile } from "../../formats/io/output.ts";
import { LiveRecorder } from "../../formats/movies/recording/live-recorder.ts";
import { eventually, framesIn, pixelAt, processesWith, streamsOf } from "../devices/support.js";
import { soundEnvFor } from "../sound/pulse.js";
import { ffmpeg, samplesIn, sine, synthesise } from "../sound/support.js";
import { COMMAND, folderWith, gridpatch, start, startGridpatch } from "../support/command.js";
import { cases } from "../support/ffmpeg.js";
import { advance, observed, runText } from "../support/patch.js";

beforeEach(() => process.chdir(folderWith()));

const NOISE = "[metro 40, 1] -> [msg 32 32 3 # 256] -> [# rand]";
const run = (patch, ...flags) => {
  writeFileSync("a.gp", patch);
  return ["run", "a.gp", ...flags.map(String)];
};
const sizeOf = (name) => statSync(name, { throwIfNoEntry: false })?.size ?? 0;
/** Without a check of FFmpeg's status, since the last frame of a part may be broken. */
const frameCount = (name) =>
  Number.parseInt(
    execFileSync("ffprobe", [
      ..."-v quiet -select_streams v -count_frames -show_entries stream=nb_read_frames -of csv=p=0".split(" "),
      name,
    ]),
    10,
  );

describe("what was recorded stays as a playable part", () => {
  test.each(cases(["mp4"], ["mov", "mkv", "webm", "avi", "ts"]))(
    "with its sound, after kill -9 of gridpatch and its encoder: %s",
    async (suffix) => {
      const part = `take.part.${suffix}`;
      synthesise("song.wav", sine(440), 1, 8000);
      writeFileSync(`take.${suffix}`, "older");
      const child = startGridpatch(
        run(`${NOISE} -> [#out window]\n[#sound song.wav, loop 1]`, "--fast", "--record", `take.${suffix}`),
      );
      await eventually(() => sizeOf(part)).toBeGreaterThan(150_000);
      for (const pid of [child.pid, ...processesWith(`${process.cwd()}/${part}`)]) process.kill(pid, "SIGKILL");
      await child.exited;
      expect(
        gridpatch(run(`${NOISE} -> [#out window]`, "--fast", "--duration", 80, "--record", `take.${suffix}`)).status,
      ).toBe(0);
      expect(readdirSync(".").sort()).toEqual(["a.gp", "song.wav", `take.${suffix}`, part].sort());
      expect(frameCount(part)).toBeGreaterThan(20);
      expect(samplesIn(part, "-v", "quiet", "-t", "0.5").some((sample) => sample > 0.4)).toBe(true);
    },
  );

  test("after its encoder has died, and the run says where it is", async () => {
    const child = startGridpatch(run(`${NOISE} -> [#out window]`, "--fast", "--record", "take.mp4"));
    await eventually(() => sizeOf("take.part.mp4")).toBeGreaterThan(50_000);
    process.kill(processesWith(`${process.cwd()}/take.part.mp4`)[0], "SIGKILL");
    expect([await child.exited, child.output.stderr]).toEqual([
      1,
      "gridpatch: cannot write take.mp4: ffmpeg was ended by SIGKILL; what was recorded is in take.part.mp4\n",
    ]);
    expect(frameCount("take.part.mp4")).toBeGreaterThan(20);
  });

  // A limit on the size of files refuses a write as a full disk does, and needs no mount.
  test.each([
    ["take.mkv", "matroska"],
    ["take.ppm, append 1", "ppm_pipe"],
  ])("when the disk takes no more of [#out %s]", async (name, format) => {
    const args = run(`${NOISE} -> [#out ${name}]`, "--fast", "--duration", 20_000);
    const child = start("bash", [
      "-c",
      'trap "" XFSZ; ulimit -f 100; exec "$@"',
      "-",
      process.execPath,
      COMMAND,
      ...args,
    ]);
    const part = name.split(",")[0].replace(".", ".part.");
    expect([await child.exited, child.output.stderr]).toEqual([
      1,
      expect.stringContaining(`what was recorded is in ${part}`),
    ]);
    expect(readdirSync(".").sort()).toEqual(["a.gp", part]);
    expect(
      ffmpeg("-v", "quiet", "-f", format, "-i", part, "-s", "1x1", "-pix_fmt", "gray", "-f", "rawvideo", "-").length,
    ).toBeGreaterThan(20);
  });
});

test.each([
  ["--record", "[#out window]", ["--record", "take.mkv"]],
  ["#out", "[#out take.mkv]", []],
])("Ctrl-C leaves an older file alone, and the new frames beside it: %s", async (_, output, flags) => {
  writeFileSync("take.mkv", "older");
  const child = startGridpatch(run(`${NOISE} -> ${output}`, "--fast", ...flags), { env: soundEnvFor(process.cwd()) });
  await eventually(() => sizeOf("take.part.mkv")).toBeGreaterThan(0);
  child.kill("SIGINT");
  expect([await child.exited, child.output.stderr]).toEqual([
    130,
    expect.stringMatching(/interrupted.* take\.part\.mkv\n$/),
  ]);
  expect([readFileSync("take.mkv", "utf8"), frameCount("take.part.mkv") > 0]).toEqual(["older", true]);
});

test.each([
  ["[#movie clip.mkv]", ""],
  ["[#in clip.mkv]", ""],
  ["[msg load clip.mkv] -> [#in]", ""],
  [
    "[msg 16 16 3 # 9] -> [#out window]\n[loadbang] -> [delay 700] -> [msg load clip.mkv] -> [#in] -> [spigot]",
    "clip.part.mkv",
  ],
])("--record spares the movie of %s", (source, part) => {
  ffmpeg("-f", "lavfi", "-i", "testsrc=s=32x32:d=0.08", "clip.mkv");
  const before = readFileSync("clip.mkv");
  const { status, stderr } = gridpatch(
    run(`[metro 40, 1] -> ${source} -> [#out window]`, "--fast", "--duration", 800, "--record", "clip.mkv"),
  );
  expect([status, stderr, readFileSync("clip.mkv").equals(before)]).toEqual([
    1,
    expect.stringContaining("input"),
    true,
  ]);
  expect(stderr).toContain(part);
});

test.each([
  ["[#out window]", ["--record", "a.gp/take.mp4"], "a.gp/take.mp4"],
  ["[#out missing/take.mp4]", [], "there is no folder missing"],
])("a target that cannot be written stops the run before it starts: %s", (output, flags, cause) => {
  const result = gridpatch(run(`${NOISE} -> ${output}\n[loadbang] -> [print]`, ...flags));
  expect(result).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining(cause) });
});

test.each([
  ["[metro 20, 1]", "50/1", 11],
  ["[metro 100, 1] -> [t b]", "10/1", 3],
  ["[loadbang] -> [for 0 7] -> [t b]", "25/1", 7],
])("#out under %s writes a movie at %s, with every grid", async (clock, rate, frames) => {
  const { problems } = await runText(`${clock} -> [msg 16 16 3 # 9] -> [#out a.mp4]`, { duration: 210 });
  expect([problems, streamsOf("a.mp4")]).toMatchObject([[], [{ r_frame_rate: rate, nb_frames: String(frames) }]]);
});

test("a picture of another size is fitted into a recording", async () => {
  await runText("[#out a.mkv, codec ffv1] <- 8 16 3 # 255, 32 16 3 # 255");
  const [, frame] = framesIn("a.mkv");
  expect([frame.dims, ...[5, 6, 9, 10].map((x) => pixelAt(frame, 4, x)[0])]).toEqual([[8, 16, 3], 0, 255, 255, 0]);
});

test.each(["ppm", "gsf"])("a shorter run of numbered %s files says that older ones remain", async (suffix) => {
  const frames = (count) => runText(`[loadbang] -> [for 0 ${count}] -> [#redim (2 2 3)] -> [#out f%d.${suffix}]`);
  expect((await frames(3)).problems).toEqual([]);
  expect((await frames(2)).problems).toEqual([
    expect.stringContaining(`older frames remain after the new ones, from f2.${suffix} on`),
  ]);
});

describe("a replaced file keeps its owner", () => {
  const NOBODY = 65534;
  const isRoot = process.getuid() === 0;
  // Only root can give a file away. Anyone else has groups to tell apart.
  const [uid, gid] = isRoot ? [NOBODY, NOBODY] : [process.getuid(), process.getgroups().at(-1)];

  test("and its group and mode", () => {
    writeFileSync("a", "old", { mode: 0o640 });
    chownSync("a", uid, gid);
    writeFile("a", [Buffer.from("new")]);
    expect(String(execFileSync("stat", ["-c", "%u %g %a %s", "a"]))).toBe(`${uid} ${gid} 640 3\n`);
  });

  test("when another user writes it", () => {
    writeFileSync("a", "the old one");
    for (const path of [".", "a"]) chmodSync(path, 0o777);
    const { uid: owner } = statSync("a");
    if (isRoot) process.seteuid(NOBODY);
    try {
      writeFile("a", [Buffer.from("new")]);
    } finally {
      if (isRoot) process.seteuid(0);
    }
    expect([statSync("a").uid, readFileSync("a", "utf8"), readdirSync(".")]).toEqual([owner, "new", ["a"]]);
  });
});

test(".record takes a stretch of a run, with a sound that starts in it, while its window stays open", () => {
  const shown = [];
  windowRouting.openInView = () => ({ write: (picture) => shown.push(picture), close() {} });
  process.env.GRIDPATCH_WINDOW = "view";
  onTestFinished(() => {
    delete windowRouting.openInView;
    delete process.env.GRIDPATCH_WINDOW;
  });
  synthesise("song.wav", "0.5", 1, 44_100);
  const { patch, problems } =
    observed(`[metro 100, 1] -> n = [f] -> [+ 8] -> n:1\nn -> [#redim (16 16 3)] -> [#out window]
    [loadbang] -> [delay 2500] -> [msg open song.wav] -> [#sound]`);
  const recorder = new LiveRecorder(patch.session, (problem) => problems.push(problem));
  patch.start();
  advance(patch, 1000);
  expect(() => recorder.start("song.wav/a.mkv")).toThrow("song.wav/a.mkv");
  recorder.start("a.mkv");
  expect(() => recorder.start("b.mkv")).toThrow("a.mkv is being recorded");
  advance(patch, 1950);
  expect([recorder.stop(), recorder.target, problems, shown.length]).toEqual([
    expect.stringMatching(/^recorded .* s to a.mkv$/),
    undefined,
    [],
    30,
  ]);
  patch.close();
  const levels = framesIn("a.mkv").map((frame) => Math.round(pixelAt(frame, 0, 0)[0] / 8));
  expect(levels).toEqual(Array.from({ length: 20 }, (_, i) => 10 + i));
  expect(samplesIn("a.mkv").findIndex((sample) => sample > 0.25) / 2 / 48_000).toBeCloseTo(1.5, 3);
  expect(existsSync("a.part.mkv")).toBe(false);
});
