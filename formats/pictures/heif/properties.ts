// What the properties of an AVIF or HEIC picture say of its colours and its encoding.
import type { Gamut } from "../../../runtime/picture/gamut.ts";
import type { Description } from "../../io/description.ts";
import { startsWith } from "../../io/format.ts";
import { latin1 } from "../../io/latin1.ts";
import { coloursOfGamut } from "../icc.ts";
import { boxesAt, boxesIn, childrenOf, type IsoBox, isoBox, withChildren } from "./boxes.ts";

/** The matrix that leaves red, green and blue as they are, which only lossless files use. */
const IDENTITY = 0;
/** The matrix of any other file that sharp writes, and the flag for the full range. */
const BT601 = 6;
const FULL_RANGE = 0x80;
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
export function setGamut(properties: readonly IsoBox[], { primaries, transfer }: Gamut): void {
  const numbers = colourBox(properties, "nclx");
  numbers?.writeUInt16BE(primaries, 4);
  numbers?.writeUInt16BE(transfer, 6);
}

/**
 * sharp takes no code points, so a still is encoded with a profile, and this puts them in its place. They are
 * shorter, and a free box makes up the length, so that no pixels move.
 */
export function replaceProfile(file: Buffer, gamut: Gamut, isLossless: boolean): void {
  const numbers = Buffer.of(0, gamut.primaries, 0, gamut.transfer, 0, isLossless ? IDENTITY : BT601, FULL_RANGE);
  const rewritten = (box: IsoBox): Buffer => {
    if (box.type === "colr") return isoBox("colr", latin1("nclx"), numbers);
    return ["meta", "iprp", "ipco"].includes(box.type) ? withChildren(box, childrenOf(box).map(rewritten)) : box.whole;
  };
  const [meta] = boxesAt(boxesIn(file), "meta");
  const shorter = rewritten(meta);
  const spare = meta.whole.length - shorter.length;
  meta.whole.set(spare > 0 ? Buffer.concat([shorter, isoBox("free", Buffer.alloc(spare - 8))]) : shorter);
}
