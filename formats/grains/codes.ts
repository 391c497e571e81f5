// The names and numbers of formats, and how each lays out its values.
import { alternatives, fail, suggestion } from "../../runtime/index.ts";
import { shown, whole } from "./checks.ts";

/** Codes by name. One that has no name goes by its number in hex, and so survives a round trip. */
export class Codes {
  readonly #what: string;
  readonly #codes: Map<string, number>;
  readonly #names: Map<number, string>;
  readonly #byCapitals: Map<string, string>;

  constructor(what: string, codes: Readonly<Record<string, number>>) {
    this.#what = what;
    this.#codes = new Map(Object.entries(codes));
    this.#names = new Map([...this.#codes].map(([name, code]) => [code, name]));
    this.#byCapitals = new Map(Object.keys(codes).map((name) => [name.toUpperCase(), name]));
  }

  /** The name for a code, or for a name in any letter case. */
  nameOf(given: string | number): string {
    if (typeof given === "number") return this.#names.get(given) ?? `0x${whole(this.#what, given).toString(16)}`;
    if (this.#codes.has(given)) return given;
    if (/^0x[\da-f]+$/i.test(given)) return this.nameOf(Number(given));
    const known = [...this.#codes.keys()];
    const advice = (): string => suggestion(String(given).toUpperCase(), known) || `; expected ${alternatives(known)}`;
    return this.find(String(given)) ?? fail(`unknown ${this.#what} ${shown(given)}${advice()}`);
  }

  find(name: string): string | undefined {
    return this.#byCapitals.get(name.toUpperCase());
  }

  codeOf(name: string): number {
    return this.#codes.get(name) ?? Number(name);
  }
}

export interface PixelFormat {
  readonly code: number;
  /** The size of one value. */
  readonly bytes: 1 | 2 | 4;
  /** The value of white, or of opaque. */
  readonly highest: number;
  /** A letter for each component, in the order that they are given out. */
  readonly components: string;
  /** How far the width and the height are shifted for U and V. */
  readonly shifts: readonly [number, number];
  /** In a packed format, the letters of the values that repeat along a row. */
  readonly packing?: string;
}

/** The bit depth of a format. The reference library takes it from the code, and PSNR follows that. */
export const bitsOf = (code: number): number => code >> 10;

function planar(code: number, components: string): PixelFormat {
  const bytes = code & 8 ? 4 : code & 4 ? 2 : 1;
  return { code, bytes, highest: 2 ** bitsOf(code) - 1, components, shifts: [code & 1, (code >> 1) & 1] };
}

function packed(code: number, packing: string): PixelFormat {
  const components = (packing.includes("Y") ? "YUV" : "RGB") + (packing.includes("A") ? "A" : "");
  const shifts = [/Y.Y/.test(packing) ? 1 : 0, 0] as const;
  return { ...planar(code, components), bytes: bitsOf(code) > 8 ? 2 : 1, shifts, packing };
}

const DEPTHS = { "U8_*": 0x2000, "S16_*_10BIT": 0x2804, "S16_*_12BIT": 0x3004, "S16_*": 0x4004, "S32_*": 0x8008 };
const PACKED = { YUYV: 0x2100, UYVY: 0x2101, AYUV: 0x2102, RGB: 0x2104 };
const FOUR_BYTES = ["RGBx", "xRGB", "BGRx", "xBGR", "RGBA", "ARGB", "BGRA", "ABGR"];

export const PIXEL_FORMATS: ReadonlyMap<string, PixelFormat> = new Map([
  ...Object.entries(DEPTHS).flatMap(([name, code]): [string, PixelFormat][] => [
    [name.replace("*", "444"), planar(code, "YUV")],
    [name.replace("*", "422"), planar(code | 1, "YUV")],
    [name.replace("*", "420"), planar(code | 3, "YUV")],
    [`${name.replace("*", "444")}_RGB`, planar(code | 0x10, "RGB")],
    [`ALPHA_${name.replace("_*", "")}`, planar(code | 0x80, "A")],
  ]),
  ["ALPHA_U8_1BIT", { ...planar(0x1080, "A"), highest: 1 }],
  ...Object.entries(PACKED).map(([name, code]) => [name, packed(code, name)] as const),
  ...FOUR_BYTES.map((name, i) => [name, packed(0x2110 + i, name)] as const),
  ["v216", packed(0x4105, "UYVY")],
  ["v210", packed(0x2906, "UYVY")],
]);

export interface SampleFormat {
  readonly code: number;
  /** The size of one sample. */
  readonly bytes: 2 | 3 | 4 | 8;
  readonly type: "S16" | "S24" | "S32" | "FLOAT" | "DOUBLE";
  readonly arrangement: (typeof ARRANGEMENTS)[number];
}

const ARRANGEMENTS = ["PLANES", "PAIRS", "INTERLEAVED"] as const;
const SAMPLE_TYPES = [
  ["S16", 0, 2],
  ["S24", 4, 3],
  ["S32", 8, 4],
  ["FLOAT", 0x18, 4],
  ["DOUBLE", 0x2c, 8],
] as const;

export const SAMPLE_FORMATS: ReadonlyMap<string, SampleFormat> = new Map(
  SAMPLE_TYPES.flatMap(([type, code, bytes]) =>
    ARRANGEMENTS.map((arrangement, i): [string, SampleFormat] => [
      `${type}_${arrangement}`,
      { code: code + i, bytes: bytes === 3 && arrangement === "PLANES" ? 4 : bytes, type, arrangement },
    ]),
  ),
);

const UNKNOWN = 0xfffffffe;
const INVALID = 0xffffffff;
const FIRST_CODED = 0x200;

const numbered = (first: number, names: string): Record<string, number> =>
  Object.fromEntries(names.split(" ").map((name, i) => [name, first + i]));
const codesIn = (formats: ReadonlyMap<string, { code: number }>): Record<string, number> =>
  Object.fromEntries([...formats].map(([name, { code }]) => [name, code]));

export const LAYOUTS = new Codes("layout", {
  ...numbered(0, "FULL_FRAME SEPARATE_FIELDS SINGLE_FIELD MIXED_FIELDS SEGMENTED_FRAME"),
  UNKNOWN,
});

export const VIDEO_FORMATS = new Codes("video format", {
  ...codesIn(PIXEL_FORMATS),
  ...numbered(FIRST_CODED, "MJPEG DNxHD MPEG2 AVCI H264 DV D10 VC2 VP8 H265"),
  UNKNOWN,
  INVALID,
});

export const AUDIO_FORMATS = new Codes("audio format", {
  ...codesIn(SAMPLE_FORMATS),
  S64_INVALID: 0xc,
  ...numbered(FIRST_CODED, "MP1 AAC OPUS"),
  UNKNOWN,
  INVALID,
});
