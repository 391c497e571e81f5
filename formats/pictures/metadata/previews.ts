// Copies of a picture that hide in its metadata. They would show what a filter was meant to remove.
import { MARKERS } from "../codecs/jpeg-segments.ts";

/** The starts of JPEG, PNG, GIF, TIFF and WebP files in Base64, perhaps as a URL, with enough behind them to be a picture. */
const ENCODED_PICTURE = /(?:^|base64,)(?:\s|&#x?\w+;)*(?:\/9j\/|iVBORw0KGgo|R0lGOD|SUkqA|TU0AK|UklGR)[\w+/]{20}/;

export const isEncodedPicture = (text: string): boolean => ENCODED_PICTURE.test(text);

/** Where a JPEG file that starts here ends, if its segments lead to coded pixels. */
function endOfJpeg(bytes: Buffer, start: number): number | undefined {
  for (let at = start + 2; at + 4 <= bytes.length && bytes[at] === 0xff; at += 2 + bytes.readUInt16BE(at + 2)) {
    if (bytes[at + 1] !== MARKERS.startOfScan) continue;
    const end = bytes.indexOf(Buffer.of(0xff, MARKERS.endOfImage), at);
    return end < 0 ? bytes.length : end + 2;
  }
  return undefined;
}

/** Overwrites every JPEG file among the bytes, such as a maker note's preview, and moves nothing. */
export function blankJpegsIn(bytes: Buffer): Buffer {
  // Minolta and Sony spoil the first byte of theirs.
  const signature = Buffer.of(MARKERS.startOfImage, 0xff);
  for (let at = bytes.indexOf(signature, 1); at >= 0; at = bytes.indexOf(signature, at + 1))
    bytes.fill(0, at - 1, endOfJpeg(bytes, at - 1) ?? at - 1);
  return bytes;
}
