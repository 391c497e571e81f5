// Times, and grains as arrays and grids. FFmpeg is the independent reader of each layout.
import { describe, expect, test } from "vitest";
import { PIXEL_FORMATS, SAMPLE_FORMATS } from "../../formats/grains/codes.ts";
import { AudioGrain, dumpGsf, loadGsf, Rational, Timestamp, VideoGrain } from "../../formats/grains/index.ts";
import { frameRateIn } from "../../formats/grains/time.ts";
import { Grid } from "../../index.ts";
import { counting, ffmpeg, smallVideo } from "./support.js";

const rowsOf = (view) =>
  Array.from({ length: view.shape[0] }, (_, y) => Array.from({ length: view.shape[1] }, (_, x) => view.get(y, x)));
const furthest = (a, b) => [...a].reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);

describe("times", () => {
  test("are exact", () => {
    expect(["-0:40000000", "1.5", "7", "1:5", -1n].map((each) => String(Timestamp.from(each)))).toEqual([
      "-0:40000000",
      "1:500000000",
      "7:0",
      "1:5",
      "-0:1",
    ]);
    expect(String(Timestamp.ofCount(51_000_000_001, "30000/1001"))).toBe("1701700000:33366666");
    expect(["0:33366666", "0:33366667", "-0:1"].map((time) => Timestamp.from(time).firstCount("30000/1001"))).toEqual([
      1n,
      2n,
      0n,
    ]);
    expect([new Rational(50, 2), new Rational(5, 0), Rational.from("0/7")].map(String)).toEqual(["25/1", "0/1", "0/1"]);
    expect(
      ["29.97", "23.976", "59.94", "12.5", "24.0", "0", "1/0", "x"].map((text) => frameRateIn(text)?.toString()),
    ).toEqual(["30000/1001", "24000/1001", "60000/1001", "25/2", "24/1", undefined, undefined, undefined]);
  });

  test("and other fields are checked", () => {
    expect(() => Timestamp.from("1:1000000000")).toThrow("expected a timestamp as sec:nsec");
    expect(() => smallVideo({ rate: 29.97 })).toThrow("such as 30000/1001, got 29.97");
    expect(() => smallVideo({ flowId: "x" })).toThrow("expected a UUID for flowId, got x");
    expect(() => smallVideo({ width: -1 })).toThrow("for width, got -1");
    expect(() => smallVideo({ format: "U8_421" })).toThrow("unknown video format U8_421; did you mean");
  });
});

describe("video", () => {
  const [WIDTH, HEIGHT] = [96, 4];
  // Each colour fills two by two pixels, so that no chroma is lost.
  const colour = (i) =>
    (97 * Math.floor(i / (6 * WIDTH)) + 37 * Math.floor((i % (3 * WIDTH)) / 6) * ((i % 3) + 1)) % 256;
  const picture = Grid.from(
    [HEIGHT, WIDTH, 3],
    Uint8Array.from({ length: HEIGHT * WIDTH * 3 }, (_, i) => colour(i)),
    "int32",
  );

  test("has the codes and sizes of the format", () => {
    const facts = (format) => {
      const { formatCode, data } = new VideoGrain({ format, width: 50, height: 3 });
      return [formatCode.toString(16), data.length];
    };
    const expected = {
      U8_420: ["2003", 224],
      S16_422_12BIT: ["3005", 600],
      S32_444_RGB: ["8018", 1800],
      S16_444_10BIT_RGB: ["2814", 900],
      ALPHA_S16_10BIT: ["2884", 300],
      ALPHA_U8_1BIT: ["1080", 150],
      AYUV: ["2102", 600],
      xBGR: ["2113", 600],
      ABGR: ["2117", 600],
      v216: ["4105", 600],
      v210: ["2906", 768],
    };
    expect(Object.fromEntries(Object.keys(expected).map((format) => [format, facts(format)]))).toEqual(expected);
    expect(PIXEL_FORMATS.size).toBe(40);
  });

  test.each([...PIXEL_FORMATS.keys()])("%s keeps its components and its colours", (format) => {
    const grain = VideoGrain.fromGrid(picture, { format });
    const own = { colorspace: "yuv" };
    expect(VideoGrain.fromGrid(grain.toGrid(own), { format, ...own }).data).toEqual(grain.data);
    const rgb = grain.toGrid();
    const channels = /A/.test(format) && !/ALPHA/.test(format) ? 4 : 3;
    expect(rgb.dims).toEqual([HEIGHT, WIDTH, channels]);
    const expected = [...rgb.numbers()].map((_, i) => {
      const [pixel, channel] = [Math.floor(i / channels), i % channels];
      const value = channel === 3 ? 255 : colour(3 * pixel + (/ALPHA/.test(format) ? 0 : channel));
      return format === "ALPHA_U8_1BIT" ? 255 * Math.round(value / 255) : value;
    });
    expect(furthest(rgb.numbers(), expected)).toBeLessThanOrEqual(/^U8_4..$|YU|UY/.test(format) ? 2 : 0);
  });

  test.each(
    Object.entries({
      U8_420: "yuv420p",
      S16_422_10BIT: "yuv422p10le",
      S16_444_12BIT: "yuv444p12le",
      S16_420: "yuv420p16le",
      YUYV: "yuyv422",
      UYVY: "uyvy422",
      RGB: "rgb24",
      xRGB: "0rgb",
      BGRx: "bgr0",
      ARGB: "argb",
      ABGR: "abgr",
      v210: "",
    }),
  )("FFmpeg sees the same picture in %s", (format, theirs) => {
    const { data } = VideoGrain.fromGrid(picture, { format });
    const input = theirs ? `-f rawvideo -pix_fmt ${theirs} -s` : "-f v210 -video_size";
    const scale = "scale=in_color_matrix=bt709:flags=neighbor+accurate_rnd+full_chroma_int";
    const rgb = ffmpeg(`${input} ${WIDTH}x${HEIGHT} -i - -vf ${scale} -f rawvideo -pix_fmt rgb24 -`, data);
    expect(rgb.length).toBe(picture.size);
    expect(furthest(rgb, picture.numbers())).toBeLessThanOrEqual(2);
  });

  test("v216 and AYUV lie in the order of their names", () => {
    const components = Grid.of([1, 2, 4], [1, 2, 3, 4, 5, 6, 7, 8]);
    const bytes = (format) => [...VideoGrain.fromGrid(components, { format, colorspace: "yuv" }).data];
    expect([bytes("v216"), bytes("AYUV")]).toEqual([
      [2, 0, 1, 0, 3, 0, 5, 0],
      [4, 1, 2, 3, 8, 5, 6, 7],
    ]);
  });

  test.each([...PIXEL_FORMATS.keys()].filter((format) => format !== "v210"))(
    "views of %s lie over loaded data",
    (format) => {
      const [grain] = loadGsf(dumpGsf([new VideoGrain({ format, width: 4, height: 2 })])).grains;
      const before = grain.toGrid({ colorspace: "yuv" });
      for (const view of grain.views()) view.set(0, 0, 1);
      expect(grain.data.filter(Boolean).length).toBe(grain.views().length);
      expect(before.numbers().some(Boolean)).toBe(false);
    },
  );

  test("follows strides, and copies data that is not aligned", () => {
    const components = [{ width: 2, height: 2, stride: 6, length: 10 }];
    const data = Uint8Array.of(9, 1, 0, 2, 0, 9, 9, 3, 0, 4, 1).subarray(1);
    const grain = new VideoGrain({ format: "ALPHA_S16", width: 2, height: 2, components, data });
    expect(rowsOf(grain.views()[0])).toEqual([
      [1, 2],
      [3, 260],
    ]);
    expect(() => smallVideo({ data: counting(11) }).toGrid()).toThrow("needs 12 bytes, and its data has 11");
  });

  test.each(["U8_420", "UYVY", "v210", "S32_420"])("%s takes odd sizes", (format) => {
    for (const dims of [
      [1, 1, 3],
      [3, 5, 3],
      [7, 49, 3],
    ]) {
      const grey = Grid.of(dims, [255]);
      expect(VideoGrain.fromGrid(grey, { format }).toGrid().equals(grey)).toBe(true);
    }
  });

  test("keeps 16 bits on request, clips values, and puts alpha over white where there is none", () => {
    const deep = Grid.of([1, 1, 3], [65535, 258, 0]);
    const grain = VideoGrain.fromGrid(deep, { format: "S32_444_RGB", depth: 16 });
    expect(grain.views().map((view) => view.get(0, 0))).toEqual([2 ** 32 - 1, 258 * 65537, 0]);
    expect([[...grain.toGrid({ depth: 16 }).numbers()], [...grain.toGrid().numbers()]]).toEqual([
      [65535, 258, 0],
      [255, 1, 0],
    ]);
    const bytes = (values, format) => [...VideoGrain.fromGrid(Grid.of([1, 1, values.length], values), { format }).data];
    expect([bytes([257, -1, 3], "RGB"), bytes([0, 0], "RGB"), bytes([7, 9], "BGRA")]).toEqual([
      [255, 0, 3],
      [255, 255, 255],
      [7, 7, 7, 9],
    ]);
    expect(() => VideoGrain.fromGrid(Grid.of([3], [0]), { format: "RGB" })).toThrow("expected a picture");
    expect(() => VideoGrain.fromGrid(deep, { format: "H264" })).toThrow("H264 is not a format of uncoded pixels");
  });
});

describe("audio", () => {
  const sound = Grid.of([2, 3], [1, 2, 3, -4, -5, -6]);

  test.each([...SAMPLE_FORMATS.keys()])("%s keeps its samples, in views over its data", (format) => {
    const [grain] = loadGsf(dumpGsf([AudioGrain.fromGrid(sound, { format })])).grains;
    expect(grain.toGrid().cast("int32").equals(sound)).toBe(true);
    grain.views()[2].set(1, 9);
    expect(grain.views()[2].get(1)).toBe(/S24_(PAIRS|INT)/.test(format) ? -6 : 9);
  });

  test("lies as the format says", () => {
    const values = (format) => [...new Int16Array(AudioGrain.fromGrid(sound, { format }).data.buffer)];
    expect(["S16_PLANES", "S16_PAIRS", "S16_INTERLEAVED"].map(values)).toEqual([
      [1, -4, 2, -5, 3, -6],
      [1, 2, -4, -5, 3, 0, -6, 0],
      [1, 2, 3, -4, -5, -6],
    ]);
    const first = (format, ...bytes) =>
      new AudioGrain({ format, channels: 1, samples: 1, data: Uint8Array.from(bytes) }).views()[0].get(0);
    expect([
      first("S24_INTERLEAVED", 254, 255, 255),
      first("S24_PLANES", 254, 255, 255, 0),
      first("S24_PLANES", 254, 255, 255, 255),
    ]).toEqual([-2, -2, -2]);
    expect(() => first("S32_PLANES", 1)).toThrow("need 4 bytes, and its data has 1");
  });

  test("has a rate, and a time for its last sample", () => {
    const grain = new AudioGrain({ format: "FLOAT_PLANES", channels: 2, samples: 1024, originTimestamp: "5:0" });
    expect([grain.rate, grain.duration, grain.finalTimestamp].map(String)).toEqual(["375/8", "8/375", "5:21312500"]);
  });
});
