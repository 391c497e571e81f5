// Between the components of a format and RGB. YUV is BT.709 in limited range, since a grain does not say.
import { channel, type Grid, join, slice } from "../../runtime/index.ts";
import { type Depth, flattened, hasAlpha, inColour, samplesOf, whiteAt } from "../../runtime/picture/index.ts";
import { BT709_SHARES, mixed, toRgb, toYuv } from "../../runtime/picture/yuv.ts";
import type { PixelFormat } from "./codes.ts";

function rescaled(values: Grid, from: number, to: number): Grid {
  if (from === to) return values;
  return mixed(values.redim([...values.dims, 1]), [[to / from]], [0], from, to).redim(values.dims);
}

/** Components of [rows, columns, n] as RGB or RGBA. Alpha alone is shown as grey. */
export function rgbOf(components: Grid, { highest, components: letters }: PixelFormat, depth: Depth): Grid {
  const top = highest > 255 ? whiteAt(depth) : 255;
  const values = components.op("min", highest);
  if (letters[0] !== "Y") return inColour(rescaled(values, highest, top)).withWhite(top);
  const rgb = toRgb(slice(values, 2, 0, 3), top, { shares: BT709_SHARES, highest });
  return (letters.length > 3 ? join([rgb, channel(values, 3)], 2) : rgb).withWhite(top);
}

/** A picture as a format's components, with alpha only if both have it. A format of alpha alone takes grey too. */
export function componentsOf(picture: Grid, { highest, components: letters }: PixelFormat, depth: Depth): Grid {
  const top = 2 ** depth - 1;
  const samples = samplesOf(picture, depth);
  if (letters === "A") return rescaled(channel(samples, hasAlpha(samples) ? -1 : 0), top, highest);
  const colours = inColour(letters.includes("A") ? samples : flattened(samples));
  if (letters[0] !== "Y") return rescaled(colours, top, highest);
  const yuv = toYuv(slice(colours, 2, 0, 3), top, { shares: BT709_SHARES, highest });
  return hasAlpha(colours) ? join([yuv, rescaled(channel(colours, 3), top, highest)], 2) : yuv;
}
