import { fittedSize } from "../../formats/pictures/fit.ts";
import { axis, defineObject, Grid, paste, select, setting } from "../../runtime/index.ts";
import {
  BARE_DEPTH,
  BLACK,
  type Colour,
  channelsFor,
  checkPicture,
  checkPixels,
  colour,
  colourCount,
  hasAlpha,
  isGrey,
  lengths,
  redrawOf,
  scaledTo,
  whiteOf,
  wholePixels,
  widen,
  withChannelDim,
  withChannels,
  withWhiteOf,
} from "../../runtime/picture/index.ts";
import { inOrder } from "../../runtime/picture/settings.ts";

/** The middle of a picture, or the picture in the middle of zeros. */
function centred(picture: Grid, size: readonly number[]): Grid {
  return select(
    picture,
    size.map((length, dim) => axis(length, { start: Math.trunc((picture.dims[dim] - length) / 2) + 0, edge: "zero" })),
  );
}

/** The picture gains colour or alpha if the background needs it. */
function padded(picture: Grid, size: readonly number[], background: Colour): Grid {
  const colours = isGrey(background) ? colourCount(picture) : 3;
  const inside = withChannels(picture, colours + Number(hasAlpha(picture) || background[3] < 255));
  const ground = Grid.of([...size, inside.dims[2]], channelsFor(background, inside), inside.type);
  return paste(ground, inside, [...size.map((length, dim) => (length - inside.dims[dim]) >> 1), 0]);
}

function covering(picture: Grid, size: readonly number[]): Grid {
  const scale = Math.max(size[0] / picture.dims[0], size[1] / picture.dims[1]);
  const times = (sides: readonly number[], factor: number): number[] =>
    sides.map((length) => Math.max(1, Math.round(length * factor)));
  // A drawing can only be drawn again whole.
  if (scale > 1 && redrawOf(picture)) return centred(scaledTo(times(picture.dims.slice(0, 2), scale), picture), size);
  return scaledTo(size, centred(picture, times(size, 1 / scale)));
}

const fit = defineObject({
  name: "#fit",
  summary: "Scales a picture smoothly to fit a size.",
  details:
    "contain keeps the aspect ratio and makes the picture as large as fits inside the size. pad does the same, and " +
    "fills the rest with the background. cover fills the size and cuts off what sticks " +
    "out. stretch fills the size whatever the aspect ratio.",
  example: { box: "#fit (1 1) cover", send: "1 3 1 # 10 20 30", gives: "1 1 1 # 20" },
  usage: "(h w) [contain|cover|stretch|pad]",
  settings: {
    ...inOrder({
      size: lengths("(h w), in pixels or with % of the height. A 0 leaves that side free.", [720, 1280], "pixels"),
      mode: setting.choice("How to fit.", ["contain", "cover", "stretch", "pad"]),
      enlarge: setting.flag("With 0, contain and pad leave a smaller picture at its size.", true),
    }).settings,
    background: setting.optional(
      colour("What pad fills with. Without it, black, or transparency if there is alpha.", BLACK),
      "auto",
    ),
    depth: BARE_DEPTH,
  },
  args: (args) => (/^[\d.]/.test(String(args[1])) ? ["size…"] : ["size", "mode"]),
  picture: (_, { settings: { mode } }) => (mode === "pad" || mode === "cover" ? "moves" : "scales"),
  grid(grid, settings, box) {
    const { mode, enlarge, background } = settings;
    const picture = widen(withWhiteOf(checkPixels(grid), box));
    const size = settings.size.map((side) => wholePixels(side, picture));
    const [rows, columns] = size.map((length) => length || undefined);
    if (!rows && !columns) return picture;
    const isBox = rows && columns;
    if (isBox && mode === "stretch") return scaledTo(size, picture);
    if (isBox && mode === "cover") return covering(picture, size);
    const inside = scaledTo(fittedSize(picture.dims, { rows, columns }, enlarge ? Infinity : 1), picture);
    if (!isBox || mode !== "pad") return inside;
    if (!background) return centred(inside, size);
    return padded(checkPicture(withChannelDim(inside)).withWhite(whiteOf(inside, box)), size, background);
  },
});

export const CLASSES = [fit];
