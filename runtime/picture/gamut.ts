// From HDR and wide gamuts to the colours of BT.709 and sRGB. FFmpeg can do this only if it is built with zimg.
import { broadcast, channel, fold, Grid, inner, join, lookup, slice } from "../index.ts";
import { hasAlpha } from "./channels.ts";

/** The numbers that H.273 gives to a picture's primaries and transfer function. */
export interface Gamut {
  readonly primaries: number;
  readonly transfer: number;
}

export const BT709 = 1;
export const UNSPECIFIED = 2;
const TRANSFER = { srgb: 13, pq: 16, hlg: 18 } as const;

/** From linear light in other primaries to those of BT.709, with a row for each channel of the input. */
const FROM_BT2020 = [1.6605, -0.1246, -0.0182, -0.5876, 1.1329, -0.1006, -0.0728, -0.0083, 1.1187];
const FROM_P3 = [1.2249, -0.0421, -0.0196, -0.2249, 1.0421, -0.0786, 0, 0, 1.0983];
const MATRICES: Readonly<Record<number, readonly number[]>> = { 9: FROM_BT2020, 11: FROM_P3, 12: FROM_P3 };
const BT2020_LUMINANCE = [0.2627, 0.678, 0.0593];

/** So many candelas a square metre would be white, were it not for the knee above which highlights roll off. */
const WHITE_NITS = 120;
const KNEE = 0.58;
const HLG_PEAK_NITS = 1000;
const DISPLAY_GAMMA = 2.4;
const TOP = 65535;
/** Linear light needs more steps than a signal, in the dark. */
const LINEAR_TOP = 2 ** 18 - 1;

export const isHdr = ({ transfer }: Gamut): boolean => transfer === TRANSFER.pq || transfer === TRANSFER.hlg;
export const isWide = (gamut: Gamut): boolean => isHdr(gamut) || gamut.primaries in MATRICES;

/** The formulas of BT.2100 and sRGB. Each is between two numbers from 0 to 1, except where it gives HDR. */
const CURVES = {
  fromPq(signal: number): number {
    const root = signal ** (1 / 78.84375);
    return (
      (10_000 / WHITE_NITS) * (Math.max(0, root - 0.8359375) / (18.8515625 - 18.6875 * root)) ** (1 / 0.1593017578)
    );
  },
  fromHlg: (signal: number): number =>
    signal <= 0.5 ? signal ** 2 / 3 : (Math.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12,
  /** What a display multiplies HLG's light by, for its luminance. */
  hlgGain: (luminance: number): number => (HLG_PEAK_NITS / WHITE_NITS) * luminance ** 0.2,
  fromSrgb: (signal: number): number => (signal <= 0.04045 ? signal / 12.92 : ((signal + 0.055) / 1.055) ** 2.4),
  toSrgb: (light: number): number => (light <= 0.0031308 ? light * 12.92 : 1.055 * light ** (1 / 2.4) - 0.055),
  fromVideo: (signal: number): number => signal ** DISPLAY_GAMMA,
  toVideo: (light: number): number => light ** (1 / DISPLAY_GAMMA),
};

const tables = new Map<string, Grid>();

/** A curve at values from 0 to `top`, by way of a table. */
function along(name: keyof typeof CURVES, values: Grid, top: number): Grid {
  let table = tables.get(name);
  if (!table) {
    table = Grid.from(
      [top + 1],
      Float32Array.from({ length: top + 1 }, (_, i) => CURVES[name](i / top)),
    );
    tables.set(name, table);
  }
  return lookup(table, values.redim([...values.dims, 1]));
}

const steps = (light: Grid): Grid => light.op("max", 0).op("min", 1).op("*", LINEAR_TOP).op("+", 0.5).cast("int32");

function linear(signal: Grid, transfer: number): Grid {
  if (transfer === TRANSFER.pq) return along("fromPq", signal, TOP);
  if (transfer !== TRANSFER.hlg) return along(transfer === TRANSFER.srgb ? "fromSrgb" : "fromVideo", signal, TOP);
  const scene = along("fromHlg", signal, TOP).computed();
  const luminance = inner(scene, Grid.of([3, 1], BT2020_LUMINANCE, "float32"));
  return scene.op("*", broadcast(along("hlgGain", steps(luminance), LINEAR_TOP), scene.dims));
}

/** Brings the brightest channel of each pixel below 1, and the others down with it, so that hues stay. */
function rolledOff(light: Grid): Grid {
  const peak = fold(light, "max").redim(light.dims.with(2, 1)).op("max", KNEE);
  const excess = peak.op("-", KNEE);
  const rolled = excess
    .op("*", 1 - KNEE)
    .op("/", excess.op("+", 1 - KNEE))
    .op("+", KNEE);
  return light.op("*", broadcast(rolled.op("/", peak), light.dims));
}

/** Takes and gives RGB or RGBA of 16 bits. */
export function toBt709(picture: Grid, gamut: Gamut): Grid {
  const matrix = MATRICES[gamut.primaries];
  const given = linear(slice(picture, 2, 0, 3), gamut.transfer);
  const light = matrix ? inner(given, Grid.of([3, 3], matrix, "float32")) : given;
  const shown = steps(isHdr(gamut) ? rolledOff(light.computed()) : light);
  const signal = along(gamut.transfer === TRANSFER.srgb ? "toSrgb" : "toVideo", shown, LINEAR_TOP);
  const colour = signal.op("*", TOP).op("+", 0.5).cast("int32");
  return hasAlpha(picture) ? join([colour, channel(picture, 3)], 2) : colour;
}
