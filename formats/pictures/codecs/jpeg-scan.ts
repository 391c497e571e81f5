// The one scan of an ordinary JPEG, as cameras write it, laid out for `native/src/jpeg`.
import { startsWith } from "../../io/format.ts";
import { COEFFICIENTS, type JpegFile, MARKERS, type Segment, startsAFrame } from "./jpeg-segments.ts";

const SEQUENTIAL_HUFFMAN_FRAMES = [0xc0, 0xc1];
const CODE_LENGTHS = 16;
const HUFFMAN_BYTES = CODE_LENGTHS + 256;
const AC_CLASS = 0x10;

export interface SequentialScan {
  readonly rows: number;
  readonly columns: number;
  /** Grey, or YCbCr. */
  readonly channels: number;
  readonly restartInterval: number;
  /** A `ComponentSpecification` of `native/src/jpeg/component.h` for each channel. */
  readonly components: Uint8Array;
  /** Where its coded data starts and ends in the file. */
  readonly extent: readonly [start: number, end: number];
}

/** Whether three components are red, green and blue, and not YCbCr. */
export function isCodedAsRgb({ segments, frame }: JpegFile): boolean {
  if (frame[5] !== 3) return false;
  const adobe = segments.find(({ marker, data }) => marker === MARKERS.adobe && startsWith(data, "Adobe"));
  return adobe ? adobe.data[11] === 0 : String.fromCharCode(frame[6], frame[9], frame[12]) === "RGB";
}

/** The tables of one kind by the byte before each, in which a later one replaces an earlier. */
function tablesIn(segments: readonly Segment[], wanted: number, lengthOf: (id: number, rest: Buffer) => number) {
  const tables = new Map<number, Buffer>();
  for (const { marker, data } of segments)
    for (let at = 0; marker === wanted && at < data.length; ) {
      const rest = data.subarray(at + 1);
      const length = lengthOf(data[at], rest);
      tables.set(data[at], rest.subarray(0, length));
      at += 1 + length;
    }
  return tables;
}

const quantizerBytes = (id: number): number => (id >> 4 === 0 ? 1 : 2) * COEFFICIENTS;
const huffmanBytes = (_: number, table: Buffer): number =>
  table.subarray(0, CODE_LENGTHS).reduce((sum, count) => sum + count, CODE_LENGTHS);

function componentsOf(segments: readonly Segment[], frame: Buffer, scanHeader: Buffer): Buffer | undefined {
  const quantizers = tablesIn(segments, MARKERS.quantizers, quantizerBytes);
  const codes = tablesIn(segments, MARKERS.huffman, huffmanBytes);
  if ([...quantizers.keys()].some((id) => quantizerBytes(id) > COEFFICIENTS)) return undefined;
  const channels = frame[5];
  const parts: Buffer[] = [];
  for (let i = 0; i < channels; i++) {
    const [id, sampling, quantizerId] = frame.subarray(6 + 3 * i);
    const [scannedId, codeIds] = scanHeader.subarray(1 + 2 * i);
    const quantizer = quantizers.get(quantizerId);
    const dc = codes.get(codeIds >> 4);
    const ac = codes.get(AC_CLASS + (codeIds & 15));
    if (id !== scannedId || quantizer?.length !== COEFFICIENTS || !dc || !ac) return undefined;
    // A lone component is coded a block at a time, whatever its sampling factors say.
    const blocks = channels === 1 ? Buffer.of(1, 1) : Buffer.of(sampling >> 4, sampling & 15);
    parts.push(blocks, quantizer, Buffer.concat([dc], HUFFMAN_BYTES), Buffer.concat([ac], HUFFMAN_BYTES));
  }
  return Buffer.concat(parts);
}

/** Nothing for a file that is progressive, CMYK or otherwise unusual. */
export function sequentialScanOf(jpeg: JpegFile): SequentialScan | undefined {
  const { file, segments, frame, hasEnd } = jpeg;
  const channels = frame[5];
  const frameMarker = segments.find(({ marker }) => startsAFrame(marker))?.marker ?? 0;
  const scanIndex = segments.findIndex(({ marker }) => marker === MARKERS.startOfScan);
  const { data: header, following } = segments[scanIndex];
  const isOrdinary =
    SEQUENTIAL_HUFFMAN_FRAMES.includes(frameMarker) &&
    frame[0] === 8 &&
    (channels === 1 || channels === 3) &&
    !isCodedAsRgb(jpeg) &&
    scanIndex === segments.length - 1 &&
    hasEnd &&
    header[0] === channels &&
    header.subarray(-3).equals(Buffer.of(0, COEFFICIENTS - 1, 0));
  const components = isOrdinary && componentsOf(segments, frame, header);
  if (!components) return undefined;
  const restarts = segments.findLast(({ marker }) => marker === MARKERS.restartInterval)?.data;
  const start = following.byteOffset - file.byteOffset;
  return {
    rows: frame.readUInt16BE(1),
    columns: frame.readUInt16BE(3),
    channels,
    restartInterval: restarts?.length === 2 ? restarts.readUInt16BE() : 0,
    components,
    extent: [start, start + following.length],
  };
}
