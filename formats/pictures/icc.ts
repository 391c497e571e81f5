// A colour profile for a file that states its colours as numbers, so that any format can say the same.
import { type Gamut, isHdr } from "../../runtime/picture/gamut.ts";
import type { Metadata } from "../io/description.ts";
import { latin1 } from "../io/latin1.ts";
import { words } from "./codecs/png-chunks.ts";

type Vector = readonly number[];
/** The x and y of white, red, green and blue. */
export type Chromaticities = Vector;
/** From a signal to light: an exponent, or the five numbers of a curve with a straight foot. */
export type Curve = Vector;

const D65 = [0.3127, 0.329];
const ILLUMINANT_C = [0.31, 0.316];
const P3 = [0.68, 0.32, 0.265, 0.69, 0.15, 0.06];
export const SRGB_CHROMATICITIES = [...D65, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06];
export const SRGB_CURVE = [2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045];

/** By the numbers of H.273. The rest mean sRGB, or are shown as if they did. */
const PRIMARIES: Readonly<Record<number, Chromaticities>> = {
  4: [...ILLUMINANT_C, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08],
  8: [...ILLUMINANT_C, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049],
  9: [...D65, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046],
  11: [0.314, 0.351, ...P3],
  12: [...D65, ...P3],
};
const CURVES: Readonly<Record<number, Curve>> = { 4: [2.2], 5: [2.8], 8: [1], 17: [2.6] };

/** The white of every profile, as XYZ. */
const D50 = [0.9642, 1, 0.8249];
/** From XYZ to the responses of the eye's cones, by columns. */
const BRADFORD = [
  [0.8951, -0.7502, 0.0389],
  [0.2664, 1.7135, -0.0685],
  [-0.1614, 0.0367, 1.0296],
];
const HEADER_BYTES = 128;

const times = (columns: readonly Vector[], vector: Vector): Vector =>
  [0, 1, 2].map((row) => columns.reduce((sum, column, i) => sum + column[row] * vector[i], 0));
const determinant = ([a, b, c]: readonly Vector[]): number =>
  [0, 1, 2].reduce((sum, i) => sum + a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]), 0);
/** The mix of the columns that gives a vector. */
const solved = (columns: readonly Vector[], vector: Vector): Vector =>
  [0, 1, 2].map((i) => determinant(columns.with(i, vector)) / determinant(columns));

/** Red, green and blue as XYZ, adapted to the white of profiles. */
function colorantsOf(chromaticities: Chromaticities): Vector[] {
  const [light, ...primaries] = [0, 2, 4, 6].map((i) => {
    const [x, y] = chromaticities.slice(i);
    return [x, y, 1 - x - y];
  });
  const white = light.map((each) => each / light[1]);
  const amounts = solved(primaries, white);
  const [from, to] = [white, D50].map((each) => times(BRADFORD, each));
  return primaries.map((primary, i) => {
    const cones = times(BRADFORD, primary).map((each, j) => (each * amounts[i] * to[j]) / from[j]);
    return solved(BRADFORD, cones);
  });
}

const fixed = (numbers: Vector): Buffer => words(...numbers.map((number) => Math.round(number * 65536) >>> 0));
const typed = (type: string, ...parts: Buffer[]): Buffer => Buffer.concat([latin1(type), words(0), ...parts]);

function text(content: string): Buffer {
  const letters = Buffer.from(content.padEnd(2 * Math.ceil(content.length / 2)), "utf16le").swap16();
  return typed("mluc", words(1, 12), latin1("enUS"), words(letters.length, 28), letters);
}

/** A profile of version 4. Without chromaticities it is for grey. */
export function profileOf(curve: Curve, chromaticities?: Chromaticities): Buffer {
  const transfer = typed("para", words(curve.length === 1 ? 0 : 3 << 16), fixed(curve));
  const channels = chromaticities
    ? colorantsOf(chromaticities).flatMap((xyz, i) => [
        [`${"rgb"[i]}XYZ`, typed("XYZ ", fixed(xyz))] as const,
        [`${"rgb"[i]}TRC`, transfer] as const,
      ])
    : [["kTRC", transfer] as const];
  const tags = [
    ["desc", text("As the source stated")] as const,
    ["cprt", text("No copyright")] as const,
    ["wtpt", typed("XYZ ", fixed(D50))] as const,
    ...channels,
  ];
  let end = HEADER_BYTES + 4 + 12 * tags.length;
  const table = tags.flatMap(([name, data]) => {
    end += data.length;
    return [latin1(name), words(end - data.length, data.length)];
  });
  const kind = latin1(`mntr${chromaticities ? "RGB " : "GRAY"}XYZ `);
  // The date is the first of January 2000.
  const date = words((2000 << 16) + 1, 1 << 16, 0);
  const start = [words(end, 0, 0x04300000), kind, date, latin1("acsp"), Buffer.alloc(28), fixed(D50)];
  return Buffer.concat([
    Buffer.concat(start, HEADER_BYTES),
    words(tags.length),
    ...table,
    ...tags.map(([, data]) => data),
  ]);
}

/** What the code points of PNG, AVIF and HEIC say, or nothing if that is sRGB. No profile stands for HDR. */
export function coloursOfGamut(gamut: Gamut, isGrey = false): Pick<Metadata, "gamut" | "profile"> | undefined {
  if (isHdr(gamut)) return { gamut, profile: undefined };
  const chromaticities = isGrey ? undefined : PRIMARIES[gamut.primaries];
  const curve = CURVES[gamut.transfer];
  if (!chromaticities && !curve) return undefined;
  return {
    gamut,
    profile: profileOf(curve ?? SRGB_CURVE, isGrey ? undefined : (chromaticities ?? SRGB_CHROMATICITIES)),
  };
}
