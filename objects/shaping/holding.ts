// Objects that keep a grid, or pass it on.
import {
  type Atom,
  atomOf,
  axis,
  type Box,
  defineObject,
  fail,
  type Grid,
  lookup,
  type Operand,
  paste,
  select,
  setting,
  showDims,
  Untyped,
} from "../../runtime/index.ts";
import { operate } from "../computing/arithmetic.ts";

const CORNER = setting.integers("", []);

/** Combines a block into a grid. Its dims are the grid's last ones, and it wraps around. */
function putAt(ground: Grid, block: Grid, index: readonly number[], op: string, box: Pick<Box, "session">): Grid {
  const rank = ground.dims.length;
  if (index.length > rank)
    fail(`put_at has ${index.length} indices, but the stored grid has dims ${showDims(ground.dims)}`);
  const dims = [...new Array(Math.max(0, rank - block.dims.length)).fill(1), ...block.dims];
  if (dims.length > rank || dims.some((length, dim) => length > ground.dims[dim]))
    fail(`expected a block that fits in the stored dims ${showDims(ground.dims)}, got ${showDims(block.dims)}`);
  const corner = ground.dims.map((_, dim) => index[dim] ?? 0);
  const fitted = ground.operand(block).redim(dims);
  if (op === "put") return paste(ground, fitted, corner);
  const covered = select(
    ground,
    dims.map((length, dim) => axis(length, { start: corner[dim] })),
  );
  return paste(ground, operate(covered, op, fitted, box), corner);
}

const store = defineObject({
  name: "#store",
  summary: "Keeps a grid, and looks values up in it.",
  details:
    "Inlet 1 stores, and a bang emits. An integer grid of [A…, k] indexes the first k dimensions, each index modulo " +
    "its size, and gives [A…, the rest].",
  example: { box: "#store (3 # 10 20 30)", send: "2 1 # 2 -3", gives: "2 # 30 10" },
  settings: {
    grid: setting.operand("The stored grid.").at(1),
    op: setting.operator("How put_at combines a block.", "put"),
  },
  args: ["grid…"],
  messages: {
    "put_at i…": "At inlet 1: later grids there overwrite the block that starts at this index.",
    reassign: "At inlet 1: later grids replace the whole again.",
  },
  picture: (inlet) => (inlet === 0 ? "computes" : "keeps"),
  create(box) {
    const { settings } = box;
    let index: readonly number[] | undefined;
    const stored = (): Grid =>
      box.typed(settings.grid ?? fail("nothing is stored yet; send a grid to inlet 1 first"))[0];
    const messages = {
      put_at(atoms: readonly Atom[]): void {
        index = CORNER.parse("put_at", atomOf(atoms));
      },
      reassign(): void {
        index = undefined;
      },
      op(atoms: readonly Atom[]): void {
        settings.op = setting.operator("", "put").parse("op", atomOf(atoms));
      },
    };
    const keep = (given: Operand): void => {
      const ground = index && stored();
      const grid =
        ground && index ? putAt(ground, box.typed(ground, given)[1], index, settings.op, box) : box.typed(given)[0];
      settings.grid = grid.computedForNow();
    };
    return [
      {
        bang: () => box.outlets[0].send(stored()),
        grid: (indices) => box.outlets[0].send(lookup(stored(), indices)),
        messages,
      },
      { operand: keep, messages },
    ];
  },
});

const gridTrigger = defineObject({
  name: "#t",
  summary: "Sends a grid from outlet 1, and then from outlet 0.",
  example: { send: "1 2", gives: ["1: 2 # 1 2", "2 # 1 2"] },
  outlets: 2,
  picture: "keeps",
  create: ({ outlets }) => ({
    grid(grid) {
      outlets[1].send(grid);
      outlets[0].send(grid);
    },
  }),
});

const gridChange = defineObject({
  name: "#change",
  summary: "Passes a grid only if it differs from the last.",
  example: { send: ["1 2", "1 2", "1 3"], gives: ["2 # 1 2", "2 # 1 3"] },
  settings: { last: setting.operand("The grid that counts as the last one.").also("grid") },
  args: ["last…"],
  picture: "keeps",
  create({ outlets, settings }) {
    return {
      grid(grid) {
        const { last } = settings;
        if ((last instanceof Untyped ? last.cast(grid.type) : last)?.equals(grid)) return;
        settings.last = grid.computedForNow();
        outlets[0].send(grid);
      },
    };
  },
});

const gridSwap = defineObject({
  name: "#swap",
  summary: "Sends its input from outlet 1, and then its stored grid from outlet 0.",
  example: { box: "#swap (7 8)", send: "1 2", gives: ["1: 2 # 1 2", "2 # 7 8"] },
  settings: { grid: setting.operand("The stored grid.", 0).at(1) },
  args: ["grid…"],
  outlets: 2,
  picture: "keeps",
  create: (box) => ({
    grid(input) {
      const [stored] = box.typed(box.settings.grid);
      box.outlets[1].send(input);
      box.outlets[0].send(stored);
    },
  }),
});

export const CLASSES = [store, gridTrigger, gridChange, gridSwap];
