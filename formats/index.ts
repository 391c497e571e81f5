import { browser } from "./camera/browser.ts";
import { videodev } from "./camera/format.ts";
import { bmp } from "./codecs/bmp.ts";
import { avif, gif, heic, svg, tiff, webp } from "./codecs/containers.ts";
import { gridFormat } from "./codecs/grid.ts";
import { jpeg } from "./codecs/jpeg.ts";
import { netpbm } from "./codecs/netpbm.ts";
import { npy } from "./codecs/npy.ts";
import { apng, png } from "./codecs/png.ts";
import { targa } from "./codecs/targa.ts";
import { GRAIN_FORMATS } from "./grains/formats.ts";
import { MOVIE_FORMATS } from "./movies/formats.ts";
import { formats } from "./registry.ts";
import { soundFormat } from "./sound/format.ts";
import { WINDOW_FORMATS } from "./windows/formats.ts";

formats.add(netpbm, targa, bmp, jpeg, apng, png, webp, tiff, gif, svg, heic, avif, gridFormat, npy, ...GRAIN_FORMATS);
formats.add(videodev, browser, soundFormat, ...MOVIE_FORMATS, ...WINDOW_FORMATS);

export * from "./format.ts";
export * from "./open.ts";
export { FormatOptions } from "./options.ts";
export { formats };
