// The nested boxes of which AVIF, HEIC and MP4 files are made.
import { latin1 } from "../../io/latin1.ts";
import { words } from "../codecs/png-chunks.ts";

export interface IsoBox {
  readonly type: string;
  readonly data: Buffer;
  /** With its length and type. */
  readonly whole: Buffer;
}

/** The bytes that come before the boxes inside a box of these types. */
const PREAMBLES: Readonly<Record<string, number>> = { meta: 4, stsd: 8, av01: 78 };

export function boxesIn(bytes: Buffer): IsoBox[] {
  const boxes: IsoBox[] = [];
  for (let at = 0; at + 8 <= bytes.length; ) {
    const stated = bytes.readUInt32BE(at);
    // A length of 1 is followed by a longer one, and 0 means the rest.
    const header = stated === 1 && at + 16 <= bytes.length ? 16 : 8;
    const length = header === 16 ? bytes.readUIntBE(at + 10, 6) : stated || bytes.length - at;
    if (length < header) break;
    const whole = bytes.subarray(at, at + length);
    boxes.push({ type: whole.toString("latin1", 4, 8), data: whole.subarray(header), whole });
    at += length;
  }
  return boxes;
}

export const childrenOf = ({ type, data }: IsoBox): IsoBox[] => boxesIn(data.subarray(PREAMBLES[type] ?? 0));

/** The boxes at a path of types, such as `moov/trak`. */
export function boxesAt(boxes: readonly IsoBox[], path: string): IsoBox[] {
  const [type, ...rest] = path.split("/");
  const found = boxes.filter((each) => each.type === type);
  return rest.length === 0 ? found : boxesAt(found.flatMap(childrenOf), rest.join("/"));
}

export function isoBox(type: string, ...parts: readonly Buffer[]): Buffer {
  const length = parts.reduce((sum, part) => sum + part.length, 8);
  return Buffer.concat([words(length), latin1(type), ...parts]);
}

export function withChildren({ type, data }: IsoBox, children: readonly Buffer[]): Buffer {
  return isoBox(type, data.subarray(0, PREAMBLES[type] ?? 0), ...children);
}

/** The properties of the main picture, and then those of its tiles and the rest, except for other pictures' colours. */
export function propertiesIn(file: Buffer): IsoBox[] {
  const top = boxesIn(file);
  const all = boxesAt(top, "meta/iprp/ipco").flatMap(childrenOf);
  const [primary] = boxesAt(top, "meta/pitm");
  const [links] = boxesAt(top, "meta/iprp/ipma");
  if (!primary || !links || primary.data.length < 6) return all;
  const wanted = primary.data.readUIntBE(4, Math.min(4, primary.data.length - 4));
  const { data } = links;
  // An entry is the number of an item, a count, and so many places among the properties, each after a flag.
  const [itemBytes, placeBytes] = [data[0] === 0 ? 2 : 4, 1 + (data[3] & 1)];
  for (let at = 8; at + itemBytes < data.length; at += itemBytes + 1 + data[at + itemBytes] * placeBytes) {
    if (data.readUIntBE(at, itemBytes) !== wanted) continue;
    const places = data.subarray(at + itemBytes + 1).subarray(0, data[at + itemBytes] * placeBytes);
    const own = Array.from({ length: Math.floor(places.length / placeBytes) }, (_, i) => {
      const place = places.readUIntBE(i * placeBytes, placeBytes) % 2 ** (8 * placeBytes - 1);
      return all[place - 1] ?? [];
    }).flat();
    const hasColours = own.some(({ type }) => type === "colr");
    return [...own, ...all.filter(({ type }) => type !== "colr" || !hasColours)];
  }
  return all;
}
