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

/** Why a file with this start and this suffix cannot be read, if it is a picture in one of those formats. */
export function whyUnreadable(head: Buffer, suffix: string): string | undefined {
  const found =
    UNREADABLE.find(([, , ...signatures]) => signatures.some((signature) => startsWith(head, signature))) ??
    UNREADABLE.find(([, suffixes]) => suffix !== "" && suffixes.split(" ").includes(suffix));
  return found && `gridpatch does not read ${found[0]} pictures; convert it to PNG or TIFF first`;
}
