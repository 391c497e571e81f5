// Formats of pictures that gridpatch knows by sight, so that it can say why it does not read one.
import { startsWith } from "../../io/format.ts";

// biome-ignore format: a format a line
const UNREADABLE: readonly (readonly [name: string, suffixes: string, ...signatures: string[]])[] = [
  ["Photoshop (PSD)", "psd psb", "8BPS\0"],
  ["JPEG 2000", "jp2 j2k j2c jpf jpx", "\0\0\0\x0cjP  ", "\xff\x4f\xff\x51"],
  ["JPEG XL", "jxl", "\0\0\0\x0cJXL "],
  ["JPEG XR", "jxr wdp hdp", "II\xbc\x01"],
  ["OpenEXR", "exr", "v/1\x01"],
  ["Radiance HDR", "", "#?RADIANCE", "#?RGBE"],
  ["GIMP (XCF)", "xcf", "gimp xcf"],
  ["DirectDraw (DDS)", "dds", "DDS |\0"],
  ["DPX", "dpx", "SDPX", "XPDS"],
  ["QOI", "qoi", "qoif"],
  ["Windows icon", "ico"],
  ["PCX", "pcx"],
  ["SGI", "sgi"],
  ["PFM", "pfm"],
  ["XPM", "xpm", "/* XPM */"],
];

// biome-ignore format: a list
const RAW_SUFFIXES = "3fr ari arw cr2 cr3 crw dcr dng erf fff gpr iiq k25 kdc mef mos mrw nef nrw orf pef raf rw2 rwl sr2 srf srw x3f".split(" ");
/** With their offsets. Any other raw file starts as a TIFF file does. */
// biome-ignore format: a table
const RAW_SIGNATURES: readonly (readonly [string, number?])[] = [
  ["ftypcrx ", 4], ["II*\0\x10\0\0\0CR"], ["HEAPCCDR", 6], ["FUJIFILMCCD-RAW"], ["IIRO"], ["IIRS"], ["MMOR"], ["IIU\0"],
  ["FOVb"], ["\0MRM"],
];

export const RAW_FILE = "it is a camera's raw file, which gridpatch does not read; develop it to TIFF or JPEG first";

/** A raw file may start as a TIFF or a movie does, and would then be read as its thumbnail. */
export function isRawFile(head: Uint8Array, suffix: string): boolean {
  if (RAW_SIGNATURES.some(([signature, offset]) => startsWith(head, signature, offset))) return true;
  return RAW_SUFFIXES.includes(suffix) && (startsWith(head, "II") || startsWith(head, "MM"));
}

/** Why a file with this start and this suffix cannot be read, if it is a picture in one of those formats. */
export function whyUnreadable(head: Uint8Array, suffix: string): string | undefined {
  const found =
    UNREADABLE.find(([, , ...signatures]) => signatures.some((signature) => startsWith(head, signature))) ??
    UNREADABLE.find(([, suffixes]) => suffix !== "" && suffixes.split(" ").includes(suffix));
  if (!found && (isRawFile(head, suffix) || RAW_SUFFIXES.includes(suffix))) return RAW_FILE;
  return found && `gridpatch does not read ${found[0]} pictures; convert it to PNG or TIFF first`;
}
