// What the properties of an AVIF or HEIC picture say of its colours and its encoding.
import type { Gamut } from "../../../runtime/picture/gamut.ts";
import type { Description } from "../../io/description.ts";
import { startsWith } from "../../io/format.ts";
import { coloursOfGamut } from "../icc.ts";
import type { IsoBox } from "./boxes.ts";

/** The matrix that leaves red, green and blue as they are, which only lossless files use. */
const IDENTITY = 0;
/** In the third byte of AV1's configuration. */
const AV1 = { isDeep: 0x40, hasTwelveBits: 0x20, isGrey: 0x10, isSubsampled: 0x04 };

const colourBox = (properties: readonly IsoBox[], ...kinds: string[]): Buffer | undefined =>
  properties.find(
    ({ type, data }) => type === "colr" && data.length >= 10 && kinds.some((kind) => startsWith(data, kind)),
  )?.data;

export function describeProperties(properties: readonly IsoBox[]): Description {
  const numbers = colourBox(properties, "nclx");
  const profile = colourBox(properties, "prof", "rICC")?.subarray(4);
  const gamut = numbers && { primaries: numbers.readUInt16BE(4), transfer: numbers.readUInt16BE(6) };
  const colours = profile ? { profile } : gamut && coloursOfGamut(gamut);
  const flags = properties.find(({ type }) => type === "av1C")?.data[2];
  if (flags === undefined) return { ...colours, encoding: { format: "heic" } };
  const chroma = flags & AV1.isSubsampled && !(flags & AV1.isGrey) ? "4:2:0" : "4:4:4";
  const bits = flags & AV1.hasTwelveBits ? 12 : flags & AV1.isDeep ? 10 : 8;
  return { ...colours, bits, encoding: { format: "avif", chroma, isLossless: numbers?.readUInt16BE(8) === IDENTITY } };
}

/** Writes code points over those of a file that was just encoded. Its samples are the same in any gamut. */
export function setGamut(properties: readonly IsoBox[], { primaries, transfer }: Gamut): boolean {
  const numbers = colourBox(properties, "nclx");
  numbers?.writeUInt16BE(primaries, 4);
  numbers?.writeUInt16BE(transfer, 6);
  return numbers !== undefined;
}
