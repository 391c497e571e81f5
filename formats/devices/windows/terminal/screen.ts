// The terminal as a screen. It is left as it was found, however the run ends.

import { require } from "../../../../native/require.ts";
import { attempt } from "../../../../runtime/index.ts";
import { STDERR, STDOUT, writeAll } from "../../../io/descriptors.ts";
import type { Owner } from "../../../io/format.ts";
import { terminalScreen } from "../routing.ts";

/** The alternate screen, with no cursor and no wrapping at the end of a line. */
const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[2J";
const LEAVE = "\x1b[?2026l\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l";
const MAX_KEPT_LINES = 1000;

const write = (descriptor: number, text: string): void => writeAll(descriptor, Buffer.from(text));

const isTerminal = (descriptor: number): boolean =>
  (require("node:tty") as typeof import("node:tty")).isatty(descriptor);

let users = 0;
let leave = (): void => {};

function enter(descriptor: number): void {
  const kept: string[] = [];
  const keep = (line: string): void => {
    if (kept.length < MAX_KEPT_LINES) kept.push(`${line}\n`);
  };
  if (isTerminal(STDERR)) terminalScreen.keep = keep;
  leave = () => {
    process.off("exit", leave);
    terminalScreen.keep = undefined;
    write(descriptor, LEAVE);
    write(STDERR, kept.join(""));
  };
  process.on("exit", leave);
  write(descriptor, ENTER);
}

export interface TextScreen {
  /** The screen's present rows and columns. */
  readonly size: readonly [number, number];
  /** Draws the lines that a function gives, and calls it again if the terminal is resized. */
  draw(lines: () => readonly string[]): void;
  close(): void;
}

const DEFAULT_SIZE = [24, 80] as const;

/** Into a pipe or a file, frames go one under another as plain lines. */
function plainScreen(descriptor: number): TextScreen {
  const [rows, columns] = [process.env.LINES, process.env.COLUMNS].map((text) => Math.trunc(Number(text)));
  return {
    size: [rows > 0 ? rows : DEFAULT_SIZE[0], columns > 0 ? columns : DEFAULT_SIZE[1]],
    draw: (lines) => attempt("cannot draw", () => write(descriptor, `${lines().join("\n")}\n`)),
    close() {},
  };
}

export function openTextScreen(owner: Owner, descriptor = STDOUT, isPlain = false): TextScreen {
  if (isPlain || !isTerminal(descriptor)) return plainScreen(descriptor);
  const stream = descriptor === STDERR ? process.stderr : process.stdout;
  const release = owner.hold();
  let shown = (): readonly string[] => [];
  const draw = (lines: typeof shown): void => {
    shown = lines;
    const rows = lines().slice(0, screen.size[0]);
    // Erasing at the end of a full line would take its last character, so each line is erased first.
    const text = rows.map((line, row) => `\x1b[${row + 1}H\x1b[K${line}`).join("");
    const below = rows.length < screen.size[0] ? `\x1b[${rows.length + 1}H\x1b[J` : "";
    // Mode 2026 has a terminal show the frame only once it is whole.
    attempt("cannot draw", () => write(descriptor, `\x1b[?2026h${text}${below}\x1b[?2026l`));
  };
  const redraw = (): void => owner.react(() => draw(shown));
  stream.on("resize", redraw);
  if (users++ === 0) enter(descriptor);
  const screen: TextScreen = {
    get size() {
      return [stream.rows || DEFAULT_SIZE[0], stream.columns || DEFAULT_SIZE[1]] as const;
    },
    draw,
    close() {
      stream.off("resize", redraw);
      release();
      if (--users === 0) leave();
    },
  };
  return screen;
}
