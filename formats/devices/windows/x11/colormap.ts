// Colour on a screen of depth 8.
import { fail } from "../../../../runtime/errors.ts";
import type { PixelLayout } from "../look.ts";
import type { Connection, Drawable } from "./connection.ts";
import { VISUAL } from "./library.ts";

const THREE_THREE_TWO = [0xe0, 0x1c, 0x03];
const ALLOCATE_ALL = 1;

function colourOf(pixel: number, masks: PixelLayout["masks"]): number[] {
  const shares =
    masks === "stripes"
      ? [0, 1, 2].map((stripe) => (pixel >> 6 === stripe ? (pixel & 63) / 63 : 0))
      : masks.map((mask) => (pixel & mask) / mask);
  return shares.map((share) => Math.round(share * 255) * 257);
}

/** Gives a window a colormap of its own if it needs one, and says how to lay out its pixels. */
export function prepareColours(
  { client }: Connection,
  drawable: Drawable,
  usesStripes: boolean,
  installs: boolean,
): PixelLayout {
  const { id, visual, layout } = drawable;
  if (visual.class === VISUAL.staticColour || visual.class >= VISUAL.trueColour) return layout;
  if (visual.class !== VISUAL.pseudoColour || visual.map_ent < 256) fail("the screen cannot show 256 colours");
  const masks = usesStripes ? "stripes" : THREE_THREE_TWO;
  const colours = Array.from({ length: 256 }, (_, pixel) => {
    const [red, green, blue] = colourOf(pixel, masks);
    return { pixel, red, green, blue };
  });
  const colormap = client.AllocID();
  client.CreateColormap(colormap, id, visual.vid, ALLOCATE_ALL);
  client.StoreColors(colormap, colours);
  client.ChangeWindowAttributes(id, { colormap });
  if (installs) client.InstallColormap(colormap);
  return { ...layout, masks };
}
