import { existsSync } from "node:fs";
import { type ColourTable, type CubeFile, readCube } from "../../../formats/cube.ts";
import { channel, choose, defineObject, Grid, join, lookup, setting } from "../../../runtime/index.ts";
import { colourCount, toLevels, withAlphaOf } from "../frames.ts";
import { fromZeroToOne, inOrder } from "../settings.ts";
import { atAnyDepth, DEPTH } from "./depth.ts";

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

/** Reads entries of a cube as planes, in which `unit` stands for 1. */
interface Entries {
  readonly unit: number;
  at(index: Grid): Planes;
}

/** Ten bits serve a picture of 8, and then one read gives all three channels. */
const PACKED_UNIT = 1020;

function entriesOf({ values }: ColourTable, white: number): Entries {
  const count = values.length / 3;
  if (white > 255 || values.some((value) => value < 0 || value > 1)) {
    const table = Grid.from([count, 3], values);
    const planesOf = (colours: Grid): Planes => [0, 1, 2].map((c) => channel(colours, c));
    return { unit: 1, at: (index) => planesOf(lookup(table, index)) };
  }
  const field = (i: number, c: number): number => Math.round(values[3 * i + c] * PACKED_UNIT) << (10 * c);
  const packed = Int32Array.from({ length: count }, (_, i) => field(i, 0) | field(i, 1) | field(i, 2));
  const table = Grid.from([count, 1], packed).measured();
  const planesOf = (bits: Grid): Planes =>
    [bits.op("&", 1023), bits.op(">>", 10).op("&", 1023), bits.op(">>", 20)].map((each) => each.cast("float32"));
  return { unit: PACKED_UNIT, at: (index) => planesOf(lookup(table, index)) };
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
  return planes.map((_, c) =>
    corners
      .map((corner, i) => corner[c].op("*", weights[i]))
      .reduce((sum, each) => sum.op("+", each))
      .op("*", white / entries.unit),
  );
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
      file: setting.text("The .cube file.", ""),
      amount: setting.number("How much of the grade to apply, from 0 to 1.", 1),
    }).settings,
    depth: DEPTH,
  },
  args: ["file", "amount"],
  create(box) {
    let loaded: { name: string; file: CubeFile; entries: Map<number, Entries> } | undefined;
    const load = (name: string): NonNullable<typeof loaded> => {
      if (loaded?.name === name) return loaded;
      const path = box.session.placesFor(name, box.enclosure.folder).find(existsSync) ?? name;
      loaded = { name, file: readCube(path), entries: new Map() };
      return loaded;
    };
    if (box.settings.file !== "") box.react(() => load(box.settings.file));
    return atAnyDepth(box, (picture, white) => {
      if (box.settings.file === "") return picture;
      const { file, entries } = load(box.settings.file);
      const given = [0, 1, 2].map((c) => channel(picture, c % colourCount(picture)).cast("float32"));
      let planes: Planes = file.curves ? throughCurves(given, file.curves, white) : given;
      if (file.cube) {
        if (!entries.has(white)) entries.set(white, entriesOf(file.cube, white));
        planes = throughCube(planes, file.cube, entries.get(white) as Entries, white);
      }
      const amount = fromZeroToOne(box.settings.amount);
      if (amount < 1) planes = planes.map((plane, c) => plane.op("-", given[c]).op("*", amount).op("+", given[c]));
      return withAlphaOf(
        picture,
        join(
          planes.map((plane) => toLevels(plane, white)),
          2,
        ),
        white,
      );
    });
  },
});

export const CLASSES = [lut];
