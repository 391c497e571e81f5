// XMP data. Its properties are attributes or elements, and all that is not changed stays byte for byte.
import { isEncodedPicture } from "./previews.ts";

/** A tag, with the text that follows it. */
const TAG = /^<(\/?)([^\s<>/!?]+)((?:\s+[^\s=<>]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*(\/?)>(.*)$/s;
const ATTRIBUTE = /\s+([^\s=]+)\s*=\s*(["'])(.*?)\2/gs;

/** Previews, and what announces the attachments of the old file: a gain map, a depth map, a movie, more XMP data. */
const OF_THE_OLD_FILE =
  /:(Thumbnails|HasExtendedXMP|(MotionPhoto|MicroVideo)\w*)$|^(G?Container:Directory$|(hdrgm|GImage|GDepth|GAudio):)/;
/** By local name, since any prefix may be used. Programs fill in the names of places from the position. */
const PRIVATE =
  /GPS|Latitude|Longt?itude|Altitude|Serial(No|Num)|OwnerName|MakerNote|ImageUniqueID|^(Sub)?Location|^(City|State|Country(Code)?)$/i;

export const isPrivateName = (name: string): boolean => PRIVATE.test(name.slice(name.indexOf(":") + 1));

const textOf = (xmp: Uint8Array): string => Buffer.from(xmp).toString("latin1");

/** `change` gives a property's new value, or nothing to drop it with all that it contains. */
function edited(xmp: string, change: (name: string, value: string) => string | undefined): string {
  /** How deep this is in an element that is being dropped. */
  let depth = 0;
  const editedAttribute = (all: string, name: string, quote: string, value: string): string => {
    const changed = name.startsWith("xmlns") ? value : change(name, value);
    return changed === value ? all : changed === undefined ? "" : ` ${name}=${quote}${changed}${quote}`;
  };
  const editedToken = (token: string): string => {
    const [, closes, name, attributes, isEmpty, text] = TAG.exec(token) ?? [];
    if (!name) return depth > 0 || isEncodedPicture(token.replace("<![CDATA[", "")) ? "" : token;
    const value = depth > 0 ? undefined : closes ? text : change(name, text);
    if (value !== undefined)
      return `<${closes}${name}${attributes.replace(ATTRIBUTE, editedAttribute)}${isEmpty}>${value}`;
    depth += closes ? -1 : isEmpty ? 0 : 1;
    return "";
  };
  return xmp.split(/(?=<)/).map(editedToken).join("");
}

export function xmpValue(xmp: Uint8Array | undefined, name: string): string | undefined {
  return xmp && new RegExp(`[\\s<]${name}(?:\\s*=\\s*["']|>)([^"'<]*)`).exec(textOf(xmp))?.[1];
}

/** A copy for an upright picture of this size that was made from the one described. */
export function xmpFor(xmp: Uint8Array, rows: number, columns: number, isPublic: boolean): Buffer {
  const values = new Map([
    ["tiff:Orientation", 1],
    ["tiff:ImageLength", rows],
    ["tiff:ImageWidth", columns],
    ["exif:PixelYDimension", rows],
    ["exif:PixelXDimension", columns],
  ]);
  const isDropped = (name: string, value: string): boolean =>
    OF_THE_OLD_FILE.test(name) || isEncodedPicture(value) || (isPublic && isPrivateName(name));
  const text = edited(textOf(xmp), (name, value) =>
    isDropped(name, value) ? undefined : String(values.get(name) ?? value),
  );
  return Buffer.from(text, "latin1");
}

const END = "</rdf:RDF>";
const EMPTY = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">${END}</x:xmpmeta>`;

/** With more `rdf:Description` elements, before its own, since some readers look no further than the first. */
export function xmpWith(xmp: Uint8Array | undefined, descriptions: string): Buffer {
  const text = xmp && textOf(xmp).includes(END) ? textOf(xmp) : EMPTY;
  return Buffer.from(
    text.replace(/<rdf:RDF\b[^>]*>/, (start) => start + descriptions),
    "latin1",
  );
}

/** The `rdf:Description` elements of a packet. */
export function descriptionsIn(xmp: Uint8Array): string {
  const text = textOf(xmp);
  const start = text.indexOf("<rdf:Description");
  return start < 0 ? "" : text.slice(start, Math.max(start, text.lastIndexOf(END)));
}
