// run --record: the rate, the length and the sound of a movie.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { beforeEach, describe, expect, test } from "vitest";
import { streamsOf } from "../devices/support.js";
import { soundEnvFor } from "../sound/pulse.js";
import { clicks, ffmpeg, onsetsIn, samplesIn, sine, synthesise } from "../sound/support.js";
import { folderWith, gridpatch, startGridpatch } from "../support/command.js";
import { cases } from "../support/ffmpeg.js";

beforeEach(() => process.chdir(folderWith()));

/** White on the frame of a beat, and otherwise black. */
const flashing = (
  song,
  rate,
) => `screen = [#canvas 16 16 ${rate}] -> order = [t a b b] -> light = [# + 0] -> [#out window]
  order:2 -> [msg 0] -> light:1
  order:1 -> song = [#sound ${song}]
  song:2 -> [msg 255] -> light:1`;

const shade = (clock) => `${clock} -> [t b] -> n = [f] -> [+ 1] -> n:1\nn -> [#redim (16 16 3)] -> [#out window]`;

function tryRecording(patch, name, ...flags) {
  writeFileSync("a.gp", patch);
  return gridpatch(["run", "a.gp", "--fast", "--record", name, ...flags.map(String)]);
}

function record(patch, name, ...flags) {
  expect(tryRecording(patch, name, ...flags)).toMatchObject({ status: 0, stderr: "" });
  return name;
}

/** The brightness of each frame. */
const framesOf = (name) => [
  ...ffmpeg(
    "-i",
    name,
    "-an",
    "-fps_mode",
    "passthrough",
    "-vf",
    "scale=1:1",
    "-f",
    "rawvideo",
    "-pix_fmt",
    "gray",
    "-",
  ),
];
const rateAndFrames = (name) => [streamsOf(name)[0].r_frame_rate, framesOf(name).length];

/** The times, in seconds, at which a player shows each flash and sounds each click. */
function flashesAndClicks(name, rate) {
  const video = Number(streamsOf(name)[0].start_time);
  const sound = samplesIn(name, "-copyts", "-af", "pan=mono|c0=c0,aresample=8000:first_pts=0");
  return {
    flashes: onsetsIn(framesOf(name), 128, 1).map((frame) => frame / rate),
    heard: onsetsIn(sound, 0.3, 800).map((sample) => sample / 8000 - video),
  };
}

function expectInStep(name, rate, count) {
  const { flashes, heard } = flashesAndClicks(name, rate);
  expect([flashes.length, heard.length]).toEqual([count, count]);
  expect(Math.max(...flashes.map((time, i) => Math.abs(time - heard[i])))).toBeLessThan(1 / rate);
}

describe("a movie lasts as long as logical time did", () => {
  test.each(
    cases(
      [
        ["[#canvas 1 1 29.97]", 2002, "30000/1001", 60],
        ["[loadbang] -> [delay 1000] -> [metro 100]", 2000, "10/1", 20],
      ],
      [
        ["[#canvas 1 1 60]", 5000, "60/1", 300],
        ["[metro 40, 1]", 2000, "25/1", 50],
        ["[metro 33, 1]", 990, "1000/33", 30],
        ["[metro 500, 1]", 2000, "2/1", 4],
      ],
    ),
  )("at the rate of %s", (clock, duration, rate, frames) => {
    const patch = shade(clock).replace("[#redim", "[% 256] -> [#redim");
    expect(rateAndFrames(record(patch, "a.mp4", "--duration", duration))).toEqual([rate, frames]);
  });

  test("with the last picture held when the pictures stop", () => {
    const patch = `${shade("m = [metro 100, 1]")}\n[loadbang] -> [delay 250] -> [msg 0] -> m\n[metro 700, 1]`;
    expect(rateAndFrames(record(patch, "a.mp4", "--duration", 1000))).toEqual(["10/1", 10]);
  });

  test.each([
    [20, [0, 0, 50, 50, 100, 100, 150, 150]],
    [5, [0, 100]],
  ])("at --framerate %i, by repeating or dropping pictures", (rate, frames) => {
    const patch = shade("[loadbang] -> [metro 100]").replace("[+ 1]", "[+ 50]");
    const shown = framesOf(record(patch, "a.mkv", "--duration", 400, "--framerate", rate));
    expect(shown.map((value) => 10 * Math.round(value / 10))).toEqual(frames);
  });

  test("and so do an animation, a GSF file and numbered pictures with --framerate", () => {
    const patch = shade("[metro 20, 1]");
    expect(Number(streamsOf(record(patch, "a.gif", "--duration", 200))[0].duration)).toBe(0.2);
    expect(gridpatch(["gsf", "probe", record(patch, "a.gsf", "--duration", 200)]).stdout).toMatch(/\b50(\/1)?\b/);
    record(patch, "out/%d.ppm", "--duration", 200, "--framerate", 10);
    expect(readdirSync("out")).toEqual(["0.ppm", "1.ppm"]);
  });

  test("but each picture of a loop with no clock is a frame", () =>
    expect(rateAndFrames(record(shade("[loadbang] -> [for 0 30]"), "a.mp4"))).toEqual(["25/1", 30]));
});

describe("the soundtrack", () => {
  test.each(cases(["mp4"], ["mov", "mkv", "webm", "avi", "mpg", "ts"]))(
    "of a .%s has each click within a frame of its flash",
    (suffix) => {
      const patch = flashing(synthesise("clicks.mp3", clicks(0.11, 0.5), 3, 44_100), 50);
      expectInStep(record(patch, `a.${suffix}`, "--duration", 2000), 50, 4);
    },
  );

  test.each(cases([30], [600]))("is still in step after %i seconds", (seconds) => {
    const bars = seconds / 0.75 + 2;
    synthesise("bar.wav", clicks(0.1, 0.75), 0.75, 8000);
    ffmpeg("-stream_loop", String(bars - 1), "-i", "bar.wav", "clicks.flac");
    expectInStep(record(flashing("clicks.flac", 29.97), "a.mkv", "--duration", 1000 * (seconds + 1)), 29.97, bars);
  });

  test.each(cases(["mp4"], ["webm"]))("and the pictures of two renders to .%s are the same bytes", (suffix) => {
    const patch = flashing(synthesise("clicks.mp3", clicks(0.11, 0.5), 2), 60);
    const [first, second] = ["a", "b"].map((name) =>
      readFileSync(record(patch, `${name}.${suffix}`, "--duration", 1500)),
    );
    expect(first.equals(second)).toBe(true);
  });

  test("mixes every file as it was played, with its seeks, loops and volume", () => {
    synthesise("steps.wav", "0.1*(1+floor(t))", 3);
    synthesise("short.wav", "0.01", 0.3);
    const patch = `${shade("[metro 100, 1]")}
      steps = [#sound steps.wav]
      [#sound short.wav, loop 1]
      [loadbang] -> [delay 500] -> [msg seek 2] -> steps
      [loadbang] -> [delay 1000] -> [msg volume 2] -> steps`;
    const samples = samplesIn(record(patch, "a.mkv", "--duration", 2000), "-af", "pan=mono|c0=c1");
    const levels = [0, 23_999, 24_000, 47_999, 48_000, 71_999, 72_000, 95_999].map((i) =>
      Number(samples[i].toFixed(3)),
    );
    expect([samples.length, levels]).toEqual([96_000, [0.11, 0.11, 0.31, 0.31, 0.61, 0.61, 0.01, 0.01]]);
  });

  test("takes files of different rates and channels", () => {
    synthesise("mono.wav", sine(440), 1, 22_050);
    synthesise("stereo.wav", `0|${sine(880)}`, 1, 96_000);
    record(`${shade("[metro 100, 1]")}\n[#sound mono.wav]\n[#sound stereo.wav]`, "a.mp4", "--duration", 2000);
    const sound = streamsOf("a.mp4")[1];
    expect(sound).toMatchObject({ channels: 2, sample_rate: "48000", start_time: "0.000000" });
    expect(Number(sound.duration)).toBeCloseTo(2, 1);
    record(readFileSync("a.gp", "utf8"), "a.mkv", "--duration", 900);
    const wave = (hertz, frame) => 0.5 * Math.sin((2 * Math.PI * hertz * frame) / 48_000);
    const errors = samplesIn("a.mkv").map((sample, i) =>
      Math.abs(sample - wave(440, i >> 1) - (i % 2) * wave(880, i >> 1)),
    );
    expect(errors.subarray(200, -200).reduce((most, each) => Math.max(most, each))).toBeLessThan(0.001);
  });

  test("is kept when a live run is stopped with Ctrl-C", async () => {
    const patch = flashing(synthesise("clicks.wav", clicks(0.11, 0.5), 60, 8000), 25);
    writeFileSync("a.gp", `${patch}\n[loadbang] -> [delay 1000] -> [print]`);
    const child = startGridpatch(["run", "a.gp", "--record", "a.mp4"], { env: soundEnvFor(process.cwd()) });
    await expect.poll(() => child.output.stdout, { timeout: 60_000 }).toContain("bang");
    child.kill("SIGINT");
    expect(await child.exited).toBe(130);
    const [video, audio] = streamsOf("a.mp4").map(({ duration }) => Number(duration));
    expect(video).toBeGreaterThanOrEqual(1);
    expect(audio).toBeCloseTo(video, 1);
  });
});

test("the gallery's piece turns a song into a video of its length", () => {
  synthesise("my song.mp3", clicks(0.1, 0.5), 1.5);
  const args = ["run", "visualizer", "song=my song.mp3", "rows=36", "columns=64", "--fast", "--record", "a.mp4"];
  expect(gridpatch(args)).toMatchObject({ status: 0, stderr: "" });
  for (const { duration } of streamsOf("a.mp4")) expect(Number(duration)).toBeCloseTo(1.5, 1);
  expect(streamsOf("a.mp4").map((stream) => stream.codec_type)).toEqual(["video", "audio"]);
});

describe("nothing is lost without a word:", () => {
  test("the source of the sound is never overwritten", () => {
    const before = readFileSync(synthesise("song.mp4", sine(440), 1));
    const { status, stderr } = tryRecording(flashing("song.mp4", 25), "song.mp4", "--duration", 500);
    expect([status, stderr]).toEqual([1, expect.stringContaining("overwrite")]);
    expect(readFileSync("song.mp4").equals(before)).toBe(true);
  });

  test.each([
    ["[print] <- 1", "a.mp4", "no window got a picture"],
    [
      `${shade("[metro 10, 1]")}\n[loadbang] -> [delay 300] -> [msg open song.wav] -> [#sound]`,
      "a.mp4.gz",
      "it has no sound",
    ],
    [`${shade("[metro 40, 1]")}\nn -> [#redim (16 16 1)] -> [#out window]`, "a.mp4", "it follows one window"],
  ])("warning %#", (patch, name, warning) => {
    synthesise("song.wav", sine(440), 1);
    const { status, stderr } = tryRecording(patch, name, "--duration", 500);
    expect([status, stderr.split("\n")]).toEqual([0, [expect.stringContaining(warning), ""]]);
  });

  test.each(["0", "fast", "1/0"])("--framerate %s is refused", (rate) => {
    const { status, stderr } = tryRecording(shade("[metro 40, 1]"), "a.mp4", "--duration", 100, "--framerate", rate);
    expect([status, stderr, existsSync("a.mp4")]).toEqual([2, expect.stringContaining("--framerate"), false]);
  });
});
