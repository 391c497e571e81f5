// What `#out`, `#window` and `#peephole` do with a fourth channel.
import { type Grid, setting, slice } from "../index.ts";

export const WINDOW_ALPHA = setting.flag("With 0 a window ignores a fourth channel, as it does in a .pd file.", true);

export const withoutAlpha = (picture: Grid): Grid =>
  picture.dims.length === 3 && picture.dims[2] === 4 ? slice(picture, 2, 0, 3) : picture;
