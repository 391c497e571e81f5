// IPTC data, which files hold bare or as one of Photoshop's resources.
import { startsWith } from "../../io/format.ts";
import { latin1 } from "../../io/latin1.ts";

const RESOURCE = "8BIM";
const IPTC_RESOURCE = 0x0404;
const PATHS = { first: 2000, last: 2997 };
/** Every record starts with this. */
const RECORD_MARKER = 0x1c;

const even = (length: number): number => length + (length % 2);

/** A resource is its signature, its number, a name of a stated length, and data of a stated length. */
function resourcesIn(block: Buffer): Map<number, Buffer> {
  const resources = new Map<number, Buffer>();
  for (let at = 0; startsWith(block, RESOURCE, at); ) {
    const start = at + 6 + even(1 + (block[at + 6] ?? 0)) + 4;
    if (start > block.length) break;
    const length = block.readUInt32BE(start - 4);
    if (length > 0) resources.set(block.readUInt16BE(at + 4), block.subarray(start, start + length));
    at = start + even(length);
  }
  return resources;
}

export function iptcIn(block: Buffer | undefined): Buffer | undefined {
  return !block || block[0] === RECORD_MARKER ? block : resourcesIn(block).get(IPTC_RESOURCE);
}

/** Of Photoshop's resources only the IPTC data is kept. The rest are previews and settings, except for these. */
export function droppedResources(block: Buffer | undefined): string[] {
  const isPath = (number: number): boolean => number >= PATHS.first && number <= PATHS.last;
  return block && [...resourcesIn(block).keys()].some(isPath) ? ["its Photoshop paths are not kept"] : [];
}

export function asResource(iptc: Uint8Array): Buffer {
  const head = Buffer.concat([latin1(RESOURCE), Buffer.alloc(8)]);
  head.writeUInt16BE(IPTC_RESOURCE, 4);
  head.writeUInt32BE(iptc.length, 8);
  return Buffer.concat([head, iptc, Buffer.alloc(iptc.length % 2)]);
}

/** In the record that describes the picture: the format, version and bytes of a preview, and a rasterized caption. */
const PREVIEWS = [200, 201, 202, 125];
/** The code and name of a location, and the city, sublocation, state, and the country's code and name. */
const PLACES = [26, 27, 90, 92, 95, 100, 101];
const DESCRIBING_RECORD = 2;
/** The records from this one on carry the picture itself. */
const FIRST_DATA_RECORD = 7;

/** A copy without previews, and for the public without the place. */
export function iptcFor(iptc: Uint8Array, isPublic: boolean): Buffer | undefined {
  const bytes = Buffer.from(iptc);
  const dropped = isPublic ? [...PREVIEWS, ...PLACES] : PREVIEWS;
  const kept: Buffer[] = [];
  // A data set is the marker, its record, its number and its length, which may instead say how long the length is.
  for (let at = 0; bytes[at] === RECORD_MARKER && at + 5 <= bytes.length; ) {
    const stated = bytes.readUInt16BE(at + 3);
    const extra = stated > 0x7fff ? stated & 0x7fff : 0;
    const length = extra ? bytes.subarray(at + 5, at + 5 + extra).reduce((sum, byte) => sum * 256 + byte, 0) : stated;
    const [, record, number] = bytes.subarray(at);
    const end = at + 5 + extra + length;
    if (record < FIRST_DATA_RECORD && !(record === DESCRIBING_RECORD && dropped.includes(number)))
      kept.push(bytes.subarray(at, end));
    at = end;
  }
  return kept.length > 0 ? Buffer.concat(kept) : undefined;
}
