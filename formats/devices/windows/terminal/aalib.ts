// `#out aalib`: a page of characters that pictures replace and `print` writes on.
import { type Atom, abridged, fail, Grid, paste, setting, showAtoms, textOf } from "../../../../runtime/index.ts";
import { STDERR, STDOUT } from "../../../io/descriptors.ts";
import type { DecodeOptions, Owner, Writer } from "../../../io/format.ts";
import { windowRouting } from "../routing.ts";
import { asShown, MAX_SIDE, NO_DISPLAY, recorded, windowOn } from "../window.ts";
import { openTextScreen } from "./screen.ts";
import { LAST_ATTRIBUTE, linesOf, textArtOf } from "./text-art.ts";

const PLACE = setting.integer("", 0, { least: 0, most: MAX_SIDE });
const ATTRIBUTE = setting.integer("", 0, { least: 0, most: LAST_ATTRIBUTE });
const BLANK = [32, 0];

const holdsCells = ({ dims }: Grid): boolean => dims.length === 3 && dims[2] === 2;

/** The page with a line of text on it. It grows to hold the text, as far as the screen goes. */
function printed(page: Grid, atoms: readonly Atom[], screen: readonly number[]): Grid {
  if (atoms.length < 4) fail(`expected print Y X ATTRIBUTE TEXT, got print ${abridged(showAtoms(atoms))}`);
  const y = PLACE.parse("Y", atoms[0]);
  const x = PLACE.parse("X", atoms[1]);
  const attribute = ATTRIBUTE.parse("ATTRIBUTE", atoms[2]);
  const codes = [...atoms.slice(3).map(textOf).join(" ")].map((character) => character.codePointAt(0) ?? 0);
  const [rows, columns] = [y + 1, x + codes.length].map((end, dim) =>
    Math.max(page.dims[dim], Math.min(end, screen[dim])),
  );
  if (y >= rows || x >= columns) return page;
  const cells = codes.slice(0, columns - x).flatMap((code) => [code, attribute]);
  const grown = paste(Grid.of([rows, columns, 2], BLANK), page, [0, 0, 0]);
  return paste(grown, Grid.of([1, cells.length / 2, 2], cells), [y, x, 0]);
}

/** A recording gets the pictures, and not the text. */
export function aalibWriter(args: readonly Atom[], options: DecodeOptions, owner: Owner): Writer {
  const isReplaced = windowRouting.recording?.replacesWindows === true;
  const recording = recorded(NO_DISPLAY);
  // Of aalib's drivers, these two print plain lines. Every other is the terminal.
  const [driver] = args;
  const isPlain = driver === "stdout" || driver === "stderr" || isReplaced;
  const screen = openTextScreen(owner, driver === "stderr" ? STDERR : STDOUT, isPlain);
  let page = Grid.of([0, 0, 2], []);
  let picture: Grid | undefined;
  const show = (cells: Grid): void => {
    if (!isReplaced) screen.draw(() => linesOf(cells, isPlain ? cells.dims : screen.size));
    if (picture) recording.show(picture);
  };
  const close = (): void => {
    recording.close();
    screen.close();
  };
  const window = windowOn({ show, close }, (cells) => {
    page = cells;
    return page;
  });
  return {
    ...window,
    write(grid) {
      picture = holdsCells(grid) ? undefined : asShown(grid, options);
      window.write(picture ? textArtOf(picture) : grid.cast("int32"));
    },
    messages: {
      ...window.messages,
      print: (atoms) => window.write(printed(page, atoms, screen.size)),
      dump: () => owner.emit(page.size > 0 ? page : Grid.of([...screen.size, 2], BLANK)),
    },
  };
}
