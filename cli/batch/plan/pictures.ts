// Which files a batch takes, and what their outputs are called.
import { basename, extname, resolve } from "node:path";
import { isGzipName, suffixOf } from "../../../formats/files/names.ts";
import { type Format, formatByContent, formatNamed, formats } from "../../../formats/index.ts";
import { asUsage, misuse } from "../../usage.ts";
import type { Found } from "./inputs.ts";

function formatOf(path: string): Format | undefined {
  const suffix = suffixOf(path);
  // macOS leaves a ._ file, which is no picture, beside each picture that it copies.
  const named = basename(path).startsWith("._") ? undefined : formats.bySuffix(suffix);
  if (named) return named;
  const found = formatByContent(resolve(path));
  // The raw files of cameras start as TIFF does, and would be read as their thumbnails.
  return found?.name === "tiff" && suffix !== "" ? undefined : found;
}

/** Movies and files of grids are taken only when they are asked for. */
export function isWanted({ path, isNamed }: Found): boolean {
  const format = formatOf(path);
  return format !== undefined && (isNamed || (format.decode !== undefined && format.holds !== "grids"));
}

/** From the name of an input to that of its output. */
export function renamer(formatName: string | undefined): (name: string) => string {
  if (formatName === undefined) return (name) => name;
  const { suffixes = [], encode, writeFile } = asUsage(() => formatNamed(formatName));
  const suffix = suffixes.find((each) => each === formatName.toLowerCase()) ?? suffixes[0];
  if (!suffix || !(encode || writeFile)) misuse(`${formatName} cannot be written to a file`);
  return (name) => {
    const plain = isGzipName(name) ? name.slice(0, -".gz".length) : name;
    const stem = formats.bySuffix(suffixOf(name)) ? plain.slice(0, -extname(plain).length) : plain;
    return `${stem}.${suffix}`;
  };
}
