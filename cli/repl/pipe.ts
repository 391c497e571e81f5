// The prompt without a terminal: statements come from a pipe or a file, and nothing that is printed is left out.
import { setImmediate, setTimeout } from "node:timers/promises";
import { isatty } from "node:tty";
import { halfBlocks } from "../../formats/devices/windows/half-blocks.ts";
import { STDERR, STDIN, STDOUT, writeAll } from "../../formats/io/descriptors.ts";
import type { LivePatch } from "../../live/session/live-patch.ts";
import { GOES_ON, type Prompt } from "../../live/session/prompt.ts";
import type { Grid } from "../../runtime/index.ts";
import { decodeSource } from "../../runtime/language/source.ts";
import { print } from "../console.ts";
import { interruptibly } from "../interrupts.ts";
import { sayPlainly } from "../live/say.ts";
import type { ReplFrontend } from "./frontend.ts";

/** Milliseconds that a `.peek` at the end of the input may wait for a clock. */
const LAST_PEEK = 2000;
const IS_EMPTY = /^\s*(\/\/|$)/;

/** The lines that have arrived together, in whichever encoding a patch file may have. */
async function* batchesOf(input: AsyncIterable<Buffer>): AsyncGenerator<string[]> {
  let rest: Buffer = Buffer.alloc(0);
  let mark: Buffer | undefined;
  const linesOf = (bytes: Buffer): string[] =>
    decodeSource(mark?.length ? Buffer.concat([mark, bytes]) : bytes)
      .replace(/(\r\n?|\n)$/, "")
      .split(/\r\n?|\n/);
  for await (const chunk of input) {
    rest = Buffer.concat([rest, chunk]);
    if (!mark && (rest.length >= 2 || rest[0] < 0xfe)) {
      mark = rest.subarray(0, /^(fffe|feff)/.test(rest.toString("hex", 0, 2)) ? 2 : 0);
      rest = rest.subarray(mark.length);
    }
    const lineEnd = Buffer.from(mark?.length ? (mark[0] === 0xff ? [10, 0] : [0, 10]) : [10]);
    const end = rest.lastIndexOf(lineEnd);
    if (end < 0 || end % lineEnd.length !== 0) continue;
    yield linesOf(rest.subarray(0, end + lineEnd.length));
    rest = rest.subarray(end + lineEnd.length);
  }
  if (rest.length > 0) yield linesOf(rest);
}

export class Pipe implements ReplFrontend {
  readonly say = sayPlainly;
  readonly onPatchOutput = sayPlainly;
  readonly guard = interruptibly;
  #isClosed = false;

  draw(picture: Grid): void {
    if (isatty(STDOUT)) for (const line of halfBlocks(picture, 80, 20)) print(line);
  }

  async read({ patch: { session } }: LivePatch, prompt: Prompt): Promise<void> {
    // Someone may be typing all the same, at a terminal that cannot edit a line.
    const ask = (): void => void (isatty(STDIN) && writeAll(STDERR, Buffer.from(prompt.sign)));
    ask();
    for await (const lines of batchesOf(process.stdin)) {
      // A line that begins with an arrow belongs to the statement above it, which is applied whole.
      const goesOn: boolean[] = [];
      for (let i = lines.length - 2; i >= 0; i--)
        goesOn[i] = GOES_ON.test(lines[i + 1]) || (IS_EMPTY.test(lines[i + 1]) && goesOn[i + 1]);
      for (const [i, line] of lines.entries()) {
        if (session.hasQuit || this.#isClosed) return;
        prompt.enter(line, goesOn[i]);
        await setImmediate();
      }
      ask();
    }
    prompt.finish();
    const deadline = performance.now() + LAST_PEEK;
    while (prompt.peeks.size > 0 && session.timeline.nextTime !== undefined && performance.now() < deadline)
      await setTimeout(5);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    process.stdin.destroy();
  }
}
