// The prompt in a terminal. What the patch says is written above the line that is being typed.

import { EventEmitter } from "node:events";
import { createInterface, type Interface } from "node:readline";
import { halfBlocks } from "../../formats/devices/windows/half-blocks.ts";
import { STDOUT, writeAll } from "../../formats/io/descriptors.ts";
import { withoutKeys } from "../../live/secrets.ts";
import { complete } from "../../live/session/completion.ts";
import type { Say, Tone } from "../../live/session/journal.ts";
import type { LivePatch } from "../../live/session/live-patch.ts";
import type { Prompt } from "../../live/session/prompt.ts";
import { Throttle } from "../../live/session/throttle.ts";
import type { Grid } from "../../runtime/index.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import { printable } from "../console.ts";
import type { ReplFrontend } from "./frontend.ts";
import { HISTORY_SIZE, readHistory, remember } from "./history.ts";
import { Keyboard } from "./keyboard.ts";

const COLOURS: Partial<Record<Tone, number>> = { error: 31, warning: 33, note: 2 };
/** Milliseconds between redraws. */
const PACE = 30;
const PICTURE_COLUMNS = 80;
const PICTURE_ROWS = 20;

/** Stands in for `process.stdout`, which would be left unable to write if Ctrl-C broke into it. */
class Screen extends EventEmitter {
  get columns(): number {
    return process.stdout.columns || 80;
  }

  write(text: string): boolean {
    orNothing(() => writeAll(STDOUT, Buffer.from(text)));
    return true;
  }
}

export class Terminal implements ReplFrontend {
  readonly #keyboard = new Keyboard();
  readonly #screen = new Screen();
  readonly #hasColour = process.stdout.hasColors();
  readonly #timer = setInterval(() => this.#flush(), PACE);
  readonly #throttle = new Throttle((tone, text) => this.say(tone, text));
  /** Set while a prompt is on the screen. */
  #editor: Interface | undefined;
  #lines: string[] = [];
  #flushed = 0;
  readonly onPatchOutput = this.#throttle.say;

  readonly guard = (work: () => void): boolean => {
    const isFinished = this.#keyboard.guard(work);
    // The last words of a runaway belong above whatever is typed next.
    if (!isFinished) this.#throttle.release();
    return isFinished;
  };

  readonly say: Say = (tone, text) => {
    const colour = this.#hasColour && COLOURS[tone];
    const plain = printable(text.replaceAll("\t", "  "));
    this.#lines.push(colour ? `\x1b[${colour}m${plain}\x1b[0m` : plain);
    // No timer fires while a patch runs away.
    if (performance.now() - this.#flushed > 4 * PACE) this.#flush();
  };

  draw(picture: Grid): void {
    const rows = Math.min(PICTURE_ROWS, Math.max(2, (process.stdout.rows || 24) - 4));
    this.#lines.push(...halfBlocks(picture, Math.min(PICTURE_COLUMNS, this.#screen.columns), rows));
  }

  read(live: LivePatch, prompt: Prompt): Promise<void> {
    const editor = createInterface({
      input: this.#keyboard,
      output: this.#screen as unknown as NodeJS.WritableStream,
      terminal: true,
      history: readHistory(),
      historySize: HISTORY_SIZE,
      completer: (line: string) => complete(live, line),
    });
    const ask = (): void => {
      this.#flush();
      if (live.patch.session.hasQuit) return;
      editor.setPrompt(prompt.sign);
      editor.prompt();
      this.#editor = editor;
    };
    editor.on("line", (line) => {
      this.#editor = undefined;
      remember(withoutKeys(line));
      prompt.enter(line);
      ask();
    });
    editor.on("SIGINT", () => {
      if (editor.line === "" && !prompt.isOpen && prompt.peeks.size === 0)
        this.say("note", "Ctrl-D or .quit ends the run");
      prompt.cancel();
      editor.write(null, { ctrl: true, name: "e" });
      editor.write(null, { ctrl: true, name: "u" });
      ask();
    });
    editor.on("SIGCONT", () => {
      live.patch.session.slip();
      editor.prompt(true);
    });
    process.stdout.on("resize", () => this.#screen.emit("resize"));
    process.on("SIGINT", () => editor.emit("SIGINT"));
    this.#keyboard.once("close", () => editor.close());
    this.say("note", ".help lists the commands, ?#fold describes a class, and Tab completes.");
    ask();
    return new Promise((resolve) => editor.once("close", resolve));
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#screen.write(this.#clearing());
    this.#editor = undefined;
    this.#flush();
    this.#keyboard.setRawMode(false);
    await this.#keyboard.close();
  }

  /** Takes the cursor to the start of the prompt, and clears from there. */
  #clearing(): string {
    const rows = this.#editor?.getCursorPos().rows ?? 0;
    return this.#editor ? `${rows > 0 ? `\x1b[${rows}A` : ""}\r\x1b[J` : "";
  }

  #flush(): void {
    this.#flushed = performance.now();
    this.#throttle.settle();
    if (this.#lines.length === 0) return;
    // To draw itself again, the editor goes up by the rows that it believes it is down.
    const rows = "\n".repeat(this.#editor?.getCursorPos().rows ?? 0);
    this.#screen.write(`${this.#clearing()}${this.#lines.splice(0).join("\n")}\n${rows}`);
    this.#editor?.prompt(true);
  }
}
