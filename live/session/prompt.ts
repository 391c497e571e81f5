// Reads what is typed, a line at a time: statements, which may go on over several lines, and commands.

import { abridged, fail, type Grid, suggestion } from "../../runtime/index.ts";
import { joinLines } from "../../runtime/language/layout.ts";
import { parseWithComments } from "../../runtime/language/parser.ts";
import { Unfinished } from "../../runtime/language/scanner.ts";
import { failureLine } from "../../runtime/patch/problems.ts";
import { differences } from "../merge.ts";
import { PatchDocument } from "../service/document.ts";
import { helpOn } from "../service/help.ts";
import { expandHome } from "../workspace.ts";
import { Draft } from "./draft.ts";
import type { Say } from "./journal.ts";
import type { LivePatch } from "./live-patch.ts";
import type { LiveSession } from "./live-session.ts";
import { glimpse, peek } from "./peek.ts";
import { wholeDraft } from "./texts.ts";

/** Where a prompt's answers go. */
export interface ReplOutput {
  readonly say: Say;
  draw(picture: Grid): void;
}

/** Each command, what it takes, and what it does. */
export const COMMANDS = {
  list: ["", "shows the patch"],
  save: ["[FILE]", "writes it as a patch file"],
  "save!": ["[FILE]", "the same, over whatever the file holds"],
  load: ["[FILE]", "loads a file, or this patch's own again"],
  merge: ["", "takes in what someone else has saved to the file"],
  versions: ["", "lists the versions that are kept of this patch"],
  recover: ["[NUMBER]", "brings back unsaved edits, or one of those versions"],
  record: ["FILE|stop", "records the windows to a movie or a stream"],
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
  readonly #session: LiveSession;
  readonly #output: ReplOutput;
  #pending = "";
  #firstLine = 0;
  /** How many brackets and defs the pending lines seem to leave open. */
  #depth = 0;
  /** The chain that a line which begins with `->` would lengthen. */
  #chain: { text: string; firstLine: number; before: Draft; after: Draft } | undefined;

  constructor(session: LiveSession, output: ReplOutput) {
    this.#live = session.live;
    this.#session = session;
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
    const { filing, timing } = this.#session;
    const { say } = this.#output;
    const path = expandHome(argument.replace(/^"(.*)"$/, "$1"), live.workspace) || undefined;
    const answer = (lines: readonly string[]): void => lines.forEach((text) => void say("answer", text));
    const actions: Record<keyof typeof COMMANDS | "exit", () => void> = {
      list: () => answer(wholeDraft(live).lines),
      save: () => this.#save(path, false),
      "save!": () => this.#save(path, true),
      load: () => filing.load(path, say),
      merge: () => filing.mergeWithFile(say),
      versions: () => answer(this.#versions()),
      recover: () => this.#recover(argument),
      record: () => this.#record(path ?? fail("expected a file, an address or stop after .record")),
      undo: () => filing.travel("undo"),
      redo: () => filing.travel("redo"),
      reset: () => live.reset(argument),
      peek: () => this.#peek(argument),
      profile: () => answer(timing.report()),
      help: () =>
        answer(
          argument
            ? helpOn(
                argument === "classes" ? undefined : argument.replace(/^\[(.+)\]$/, "$1"),
                live.workspace.classes,
                new PatchDocument(joinLines(live.draft.lines), { ...live.workspace, file: live.draft.source.file }),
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

  #save(path: string | undefined, isForced: boolean): void {
    const { filing } = this.#session;
    if (filing.save(path, this.#output.say, isForced)) return;
    this.failures++;
    filing.describeConflict(this.#output.say, "so it is left as it is");
  }

  /** Each is told by the first line in which it differs from the running patch. */
  #versions(): string[] {
    const running = wholeDraft(this.#live).lines.join("\n");
    const lines = this.#session.keeper.versions.map(({ text, time, isUnsaved }, i) => {
      const [line = "the same as this one"] = differences(text, running);
      const gist = abridged(line.replace(/^mine: +/, "").replace(/^theirs: /, "without "), 60);
      return `${String(i + 1).padStart(3)}  ${new Date(time).toLocaleString("sv")}  ${isUnsaved ? "unsaved  " : ""}${gist}`;
    });
    return lines.length > 0 ? lines : [`no versions of ${this.#live.document.path} are kept`];
  }

  #recover(number: string): void {
    const { filing, keeper } = this.#session;
    const version = number ? keeper.versions[Number(number) - 1] : keeper.offers[0];
    if (!version)
      fail(`there ${number ? `is no version ${number}` : "are no unsaved edits"} to recover; .versions lists them all`);
    // A text that does not load stays on offer, and its error names its file.
    Draft.ofText(version.text, version.place);
    filing.apply(filing.recover(version));
    if (this.#live.document.theirs === undefined)
      this.#output.say("note", "recovered; .save writes it to the patch's file");
    else filing.describeConflict(this.#output.say, "since those edits were made");
  }

  #record(target: string): void {
    const recorder = this.#session.recorder ?? fail("nothing can be recorded here");
    if (target === "stop") this.#output.say("note", recorder.stop());
    else {
      recorder.start(target);
      this.#output.say("note", `recording to ${recorder.target}; .record stop ends it`);
    }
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
