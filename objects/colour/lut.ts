import { type ColourTable, readCube } from "../../formats/pictures/cube.ts";
import { channel, choose, defineObject, Grid, join, lookup, setting } from "../../runtime/index.ts";
import { memoizeLast } from "../../runtime/memoize.ts";
import { type FileName, fileSetting, findFile } from "../../runtime/patch/resources.ts";
import { asPicture, BARE_DEPTH, colourCount, likePicture, whiteOf, withAlphaOf } from "../../runtime/picture/index.ts";
import { fromZeroToOne, inOrder } from "../../runtime/picture/settings.ts";

/** Red, green and blue, each a float32 plane. */
type Planes = readonly Grid[];

/** Where a channel falls in a table: the entry before it, as a float, and how far it is toward the next. */
function located(plane: Grid, c: number, { size, low, high }: ColourTable, white: number): [entry: Grid, share: Grid] {
  const scale = (size - 1) / (high[c] - low[c]);
  const place = plane
    .op("*", scale / white)
    .op("+", -low[c] * scale)
    .op("max", 0)
    .op("min", size - 1);
  const entry = place.op("floor").op("min", size - 2);
  return [entry, place.op("-", entry)];
}

function throughCurves(planes: Planes, curves: ColourTable, white: number): Planes {
  const table = Grid.from([curves.values.length, 1], curves.values);
  return planes.map((plane, c) => {
    const [entry, share] = located(plane, c, curves, white);
    const index = entry.cast("int32").op("*", 3);
    const [before, after] = [c, c + 3].map((offset) => lookup(table, index.op("+", offset)));
    return after.op("-", before).op("*", share).op("+", before).op("*", white);
  });
}

/** Reads entries of a cube as planes. A value stands for `zero` plus itself over `unit`. */
interface Entries {
  readonly zero: number;
  readonly unit: number;
  at(index: Grid): Planes;
}

/** Ten bits serve a picture of 8, so a word holds three channels. Each leads it once it is shifted left this far. */
const SHIFTS = [22, 11, 0];
/** Leaves some room for rounding, at both ends of an int32. */
const PACKED_UNIT = 1020 * 2 ** 22;

/** The fields below a channel are read along with it, so each field is chosen with those in mind. */
function packed(colour: ArrayLike<number>): number {
  let word = 0;
  let used = 0;
  SHIFTS.forEach((shift, c) => {
    const wanted = ((colour[c] - 0.5) * PACKED_UNIT) / 2 ** shift;
    word = (word + Math.round((wanted - word) / 2 ** used) * 2 ** used) | 0;
    used = 32 - shift;
  });
  return word;
}

function entriesOf({ values }: ColourTable, isBytes: boolean): Entries {
  const count = values.length / 3;
  if (!isBytes || values.some((value) => value < 0 || value > 1)) {
    const table = Grid.from([count, 3], values);
    const planesOf = (colours: Grid): Planes => [0, 1, 2].map((c) => channel(colours, c));
    return { zero: 0, unit: 1, at: (index) => planesOf(lookup(table, index)) };
  }
  const words = Int32Array.from({ length: count }, (_, i) => packed(values.subarray(3 * i, 3 * i + 3)));
  const table = Grid.from([count, 1], words);
  const planesOf = (word: Grid): Planes => SHIFTS.map((shift) => word.op("<<", shift).cast("float32"));
  return { zero: 0.5, unit: PACKED_UNIT, at: (index) => planesOf(lookup(table, index)) };
}

/**
 * Tetrahedral interpolation: from the cell's first corner, a step along the channel with the greatest share, then one
 * along the next greatest, and a third to the last corner.
 */
function throughCube(planes: Planes, cube: ColourTable, entries: Entries, white: number): Planes {
  const [[red, r], [green, g], [blue, b]] = planes.map((plane, c) => located(plane, c, cube, white));
  const toGreen = cube.size;
  const toBlue = cube.size ** 2;
  const upper = r.op("max", g);
  const lower = r.op("min", g);
  const most = upper.op("max", b);
  const least = lower.op("min", b);
  const middle = upper.op("min", b).op("max", lower);
  const stepOf = (share: Grid): Grid => choose(r.op("==", share), 1, choose(g.op("==", share), toGreen, toBlue));
  const first = blue.op("*", toBlue).op("+", green.op("*", toGreen)).op("+", red);
  const last = first.op("+", 1 + toGreen + toBlue);
  const corners = [first, first.op("+", stepOf(most)), last.op("-", stepOf(least)), last].map((index) =>
    entries.at(index.cast("int32")),
  );
  const weights = [most.op("inv+", 1), most.op("-", middle), middle.op("-", least), least];
  return planes.map((_, c) => {
    const products = corners.map((corner, i) => corner[c].op("*", weights[i]));
    const sum = products[0].op("+", products[1]).op("+", products[2].op("+", products[3]));
    return sum.op("*", white / entries.unit).op("+", white * entries.zero);
  });
}

const lut = defineObject({
  name: "#lut",
  summary: "Grades a picture by a colour lookup table in a .cube file.",
  details:
    "A cube is interpolated tetrahedrally, and curves linearly. Grey becomes colour, and alpha is kept. Without a " +
    "file the picture passes unchanged.",
  example: { send: "1 1 3 # 10 20 30", gives: "1 1 3 # 10 20 30" },
  settings: {
    ...inOrder({
      file: fileSetting("The .cube file."),
      amount: setting.number("How much of the grade to apply, from 0 to 1.", 1),
    }).settings,
    depth: BARE_DEPTH,
  },
  args: ["file", "amount"],
  picture: "keeps",
  create(box) {
    const load = memoizeLast(({ name }: FileName) => ({
      file: readCube(findFile(box, name)),
      entries: new Map<boolean, Entries>(),
    }));
    if (box.settings.file.name !== "") box.react(() => load(box.settings.file));
    const graded = (picture: Grid): Grid => {
      const white = whiteOf(picture);
      if (box.settings.file.name === "") return picture;
      const { file, entries } = load(box.settings.file);
      const given = [0, 1, 2].map((c) => channel(picture, c % colourCount(picture)).cast("float32"));
      let planes: Planes = file.curves ? throughCurves(given, file.curves, white) : given;
      if (file.cube) {
        const isBytes = white === 255 && picture.type === "int32";
        if (!entries.has(isBytes)) entries.set(isBytes, entriesOf(file.cube, isBytes));
        planes = throughCube(planes, file.cube, entries.get(isBytes) as Entries, white);
      }
      const amount = fromZeroToOne(box.settings.amount);
      if (amount < 1) planes = planes.map((plane, c) => plane.op("-", given[c]).op("*", amount).op("+", given[c]));
      return withAlphaOf(
        picture,
        join(
          planes.map((plane) => likePicture(plane, picture)),
          2,
        ),
      );
    };
    return { grid: (picture) => box.outlets[0].send(graded(asPicture(picture, box))) };
  },
});

export const CLASSES = [lut];
