// Thumbnails of JPEG files. Where sharp would have libjpeg decode at an eighth of the size, the addon gives the same
// pixels in a fraction of the time.
import { loadJpegCalls } from "../../../native/jpeg.ts";
import type { SequentialScan } from "../codecs/jpeg-scan.ts";
import type { Pixels } from "./protocol.ts";

/** Below this reduction sharp decodes at a quarter of the size, or more. */
const MIN_REDUCTION = 9;

/** The first step towards a size, if the addon can take it. Both are as the picture is stored, and not upright. */
export function decodeEighth(file: Uint8Array, scan: SequentialScan, size: readonly number[]): Pixels | undefined {
  const { channels, restartInterval, components, extent } = scan;
  const calls = Math.min(scan.rows / size[0], scan.columns / size[1]) >= MIN_REDUCTION ? loadJpegCalls() : undefined;
  if (!calls) return undefined;
  const rows = scan.rows >> 3;
  const columns = scan.columns >> 3;
  const bytes = Buffer.allocUnsafeSlow(rows * columns * channels);
  const data = file.subarray(...extent);
  const isDecoded = calls.decodeJpegEighth(scan.rows, scan.columns, restartInterval, data, components, bytes);
  return isDecoded ? { bytes, frames: 1, rows, columns, channels, type: "uchar" } : undefined;
}
