// What `#in` and `#out` share: opening, closing, and the messages that go on to a format.

import { host } from "../../formats/host.ts";
import type { Format, Owner } from "../../formats/io/format.ts";
import { FormatOptions } from "../../formats/io/options.ts";
import {
  type Atom,
  atomOf,
  type Box,
  describe,
  fail,
  isSelected,
  isWorded,
  type Message,
  messageOf,
  setting,
  suggestion,
} from "../../runtime/index.ts";
import { depthSetting } from "../../runtime/picture/index.ts";
import { announceKey } from "./control/keys.ts";

type Methods = Readonly<Record<string, (atoms: readonly Atom[]) => void>>;

interface Resource {
  close(): void;
  readonly messages?: Methods;
  readonly format?: Format;
  readonly isLenient?: boolean;
}

export const PORT_MESSAGES = {
  "open …": "NAME, file NAME, FORMAT file NAME, FORMAT gzfile NAME, or a format and what its device takes.",
  close: "Releases what is open.",
  "option …": "The same as the message that follows it.",
};

const DEPTH = setting.optional(depthSetting(""), "auto");

const NOT_OPENED = "nothing is open, since the last open failed";

export class Port<R extends Resource> {
  readonly options = new FormatOptions();
  readonly owner: Owner;
  current: R | undefined;
  readonly #box: Pick<Box, "deliver">;
  readonly #open: (atoms: readonly Atom[]) => R;
  #hasFailed = false;

  constructor(box: Omit<Box, "settings">, open: (atoms: readonly Atom[]) => R) {
    this.#box = box;
    this.#open = open;
    this.owner = {
      react: (action) => box.react(action),
      emit(message) {
        box.outlets.at(-1)?.send(message);
        announceKey(box.session, message);
      },
      file: box.session.file,
      timeline: box.session.timeline,
      hold: () => box.session.hold(),
      warn: (problem) => box.warn(problem),
    };
    box.onClose(() => this.#release());
  }

  get opened(): R {
    return this.current ?? fail(this.#hasFailed ? NOT_OPENED : "nothing is open; send open and a file name first");
  }

  open(atoms: readonly Atom[]): void {
    this.close();
    this.#hasFailed = true;
    this.current = this.#open(atoms);
    this.#hasFailed = false;
  }

  close(): void {
    host.formats.closingOnPurpose(() => this.#release());
  }

  #release(): void {
    const { current } = this;
    this.current = undefined;
    current?.close();
  }

  /** The handlers for these messages, for those that both boxes have, and for those of the formats. */
  handlers(own: Methods): { messages: Methods; anything(message: Message): void } {
    const { options } = this;
    const messages: Methods = {
      open: (atoms) => this.open(atoms),
      close: () => this.close(),
      option: (atoms) => this.#box.deliver(0, messageOf(atoms)),
      depth(atoms) {
        options.depth = DEPTH.parse("depth", atomOf(atoms)) ?? "auto";
      },
      ...own,
    };
    const anything = (message: Message): void => {
      const { messages: ofDevice = {}, format, isLenient } = this.current ?? {};
      const refuse = isLenient ? this.owner.warn : fail;
      if (!isSelected(message) || !isWorded(message))
        refuse(`expected a message such as open NAME, got ${describe(message)}`);
      else if (Object.hasOwn(ofDevice, message.selector)) ofDevice[message.selector](message.atoms);
      else if (!options.set(message.selector, atomOf(message.atoms), format)) {
        // It may well be a message of the device that is not there.
        if (this.#hasFailed) fail(NOT_OPENED);
        const known = [...Object.keys(messages), ...Object.keys(ofDevice), ...FormatOptions.names()];
        const hint = suggestion(message.selector, known) || (this.current ? "" : ", while nothing is open");
        refuse(`unknown message ${message.selector}${hint}`);
      }
    };
    return { messages, anything };
  }
}

export function flagIn(name: string, atoms: readonly Atom[]): boolean {
  return setting.flag("").parse(name, atomOf(atoms));
}
