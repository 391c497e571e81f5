// How an object class is declared, and what one of its boxes can reach.

import type { Grid } from "../grid/grid.ts";
import type { Operand } from "../grid/operand.ts";
import type { Atom } from "../language/atoms.ts";
import type { IsText } from "../language/spelling.ts";
import type { Phrase } from "../language/words.ts";
import type { BoxClock } from "./clocks.ts";
import type { Face } from "./face.ts";
import type { Handlers } from "./handlers.ts";
import type { Message } from "./message.ts";
import type { Session } from "./session.ts";
import type { Settings, ValuesOf } from "./settings.ts";
import type { Site } from "./unit.ts";

export type { Handlers };

export interface Sender {
  /** Lets an object skip work that nothing would see. */
  readonly isConnected: boolean;
  send(message: Message): void;
}

/** The patch that a box is in. */
export interface Enclosure {
  readonly args: readonly Atom[];
  /** Where files are looked for, after the current folder. */
  readonly folder: string;
  /** Whether its boxes keep short lists, and take a grid as one atom, as in a Pure Data file. */
  readonly hasOldMessages?: boolean;
  /** @internal The box that the patch is used as. */
  readonly site?: Site;
}

export type Typed<T> = { [I in keyof T]: undefined extends T[I] ? Grid | undefined : Grid };

export interface Box<Values = Record<string, unknown>> {
  /** Arguments, attribute messages and cold inlets all write here. */
  readonly settings: Values;
  /** The name that the box was written with, which may be an alias. */
  readonly className: string;
  readonly args: readonly Atom[];
  /** The contents of a message box. */
  readonly phrases: readonly Phrase[];
  readonly outlets: readonly Sender[];
  readonly session: Session;
  readonly enclosure: Enclosure;
  /** @internal */
  readonly site: Site;
  /** @internal What the live view draws in place of the box. */
  face: Face | undefined;
  /** Gives untyped operands the type of the first typed one, or else int32. */
  typed<const T extends readonly (Operand | undefined)[]>(...operands: T): Typed<T>;
  /** Sends to one of the box's own inlets. */
  deliver(inlet: number, message: Message): void;
  /** Offers a message to whoever is watching the patch. */
  show(message: Message): void;
  /** Prints a warning, once. */
  warn(problem: string): void;
  /** Warns of something legal that is most likely a mistake: once for the box, and never in a Pure Data file. */
  advise(problem: string): void;
  /** A clock that is stopped when the box goes. */
  clock(tick: () => void): BoxClock;
  /**
   * Runs an action that comes from outside the patch, such as from a socket, with its errors as the box's. One that is
   * given while the box is made waits until the whole patch has been found sound.
   */
  react(action: () => void): void;
  /** Keeps the run going, as an open socket should, until the function that it returns is called. */
  hold(): () => void;
  /** Runs an action with the loadbangs. */
  onLoad(action: () => void): void;
  /** Runs an action when the box goes: at the end of the run, or by an edit. */
  onClose(action: () => void): void;
}

/** A box, what it is sent and what comes out. A line that starts with `1: ` is for that inlet or outlet. */
export interface Example {
  /** By default the class alone. */
  readonly box?: string;
  /** More lines of the patch, in which the box is named x. */
  readonly beside?: string;
  readonly send?: string | readonly string[];
  /** Each message as it would be typed, and each printed line after `> `. A pattern stands for all of them. */
  readonly gives: string | readonly string[] | RegExp;
}

/** What a box does with a picture. The depth that a filter is handed, and what its file can keep, follow from this. */
export type PictureRole =
  /** It takes the values as plain numbers, which were chosen for 0…255. */
  | "computes"
  /** It takes any depth, and leaves each pixel in its place. */
  | "keeps"
  /** The same, and it brings values that have no white into range without clipping them first. */
  | "stretches"
  /** It takes any depth, and gives the whole picture at another size. */
  | "scales"
  /** It takes any depth, and moves pixels or cuts some off. */
  | "moves"
  /** It takes any depth, and what it gives is not on the picture's scale. */
  | "ends";

export interface ObjectClass<S extends Settings = Settings> {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** @internal Whether Pure Data or GridFlow has it. Only such a class wins over a patch file of its name. */
  readonly isInherited?: boolean;
  /** One sentence. */
  readonly summary: string;
  readonly details?: string;
  readonly example: Example;
  /** @internal Why the class of a plug-in has no example to show. */
  readonly exampleFault?: string;
  readonly settings?: S;
  /**
   * The settings that the arguments give, in order; the last takes all that remain if it ends in "…". A
   * function chooses among several forms. With "any", the box reads `box.args` itself.
   */
  readonly args?: readonly ArgumentName<S>[] | ((args: readonly Atom[]) => readonly ArgumentName<S>[]) | "any";
  /** @internal With "any", which arguments are text, in which a param such as 007 keeps its spelling. */
  readonly isText?: IsText;
  /** The arguments as help shows them, where the settings do not tell. */
  readonly usage?: string;
  /** Help for each message that is not a setting, by its form. */
  readonly messages?: Readonly<Record<string, string>>;
  /** The number of outlets, 1 by default. */
  readonly outlets?: number | { count(settings: ValuesOf<S>, args: readonly Atom[]): number }["count"];
  /** Whether the class only passes messages on. `#finished` then waits for the box that made the grid, not this one. */
  readonly relays?: boolean;
  /** @internal By default a class that takes grids computes. */
  readonly picture?: PictureRole | { at(inlet: number, box: Box<ValuesOf<S>>): PictureRole }["at"];
  /** For a class that reads `box.args`: the inlet that changes a numeric argument, and leaves its state alone. */
  inletOfArgument?(index: number, args: readonly Atom[]): number | undefined;
  /** The whole behaviour of an object that answers each grid with one grid. */
  grid?(input: Grid, settings: ValuesOf<S>, box: Box<ValuesOf<S>>): Grid;
  /** Makes a box, and gives its inlets. A setting's inlet may be left out. */
  create?(box: Box<ValuesOf<S>>): Handlers | readonly (Handlers | undefined)[];
}

type ArgumentName<S> = NoInfer<(keyof S & string) | `${keyof S & string}…`>;

export function defineObject<S extends Settings = Record<never, never>>(declaration: ObjectClass<S>): ObjectClass {
  return declaration as unknown as ObjectClass;
}
