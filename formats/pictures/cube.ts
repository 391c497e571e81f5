// Reads colour lookup tables in the .cube format: Adobe's, and Resolve's, which may put curves before the cube.

import { abridged, fail } from "../../runtime/index.ts";
import { decodeSource } from "../../runtime/language/source.ts";
import { resourceParser } from "../../runtime/patch/resources.ts";

export interface ColourTable {
  /** Entries along each side. */
  readonly size: number;
  /** RGB triples. In a cube, red varies fastest. */
  readonly values: Float32Array;
  /** The inputs, for each channel, that the first and the last entry stand for. */
  readonly low: readonly number[];
  readonly high: readonly number[];
}

/** The curves apply first. */
export interface CubeFile {
  readonly curves?: ColourTable;
  readonly cube?: ColourTable;
}

const MAX_SIZES = { "1D": 65536, "3D": 256 };

/** How many numbers follow each keyword that matters. Others, such as TITLE, are passed over. */
const KEYWORDS: Readonly<Record<string, number>> = {
  LUT_1D_SIZE: 1,
  LUT_3D_SIZE: 1,
  LUT_1D_INPUT_RANGE: 2,
  LUT_3D_INPUT_RANGE: 2,
  DOMAIN_MIN: 3,
  DOMAIN_MAX: 3,
  LUT_IN_VIDEO_RANGE: 0,
  LUT_OUT_VIDEO_RANGE: 0,
};

/** Video range has black at 64 and white at 940, of 1023. Pictures have them at 0 and 1. */
const fromVideoRange = (value: number): number => (value * 1023 - 64) / 876;

export const readCube = resourceParser((bytes) => parseCube(decodeSource(bytes)));

function parseCube(text: string): CubeFile {
  const header = new Map<string, number[]>();
  const values: number[] = [];
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    const words = line.replace(/#.*/, "").trim().split(/\s+/);
    const numbers = (given: string[], count: number): number[] => {
      const parsed = given.map(Number);
      if (parsed.length === count && parsed.every(Number.isFinite)) return parsed;
      return fail(
        `line ${index + 1}: expected ${count} ${count === 1 ? "number" : "numbers"}, got ${abridged(given.join(" ")) || "none"}`,
      );
    };
    const keyword = words[0].toUpperCase();
    if (Object.hasOwn(KEYWORDS, keyword)) header.set(keyword, numbers(words.slice(1), KEYWORDS[keyword]));
    else if (/^[\d.+-]|^(NAN|INF)$/.test(keyword)) values.push(...numbers(words, 3));
  }

  let used = 0;
  const take = (kind: keyof typeof MAX_SIZES): ColourTable | undefined => {
    const [size] = header.get(`LUT_${kind}_SIZE`) ?? [];
    if (size === undefined) return undefined;
    if (!Number.isInteger(size) || size < 2 || size > MAX_SIZES[kind])
      fail(`expected a LUT_${kind}_SIZE from 2 to ${MAX_SIZES[kind]}, got ${size}`);
    const range = header.get(`LUT_${kind}_INPUT_RANGE`);
    // The domain is that of the file's input, so of its first table.
    const [low, high] = ["DOMAIN_MIN", "DOMAIN_MAX"].map((keyword, end) => {
      const domain = used === 0 ? header.get(keyword) : undefined;
      return domain ?? Array<number>(3).fill(range?.[end] ?? end);
    });
    if (low.some((value, c) => value >= high[c]))
      fail(`its domain, from ${low.join(" ")} to ${high.join(" ")}, is empty`);
    const start = used;
    used += 3 * (kind === "1D" ? size : size ** 3);
    return { size, values: Float32Array.from(values.slice(start, used)), low, high };
  };
  const curves = take("1D");
  const cube = take("3D");
  if (!curves && !cube) fail("it is not a .cube file: it has no LUT_3D_SIZE or LUT_1D_SIZE");
  if (used !== values.length) fail(`its size calls for ${used / 3} colours, but it has ${values.length / 3}`);
  const [first, last] = [curves ?? cube, cube ?? curves];
  const inFullRange = (table: ColourTable | undefined): ColourTable | undefined => {
    if (!table) return undefined;
    const takesVideo = table === first && header.has("LUT_IN_VIDEO_RANGE");
    const givesVideo = table === last && header.has("LUT_OUT_VIDEO_RANGE");
    const [low, high] = [table.low, table.high].map((ends) => (takesVideo ? ends.map(fromVideoRange) : ends));
    return { size: table.size, values: givesVideo ? table.values.map(fromVideoRange) : table.values, low, high };
  };
  return { curves: inFullRange(curves), cube: inFullRange(cube) };
}
