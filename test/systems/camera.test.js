// Cameras and MIDI ports against the kernel's own drivers, in a virtual machine.
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Grid } from "../../index.ts";
import { distance, framesIn, manualPatch, pixelAt } from "../devices/support.js";
import { COMMAND, folderWith } from "../support/command.js";

/** White, yellow, cyan, green, magenta, red, blue and black, at 75%. */
const BARS = [7, 6, 3, 2, 5, 4, 1, 0].map((bits) => [4, 2, 1].map((bit) => (bits & bit ? 191 : 0)));
const lumaOf = ([r, g, b]) => 0.299 * r + 0.587 * g + 0.114 * b;
/** The driver makes its GREY by the weights of BT.709. */
const GREYS = BARS.map(([r, g, b]) => Array(3).fill(Math.round(0.2126 * r + 0.7152 * g + 0.0722 * b)));
const greyOf = (colour) => Array(3).fill(Math.round(lumaOf(colour)));
const yuvOf = (colour) => {
  const y = lumaOf(colour);
  return [
    16 + (y * 219) / 255,
    128 + (((colour[2] - y) / 1.772) * 224) / 255,
    128 + (((colour[0] - y) / 1.402) * 224) / 255,
  ].map(Math.round);
};

/** The driver rounds down, and after a TV input it also moves the primaries a little. */
const AFTER_TV = 7;

function expectBars(frame, dims, colours = BARS, tolerance = 3) {
  expect(frame).toMatchObject({ dims: [...dims, 3] });
  const [seen, wanted] = [frame.colours.flat(2), colours.flat()].map((numbers) => Grid.of([48], numbers));
  expect(distance(seen, wanted), JSON.stringify(frame.colours)).toBeLessThanOrEqual(tolerance);
}

describe("the kernel's test camera", () => {
  const cwd = mkdtempSync(join(tmpdir(), "gridpatch-test-"));
  let seen;

  beforeAll(async () => {
    writeFileSync(join(cwd, "film.gp"), manualPatch("film.gp", "gridpatch run film.gp --duration 200"));
    const [script, guest] = ["with-camera", "guest.mjs"].map((name) => join(import.meta.dirname, "camera", name));
    await promisify(execFile)(script, [process.execPath, guest], { cwd });
    seen = JSON.parse(readFileSync(join(cwd, "seen.json"), "utf8"));
  }, 900_000);
  afterAll(() => rmSync(cwd, { recursive: true }));

  test.each(["RGB3", "BGR3", "YUYV", "UYVY", "YU12", "NV12", "GREY"])(
    "gives colour bars from %s with padded lines",
    (code) => {
      expectBars(seen.formats[code], [180, 320], code === "GREY" ? GREYS : BARS);
      expect(seen.formats[code].driver).toMatch(new RegExp(`'${code}'.*Bytes per Line +: 1024`, "s"));
    },
  );

  test("leaves a format that gridpatch does not know", () => expectBars(seen.unknownFormat, [180, 320]));

  test.each(["709", "2020", "full range"])("converts YUV in %s as such", (name) =>
    expectBars(seen.encodings[name], [180, 320]),
  );

  test("gives y, u and v after a YUV colorspace is named", () => {
    expect(seen.named.flatMap(([answer]) => answer)).toEqual([
      ...["YUV420P", "UYVY", "RGB24"].map((name) => `colorspace ${name}`),
      expect.stringMatching(/^expected RGB24, .* got CMYK$/),
    ]);
    for (const [i, [, frame]] of seen.named.entries()) expectBars(frame, [180, 320], i < 2 ? BARS.map(yuvOf) : BARS);
  });

  test("reports the size that the driver chose", () => {
    expect(seen.sizes.map(([answer]) => answer)).toEqual([
      ["size 480 640"],
      [expect.stringContaining("has no size 170 300"), "size 180 320"],
    ]);
    expectBars(seen.sizes[0][1], [480, 640]);
    expectBars(seen.sizes[1][1], [180, 320]);
  });

  test("never gives a stale frame, in any transfer mode", () => {
    expect(seen.transfers.flatMap(({ mode }) => mode)).toEqual(["transfer mmap 2", "transfer read", "transfer mmap 4"]);
    for (const { first, later } of seen.transfers) {
      expectBars(first, [180, 320]);
      expectBars(later, [180, 320], Array(8).fill([255, 0, 0]));
    }
  });

  test("scales controls to the driver's range, and they show in the next frame", () => {
    const { shown, grey, driver, all, errors } = seen.controls;
    expect(shown).toEqual(expect.arrayContaining(["shown brightness 32896", "hue 32768"]));
    expectBars(grey, [180, 320], BARS.map(greyOf));
    expect(driver.trim().split("\n").sort()).toEqual(["brightness: 255", "contrast: 64", "hue: -128", "saturation: 0"]);
    expect(all.filter((line) => !line.startsWith("shown"))).toEqual(
      expect.arrayContaining([
        "size 180 320",
        "colorspace YUYV",
        "brightness 65535",
        "hue 0",
        "colour 0",
        "contrast 16448",
        "channel 0",
      ]),
    );
    expect(errors.filter((line) => !line.startsWith("shown"))).toEqual(
      [
        /whiteness.*no such control/,
        /0 to 65535 for brightness/,
        /no such norm on this input/,
        /no such channel/,
        /did you mean brightness/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  test("switches inputs and norms, and tunes", () => {
    const { norms, tuning, driver, hdmi } = seen.inputs;
    for (const [i, [norm, name, rows]] of [
      [1, "NTSC", 480],
      [2, "SECAM", 576],
      [0, "PAL", 576],
    ].entries()) {
      expect(norms[i]).toMatchObject({ answer: [`norm ${norm}`], driver: expect.stringContaining(name) });
      expectBars(norms[i].frame, [rows, 720], BARS, AFTER_TV);
    }
    expect(tuning).toEqual(["tuner 0", "frequency 2900", "channel 1", expect.stringContaining("no such tuner")]);
    expect(driver).toContain(" 2900 ");
    expectBars(hdmi, [720, 1280], BARS, AFTER_TV);
  });

  test("closes and opens again", () => {
    for (const frame of seen.reopened) expectBars(frame, [180, 320], BARS, AFTER_TV);
    expect(seen.leftOpen).toEqual([]);
  });

  test("is a clear error when it is busy, silent, unplugged or no camera", () => {
    expect(seen.busy[0]).toMatch(/^cannot open the camera \/dev\/video0: it is busy/);
    expect(seen.silent).toEqual(["cannot read the camera /dev/video0: it gave no frame in 5 seconds"]);
    expectBars(seen.recovered, [180, 320], BARS, AFTER_TV);
    expect(seen.notForCapture[0]).toContain("not one that captures pictures");
    expect(seen.unplugged).toEqual([
      [expect.stringContaining("unplugged")],
      [expect.stringContaining("no such device")],
    ]);
  });

  test("is listed by doctor", () => {
    expect(seen.doctor.cameras[0]).toMatchObject({
      path: "/dev/video0",
      name: "vivid",
      colorspaces: expect.arrayContaining(["NV12"]),
    });
  });

  describe("and its virtual MIDI ports", () => {
    test("are listed by doctor", () =>
      expect(seen.doctor.midi.ports).toContainEqual(expect.stringContaining("Virtual Raw MIDI 0-3")));

    test("reach the boxes if --midi names them, the second on channels 17 to 32", () => {
      expect(seen.midi.stdout.trimEnd().split("\n")).toEqual([
        "ready: bang",
        "note: 60 100 1",
        "note: 62 101 1",
        "note: 60 0 3",
        "volume: 99",
        "bend: 8193",
        "program: 5",
        "realtime: 250",
        "realtime: 248",
        "note: 64 1 18",
      ]);
    });

    test("are an error when they are unplugged, and are heard again when they are back", () => {
      expect(seen.midi.stderr).toMatch(/\[notein\]: the MIDI port Virtual Raw MIDI 0-0.* is gone/);
      // The message that quits came from the port after its return.
      expect(seen.midi.status).toBe(1);
    });
  });

  test("goes through a filter into a movie", () => {
    expect(seen.film).toEqual({ status: 0, stdout: "", stderr: "" });
    const frames = framesIn(join(cwd, "film.mp4"));
    expect(frames).toHaveLength(6);
    for (const frame of frames) {
      const colours = [10, 350].map((y) => BARS.map((_, bar) => pixelAt(frame, y, 40 + 80 * bar)));
      expectBars(
        { dims: frame.dims, colours },
        [360, 640],
        BARS.map((bar) => bar.map((value) => 255 - value)),
        AFTER_TV + 3,
      );
    }
  });
});

test("--record feeds a virtual camera, from which v4l2-ctl takes the picture", async () => {
  const cwd = folderWith({
    "bars.gp": `[metro 500, 1] -> [msg 1 8 3 # ${BARS.flat().join(" ")}] -> [#scale_by (480 80)] -> [#out window]`,
  });
  const [script, guest] = ["with-camera", "guest-output.sh"].map((name) => join(import.meta.dirname, "camera", name));
  await promisify(execFile)(script, ["bash", guest, process.execPath, COMMAND], { cwd });
  const frame = readFileSync(join(cwd, "looped.yuyv"));
  const seen = BARS.flatMap((_, bar) => [0, 1, 3].map((byte) => frame[2 * (240 * 640 + 80 * bar + 40) + byte]));
  expect(distance(Grid.of([24], seen), Grid.of([24], BARS.flatMap(yuvOf))), String(seen)).toBeLessThanOrEqual(2);
  expect(readFileSync(join(cwd, "status.txt"), "utf8")).toBe("143\n");
});
