// The crop that a container asks for. FFmpeg knows of it only from 7.1 on, so it is read here, for every version alike.
import { statSync } from "node:fs";
import { orNothing } from "../../runtime/or-nothing.ts";
import { openInput } from "../io/input.ts";

export type Margins = readonly [top: number, right: number, bottom: number, left: number];

export interface Crop {
  readonly margins: Margins;
  /** A pixel's width to its height, which older versions work out from the uncropped size. */
  readonly aspect: readonly [number, number];
}

/** Where the content of a box or an element lies in the file. */
interface Span {
  readonly start: number;
  readonly end: number;
}

type Read = (offset: number, count: number) => Buffer;
/** Reads the header at an offset, and gives the name and the content that follows it. */
type ReadHeader = (read: Read, offset: number) => Span & { readonly name: string };

/** Bounds the search in a damaged file. */
const MAX_CHILDREN = 256;
/** The fields of a video's sample description, which come before its boxes. */
const VISUAL_FIELDS_BYTES = 78;

export function bytesAt(path: string, offset: number, count: number): Buffer {
  const { bytes } = openInput(path, offset);
  try {
    return bytes.peek(count).subarray(0, count);
  } finally {
    bytes.close();
  }
}

const boxHeader: ReadHeader = (read, offset) => {
  const head = read(offset, 16);
  const size = head.readUInt32BE();
  const end = size === 0 ? Infinity : offset + (size === 1 ? Number(head.readBigUInt64BE(8)) : size);
  return { name: head.toString("latin1", 4, 8), start: offset + (size === 1 ? 16 : 8), end };
};

const elementHeader: ReadHeader = (read, offset) => {
  const head = read(offset, 12);
  const idBytes = Math.clz32(head[0]) - 23;
  const sizeBytes = Math.clz32(head[idBytes]) - 23;
  const digits = [head[idBytes] & (0xff >> sizeBytes), ...head.subarray(idBytes + 1, idBytes + sizeBytes)];
  const start = offset + idBytes + sizeBytes;
  return { name: head.toString("hex", 0, idBytes), start, end: start + digits.reduce((sum, each) => 256 * sum + each) };
};

/** Gives a function that finds what lies at a path of names, in which `*` is any. */
function finder(read: Read, readHeader: ReadHeader) {
  return function* find(parent: Span, [name, ...rest]: readonly string[]): Generator<Span, undefined> {
    for (let offset = parent.start, count = 0; offset + 2 < parent.end && count < MAX_CHILDREN; count++) {
      const child = orNothing(() => readHeader(read, offset));
      if (!child) return;
      if (name === child.name || name === "*") yield* rest.length > 0 ? find(child, rest) : [child];
      offset = child.end;
    }
  };
}

/** QuickTime's clean aperture: a size, and the offset of its middle from the picture's, each as a fraction. */
function cropOfMov(read: Read, file: Span, stream: number, [rows, columns]: readonly number[]): Crop | undefined {
  const find = finder(read, boxHeader);
  const [movie] = find(file, ["moov"]);
  const [table] = find([...find(movie, ["trak"])][stream], ["mdia", "minf", "stbl", "stsd"]);
  const [entry] = find({ ...table, start: table.start + 8 }, ["*"]);
  const [[aperture], [aspect]] = ["clap", "pasp"].map((name) =>
    find({ ...entry, start: entry.start + VISUAL_FIELDS_BYTES }, [name]),
  );
  if (!aperture) return undefined;
  const numberAt = ({ start }: Span, index: number): number => read(start + 4 * index, 4).readInt32BE();
  const [width, height, across, down] = [0, 2, 4, 6].map((i) => numberAt(aperture, i) / numberAt(aperture, i + 1));
  const [top, left] = [(rows - height) / 2 + down, (columns - width) / 2 + across].map(Math.floor);
  return {
    margins: [top, columns - left - Math.round(width), rows - top - Math.round(height), left],
    aspect: aspect ? [numberAt(aspect, 0), numberAt(aspect, 1)] : [1, 1],
  };
}

const MATROSKA = {
  tracks: ["18538067", "1654ae6b"],
  entry: "ae",
  video: "e0",
  margins: ["54bb", "54dd", "54aa", "54cc"],
  display: ["54b0", "54ba"],
};

function cropOfMatroska(read: Read, file: Span, stream: number, [rows, columns]: readonly number[]): Crop {
  const find = finder(read, elementHeader);
  const [tracks] = find(file, MATROSKA.tracks);
  const [video] = find([...find(tracks, [MATROSKA.entry])][stream], [MATROSKA.video]);
  const numberOf = (name: string): number => {
    const [span] = find(video, [name]);
    return span ? read(span.start, Math.min(8, span.end - span.start)).reduce((sum, each) => 256 * sum + each, 0) : 0;
  };
  const [top, right, bottom, left] = MATROSKA.margins.map(numberOf);
  const [width, height] = MATROSKA.display.map(numberOf);
  return {
    margins: [top, right, bottom, left],
    aspect: width && height ? [width * (rows - top - bottom), height * (columns - left - right)] : [1, 1],
  };
}

/** That of a stream whose stored pictures have this size. A crop that makes no sense is none, as it is to players. */
export function cropOf(path: string, demuxer: string, stream: number, size: readonly number[]): Crop | undefined {
  const parse = demuxer === "mov" ? cropOfMov : demuxer === "matroska" ? cropOfMatroska : undefined;
  const read: Read = (offset, count) => bytesAt(path, offset, count);
  const crop = orNothing(() => parse?.(read, { start: 0, end: statSync(path).size }, stream, size));
  if (!crop?.margins.some(Boolean) || !crop.margins.every((margin) => margin >= 0)) return undefined;
  const [top, right, bottom, left] = crop.margins;
  return top + bottom < size[0] && left + right < size[1] ? crop : undefined;
}
