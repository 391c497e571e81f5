// Reads what is typed, a line at a time: statements, which may go on over several lines, and commands.

import { fail, type Grid, suggestion } from "../../runtime/index.ts";
import { parseWithComments } from "../../runtime/language/parser.ts";
import { Unfinished } from "../../runtime/language/scanner.ts";
import { failureLine } from "../../runtime/patch/problems.ts";
import { helpOn } from "../help/help.ts";
import type { Draft } from "./draft.ts";
import type { Say } from "./journal.ts";
import type { LivePatch } from "./live-patch.ts";
import { glimpse, peek } from "./peek.ts";
import { ownFileOf, pathIn, readDraft, save, wholeDraft } from "./saving.ts";
import type { Timing } from "./timing.ts";

/** Where a prompt's answers go. */
export interface ReplOutput {
  readonly say: Say;
  draw(picture: Grid): void;
}

/** Each command, what it takes, and what it does. */
export const COMMANDS = {
  list: ["", "shows the patch"],
  save: ["[FILE]", "writes it as a patch file"],
  load: ["FILE", "takes a file's patch in place of this one"],
  undo: ["", "takes back the last edit"],
  redo: ["", "makes it again"],
  reset: ["[NAME]", "starts a box afresh, or all of them"],
  peek: ["NAME[:OUTLET]", "shows the next thing to leave an outlet"],
  profile: ["", "says where the time has gone since the last edit"],
  help: ["[CLASS]", "shows this list, or describes a class, as ?CLASS does"],
  quit: ["", "ends the run"],
} as const;

const STATEMENTS = [
  ["name = [class args]", "adds a box, or replaces it and keeps its cords"],
  ["a -> b:1", "adds a cord"],
  ["a -/> b:1", "removes it"],
  ["del name", "removes a box"],
  ["name <- message", "sends a message"],
];

const FILE = "prompt";
export const GOES_ON = /^\s*->/;

/** A statement of more lines than this is parsed only when it looks finished, since parsing at each line is quadratic. */
const LONG_STATEMENT = 50;

/** A line without its quoted text and its comment. */
const codeOf = (line: string): string => line.replace(/"(\\.|[^"\\])*"|(?<=^|\s)\/\/.*/g, "");
const OPENER = /[[({]|^\s*def\s+[^\s=<-]+\s*$/g;
const CLOSER = /[\])}]|^\s*end\s*$/g;
const countOf = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

export class Prompt {
  /** How many statements and commands have failed. */
  failures = 0;
  /** The `.peek`s that have not been answered. */
  readonly peeks = new Map<string, () => void>();
  readonly #live: LivePatch;
  readonly #timing: Timing;
  readonly #output: ReplOutput;
  #pending = "";
  #firstLine = 0;
  /** How many brackets and defs the pending lines seem to leave open. */
  #depth = 0;
  /** The chain that a line which begins with `->` would lengthen. */
  #chain: { text: string; firstLine: number; before: Draft; after: Draft } | undefined;

  constructor(live: LivePatch, timing: Timing, output: ReplOutput) {
    this.#live = live;
    this.#timing = timing;
    this.#output = output;
  }

  /** Whether a statement has begun and not ended. */
  get isOpen(): boolean {
    return this.#pending !== "";
  }

  get sign(): string {
    return this.isOpen ? "... " : "gp> ";
  }

  /** With `goesOn`, the next line is known to belong to the same statement. */
  enter(line: string, goesOn = false): void {
    const number = ++this.#live.linesTyped;
    if (!this.isOpen) this.#firstLine = number;
    this.#reporting(() => {
      if (!this.isOpen && /^\s*[.?]/.test(line)) this.#command(line.trim());
      else {
        const code = codeOf(line);
        this.#depth = (this.isOpen ? this.#depth : 0) + countOf(code, OPENER) - countOf(code, CLOSER);
        this.#pending += `${line}\n`;
        const looksOpen = number - this.#firstLine > LONG_STATEMENT && (this.#depth > 0 || /->\s*$/.test(code));
        if (!goesOn && !looksOpen) this.#statement(false);
      }
    });
  }

  /** At the end of the input, a statement that is still open is a fault. */
  finish(): void {
    if (this.isOpen) this.#reporting(() => this.#statement(true));
  }

  /** Drops the open statement, and stops waiting for outlets. */
  cancel(): void {
    this.#pending = "";
    for (const stop of this.peeks.values()) stop();
    this.peeks.clear();
  }

  #reporting(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.#pending = "";
      this.failures++;
      this.#output.say("error", failureLine(error, ""));
    }
  }

  #statement(isLast: boolean): void {
    const live = this.#live;
    const chain = GOES_ON.test(this.#pending) && this.#chain?.after === live.draft ? this.#chain : undefined;
    const text = (chain?.text ?? "") + this.#pending;
    const firstLine = chain?.firstLine ?? this.#firstLine;
    let parsed: ReturnType<typeof parseWithComments>;
    try {
      parsed = parseWithComments(text, FILE, firstLine);
    } catch (error) {
      if (error instanceof Unfinished && !isLast) return;
      this.#chain = chain;
      throw error;
    }
    this.#pending = "";
    for (const statement of parsed.statements) {
      const before = chain?.before ?? live.draft;
      this.#chain = chain;
      if (!live.enter(statement, parsed.comments, chain?.before)) this.failures++;
      this.#chain = statement.kind === "chain" ? { text, firstLine, before, after: live.draft } : undefined;
    }
  }

  #command(line: string): void {
    const [, name, argument] = line.startsWith("?")
      ? ["", "help", line.slice(1).trim()]
      : (/^\.(\S*)\s*(.*)$/s.exec(line) as string[]);
    const live = this.#live;
    const { say } = this.#output;
    const answer = (lines: readonly string[]): void => lines.forEach((text) => void say("answer", text));
    const actions: Record<keyof typeof COMMANDS | "exit", () => void> = {
      list: () => answer(wholeDraft(live).lines),
      save: () => save(live, pathIn(argument, live) || (live.savedAs ?? fail("expected a file name after .save")), say),
      load: () => this.#load(pathIn(argument, live) || fail("expected a file name after .load")),
      undo: () => live.undo(),
      redo: () => live.redo(),
      reset: () => live.reset(argument),
      peek: () => this.#peek(argument),
      profile: () => answer(this.#timing.report()),
      help: () =>
        answer(
          argument
            ? helpOn(
                argument === "classes" ? undefined : argument.replace(/^\[(.+)\]$/, "$1"),
                live.workspace.classes,
              ).split("\n")
            : overview(),
        ),
      quit: () => live.quit(),
      exit: () => live.quit(),
    };
    if (!Object.hasOwn(actions, name))
      fail(
        `unknown command .${name}${
          suggestion(
            `.${name}`,
            Object.keys(actions).map((each) => `.${each}`),
          ) || "; .help lists them"
        }`,
      );
    if (argument && COMMANDS[name as keyof typeof COMMANDS]?.[0] === "")
      fail(`expected nothing after .${name}, got ${argument}`);
    actions[name as keyof typeof actions]();
  }

  #load(name: string): void {
    const { draft, text } = readDraft(name, this.#live.workspace);
    this.#live.replace(draft);
    this.#live.noteFile(draft.source.file, text);
    this.#live.savedAs = ownFileOf(draft);
    this.#output.say("note", `loaded ${draft.source.file}`);
  }

  #peek(address: string): void {
    this.peeks.get(address)?.();
    const stop = peek(this.#live, address, (message) => {
      this.peeks.delete(address);
      const { text, picture } = glimpse(message);
      this.#output.say("answer", `${address}: ${text}`);
      if (picture) this.#output.draw(picture);
    });
    this.peeks.set(address, stop);
  }
}

function overview(): string[] {
  const commands = Object.entries(COMMANDS).map(([name, [takes, does]]) => [`.${name} ${takes}`, does]);
  const rows = [
    ...STATEMENTS,
    [],
    ...commands,
    [],
    ["?classes", "lists the classes; there are also ?operators and ?formats"],
  ];
  return rows.map(([form = "", does = ""]) => `  ${form.padEnd(22)}${does}`.trimEnd());
}
