// A table of controls, each of which is a box of its own class that the patch does not see.
import {
  type Atom,
  atomOf,
  atomsIn,
  defineObject,
  fail,
  Grid,
  type Handlers,
  isFloat,
  isFraction,
  isNumeric,
  list,
  type Message,
  messageOf,
  type ObjectClass,
  type Operand,
  setting,
} from "../../runtime/index.ts";
import { ObjectBox } from "../../runtime/patch/box.ts";
import { Inlet } from "../../runtime/patch/ports.ts";
import { CLASSES as CONTROLS } from "./controls.ts";

const MAX_CONTROLS = 4096;

const COUNT = { least: 1, most: MAX_CONTROLS };

const KIND = setting.choice("", ["tgl", "nbx", "hradio", "vradio", "bng"]);
const LENGTH = setting.integer("", 1, COUNT);
const SPACING = setting.pair("", [2, 2]);
const MARGINS = setting.integers("", []);

interface Layout {
  spacing: setting.Pair;
  margins: [number, number, number, number];
  background?: number[];
}

/** A button holds nothing, and so counts as 0. */
function heldBy({ face }: ObjectBox): number {
  const look = face?.look();
  return look && "value" in look ? look.value : 0;
}

const many = defineObject({
  name: "#many",
  summary: "A table of controls: tgl, nbx, hradio, vradio or bng.",
  details:
    "When one changes, outlet 0 gives all as [rows, columns], and then outlet 1 gives its row, column and value. A " +
    "button is 1 while it is pressed. A grid sets all, repeating as needed, and is sent on; a bang sends.",
  example: { box: "#many tgl 2 2", send: "to 0 1 bang", gives: ["2 2 # 0 1 0 0", "1: 0 1 1"] },
  usage: "class rows columns",
  args: "any",
  messages: {
    "to row column message…": "Goes to one control.",
    "delegate message…": "Goes to each control.",
    "spacing y x": "The pixels between the controls, in the live view.",
    "margins top left bottom right": "The pixels around them.",
    "bgcolor r g b": "The colour behind them.",
  },
  settings: { type: setting.gridType("The type of its grids. A grid that comes in sets it too.").also("cast") },
  outlets: 2,
  create(box) {
    const { args, outlets, session, settings, site } = box;
    if (args.length > 3) fail(`expected at most 3 arguments (class rows columns), got ${args.length}`);
    const [written = KIND.initial] = args;
    const aliased = CONTROLS.find(({ aliases }) => aliases?.some((alias) => alias === written));
    const className = KIND.parse("the class", aliased?.name ?? written);
    const rows = LENGTH.parse("the rows", args[1] ?? 1);
    const columns = LENGTH.parse("the columns", args[2] ?? 1);
    if (rows * columns > MAX_CONTROLS) fail(`${rows * columns} controls are past the limit of ${MAX_CONTROLS}`);
    const control = CONTROLS.find(({ name }) => name === className) as ObjectClass;
    const cells = Array.from(
      { length: rows * columns },
      () => new ObjectBox(control, { site, className, args: [], phrases: [] }, session, box.enclosure),
    );
    const layout: Layout = { spacing: SPACING.initial, margins: [3, 3, 3, 3] };
    let hasSent = false;
    const send = (values: readonly number[]): void => {
      hasSent = true;
      if (!isFloat(settings.type) && values.some(isFraction))
        box.warn(`fractions are cut in a grid of ${settings.type}; to keep them, send cast f`);
      outlets[0].send(Grid.of([rows, columns], values, settings.type));
    };
    for (const [index, cell] of cells.entries()) {
      const changed = (message: Message): void => {
        const value = typeof message === "number" ? message : 1;
        send(cells.map(heldBy).with(index, value));
        outlets[1].send(list([Math.floor(index / columns), index % columns, value]));
      };
      cell.outlets[0].rewire([new Inlet(session, site, changed)]);
      cell.open();
      box.onClose(() => cell.close());
    }
    const operand = (given: Operand): void => {
      const grid = (given instanceof Grid ? given : box.typed(Grid.of([], [0], settings.type), given)[1]).redim([
        rows,
        columns,
      ]);
      if (className !== "bng")
        for (const [index, value] of atomsIn(grid).entries())
          cells[index].deliver(0, { selector: "set", atoms: [value] });
      settings.type = grid.type;
      hasSent = true;
      outlets[0].send(grid);
    };
    const indexIn = (what: string, given: Atom | undefined, length: number): number =>
      setting.integer("", 0, { least: 0, most: length - 1 }).parse(what, given ?? []);
    const messages: Handlers["messages"] = {
      to([row, column, ...atoms]) {
        cells[indexIn("the row", row, rows) * columns + indexIn("the column", column, columns)].deliver(
          0,
          messageOf(atoms),
        );
      },
      delegate(atoms) {
        for (const cell of cells) cell.deliver(0, messageOf(atoms));
      },
      spacing(atoms) {
        layout.spacing = SPACING.parse("spacing", atomOf(atoms));
      },
      margins(atoms) {
        const [top = 0, left = top, bottom = top, right = left] = MARGINS.parse("margins", atomOf(atoms));
        layout.margins = [top, left, bottom, right];
      },
      // Any other form, such as one of Pure Data's colour numbers, gives the view's own colour.
      bgcolor(atoms) {
        const colour = atoms.flat();
        layout.background = colour.length === 3 && colour.every(isNumeric) ? colour.map(Number) : undefined;
      },
    };
    const bang = (): void => send(cells.map(heldBy));
    box.face = {
      look: () => ({ kind: "many", columns, cells: cells.flatMap(({ face }) => face?.look() ?? []), ...layout }),
      touch: ([index, ...values]) => cells[Number(index)]?.face?.touch?.(values),
      repeat() {
        if (hasSent) bang();
      },
    };
    return { bang, operand, messages };
  },
});

export const CLASSES = [many];
