// Which files a batch takes.
import { basename, resolve } from "node:path";
import { type Format, formatByContent, formats } from "../../../formats/index.ts";
import { HEAD_BYTES } from "../../../formats/io/file-reader.ts";
import { openInput } from "../../../formats/io/input.ts";
import { suffixOf } from "../../../formats/io/names.ts";
import { whyUnreadable } from "../../../formats/pictures/codecs/unreadable.ts";
import { fail } from "../../../runtime/index.ts";
import { orNothing } from "../../../runtime/or-nothing.ts";
import { statusOf } from "../paths.ts";
import type { Found } from "./inputs.ts";

/** macOS leaves such a file, which is no picture, beside each picture that it copies. */
const isAppleDouble = (path: string): boolean => basename(path).startsWith("._");

function formatOf(path: string): Format | undefined {
  const suffix = suffixOf(path);
  const named = isAppleDouble(path) ? undefined : formats.bySuffix(suffix);
  if (named) return named;
  const found = formatByContent(resolve(path));
  // The raw files of cameras start as TIFF does, and would be read as their thumbnails.
  return found?.name === "tiff" && suffix !== "" ? undefined : found;
}

/** Movies and files of grids are taken only when they are asked for. */
export function isWanted({ path, by }: Found): boolean {
  const format = formatOf(path);
  return format !== undefined && (by !== "folder" || (format.decode !== undefined && format.holds !== "grids"));
}

/** Fails for a file that is not wanted, if it is a picture all the same, or was named. */
export function checkPassingOver({ path, by }: Found): void {
  const problem = isAppleDouble(path) ? undefined : whyUnreadable(headOf(path), suffixOf(path));
  if (problem || by === "name") fail(problem ?? "it is not in any format that gridpatch reads");
}

/** The first bytes of a regular file, or none. */
function headOf(path: string): Buffer {
  const input = statusOf(path)?.isFile() ? orNothing(() => openInput(resolve(path))) : undefined;
  const head = orNothing(() => input?.bytes.peek(HEAD_BYTES));
  input?.bytes.close();
  return head ?? Buffer.alloc(0);
}
