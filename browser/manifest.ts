// What `gridpatch export` tells the page about the folder that it wrote. Paths are those that the patch sees.
import type { Lane } from "../runtime/engine/storage.ts";
import type { GridType } from "../runtime/numbers/types.ts";

export const MANIFEST_FILE = "gridpatch.json";
export const READY_FOLDER = "/gridpatch/patches";
export const FONT_FOLDER = "/gridpatch/fonts";

/** How to read the deflated values of a grid, which stand in for a file that a browser would not decode exactly. */
export interface RawGrid {
  readonly dims: readonly number[];
  readonly type: GridType;
  readonly lane: Lane;
  readonly isPicture: boolean;
}

export interface SiteFile {
  readonly path: string;
  /** An address relative to the page, or a file that was dropped on it. */
  readonly source: string | Blob;
  /** Of a JPEG, which a browser decodes to four. */
  readonly channels?: number;
  readonly raw?: RawGrid;
}

export interface Manifest {
  /** The patch. A playground has none. */
  readonly main?: string;
  /** Each value as it was typed. */
  readonly params: Readonly<Record<string, string>>;
  readonly seed?: number;
  readonly isFast?: boolean;
  readonly files: readonly SiteFile[];
  /** The classes that need Node. */
  readonly absent: readonly string[];
}

const SUFFIXES = {
  picture: ["jpg", "jpeg", "png", "webp", "gif", "avif", "bmp"],
  movie: ["mp4", "m4v", "mov", "webm", "mkv", "ogv"],
  sound: ["wav", "mp3", "ogg", "oga", "opus", "flac", "m4a", "aac"],
  patch: ["gp", "pd"],
};

export type FileKind = keyof typeof SUFFIXES;

/** Nothing for a file that is neither a patch nor one that browsers decode. */
export function kindOfFile(path: string): FileKind | undefined {
  const suffix = path.slice(path.lastIndexOf(".") + 1).toLowerCase();
  return (Object.keys(SUFFIXES) as FileKind[]).find((kind) => SUFFIXES[kind].includes(suffix));
}
