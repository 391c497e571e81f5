// #sound on files, and #in.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { beforeEach, describe, expect, test } from "vitest";
import { box } from "../devices/support.js";
import { folderWith, gridpatch, ROOT, SAMPLE } from "../support/command.js";
import { soundEnvFor } from "./pulse.js";
import { clicks, ffmpeg, samplesIn, sine, synthesise, timedBox } from "./support.js";

beforeEach(() => process.chdir(folderWith()));

const FLOATS = ["-c:a", "pcm_f32le"];
/** Each sample is its own time in minutes, and the second channel is the negative. */
const ramp = (seconds, rate = 8000) => synthesise("ramp.wav", "t/60|-t/60", seconds, rate, ...FLOATS);
/** The place in the ramp, in seconds, at which the latest block ends. */
const placeAt = (sound, milliseconds) => Number((60 * sound.valuesAt(milliseconds, 1).at(-2)).toFixed(3));
const loudest = (levels) => levels.indexOf(Math.max(...levels));

function beatsOf(sound, end, step) {
  const frames = Array.from({ length: end / step }, (_, i) => i * step);
  return frames.filter((time) => sound.at(time)[2]);
}

describe("the levels", () => {
  test.each([4, 32])("of %i bands are evenly spaced in pitch from 40 Hz to 16 kHz", (bands) => {
    const tested = [0, 1, bands - 2, bands - 1];
    const middleOf = (band) => 40 * 400 ** ((band + 0.5) / bands);
    const tones = tested.map((band, i) => `eq(floor(t),${i})*${sine(middleOf(band))}`);
    const sound = timedBox(`#sound ${synthesise("tones.wav", tones.join("+"), 4)} ${bands}, smooth 0`);
    const found = tested.map((_, i) => loudest(sound.valuesAt(1000 * i + 500)));
    // The lowest of 32 bands are 8 Hz wide, which is less than the window can tell apart.
    expect(found.slice(bands > 4 ? 2 : 0)).toEqual(tested.slice(bands > 4 ? 2 : 0));
    expect(Math.max(found[0], found[1] - 1)).toBeLessThanOrEqual(1);
  });

  test("are float32, 0 in silence and 1 for a full sine, and gain keeps them within that", () => {
    const sound = timedBox(`#sound ${synthesise("a.wav", `gte(t,1)*${sine(440, 1)}*if(gte(t,2),0.1,1)`, 3)}, smooth 0`);
    const [[silence]] = sound.at(500);
    expect([silence.type, ...silence.numbers()]).toEqual(["float32", 0, 0, 0, 0]);
    expect(sound.valuesAt(1500)[1]).toBeCloseTo(1, 2);
    expect(sound.valuesAt(2300)[1]).toBeCloseTo(0.25, 2);
    sound.at(2300, "gain", 2);
    expect(sound.valuesAt(2400)[1]).toBeCloseTo(0.5, 2);
    sound.at(2400, "gain", 100);
    expect(sound.valuesAt(2500)[1]).toBe(1);
  });

  test("fall as smooth says, at any frame rate", () => {
    synthesise("a.wav", `lt(t,0.5)*${sine(440, 1)}`, 1);
    const fallen = (step) => {
      const sound = timedBox("#sound a.wav, smooth 0.9");
      for (let time = 400; time < 600; time += step) sound.at(time);
      const before = sound.valuesAt(600)[1];
      for (let time = 600; time < 800; time += step) sound.at(time);
      return sound.valuesAt(800)[1] / before;
    };
    for (const step of [10, 50]) expect(fallen(step)).toBeCloseTo(0.9 ** 12, 4);
  });

  test("stay numbers when a file of floats holds NaN and infinity", () => {
    const samples = Float32Array.from({ length: 8000 }, (_, i) => [Number.NaN, Infinity][i - 1000] ?? Math.sin(i / 4));
    writeFileSync("raw", samples);
    ffmpeg("-f", "f32le", "-ar", "8000", "-i", "raw", ...FLOATS, "a.wav");
    const sound = timedBox("#sound a.wav");
    expect([130, 140, 150].flatMap((time) => sound.valuesAt(time)).every((level) => level >= 0 && level <= 1)).toBe(
      true,
    );
    expect(sound.valuesAt(900)[1]).toBeCloseTo(1, 1);
  });
});

describe("beats", () => {
  test.each(["a.wav", "a.mp3", "a.opus"])("come on the first frame after each click of %s", (name) => {
    const sound = timedBox(`#sound ${synthesise(name, clicks(0.11, 0.5), 3)}`);
    expect(beatsOf(sound, 3000, 20)).toEqual([120, 620, 1120, 1620, 2120, 2620]);
  });

  test("are the drums of a song, and not its melody", () => {
    const sound = timedBox(`#sound ${ROOT}/patches/sample.wav, loop 1`);
    expect(beatsOf(sound, 8000, 40).map((time) => Math.floor(time / 100) / 10)).toEqual(
      Array.from({ length: 16 }, (_, i) => i / 2),
    );
  });

  test.each([sine(440), sine(45), "random(0)-0.5"])("are not found in the steady sound %s", (formula) => {
    const sound = timedBox(`#sound ${synthesise("a.wav", formula, 3)}`);
    expect(beatsOf(sound, 4000, 20)).toEqual([0]);
  });
});

describe("a file follows logical time", () => {
  test("and outlet 1 has the very samples that lead up to it", () => {
    const samples = samplesIn(ramp(2));
    const sound = timedBox("#sound ramp.wav");
    const [, [block]] = sound.at(1000);
    expect([block.dims, block.type]).toEqual([[1024, 2], "float32"]);
    expect(block.numbers()).toEqual(samples.subarray(2 * (8000 - 1024), 2 * 8000));
  });

  test("through seeks near and far", () => {
    const sound = timedBox(`#sound ${ramp(50)}, seek 10`);
    expect(placeAt(sound, 500)).toBe(10.5);
    sound.at(1000, "seek", 45.25);
    expect(placeAt(sound, 1100)).toBe(45.35);
    sound.at(2000, "seek", 0);
    expect(placeAt(sound, 2200)).toBe(0.2);
    sound.at(3000, "seek", 60);
    expect([placeAt(sound, 3100), sound.problems]).toEqual([0, []]);
  });

  test("round a loop, to the sample, and on to its end once that is switched off", () => {
    const sound = timedBox(`#sound ${ramp(0.75)}, loop 1`);
    expect([500, 1000, 300_250].map((time) => placeAt(sound, time))).toEqual([0.5, 0.25, 0.25]);
    sound.at(300_250, "loop", 0);
    expect([placeAt(sound, 300_500), placeAt(sound, 301_000)]).toEqual([0.5, 0]);
  });

  test("to its end, at which outlet 3 bangs once", () => {
    const sound = timedBox(`#sound ${ramp(1)}`);
    expect([0, 980, 1000, 1020].map((time) => sound.at(time)[3]?.length ?? 0)).toEqual([0, 0, 1, 0]);
  });

  test("and so does the sound of a movie", () => {
    ffmpeg("-f", "lavfi", "-i", "color=s=16x16:d=1", "-f", "lavfi", "-i", "sine=2000:d=1", "a.mp4");
    expect(loudest(timedBox("#sound a.mp4").valuesAt(500))).toBe(2);
  });
});

describe("a bad source", () => {
  test.each([
    ["missing.mp3", "no such file"],
    ["empty.mp3", "it is empty"],
    ["text.mp3", "it is damaged, or is not sound"],
    ["playlist.mp3", "it is damaged, or is not sound"],
    ["mute.mp4", "it holds no sound"],
    [SAMPLE, "is not sound"],
    [".", "it is a folder"],
  ])("%s is one error, and then silence", (name, cause) => {
    writeFileSync("empty.mp3", "");
    writeFileSync("text.mp3", "These are words.\n");
    writeFileSync("playlist.mp3", "ffconcat version 1.0\nfile mute.mp4\n");
    if (name === "mute.mp4") ffmpeg("-f", "lavfi", "-i", "color=s=16x16:d=0.1", name);
    const sound = timedBox(`#sound ${name}`);
    expect([sound.valuesAt(0), sound.valuesAt(100)].flat()).toEqual(Array(8).fill(0));
    expect(sound.problems).toEqual([expect.stringMatching(`cannot read ${name}: .*${cause}`)]);
  });

  test("that is damaged in the middle plays on, with a warning", () => {
    const bytes = readFileSync(synthesise("a.mp3", sine(440), 2));
    writeFileSync("a.mp3", bytes.fill(0xff, 6000, 7000));
    const sound = timedBox("#sound a.mp3, smooth 0");
    expect(sound.valuesAt(1500)[1]).toBeGreaterThan(0.5);
    sound.at(3000);
    expect(sound.problems).toEqual([expect.stringMatching(/warning: .*damaged/)]);
  });

  test.each([[[]], [["--fast"]]])("that has stalled stops no clock %s", (flags) => {
    execFileSync("mkfifo", ["pipe.wav"]);
    writeFileSync("a.gp", "[loadbang] -> [metro 20] -> [#sound pipe.wav 1] -> [#to_float] -> [print -n]");
    const { stdout, status } = gridpatch(["run", "a.gp", "--duration", "190", ...flags], {
      env: soundEnvFor(process.cwd()),
    });
    expect([status, stdout]).toEqual([0, "0\n".repeat(10)]);
  });
});

describe("#in", () => {
  test.each(["a.wav", "a.mp3", "a.flac", "a.ogg", "a.m4a"])("gives every sample of %s, in blocks", (name) => {
    const samples = samplesIn(synthesise(name, `${sine(440)}|${sine(660)}`, 0.5));
    const input = box(`#in ${name}, block 10000, loop 0`);
    const blocks = Array.from({ length: 4 }, () => input.send("bang"));
    expect(blocks.map((block) => block?.dims)).toEqual([
      [10000, 2],
      [10000, 2],
      [samples.length / 2 - 20000, 2],
      undefined,
    ]);
    expect(Float32Array.from(blocks.flatMap((block) => [...(block?.numbers() ?? [])]))).toEqual(samples);
    expect([blocks[0].type, input.problems]).toEqual(["float32", []]);
  });

  test("seeks by blocks, starts again at the end, and tells the rate", () => {
    const input = box(`#in ${ramp(100)}, block 8000`);
    const secondOf = (...message) => Math.round(60 * input.send(...message).numbers()[0]);
    expect([[90], [3], ["bang"], [99], ["bang"]].map((message) => secondOf(...message))).toEqual([90, 3, 4, 99, 0]);
    input.send("get");
    expect(input.heard.slice(-2)).toEqual(["rate 8000", "channels 2"]);
  });

  test("reads through gzip, and knows sound by its content", () => {
    const bytes = readFileSync(ramp(1));
    writeFileSync("a.wav.gz", gzipSync(bytes));
    writeFileSync("nameless", bytes);
    for (const name of ["a.wav.gz", "nameless"]) expect(box(`#in ${name}`).send("bang").dims).toEqual([1024, 2]);
  });
});
