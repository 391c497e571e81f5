// IPTC data, which files hold bare or as one of Photoshop's resources.
import { startsWith } from "../../io/format.ts";
import { latin1 } from "../../io/latin1.ts";

const RESOURCE = "8BIM";
const IPTC_RESOURCE = 0x0404;
/** Every record starts with this. */
const RECORD_MARKER = 0x1c;

const even = (length: number): number => length + (length % 2);

export function iptcIn(block: Buffer | undefined): Buffer | undefined {
  if (!block || block[0] === RECORD_MARKER) return block;
  // A resource is its signature, its number, a name of a stated length, and data of a stated length.
  for (let at = 0; startsWith(block, RESOURCE, at); ) {
    const start = at + 6 + even(1 + (block[at + 6] ?? 0)) + 4;
    if (start > block.length) break;
    const length = block.readUInt32BE(start - 4);
    if (block.readUInt16BE(at + 4) === IPTC_RESOURCE && length > 0) return block.subarray(start, start + length);
    at = start + even(length);
  }
  return undefined;
}

export function asResource(iptc: Uint8Array): Buffer {
  const head = Buffer.concat([latin1(RESOURCE), Buffer.alloc(8)]);
  head.writeUInt16BE(IPTC_RESOURCE, 4);
  head.writeUInt32BE(iptc.length, 8);
  return Buffer.concat([head, iptc, Buffer.alloc(iptc.length % 2)]);
}
