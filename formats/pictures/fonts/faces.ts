// Finds fonts: in a file, among the DejaVu fonts that come with the package, or among those that are installed.

import type { Font } from "fontkit";
import { host } from "../../../runtime/host.ts";
import { fail, suggestion } from "../../../runtime/index.ts";
import { resourceParser } from "../../../runtime/patch/resources.ts";
import { basename, exists } from "../../../runtime/paths.ts";
import { isColoured, isDrawable, readyToShape } from "./glyphs.ts";

const FONT_FILE = /\.(ttf|otf|ttc|otc|woff2?|dfont)$/i;

/** The generic families, which are the same on every machine. */
const GENERIC: Readonly<Record<string, string>> = {
  "sans-serif": "DejaVu Sans",
  sans: "DejaVu Sans",
  serif: "DejaVu Serif",
  monospace: "DejaVu Sans Mono",
  mono: "DejaVu Sans Mono",
};

function facesIn(bytes: Uint8Array): Font[] {
  const opened = host.load("fontkit").create(bytes as Buffer);
  return ("fonts" in opened ? opened.fonts : [opened]).filter(isDrawable).map(readyToShape);
}

/** Letter case, spaces and hyphens do not count in a name. */
const keyOf = (name: string): string =>
  name
    .toLowerCase()
    .replaceAll("oblique", "italic")
    .replace(/\b(regular|book)$|[\s_-]/g, "");

/** The files in which a family or a character has been found, which an exported patch must take along. */
export const installedFontsUsed = new Set<string>();

/** The first face that passes a test. Files whose names begin like `hint` are tried first, since opening all is slow. */
function search(passes: (face: Font) => boolean, hint = ""): Font | undefined {
  const files = host.files.fonts().filter((file) => FONT_FILE.test(file));
  const isLikely = (file: string): boolean => hint !== "" && keyOf(basename(file)).startsWith(hint);
  // The shortest name of a family is most often its regular face.
  const byLikelihood = (a: string, b: string): number =>
    Number(isLikely(b)) - Number(isLikely(a)) || keyOf(basename(a)).length - keyOf(basename(b)).length;
  for (const file of files.sort(byLikelihood)) {
    try {
      const found = facesIn(host.files.read(file)).find(passes);
      if (!found) continue;
      installedFontsUsed.add(file);
      return found;
    } catch {
      // One damaged font on the machine must not hide the others.
    }
  }
  return undefined;
}

const faceInFile = resourceParser(
  (bytes) => facesIn(bytes)[0] ?? fail("it has neither outlines nor colour bitmaps"),
  "cannot read the font",
);

const families = new Map<string, Font>();

/** The named style of a variable font that a key stands for, as Inter SemiBold does. */
function styleNamed(face: Font, key: string): string | undefined {
  const { namedVariations = {}, familyName } = face as Font & { namedVariations?: object };
  const names = [face.getName("preferredFamily", "en"), familyName].filter(Boolean);
  return Object.keys(namedVariations).find((style) => names.some((family) => keyOf(`${family} ${style}`) === key));
}

function faceOfFamily(name: string): Font {
  const [, generic = "", style] = /^(sans-serif|sans|serif|monospace|mono)\b(.*)$/.exec(name.toLowerCase()) ?? [];
  const key = keyOf(generic ? GENERIC[generic] + style : name);
  const seen = new Set<string>();
  const isNamed = ({ familyName, subfamilyName, fullName, postscriptName }: Font): boolean => {
    seen.add(familyName);
    return [`${familyName} ${subfamilyName}`, fullName, postscriptName].some((each) => keyOf(String(each)) === key);
  };
  const varied = (): Font | undefined => {
    const variable = search((each) => styleNamed(each, key) !== undefined);
    return variable?.getVariation(styleNamed(variable, key) as string);
  };
  const face =
    families.get(key) ?? search(isNamed, key) ?? varied() ?? search((each) => keyOf(String(each.familyName)) === key);
  if (!face)
    fail(`there is no font ${name}${suggestion(name, [...seen]) || "; sans, serif and mono are always there"}`);
  families.set(key, face);
  return face;
}

/** A font by its file, which may be at any of these places, or by its family and style, as in `serif bold`. */
export function faceNamed(name: string, places: readonly string[]): Font {
  const isFile = FONT_FILE.test(name) || /[\\/]/.test(name);
  return isFile ? faceInFile(places.find(exists) ?? name) : faceOfFamily(name);
}

const fallbacks = new Set<Font>();
const missing = new Set<number>();

/** Any font that has a character. */
export function faceWith(codePoint: number): Font | undefined {
  const hasIt = (face: Font): boolean => face.hasGlyphForCodePoint(codePoint);
  const face = [faceOfFamily("sans"), ...fallbacks].find(hasIt) ?? (missing.has(codePoint) ? undefined : search(hasIt));
  if (face) fallbacks.add(face);
  else missing.add(codePoint);
  return face;
}

const SMILEY = 0x1f600;
let emojiFace: { readonly face: Font | undefined } | undefined;

/** The machine's font of colour emoji, if it has one with this character. */
export function colourFaceWith(codePoint: number): Font | undefined {
  emojiFace ??= { face: search((face) => isColoured(face) && face.hasGlyphForCodePoint(SMILEY), "notocoloremoji") };
  return emojiFace.face?.hasGlyphForCodePoint(codePoint) ? emojiFace.face : undefined;
}
