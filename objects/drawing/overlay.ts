import { host } from "../../formats/host.ts";
import { FormatOptions } from "../../formats/io/options.ts";
import { fittedSize } from "../../formats/pictures/fit.ts";
import { defineObject, fail, type Grid, type GridType, setting, type White } from "../../runtime/index.ts";
import { memoizeLast } from "../../runtime/memoize.ts";
import { type FileName, fileSetting, findFile, resourceLoader } from "../../runtime/patch/resources.ts";
import {
  asPicture,
  broughtTo,
  faded,
  inPixels,
  length,
  overlaid,
  scaledTo,
  whiteOf,
} from "../../runtime/picture/index.ts";
import { fromZeroToOne } from "../../runtime/picture/settings.ts";
import { cornerOf, MAX_HEIGHTS, PLACE } from "./placing.ts";

const readPicture = resourceLoader((path): Grid => {
  const options = new FormatOptions();
  options.depth = "auto";
  const owner = { react: (action: () => void) => action(), emit() {}, hold: () => () => {}, warn: host.warn };
  const reader = host.formats.openReader(["file", path], options, owner, (name) => [name]);
  try {
    return asPicture(reader.read() ?? fail(`${path} holds no picture`)).computed();
  } finally {
    reader.close();
  }
});

function prepared(front: Grid, rows: number | undefined, amount: number, white: White, type: GridType): Grid {
  const sized = rows === undefined ? front : scaledTo(fittedSize(front.dims, { rows }, Infinity), front);
  return faded(broughtTo(sized, { white, type }), amount);
}

const overlay = defineObject({
  name: "#overlay",
  summary: "Composites a file, or the picture at inlet 1, over a picture.",
  details: "Either may have alpha. Until there is something to lay over it, the picture passes unchanged.",
  example: { box: "#overlay, anchor right", send: ["1: 1 1 2 # 200 51", "1 2 1 # 100"], gives: "1 2 1 # 100 120" },
  settings: {
    file: fileSetting("A picture file, such as a logo."),
    ...PLACE,
    size: setting.optional(length("Its height. Without it, it keeps its own.", 0.1, MAX_HEIGHTS), "own"),
    margin: length("How far it keeps from the side that anchor names.", 0),
    amount: setting.number("How opaque it is, from 0 to 1.", 1).at(2),
  },
  args: ["file"],
  picture: "keeps",
  create(box) {
    const { settings } = box;
    let front: Grid | undefined;
    // Naming a file again replaces what came to inlet 1.
    const load = memoizeLast(({ name }: FileName): void => {
      front = name === "" ? undefined : readPicture(findFile(box, name));
    });
    const spriteOf = memoizeLast(prepared);
    const covered = (picture: Grid): Grid => {
      load(settings.file);
      const rows = settings.size && inPixels(settings.size, picture);
      if (!front || rows === 0) return picture;
      const sprite = spriteOf(front, rows, fromZeroToOne(settings.amount), whiteOf(picture), picture.type);
      const corner = cornerOf(settings, sprite.dims, picture.dims, inPixels(settings.margin, picture));
      return overlaid(
        picture,
        sprite,
        corner.map((place) => Math.ceil(place - 0.5)),
      );
    };
    if (settings.file.name !== "") box.react(() => load(settings.file));
    return [
      { grid: (picture) => box.outlets[0].send(covered(asPicture(picture, box))) },
      {
        grid(given) {
          load(settings.file);
          front = asPicture(given, box);
        },
      },
    ];
  },
});

export const CLASSES = [overlay];
