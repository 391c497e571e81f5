import "./io/node-host.ts";
import "./movies/origin.ts";
import "./node-media.ts";
import { provideHost } from "../runtime/host.ts";
import { browser } from "./devices/camera/browser.ts";
import { videodev } from "./devices/camera/format.ts";
import { WINDOW_FORMATS } from "./devices/windows/formats.ts";
import { GRAIN_FORMATS } from "./grains/formats.ts";
import { checkOpensForWriting, openReader, openWriter } from "./io/open.ts";
import { closingOnPurpose } from "./io/overwrite.ts";
import { formats } from "./io/registry.ts";
import { MOVIE_FORMATS } from "./movies/formats.ts";
import { bmp } from "./pictures/codecs/bmp.ts";
import { gif } from "./pictures/codecs/gif.ts";
import { gridFormat } from "./pictures/codecs/grid.ts";
import { jpeg } from "./pictures/codecs/jpeg.ts";
import { netpbm } from "./pictures/codecs/netpbm.ts";
import { npy } from "./pictures/codecs/npy.ts";
import { apng, decodePng, png } from "./pictures/codecs/png.ts";
import { svg } from "./pictures/codecs/svg.ts";
import { targa } from "./pictures/codecs/targa.ts";
import { webp } from "./pictures/codecs/webp.ts";
import { avif, heic } from "./pictures/heif/formats.ts";
import { tiff } from "./pictures/tiff/format.ts";
import { soundFormat } from "./sound/format.ts";

formats.add(netpbm, targa, bmp, jpeg, apng, png, webp, tiff, gif, svg, heic, avif, gridFormat, npy, ...GRAIN_FORMATS);
formats.add(videodev, browser, soundFormat, ...MOVIE_FORMATS, ...WINDOW_FORMATS);

const isWindow = (format: unknown): boolean => WINDOW_FORMATS.some((each) => each === format);
provideHost({ formats: { openReader, openWriter, checkOpensForWriting, closingOnPurpose, isWindow, decodePng } });

export * from "./io/format.ts";
export * from "./io/open.ts";
export { FormatOptions } from "./io/options.ts";
export { formatNamed, parseRequest } from "./io/request.ts";
export { formats };
